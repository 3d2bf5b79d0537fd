"""What one stroke of a directional sensor shows: where the peak is, and how it stands out."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esc_seeker.seekers.homing.samples import AXIS, LEVEL, TIME, Rows, X, Y, noise_of, steps
from esc_seeker.seekers.steering import Point

_MIN_SAMPLES = 6
# The peak must stand this many σ above both of its flanks.
_PROMINENCE = 6.0
# A source looks alike from both sides, unless the edge of a shadow cuts it. These are shares of
# the peak's height: by how much the flank that was passed first, or last, may be the higher one.
# A slow sensor raises the last.
_MOST_LEADING, _MOST_TRAILING = 0.2, 0.4
# Across the peak, in half widths.
_OFFSETS = np.linspace(-1.0, 1.0, 61)
_IS_CORE, _IS_RIM = np.abs(_OFFSETS) <= 0.25, np.abs(_OFFSETS) >= 0.75
# Faintness is contrast ** (-1 / FALL_OFF). A peak that narrows on approach grows about so fast.
FALL_OFF = 3.2
_LEAST_ERROR, _MIRROR_ERROR = 0.015, 0.2


@dataclass(frozen=True)
class Sighting:
    time: float
    place: Point  # of the robot's centre, as the sensor passed the peak
    direction: float
    sweep_rate: float  # of the sensor past the peak, rad/s
    # Grows steadily with distance, at an unknown rate. NaN if too little of the peak was seen.
    faintness: float
    error: float  # σ of the faintness, as a share of itself


def find_sighting(stroke: Rows, half_width: float) -> Sighting | None:
    """The stroke's highest peak, with flanks of `half_width`. None if it has no clear peak."""
    if len(stroke) < _MIN_SAMPLES:
        return None
    noise = noise_of(stroke)
    rows = stroke[np.argsort(stroke[:, AXIS])]
    axis, level = rows[:, AXIS], rows[:, LEVEL]
    top = int(np.argmax(level))
    foot = max(level[: top + 1].min(), level[top:].min())
    if level[top] - foot < _PROMINENCE * noise:
        return None

    around = axis[top] + half_width * _OFFSETS
    half_height = (math.exp(level[top]) + math.exp(foot)) / 2
    cap = np.maximum(np.exp(np.interp(around, axis, level)) - half_height, 0.0)
    if not cap.any():
        return None  # a glitch between two samples at one angle
    direction = float(cap @ around / cap.sum())
    time, x, y = (float(np.interp(direction, axis, rows[:, column])) for column in (TIME, X, Y))
    rate = _sweep_rate(stroke, time)

    short, long = sorted((direction - axis[0], axis[-1] - direction))
    onward = math.copysign(min(short, half_width), rate)
    if _is_lopsided(np.interp(direction + onward * _OFFSETS, axis, level), noise):
        return None
    off_peak = np.abs(steps(stroke) - direction)
    is_shadowed = np.any((off_peak > half_width / 5) & (off_peak < half_width))
    if short < half_width / 3 or long < 0.9 * half_width or is_shadowed:
        return Sighting(time, (x, y), direction, rate, math.nan, math.inf)
    return Sighting(time, (x, y), direction, rate, *_faintness(rows, direction, half_width, noise))


def _sweep_rate(stroke: Rows, time: float) -> float:
    passing = min(max(int(np.searchsorted(stroke[:, TIME], time)), 2), len(stroke) - 2)
    span = stroke[passing + 1] - stroke[passing - 2]
    return float(span[AXIS] / max(span[TIME], 1e-3))


def _is_lopsided(levels: NDArray[np.float64], noise: float) -> bool:
    middle, height = len(levels) // 2, levels.max() - levels.min()
    trailing = levels[middle + 1 :].mean() - levels[:middle].mean()
    return not -_MOST_LEADING * height - noise < trailing < _MOST_TRAILING * height + noise


def _faintness(
    rows: Rows, direction: float, half_width: float, noise: float
) -> tuple[float, float]:
    """From the contrast between the peak's core and its rim, in which ambient light cancels."""
    axis, offsets = rows[:, AXIS], half_width * _OFFSETS
    # While the robot passes the source at an angle, one flank stands in for the other's end.
    is_seen = (axis[0] <= direction + offsets) & (direction + offsets <= axis[-1])
    angles = direction + np.where(is_seen, offsets, -offsets)
    profile = np.exp(np.interp(angles, axis, rows[:, LEVEL]))
    excess = profile[_IS_CORE] - profile[_IS_RIM].mean()
    mean_excess = float(excess.mean())
    if mean_excess <= 0.0:
        return math.nan, math.inf
    # A geometric mean, since near the ADC's rail one count of noise is a large factor.
    log_contrast = float(np.log(np.maximum(excess, 0.1 * mean_excess)).mean())
    # The noise can be far greater at the top than along the rest of the stroke.
    upper = rows[np.abs(axis - direction) < half_width / 2]
    noise = max(noise, noise_of(upper)) if len(upper) >= _MIN_SAMPLES else noise
    core_samples = max(int(np.sum(np.abs(axis - direction) < half_width / 4)), 1)
    scatter = noise * float(profile[_IS_CORE].mean()) * math.sqrt(2.0 / core_samples)
    mirrored = 1.0 - float(is_seen.mean())
    error = math.hypot(scatter / mean_excess / FALL_OFF, _LEAST_ERROR, _MIRROR_ERROR * mirrored)
    return math.exp(-log_contrast / FALL_OFF), error
