"""Dithers from sampled data. A record stands for one period, and repeats."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError
from esc_seeker.estimation.checks import Array, finite_array
from esc_seeker.estimation.dithers import MAX_DIMENSION, Dither, on_circle
from esc_seeker.estimation.quadrature import Channel
from esc_seeker.estimation.recurrence import repeats_after, whole_duration

MIN_SAMPLES = 4
MAX_SAMPLES = 1_000_000
# Rounding to three or four digits must not make x² + y² = 1 look like a new signal.
RECORD_TOLERANCE = 2e-3


def sampled(
    times: ArrayLike,
    values: ArrayLike,
    period: float | None = None,
    tolerance: float = RECORD_TOLERANCE,
) -> Dither:
    """A dither from one row of `values` for each time, joined by straight lines.

    With no `period`, the record repeats one step after its end, or at its end if the last row is
    the first again. `tolerance` is the precision of the values, as a share of their spread.

    Parameters
    ----------
    times
        In seconds, rising.
    values
        One number or one row for each time.
    period
        In seconds. Without it, a record that is not whole periods gives a warning.
    tolerance
        A dependence between monomials that holds this closely counts as exact.

    Returns
    -------
    Dither
        With one component for each column.

    Examples
    --------
    >>> from esc_seeker.estimation import sampled
    >>> dither = sampled([0, 1, 2, 3], [0, 1, 0, -1])
    >>> dither.period, dither(4.5).tolist()
    (4.0, [0.5])
    """
    stamps, rows = _checked(times, values)
    if not 0 < tolerance < 1:
        raise InputError(f"tolerance must be between 0 and 1, not {tolerance}.")
    span = stamps[-1] - stamps[0]
    if period is None:
        period = repeats_after(stamps, rows)
        if np.ptp(rows, axis=0).any() and whole_duration(stamps, rows) != period:
            warnings.warn(
                "The record does not end where a period does, which biases every average by more"
                " than the stated error. Record a whole number of periods.",
                stacklevel=2,
            )
    elif not span * (1 - 1e-9) <= period < math.inf:
        raise InputError(f"period ({period}) must be at least the span of the times ({span}).")
    if math.isclose(period, span):
        stamps, rows = stamps[:-1], rows[:-1]
    start, knots = stamps[0], np.append(stamps, stamps[0] + period)
    columns = np.concatenate([rows, rows[:1]]).T.copy()

    def interpolate(at: Array) -> Array:
        within = start + (at - start) % period
        return np.stack([np.interp(within, knots, column) for column in columns], axis=1)

    channel = Channel(interpolate, len(columns), period, tuple(stamps), sample_times=stamps)
    return Dither((channel,), tolerance)


def measured_arm(times: ArrayLike, angles: ArrayLike) -> Dither:
    """p = (cos φ, sin φ) from a record of the arm's angle in radians, with t = 0 at its start.

    Only whole sweeps or whole turns are kept, since part of one would bias every average.

    Parameters
    ----------
    times
        In seconds, rising.
    angles
        In radians, wrapped or not. They must hold a whole sweep or turn.

    Returns
    -------
    Dither
        Its period is the length of the part that was kept.

    Examples
    --------
    >>> import numpy as np
    >>> from esc_seeker.estimation import measured_arm
    >>> times = np.arange(0, 5, 0.01)
    >>> round(float(measured_arm(times, np.sin(np.pi * times)).period), 3)
    2.0
    """
    stamps, rows = _checked(times, angles)
    if rows.shape[1] != 1:
        raise InputError(f"angles must be one column, not {rows.shape[1]}.")
    stamps, angle = stamps - stamps[0], np.unwrap(rows[:, 0])
    turning = abs(angle[-1] - angle[0]) > max(math.tau, 0.9 * np.ptp(angle))
    swing = np.sin(angle - angle[0] - 0.5) if turning else angle - (angle.max() + angle.min()) / 2
    crossings = upward_crossings(stamps, swing)
    if len(crossings) >= 2:
        start, period = crossings[0], crossings[-1] - crossings[0]
    else:  # under about two sweeps
        start, period = 0.0, whole_duration(stamps, on_circle(angle))
    if period is None:
        raise InputError("The arm makes no whole sweep or turn in this record. Record for longer.")
    inside = stamps[(stamps >= start) & (stamps < start + period)]
    if len(inside) < MIN_SAMPLES:
        raise InputError(f"The arm's whole sweeps hold under {MIN_SAMPLES} samples. Record more.")

    def position(at: Array) -> Array:
        return on_circle(np.interp(start + (at - start) % period, stamps, angle))

    return Dither((Channel(position, 2, period, tuple(inside), sample_times=inside),))


def of_whole_periods(times: ArrayLike, values: ArrayLike) -> Dither:
    """As `sampled`, but a part of a period at the end is left out, with a warning."""
    stamps, rows = _checked(times, values)
    duration = whole_duration(stamps, rows)
    if duration is None or duration == repeats_after(stamps, rows):
        return sampled(stamps, rows)
    kept = stamps - stamps[0] < duration * (1 - 1e-6)
    warnings.warn(
        f"The last {(~kept).sum():,} of {len(kept):,} samples are part of a period, which would"
        " bias every average. They were left out.",
        stacklevel=2,
    )
    return sampled(stamps[kept], rows[kept], duration)


def _checked(times: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    stamps, rows = finite_array("times", times), finite_array("values", values)
    if stamps.ndim != 1 or rows.ndim not in (1, 2) or len(rows) != len(stamps):
        raise InputError(f"Give one row for each time, not shapes {stamps.shape}, {rows.shape}.")
    if not MIN_SAMPLES <= len(stamps) <= MAX_SAMPLES:
        raise InputError(f"A record needs {MIN_SAMPLES} to {MAX_SAMPLES} samples, not {len(rows)}.")
    rows = rows.reshape(len(stamps), -1)
    if not 1 <= rows.shape[1] <= MAX_DIMENSION:
        raise InputError(f"A record needs 1 to {MAX_DIMENSION} columns, not {rows.shape[1]}.")
    late = np.flatnonzero(np.diff(stamps) <= 0)
    if len(late):
        at = late[0] + 1
        raise InputError(
            f"Times must increase, but sample {at + 1} has {stamps[at]:.15g} after "
            f"{stamps[at - 1]:.15g}. Sort the rows and remove repeats."
        )
    return stamps, rows


def upward_crossings(times: Array, swing: Array) -> Array:
    """When the swing passes 0 on its way from low to high. Jitter about 0 does not count."""
    far = np.flatnonzero(np.abs(swing) > np.abs(swing).max() / 2)
    highs = far[1:][(swing[far[:-1]] < 0) & (swing[far[1:]] > 0)]
    below = np.flatnonzero(swing < 0)
    before = below[np.searchsorted(below, highs) - 1]
    share = swing[before] / (swing[before] - swing[before + 1])
    return np.asarray(times[before] + share * (times[before + 1] - times[before]))
