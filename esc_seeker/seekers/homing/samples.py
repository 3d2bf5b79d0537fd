"""The recent samples, as the fit takes them."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.seekers.base import Observation, Robot

Array = NDArray[np.float64]

_KEPT = 140
# Samples are averaged over this long, s. A microphone has no sharp peak to lose, and needs memory.
_LIGHT_BIN, _SOUND_BIN = 0.045, 0.24
_LIGHT_SPAN = 9.0  # s
_SWITCHED = 2.5  # a sound that jumps by this level, 11 dB, was switched, and the past is void
# The errors to expect, whose common scale is fitted: of the converter as a share of its range, of
# a stamp in seconds, and of the model as a share of the signal, or of a remembered source's.
_CONVERTER_ERROR, _STAMP_ERROR, _MODEL_ERROR, _MEMORY_ERROR = 0.002, 0.006, 0.02, 0.12
_MODEL_RANGE = 0.5  # the model is local: its error doubles this far from the robot, m


class Samples:
    def __init__(self, robot: Robot) -> None:
        self.axis = 0.0  # where the arm points, in the odometry's frame, not wrapped
        self.rows = np.empty((0, 6))
        self.kind, self._bin, self._bin_end = robot.signal_kind, np.zeros(7), -math.inf
        self._half_level, self._exponent, self.top_level = 0.0, 0.0, 99.0
        if cell := robot.photocell:
            self.top_level = math.log(cell.lux_from_counts(ADC_FULL_SCALE - 1))
            self._half_level = math.log(cell.lux_from_counts(ADC_FULL_SCALE / 2))
            self._exponent = math.log(cell.ohms_from_lux(1.0) / cell.ohms_from_lux(math.e))

    def add(self, seen: Observation) -> None:
        self.axis += math.remainder(seen.yaw + seen.arm_angle - self.axis, math.tau)
        # A level is the logarithm of a power. Any signal but lux and pascals is taken for decibels.
        order = {"light": 1.0, "sound": 2.0}.get(self.kind)
        level = order * math.log(max(seen.signal, 1e-9)) if order else seen.signal / 4.343
        level = min(max(level, -60.0), 60.0)
        self._bin += seen.time, seen.x, seen.y, self.axis, level, seen.saturated, 1.0
        if seen.time >= self._bin_end:
            self.rows = np.concatenate([self.rows[1 - _KEPT :], self._bin[None, :6] / self._bin[6]])
            self._bin_end = seen.time + (_SOUND_BIN if self.kind == "sound" else _LIGHT_BIN)
            self._bin[:] = 0.0
            if self.kind == "sound" and np.ptp(self.rows[-2:, 4]) > _SWITCHED:
                self.rows = self.rows[-1:]

    def converted(self, level: Array) -> tuple[Array, Array]:
        """The reading for a level, and its slope. A divider flattens both ends of its range."""
        if not self._exponent:
            return level, np.ones_like(level)
        share = 1.0 / (1.0 + np.exp(self._exponent * (self._half_level - level)))
        return share, self._exponent * share * (1.0 - share)


class Window:
    """One value for each sample, oldest first. Times and places are from the robot's, now."""

    def __init__(self, samples: Samples, now: Observation, span: float) -> None:
        rows = samples.rows - (now.time, now.x, now.y, 0.0, 0.0, 0.0)
        span = span if samples.kind == "sound" else _LIGHT_SPAN
        rows = rows[min(int(rows[:, 0].searchsorted(-span)), len(rows) - 3) :]
        self.time, self.x, self.y, self.axis, self.level, saturated = rows.T.copy()
        self.dt, _, _, turn, rise, _ = (rows - np.concatenate([rows[:1], rows[:-1]])).T
        self.dt[0] = 10.0
        self.axis_rate, self.falls = turn / self.dt, rise < 0.0
        # A sample stands for the angles that were swept just before it.
        self.blur = np.minimum(self.axis_rate * 0.008, 0.03) ** 2 + 2e-5
        self.converted, self.usual_level = samples.converted, np.sort(self.level)[len(rows) // 2]
        self.reading, self._slope = samples.converted(self.level)
        self.ceiling = np.where(saturated > 0.0, self.reading, np.inf)
        self.most = math.exp(self.level[saturated > 0.5].min(initial=samples.top_level) + 0.1)
        stale = 1.0 + np.hypot(self.x, self.y) / _MODEL_RANGE
        self._share = np.hypot(_MODEL_ERROR * stale, _STAMP_ERROR * rise / self.dt)

    def error(self, known: Array) -> Array:
        """Of each reading, if remembered sources give `known` of its signal."""
        share = np.hypot(self._share, _MEMORY_ERROR * known / np.exp(self.level))
        return np.asarray(np.hypot(share * self._slope, _CONVERTER_ERROR))
