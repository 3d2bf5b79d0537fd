"""Where the light peaks in the arm's sweep, and how late the sensor tells it.

An error of the arm's zero moves the peak the same way in both strokes. A lag moves it opposite
ways. The light is only assumed to be alike on the two sides of the lamp.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from esc_seeker.bags.sweep import Sweep
from esc_seeker.errors import InputError
from esc_seeker.runs.trace import Column

MIN_STROKES = 4
_MIN_SWEEP = math.radians(30)
_MIN_SAMPLES_PER_STROKE = 6
_MAX_SAMPLES = 6000
_MAX_LAG = 0.6
_MAX_GAP = 0.15  # s between arm angles, beyond which the angle is not known
_KNOTS = 16
_MIN_EXPLAINED = 0.8
# The share of the sweep that must lie on each side of the peak.
_MIN_SIDE = 0.15


@dataclass(frozen=True, eq=False)
class SweepFit:
    peak_angle: float  # the recorded arm angle at which the cell faces the lamp
    lag: float  # s from an exposure to its recorded stamp
    peak_angle_error: float  # standard errors
    lag_error: float
    strokes: int
    # For each sample:
    lux: Column
    recorded_angle: Column
    corrected_angle: Column
    turning_left: NDArray[np.bool_]


def fit_sweep(sweep: Sweep, name: str) -> SweepFit:
    """The robot must stand still throughout. `name` is for messages."""
    strokes, stroke_time = _strokes(sweep, name)
    # A lag of a whole stroke would look like none, with the lamp on the other side.
    longest = min(_MAX_LAG, 0.45 * stroke_time)
    time, lux = _samples(sweep, name, longest, stroke_time)
    # Bounded, so that neither the peak nor the dark end outweighs the rest.
    level = lux / (lux + np.median(lux))

    def off_peak(peak: float, lag: float) -> Column:
        return np.asarray(np.interp(time - lag, sweep.arm_time, sweep.arm_angle) - peak)

    def residuals(guess: Column) -> Column:
        return level - _smoothed(np.abs(off_peak(*guess)), level)

    brightest = level >= np.quantile(level, 0.8)
    guesses = [
        np.array([np.median(off_peak(0.0, lag)[brightest]), lag])
        for lag in np.linspace(-0.9 * longest, 0.9 * longest, 19)
    ]
    start = min(guesses, key=lambda guess: float(np.sum(residuals(guess) ** 2)))
    solution = least_squares(residuals, start, bounds=([-np.inf, -longest], [np.inf, longest]))
    peak, lag = map(float, solution.x)
    corrected = off_peak(peak, lag)
    _check_fit(name, corrected, level, solution.fun)
    if abs(lag) > 0.98 * longest:
        raise InputError(
            f"{name}: the lag is over {longest:.2f} s. Check that the arm and the light are"
            " stamped by one clock, or lower arm.speed_rpm."
        )
    covariance = np.linalg.pinv(solution.jac.T @ solution.jac) * np.var(solution.fun)
    peak_error, lag_error = map(float, np.sqrt(np.diag(covariance)))
    turning = corrected > off_peak(peak, lag + 0.01)
    recorded = off_peak(0.0, 0.0)
    return SweepFit(peak, lag, peak_error, lag_error, strokes, lux, recorded, corrected, turning)


def _strokes(sweep: Sweep, name: str) -> tuple[int, float]:
    """How many whole strokes the arm made, and the time of one."""
    angle = sweep.arm_angle
    if np.ptp(np.unwrap(angle)) > 1.05 * math.tau:
        raise InputError(
            f"{name}: the arm turns one way only, so a lag cannot be told from a wrong zero."
            " Record with arm.motion: sweep."
        )
    low, high = np.quantile(angle, [0.02, 0.98])
    if high - low < _MIN_SWEEP:
        raise InputError(
            f"{name}: the arm moves through only {math.degrees(high - low):.0f}°. Record with"
            " arm.motion: sweep and arm.range_deg: 90."
        )
    swing = angle - (low + high) / 2
    far = np.flatnonzero(np.abs(swing) > (high - low) / 4)
    crossings = sweep.arm_time[far[1:][np.diff(np.sign(swing[far])) != 0]]
    if len(crossings) < MIN_STROKES:
        raise InputError(
            f"{name}: the arm makes {len(crossings)} strokes while the robot stands still,"
            f" and {MIN_STROKES} are needed. Record 30 s without starting the seeker."
        )
    return len(crossings), float(np.median(np.diff(crossings)))


def _samples(sweep: Sweep, name: str, margin: float, stroke_time: float) -> tuple[Column, Column]:
    """The light samples about which the arm's angle is known, `margin` seconds either way."""
    gaps = np.flatnonzero(np.diff(sweep.arm_time) > _MAX_GAP)
    starts = sweep.arm_time[np.append(0, gaps + 1)] + margin
    ends = sweep.arm_time[np.append(gaps, -1)] - margin
    stretch = np.searchsorted(starts, sweep.light_time, side="right") - 1
    known = (stretch >= 0) & (sweep.light_time <= ends[stretch]) & (sweep.lux > 0.0)
    time, lux = sweep.light_time[known][:_MAX_SAMPLES], sweep.lux[known][:_MAX_SAMPLES]
    if len(time) < 3 * _KNOTS or np.median(np.diff(time)) > stroke_time / _MIN_SAMPLES_PER_STROKE:
        raise InputError(
            f"{name}: has too few light samples during the sweep ({len(time)}). Record for"
            " longer or lower arm.speed_rpm, and check the rates with `esc-seeker doctor`."
        )
    return time, lux


def _smoothed(distance: Column, level: Column) -> Column:
    """The best broken line through the levels. Its knots crowd at the peak, which can be sharp."""
    knots = distance.max() * np.linspace(0.0, 1.0, _KNOTS) ** 1.5
    basis = np.column_stack([np.interp(distance, knots, hat) for hat in np.eye(_KNOTS)])
    return np.asarray(basis @ np.linalg.lstsq(basis, level, rcond=None)[0])


def _check_fit(name: str, off_peak: Column, level: Column, residuals: Column) -> None:
    near = np.abs(off_peak) < np.median(np.abs(off_peak))
    follows = np.var(level) > 1e-8 and np.var(residuals) < (1 - _MIN_EXPLAINED) * np.var(level)
    if not follows or level[near].mean() <= level[~near].mean():
        raise InputError(
            f"{name}: the light has no single, steady peak in the sweep. Put one lamp about 1 m"
            " straight ahead, dim the room, and check the cell with `esc-seeker doctor`."
        )
    if min(off_peak.max(), -off_peak.min()) < _MIN_SIDE * np.ptp(off_peak):
        raise InputError(
            f"{name}: the light is brightest at one end of the sweep. Put the lamp straight ahead."
            " If it was, refit the horn so that the arm points ahead in mid-sweep."
        )
