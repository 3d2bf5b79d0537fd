"""The flaws of the simulated sensors: the cell or microphone, and the odometry."""

import math
import random
from collections import deque

from esc_seeker.robot import burger
from esc_seeker.robot.photocell import Photocell
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import BaseSettings
from esc_seeker.sim.lidar import Lidar

__all__ = ["Lidar", "Odometry", "Sensor"]


class Sensor:
    """Saturation, lag, age, noise and the ADC, between the true signal and a sample."""

    def __init__(self, settings: Settings, first_signal: float, dt: float) -> None:
        self._settings = sensor = settings.sensor
        self._kind = settings.field.kind
        self._ceiling = (self._kind == "light" and sensor.saturation_lux) or math.inf
        first_signal = min(first_signal, self._ceiling)
        self._cell = Photocell(sensor)
        self._random = random.Random(settings.run.seed)
        self._dt = dt
        self._rising = _lag_weights(sensor.lag, dt)
        self._falling = _lag_weights(sensor.decay_lag or sensor.lag, dt)
        self._last_signal = first_signal
        length = int(sensor.max_age / dt) + 2
        self._history = deque([first_signal] * length, maxlen=length)

    def expose(self, signal: float) -> None:
        """Let dt pass, with the true signal ending at this value."""
        if signal > self._ceiling:
            signal = self._ceiling
        last, self._last_signal = self._last_signal, signal
        shown = self._history[0]
        decay, ramp_weight = self._rising if signal + last >= 2.0 * shown else self._falling
        self._history.appendleft(last + (shown - last) * decay + (signal - last) * ramp_weight)

    def read(self) -> float:
        """One sample, in the field's unit."""
        settings = self._settings
        if self._kind == "scalar":
            return self._aged() + self._random.gauss(0.0, settings.noise)
        if self._kind == "sound":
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


def _lag_weights(lag: float, dt: float) -> tuple[float, float]:
    """With the second, the lag is exact for a signal that changes linearly within a step."""
    decay = math.exp(-dt / lag) if lag else 0.0
    return decay, 1.0 - lag / dt * (1.0 - decay)


class Odometry:
    """Dead reckoning from the wheels' travel and a gyro's yaw. It starts at the true pose."""

    def __init__(self, base: BaseSettings, x: float, y: float, yaw: float) -> None:
        self.x, self.y, self.yaw = x, y, yaw
        self._true_x, self._true_y = x, y
        self._scale = 1.0 + base.odometry_scale_error
        self._drift_rate = math.radians(base.odometry_drift_deg_s)
        self._turn_error = base.odometry_turn_error
        self._true_yaw, self._turned = yaw, 0.0

    def follow(self, x: float, y: float, yaw: float, time: float, slipped: float = 0.0) -> None:
        """`slipped` is how much further than the robot the wheels have gone since last time."""
        drift = self._drift_rate * time
        if self._turn_error:
            self._turned += math.remainder(yaw - self._true_yaw, math.tau)
            self._true_yaw = yaw
            drift += self._turn_error * self._turned
        cos, sin = self._scale * math.cos(drift), self._scale * math.sin(drift)
        dx, dy = x - self._true_x, y - self._true_y
        if slipped:
            dx, dy = dx + slipped * math.cos(yaw), dy + slipped * math.sin(yaw)
        self._true_x, self._true_y = x, y
        self.x += dx * cos - dy * sin
        self.y += dx * sin + dy * cos
        self.yaw = yaw + drift
