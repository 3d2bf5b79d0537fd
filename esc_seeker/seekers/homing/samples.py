"""The recent samples, in the odometry's frame, and their division into strokes of the arm."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.steering import wrapped

# The columns. AXIS is where the sensor points, not wrapped; LEVEL is the signal's logarithm.
TIME, X, Y, AXIS, LEVEL = range(5)
Rows = NDArray[np.float64]

# No sensor is better than this. It keeps rounding errors from passing for a signal.
LEAST_NOISE = 1e-4

_CAPACITY = 4096
# Silence, and darkness on a sensor that can read zero.
_LEAST_SIGNAL = 1e-9
# The arm has turned back when it is this far from its extreme, which its jitter never is.
_REVERSAL = math.radians(3.0)


def noise_of(rows: Rows) -> float:
    """σ of a level. Second differences drop the smooth part, and the median drops the peak."""
    bends = np.sort(np.abs(np.diff(rows[:, LEVEL], 2)))
    return max(float(bends[len(bends) // 2]) / (0.6745 * math.sqrt(6.0)), LEAST_NOISE)


def steps(rows: Rows) -> NDArray[np.float64]:
    """The axes at which the level jumps between two samples, as it does at the edge of a shadow."""
    levels = rows[:, LEVEL]
    jumps = np.abs(np.diff(levels)) - 7.0 * noise_of(rows)
    # A smooth peak may rise by a third of its height in 6° or so.
    allowed = np.maximum(3.0 * np.abs(np.diff(rows[:, AXIS])), 0.3) * (levels.max() - levels.min())
    axes: NDArray[np.float64] = rows[1:][jumps > allowed, AXIS]
    return axes


class Samples:
    def __init__(self) -> None:
        self._rows = np.empty((_CAPACITY, 5))
        self._count = 0
        self._axis = 0.0

    def add(self, observation: Observation) -> None:
        if self._count == _CAPACITY:
            self._count //= 2
            self._rows[: self._count] = self._rows[self._count :]
        self._axis += wrapped(observation.yaw + observation.arm_angle - self._axis)
        level = math.log(max(observation.signal, _LEAST_SIGNAL))
        self._rows[self._count] = observation.time, observation.x, observation.y, self._axis, level
        self._count += 1

    def since(self, time: float) -> Rows:
        rows = self._rows[: self._count]
        return rows[np.searchsorted(rows[:, TIME], time) :]


class Strokes:
    """A stroke ends where the arm turns back, or points backward if it goes round and round."""

    def __init__(self) -> None:
        self.sense = 0.0  # 1 while the arm goes anticlockwise, -1 clockwise, 0 until it has moved
        self._extreme: float | None = None

    def has_ended(self, arm_angle: float) -> bool:
        angle = wrapped(arm_angle)
        if self._extreme is None:
            self._extreme = angle
        change = wrapped(angle - self._extreme)
        if change * self.sense > 0.0:
            passed_the_back = abs(angle - self._extreme) > math.pi
            self._extreme = angle
            return passed_the_back
        if abs(change) < _REVERSAL:
            return False
        was_moving = bool(self.sense)
        self.sense, self._extreme = math.copysign(1.0, change), angle
        return was_moving
