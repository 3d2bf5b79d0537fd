"""The second moments of a dither's monomials, in a form that keeps their precision."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from esc_seeker.estimation import monomials
from esc_seeker.estimation.checks import Array
from esc_seeker.estimation.dithers import Dither
from esc_seeker.estimation.quadrature import MAX_POINTS, converge

MAX_WORK = 20_000_000  # points times signals, in one rule
BLOCK = 8192  # points at a time, which bounds the memory


@dataclass(frozen=True, eq=False)
class Signals:
    """The monomials of a standardised dither, then the standardised reference if there is one.

    Each component is centred and scaled to unit variance first. What is decided from these signals
    is therefore the same for any amplitude, unit or origin.
    """

    indices: Sequence[monomials.Index]
    centre: Array
    spread: Array

    def __call__(self, points: Array) -> Array:
        standard = (points - self.centre) / self.spread
        dimension = len(self.indices[0])
        powers = monomials.evaluate(standard[:, :dimension], self.indices)
        return np.concatenate([powers, standard[:, dimension:]], axis=1)

    def from_plain(self) -> Array:
        """The matrix that takes the plain monomials and reference to these signals."""
        return self._substitution(1 / self.spread, -self.centre / self.spread)

    def to_plain(self) -> Array:
        return self._substitution(self.spread, self.centre)

    def _substitution(self, scale: Array, shift: Array) -> Array:
        count, dimension = len(self.indices), len(self.indices[0])
        matrix = np.diag(np.concatenate([np.ones(count), scale[dimension:]]))
        matrix[count:, 0] = shift[dimension:]
        matrix[:count, :count] = monomials.substitution(
            self.indices, scale[:dimension], shift[:dimension]
        )
        return matrix


@dataclass(frozen=True, eq=False)
class Moments:
    """`factor` is triangular, and factorᵀ factor is the mean of s sᵀ for the signals s.

    Its columns have the lengths and angles of the signals, at twice the digits of their products.
    Its first row is their mean, since the first signal is 1.
    """

    signals: Signals
    factor: Array
    error: float  # the largest in any mean product, relative to the size of its two signals


def measure(joint: Dither, indices: Sequence[monomials.Index]) -> Moments:
    """`joint` is the dither, stacked with the reference if there is one."""
    signals = Signals(indices, *_centre_and_spread(joint))
    count = len(indices) + joint.dimension - len(indices[0])

    def blocks(weights: Array, points: Array) -> Iterator[Array]:
        for start in range(0, len(weights), BLOCK):
            rows = slice(start, start + BLOCK)
            yield np.sqrt(weights[rows, None]) * signals(points[rows])

    def products(weights: Array, points: Array) -> tuple[Array, Array]:
        total = sum((block.T @ block for block in blocks(weights, points)), np.zeros((count,) * 2))
        return total, _sizes(total)

    average, rule = converge(joint.channels, products, min(MAX_POINTS, MAX_WORK // count))
    factor = np.zeros((count, count))
    for block in blocks(*rule):
        factor = np.asarray(np.linalg.qr(np.concatenate([factor, block]), mode="r"))
    factor[0] /= factor[0, 0]  # ±1: the sign is the factorisation's choice
    return Moments(signals, factor, float((average.error / _sizes(average.value)).max()))


def _sizes(products: Array) -> Array:
    lengths = np.sqrt(np.maximum(np.diag(products), 1.0))
    return np.outer(lengths, lengths)


def _centre_and_spread(dither: Dither) -> tuple[Array, Array]:
    """Rough values will do, so the first two rules are enough."""

    def settled(weights: Array, points: Array) -> tuple[Array, Array]:
        return np.zeros(1), np.ones(1)

    weights, points = converge(dither.channels, settled)[1]
    size = np.abs(points).max(axis=0)
    size[size == 0] = 1.0
    centre = weights @ points
    spread = size * np.sqrt(weights @ ((points - centre) / size) ** 2)
    # Scaling a constant component up would turn its rounding errors into a signal.
    return centre, np.where(spread > 1e-12 * size, spread, size)
