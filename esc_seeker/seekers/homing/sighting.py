"""What one stroke of a directional sensor shows: where the peak is, and how it stands out."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.seekers.homing.samples import AXIS, LEVEL, TIME, Rows, X, Y, noise_of, steps
from esc_seeker.seekers.steering import Point

_MIN_SAMPLES = 6
# Contrast falls as the square of distance, and up to the cube where the peak widens as well.
_FALL_OFF = 3.0
_LEAST_ERROR, _MIRROR_ERROR = 0.015, 0.2
# Near the ADC's rail one count is a large factor, so a lone high sample is cut to this.
_TALLEST_SPIKE = 0.5
# A source looks alike from both sides, unless the edge of a shadow cuts it. Share of its height.
_MOST_LOPSIDED = 0.2
# The peak must stand this many σ above both of its flanks.
_PROMINENCE = 6.0
_OFFSETS = np.linspace(-1.0, 1.0, 61)
# Weighs the middle against the flanks. It sums to zero, so ambient light drops out.
_KERNEL = np.cos(np.pi * _OFFSETS) - np.cos(np.pi * _OFFSETS).mean()


@dataclass(frozen=True)
class Sighting:
    time: float
    place: Point  # of the robot's centre, as the sensor passed the peak
    direction: float
    sweep_rate: float  # of the sensor past the peak, rad/s
    # Grows in proportion to distance, at an unknown rate. NaN unless both flanks were seen.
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

    level[top] = min(level[top], max(level[top - 1], level[top + 1]) + _TALLEST_SPIKE)
    signal = np.exp(level)
    around = axis[top] + half_width * _OFFSETS
    cap = np.maximum(np.interp(around, axis, signal) - (signal[top] + math.exp(foot)) / 2, 0.0)
    direction = float(cap @ around / cap.sum())
    time, x, y = (float(np.interp(direction, axis, rows[:, column])) for column in (TIME, X, Y))
    passing = int(np.clip(np.searchsorted(stroke[:, TIME], time), 2, len(stroke) - 2))
    span = stroke[passing + 1] - stroke[passing - 2]
    rate = float(span[AXIS] / max(span[TIME], 1e-3))

    flank = min(direction - axis[0], axis[-1] - direction)
    shape = np.interp(direction + min(flank, half_width) * _OFFSETS, axis, level)
    lopsidedness = float(np.abs(shape - shape[::-1]).mean()) - 1.5 * noise
    if lopsidedness > _MOST_LOPSIDED * (level[top] - shape.min()):
        return None

    # While the robot passes the source at an angle, one flank stands in for the other's end.
    around, mirrored = direction + half_width * _OFFSETS, direction - half_width * _OFFSETS
    is_seen = (axis[0] <= around) & (around <= axis[-1])
    profile = np.interp(np.where(is_seen, around, mirrored), axis, signal)
    contrast = float(_KERNEL @ profile)
    is_whole = flank > half_width / 3 and axis[-1] - axis[0] - flank > 0.9 * half_width
    off_peak = np.abs(steps(stroke) - direction)
    is_shadowed = np.any((off_peak > half_width / 5) & (off_peak < half_width))
    if contrast <= 0.0 or not is_whole or is_shadowed:
        return Sighting(time, (x, y), direction, rate, math.nan, math.inf)
    samples_used = max(np.count_nonzero(np.abs(axis - direction) < half_width), 1)
    scatter = noise * float(np.linalg.norm(_KERNEL * profile))
    error = scatter * math.sqrt(len(_OFFSETS) / samples_used) / contrast / _FALL_OFF
    error = math.hypot(error, _LEAST_ERROR, _MIRROR_ERROR * (1.0 - float(is_seen.mean())))
    return Sighting(time, (x, y), direction, rate, contrast ** (-1.0 / _FALL_OFF), error)
