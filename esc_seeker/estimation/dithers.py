"""Dithers: periodic or almost periodic signals p(t) in n dimensions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError
from esc_seeker.estimation.checks import Array, finite_array, positive, vector
from esc_seeker.estimation.quadrature import Average, Channel, common_period, converge

MAX_DIMENSION = 200  # of any signal; a reference has one column for each monomial
EXACT_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Dither:
    """A signal p(t). Make one with `sine`, `arm`, `sampled` and the like, not directly.

    A dependence between its monomials counts as exact when it holds to within `tolerance`,
    as a share of their size.

    Examples
    --------
    >>> from esc_seeker.estimation import circle
    >>> dither = circle(period=4.0)
    >>> dither.dimension, dither(1.0).round(3).tolist()
    (2, [0.0, 1.0])
    """

    channels: tuple[Channel, ...]
    tolerance: float = EXACT_TOLERANCE

    @property
    def dimension(self) -> int:
        return sum(channel.width for channel in self.channels)

    @property
    def period(self) -> float | None:
        """The common period of the components, or None when they have none."""
        return common_period(self.channels)

    def __call__(self, t: ArrayLike) -> Array:
        """p at one time, with shape (n,), or at many, with shape (times, n)."""
        times = np.asarray(t, dtype=float)
        columns = [channel.values(times.ravel()) for channel in self.channels]
        return np.concatenate(columns, axis=1).reshape(*times.shape, -1)

    def average(self, function: Callable[[Array], ArrayLike]) -> Average:
        """The time average of `function(p)`, which takes one row for each point p."""

        def statistic(weights: Array, points: Array) -> tuple[Array, Array]:
            values = np.moveaxis(np.asarray(function(points), dtype=float), 0, -1)
            return values @ weights, np.abs(values) @ weights

        return converge(self.channels, statistic)[0]


def stack(*dithers: Dither) -> Dither:
    """One dither with the components of all those given, in order.

    Parameters
    ----------
    *dithers
        Each gives its components in turn.

    Returns
    -------
    Dither
        Their periods need have nothing in common.

    Examples
    --------
    >>> from esc_seeker.estimation import circle, sine, stack
    >>> stack(circle(), sine(3)).dimension
    3
    """
    if not dithers:
        raise InputError("stack needs at least one dither.")
    channels = tuple(channel for dither in dithers for channel in dither.channels)
    return Dither(channels, max(dither.tolerance for dither in dithers))


def sine(
    frequencies: ArrayLike = 1.0, amplitudes: ArrayLike = 1.0, phases: ArrayLike = 0.0
) -> Dither:
    """p_i = amplitude_i sin(frequency_i t + phase_i), with the frequencies in rad/s.

    Parameters
    ----------
    frequencies
        In rad/s, one for each component.
    amplitudes
        One for all components, or one for each.
    phases
        In radians; one for all, or one for each.

    Returns
    -------
    Dither
        With one component for each frequency.

    Examples
    --------
    >>> from esc_seeker.estimation import sine
    >>> sine([1, 2], amplitudes=0.5)(0.5).round(3).tolist()
    [0.24, 0.421]
    """
    return _waves(np.sin, (), frequencies, amplitudes, phases)


def triangle(
    frequencies: ArrayLike = 1.0, amplitudes: ArrayLike = 1.0, phases: ArrayLike = 0.0
) -> Dither:
    """Triangle waves with the zeros and peaks of `sine`.

    Parameters
    ----------
    frequencies
        In rad/s, one for each component.
    amplitudes
        One for all components, or one for each.
    phases
        In radians; one for all, or one for each.

    Returns
    -------
    Dither
        With one component for each frequency.

    Examples
    --------
    >>> import math
    >>> from esc_seeker.estimation import triangle
    >>> triangle()(math.pi / 4).round(3).tolist()
    [0.5]
    """
    return trapezoid(frequencies, amplitudes, phases, ramp=1.0)


def trapezoid(
    frequencies: ArrayLike = 1.0,
    amplitudes: ArrayLike = 1.0,
    phases: ArrayLike = 0.0,
    ramp: float = 0.5,
) -> Dither:
    """Trapezoid waves that spend the share `ramp` of their time between the flats.

    Parameters
    ----------
    frequencies
        In rad/s, one for each component.
    amplitudes
        One for all components, or one for each.
    phases
        In radians; one for all, or one for each.
    ramp
        Above 0 and at most 1. With 1 the wave is a triangle.

    Returns
    -------
    Dither
        With one component for each frequency.

    Examples
    --------
    >>> from esc_seeker.estimation import trapezoid
    >>> trapezoid(ramp=0.5)(1.0).tolist()
    [1.0]
    """
    if not 0 < ramp <= 1:
        raise InputError(f"ramp must be above 0 and at most 1, not {ramp}.")
    edge = ramp * math.pi / 2

    def shape(angles: Array) -> Array:
        return np.clip(_triangle(angles) / ramp, -1.0, 1.0)

    corners = (edge, math.pi - edge, math.pi + edge, -edge)
    return _waves(shape, corners, frequencies, amplitudes, phases)


def arm(low: float = -math.pi / 2, high: float = math.pi / 2, period: float = 2.0) -> Dither:
    """p = (cos φ, sin φ), with φ sweeping from `low` to `high` and back at constant speed.

    Parameters
    ----------
    low
        The angle at t = 0, in radians, anticlockwise from straight ahead.
    high
        The angle at which it turns back.
    period
        Seconds for the way there and back.

    Returns
    -------
    Dither
        With the components (ahead, left), for an arm of length 1.

    Examples
    --------
    >>> from esc_seeker.estimation import arm
    >>> arm()(0.5).round(3).tolist()  # straight ahead
    [1.0, 0.0]
    """
    if not (math.isfinite(high - low) and low < high):
        raise InputError(f"The arm's low angle ({low}) must be below its high angle ({high}).")
    frequency = math.tau / positive("period", period)

    def values(times: Array) -> Array:
        sweep = _triangle(frequency * times - math.pi / 2)
        return on_circle((high + low) / 2 + (high - low) / 2 * sweep)

    return Dither((Channel(values, 2, period, kinks=(0.0, period / 2)),))


def circle(period: float = math.tau) -> Dither:
    """p = (cos φ, sin φ), with φ turning steadily from 0.

    Parameters
    ----------
    period
        Seconds for one turn.

    Returns
    -------
    Dither
        With two components.

    Examples
    --------
    >>> from esc_seeker.estimation import circle, design
    >>> design(circle()).formulas
    ('2 x', '2 y')
    """
    frequency = math.tau / positive("period", period)
    return Dither((Channel(lambda times: on_circle(frequency * times), 2, period),))


def from_function(
    function: Callable[[float], Any],
    period: float | None = None,
    kinks: Sequence[float] = (),
    time_scale: float = math.tau,
) -> Dither:
    """A dither from a function of one time that returns a number or a vector.

    `kinks` are the times in a period at which the slope jumps; naming them makes averages faster.
    With no `period`, `time_scale` is roughly the duration of one oscillation.

    Parameters
    ----------
    function
        Takes the time in seconds, and gives p.
    period
        In seconds, if it repeats.
    kinks
        Times in seconds. They need a `period`.
    time_scale
        In seconds. It sets how finely the function is sampled.

    Returns
    -------
    Dither
        With as many components as the function gives.

    Examples
    --------
    >>> import math
    >>> from esc_seeker.estimation import from_function
    >>> from_function(lambda t: (math.sin(t), math.sin(2 * t)), period=math.tau).dimension
    2
    """
    width = finite_array("The dither's value", function(0.0)).size
    if not 1 <= width <= MAX_DIMENSION:
        raise InputError(f"The dither must return 1 to {MAX_DIMENSION} numbers, not {width}.")

    def values(times: Array) -> Array:
        rows = finite_array("The dither's value", [function(t) for t in times.tolist()])
        return rows.reshape(len(times), width)

    if period is None:
        if len(kinks):
            raise InputError("kinks are times within a period. Give the period too.")
        return Dither((Channel(values, width, positive("time_scale", time_scale), repeats=False),))
    probes = positive("period", period) * np.sqrt(np.linspace(0.02, 0.98, 17))
    first, second = values(probes), values(probes + period)
    if (np.abs(first - second) > 1e-6 * np.abs(first).max(axis=0)).any():
        raise InputError(f"The dither does not repeat after {period}. Correct period, or omit it.")
    return Dither((Channel(values, width, period, tuple(finite_array("kinks", kinks))),))


def on_circle(angles: Array) -> Array:
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _triangle(angles: Array) -> Array:
    return np.abs((angles * (2 / math.pi) - 1) % 4 - 2) - 1


def _waves(
    shape: Callable[[Array], Array],
    corners: Sequence[float],
    frequencies: ArrayLike,
    amplitudes: ArrayLike,
    phases: ArrayLike,
) -> Dither:
    """One channel for each frequency. `shape` has period 2π, and kinks at the `corners`."""
    rates = finite_array("frequencies", frequencies).ravel()
    count = len(rates)
    if not 1 <= count <= MAX_DIMENSION:
        raise InputError(f"Give 1 to {MAX_DIMENSION} frequencies, not {count}.")

    def channel(rate: float, size: float, phase: float) -> Channel:
        period = math.tau / positive("A frequency", rate)
        kinks = tuple((corner - phase) / rate for corner in corners)
        return Channel(lambda t: size * shape(rate * t + phase)[:, None], 1, period, kinks)

    sizes, shifts = vector("amplitudes", amplitudes, count), vector("phases", phases, count)
    return Dither(tuple(map(channel, rates, sizes, shifts)))
