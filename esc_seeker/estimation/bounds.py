"""The box that a scheme's probe must stay in."""

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError
from esc_seeker.estimation.checks import Array
from esc_seeker.estimation.dithers import Dither

_POINTS_A_PERIOD = 1024
_CYCLES_SEARCHED = 20  # of a dither that does not repeat


class Bounds:
    """θ keeps the dither's reach inside them, since a clipped probe would bias the estimates."""

    def __init__(self, low: ArrayLike, high: ArrayLike, dither: Dither, amplitude: float) -> None:
        self.low = _limits("low", low, dither.dimension)
        self.high = _limits("high", high, dither.dimension)
        self.exist = bool((self.low > -np.inf).any() or (self.high < np.inf).any())
        self._least, self._most = _extent(dither) if self.exist else np.zeros((2, 1))
        lowest, highest = self.of_theta(amplitude)
        if not (lowest < highest).all():
            raise InputError(
                f"low and high must be further apart than the dither's swing of"
                f" {amplitude * (self._most - self._least)}. Widen them, or lower the amplitude."
            )

    def of_theta(self, amplitude: float) -> tuple[Array, Array]:
        return self.low - amplitude * self._least, self.high - amplitude * self._most

    def confined(self, probe: Array) -> Array:
        """For rounding, and for a peak of the dither that the search passed over."""
        return np.minimum(np.maximum(probe, self.low), self.high) if self.exist else probe


def _limits(name: str, values: ArrayLike, length: int) -> Array:
    try:
        limits = np.broadcast_to(np.array(values, dtype=float), (length,)).copy()
    except (TypeError, ValueError):
        limits = np.array([np.nan])
    if np.isnan(limits).any():
        raise InputError(f"{name} must be one number or a list of {length}, not {values!r}.")
    return limits


def _extent(dither: Dither) -> tuple[Array, Array]:
    samples = []
    for channel in dither.channels:
        cycles = 1 if channel.repeats else _CYCLES_SEARCHED
        times = np.linspace(0, cycles * channel.period, cycles * _POINTS_A_PERIOD + 1)
        samples.append(channel.values(np.r_[times, channel.kinks]))
    least = np.concatenate([each.min(axis=0) for each in samples])
    return least, np.concatenate([each.max(axis=0) for each in samples])
