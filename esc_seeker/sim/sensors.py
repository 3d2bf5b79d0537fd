"""The flaws of the simulated sensors: the cell or microphone, the odometry and the lidar."""

import math
import random
from collections import deque

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot import burger
from esc_seeker.robot.photocell import Photocell
from esc_seeker.robot.scan import Scan
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import BaseSettings, LidarSettings


class Sensor:
    """Lag, age, noise and the ADC, between the true signal and a sample."""

    def __init__(self, settings: Settings, first_signal: float, dt: float) -> None:
        self._settings = sensor = settings.sensor
        self._is_light = settings.field.kind == "light"
        self._cell = Photocell(sensor)
        self._random = random.Random(settings.run.seed)
        self._dt = dt
        self._decay = math.exp(-dt / sensor.lag) if sensor.lag else 0.0
        # With this weight the lag is exact for a signal that changes linearly within a step.
        self._ramp_weight = 1.0 - sensor.lag / dt * (1.0 - self._decay)
        self._last_signal = first_signal
        length = int(sensor.max_age / dt) + 2
        self._history = deque([first_signal] * length, maxlen=length)

    def expose(self, signal: float) -> None:
        """Let dt pass, with the true signal ending at this value."""
        last, self._last_signal = self._last_signal, signal
        lagged = last + (self._history[0] - last) * self._decay
        self._history.appendleft(lagged + (signal - last) * self._ramp_weight)

    def read(self) -> float:
        """One sample, in lux or pascals."""
        settings = self._settings
        if not self._is_light:
            return self._aged() * math.pow(10.0, self._random.gauss(0.0, settings.noise) / 20.0)
        if not settings.noise and not settings.quantised:
            return self._aged()
        return self._cell.lux_from_counts(self.read_counts())

    def read_counts(self) -> float:
        """One sample of light, as the ADC gives it."""
        settings = self._settings
        counts = self._cell.counts_from_lux(self._aged()) + self._random.gauss(0.0, settings.noise)
        counts = min(max(counts, 0.0), burger.ADC_FULL_SCALE)
        return round(counts) if settings.quantised else counts

    def _aged(self) -> float:
        steps_ago = self._random.random() * self._settings.max_age / self._dt
        whole = int(steps_ago)
        newer = self._history[whole]
        return newer + (self._history[whole + 1] - newer) * (steps_ago - whole)


class Odometry:
    """Dead reckoning that counts distance wrongly and drifts in yaw. It starts at the true pose."""

    def __init__(self, base: BaseSettings, x: float, y: float, yaw: float) -> None:
        self.x, self.y, self.yaw = x, y, yaw
        self._true_x, self._true_y = x, y
        self._scale = 1.0 + base.odometry_scale_error
        self._drift_rate = math.radians(base.odometry_drift_deg_s)

    def follow(self, x: float, y: float, yaw: float, time: float) -> None:
        drift = self._drift_rate * time
        cos, sin = self._scale * math.cos(drift), self._scale * math.sin(drift)
        dx, dy = x - self._true_x, y - self._true_y
        self._true_x, self._true_y = x, y
        self.x += dx * cos - dy * sin
        self.y += dx * sin + dy * cos
        self.yaw = yaw + drift


class Lidar:
    def __init__(self, settings: LidarSettings, seed: int) -> None:
        self._settings = settings
        self._random = np.random.default_rng(seed)

    def scan(self, stamp: float, true_ranges: NDArray[np.float64]) -> Scan:
        ranges = true_ranges + self._random.normal(0.0, self._settings.noise, len(true_ranges))
        ranges[(ranges < burger.LIDAR_MIN_RANGE) | (ranges > self._settings.max_range)] = np.inf
        # A LaserScan holds 32-bit floats. Rounding here keeps the backends equal.
        increment = float(np.float32(math.tau / len(ranges)))
        return Scan(stamp, 0.0, increment, ranges.astype(np.float32))
