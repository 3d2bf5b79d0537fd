"""The paper's covariance demodulator, done online: a plane fitted to the signal's logarithm.

The logarithm takes out the brightness, the plane's offset takes out the mean, and the odometry's
frame takes out the robot's own motion.
"""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.seekers.homing.samples import AXIS, LEAST_NOISE, LEVEL, TIME, Rows, X, Y
from esc_seeker.seekers.steering import Point

MIN_SAMPLES = 5
# Keeps the fit solvable when the samples lie on a line, m².
_NO_SPREAD = 1e-9


@dataclass(frozen=True)
class Slope:
    centre: Point  # of the places that were sampled
    direction: float  # uphill
    steepness: float  # 1/m
    error: float  # σ of the direction, rad, and of the steepness as a share of itself
    evidence: float  # -ln of the chance that noise alone fits as well
    scatter: float  # σ of the levels about the plane
    spread: float  # and about their mean


def fit_slope(
    rows: Rows, lever: float, ridge: float = 0.0, *, detrend: bool = False
) -> Slope | None:
    """Each sample counts as taken `lever` metres out along the arm. None if there is no slope.

    `ridge` damps the direction in which the samples are least spread. `detrend` leaves out all
    steady change with time: the robot's own progress, but also the source's.
    """
    count = len(rows)
    if count < MIN_SAMPLES:
        return None
    axis = rows[:, AXIS]
    data = np.array(
        [rows[:, X] + lever * np.cos(axis), rows[:, Y] + lever * np.sin(axis), rows[:, LEVEL]]
    )
    mean = data.sum(axis=1) / count
    data -= mean[:, None]
    if detrend:
        time = rows[:, TIME] - rows[:, TIME].mean()
        data -= np.outer(data @ time / (time @ time + _NO_SPREAD), time)
    (xx, xy, xs), (_, yy, ys), (_, _, ss) = (data @ data.T).tolist()
    best_x, best_y = _solve(xx + _NO_SPREAD, xy, yy + _NO_SPREAD, xs, ys)
    explained = best_x * xs + best_y * ys
    residual = max(ss - explained, 0.0) + count * LEAST_NOISE**2

    damping = ridge * (xx + yy) + _NO_SPREAD
    xx, yy = xx + damping, yy + damping
    slope_x, slope_y = _solve(xx, xy, yy, xs, ys)
    steepness = math.hypot(slope_x, slope_y)
    if steepness < 1e-9:
        return None
    freedom = count - 3 - detrend
    variance = residual / freedom * (xx + yy) / (xx * yy - xy * xy) / 2
    return Slope(
        centre=(float(mean[0]), float(mean[1])),
        direction=math.atan2(slope_y, slope_x),
        steepness=steepness,
        error=math.sqrt(variance) / steepness,
        evidence=freedom / 2 * math.log1p(explained / residual),  # the tail of F(2, freedom)
        scatter=math.sqrt(residual / freedom),
        spread=math.sqrt(ss / (count - 1)),
    )


def _solve(xx: float, xy: float, yy: float, xs: float, ys: float) -> tuple[float, float]:
    determinant = xx * yy - xy * xy
    return (yy * xs - xy * ys) / determinant, (xx * ys - xy * xs) / determinant
