"""The recent samples, as the fit takes them."""

import math

import numpy as np

from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.robot.photocell import Array as Array
from esc_seeker.seekers.base import Observation, Robot

# Light and sound are averaged over this long, s. Sound has no sharp peak to lose, and needs memory.
_BIN_TIMES, _BINS_KEPT, _LIGHT_SPAN = (0.045, 0.24), 140, 9.0
_SWITCHED = 2.5  # a sound that jumps by this level, 11 dB, was switched, and the past is void
# The errors to expect, whose common scale is fitted: of the converter as a share of its range, of
# a stamp in seconds, and of the model as a share of the signal, which doubles this far off, m.
_CONVERTER_ERROR, _STAMP_ERROR, _MODEL_ERROR, _MODEL_RANGE = 0.002, 0.006, 0.02, 0.5


class Samples:
    """A level is the logarithm of a power. Any signal but lux and pascals is taken for decibels."""

    def __init__(self, robot: Robot) -> None:
        self.robot, self.is_sound = robot, robot.signal_kind == "sound"
        self.axis = 0.0  # where the arm points, in the odometry's frame, not wrapped
        self.span = math.inf if self.is_sound else _LIGHT_SPAN  # older samples are not fitted, s
        self.rows, self._bin, self._bin_end = np.empty((0, 6)), np.zeros(7), -math.inf

    def add(self, seen: Observation) -> None:
        self.axis += math.remainder(seen.yaw + seen.arm_angle - self.axis, math.tau)
        order = {"light": 1.0, "sound": 2.0}.get(self.robot.signal_kind)
        level = order * math.log(max(seen.signal, 1e-9)) if order else seen.signal / 4.343
        level = min(max(level, -60.0), 60.0)
        self._bin += seen.time, seen.x, seen.y, self.axis, level, seen.saturated, 1.0
        if seen.time >= self._bin_end:
            rows = np.vstack([self.rows[1 - _BINS_KEPT :], self._bin[:6] / self._bin[6]])
            self.rows = rows[-1:] if self.is_sound and np.ptp(rows[-2:, 4]) > _SWITCHED else rows
            self._bin, self._bin_end = np.zeros(7), seen.time + _BIN_TIMES[self.is_sound]


class Window:
    """Oldest first, with times and places from the robot's. `known` is remembered sources' part."""

    def __init__(self, samples: Samples, now: Observation) -> None:
        rows = samples.rows - (now.time, now.x, now.y, 0.0, 0.0, 0.0)
        rows = rows[min(int(rows[:, 0].searchsorted(-samples.span)), len(rows) - 3) :]
        self.time, self.x, self.y, self.axis, self.level, saturated = rows.T.copy()
        self.dt, _, _, turn, rise, _ = np.diff(rows, axis=0, prepend=rows[:1] - np.eye(6)[0]).T
        self.axis_rate, self.falls, self.known = turn / self.dt, rise < 0.0, np.zeros(len(rows))
        self.worth = min(np.median(self.dt) / 0.1, 1.0)  # of a sample: errors last for about 0.1 s
        cell, self.arm_length = samples.robot.photocell, samples.robot.arm.length
        # The reading for a level, and its slope. A divider flattens both ends of its range.
        self.converted = cell.share_and_slope if cell else lambda each: (each, np.ones_like(each))
        top = math.log(cell.lux_from_counts(ADC_FULL_SCALE - 1)) if cell else 99.0
        self.most = math.exp(self.level[saturated > 0.5].min(initial=top) + 0.1)
        self.reading, slope = np.array(self.converted(self.level))
        self.ceiling = np.where(saturated > 0.0, self.reading, np.inf)
        own, stale = _MODEL_ERROR * (1.0 + np.hypot(self.x, self.y) / _MODEL_RANGE), rise / self.dt
        self.error = np.hypot(np.hypot(own, _STAMP_ERROR * stale) * slope, _CONVERTER_ERROR)
