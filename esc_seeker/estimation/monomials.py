"""Multi-indices, their monomials, and their names."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from esc_seeker.estimation.checks import Array

Index = tuple[int, ...]


def multi_indices(dimension: int, order: int) -> tuple[Index, ...]:
    """Every α with |α| ≤ order, by degree and then by axis: 1, x, y, x², xy, y²."""
    return tuple(
        tuple(axes.count(axis) for axis in range(dimension))
        for degree in range(order + 1)
        for axes in itertools.combinations_with_replacement(range(dimension), degree)
    )


def evaluate(points: Array, indices: Sequence[Index]) -> Array:
    """p^α, with a row for each point. `indices` are all those of `multi_indices`."""
    rows = {indices[0]: np.ones(len(points))}
    for index in indices[1:]:
        axis = next(axis for axis, power in enumerate(index) if power)
        lower = (*index[:axis], index[axis] - 1, *index[axis + 1 :])
        rows[index] = rows[lower] * points[:, axis]
    return np.array(list(rows.values())).T


def substitution(indices: Sequence[Index], scale: Array, shift: Array) -> Array:
    """The triangular matrix that takes the monomials of p to those of scale p + shift."""
    powers = np.array(indices)
    degrees = range(powers.max() + 1)
    binomials = np.array([[math.comb(top, low) for low in degrees] for top in degrees])
    top, low = powers[:, None, :], powers[None, :, :]
    terms = binomials[top, low] * scale**low * shift ** np.maximum(top - low, 0)
    return np.asarray(terms.prod(axis=2))


def taylor_factors(indices: Sequence[Index], amplitude: float) -> Array:
    """The diagonal of A: a^|α| / α!."""
    return np.array([amplitude ** sum(i) / math.prod(map(math.factorial, i)) for i in indices])


def monomial_name(index: Index) -> str:
    factors = [
        axis if power == 1 else f"{axis}^{power}"
        for axis, power in zip(_axes(index), index, strict=True)
        if power
    ]
    return "*".join(factors) or "1"


def derivative_name(index: Index) -> str:
    axes = "".join(axis * power for axis, power in zip(_axes(index), index, strict=True))
    return f"J_{axes}" if axes else "J"


def written_sum(coefficients: Sequence[float] | Array, names: Sequence[str]) -> str:
    """A linear combination as people write it, such as "J_xx - J_yy"."""
    text = ""
    for coefficient, name in zip(coefficients, names, strict=True):
        if coefficient:
            size = f"{abs(coefficient):.6g}"
            term = size if name == "1" else name if size == "1" else f"{size} {name}"
            text += (" - " if coefficient < 0 else " + ") + term
    if not text:
        return "0"
    return ("-" if text.startswith(" -") else "") + text[3:]


def _axes(index: Index) -> Sequence[str]:
    count = len(index)
    return "xyz"[:count] if count <= 3 else [f"x{axis + 1}" for axis in range(count)]
