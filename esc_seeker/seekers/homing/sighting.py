"""What one stroke of a directional sensor shows: where the peak is, and how it stands out."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.seekers.homing.samples import AXIS, LEVEL, TIME, Rows, X, Y, noise_of
from esc_seeker.seekers.steering import Point

_MIN_SAMPLES = 6
# Contrast falls as the square of distance, and up to the cube where the peak widens as well.
_FALL_OFF = 2.4
# The more of a peak that rests on one sample, the less it is trusted. That one may be saturated.
_SPIKE_ERROR = 2.0
_LEAST_ERROR = 0.02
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

    signal = np.exp(level)
    around = axis[top] + half_width * _OFFSETS
    cap = np.maximum(np.interp(around, axis, signal) - (signal[top] + math.exp(foot)) / 2, 0.0)
    direction = float(cap @ around / cap.sum())
    time, x, y = (float(np.interp(direction, axis, rows[:, column])) for column in (TIME, X, Y))

    profile = np.interp(direction + half_width * _OFFSETS, axis, signal)
    contrast = float(_KERNEL @ profile)
    flank = min(direction - axis[0], axis[-1] - direction)
    if contrast <= 0.0 or flank < 0.75 * half_width:
        return Sighting(time, (x, y), direction, math.nan, math.inf)
    samples_used = max(np.count_nonzero(np.abs(axis - direction) < half_width), 1)
    scatter = noise * float(np.linalg.norm(_KERNEL * profile))
    error = scatter * math.sqrt(len(_OFFSETS) / samples_used) / contrast / _FALL_OFF
    error = math.hypot(error, _LEAST_ERROR, _SPIKE_ERROR * float(signal[top] / signal.sum()) ** 2)
    return Sighting(time, (x, y), direction, contrast ** (-1.0 / _FALL_OFF), error)
