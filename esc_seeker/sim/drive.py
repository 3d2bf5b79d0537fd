"""The flaws of the simulated base, between a command and the motion of the wheels."""

import math
import random
from collections import deque

from esc_seeker.robot.burger import HALF_TRACK
from esc_seeker.safety.limits import truncated, within_wheel_limit
from esc_seeker.settings.scenario import BaseSettings

# A wheel keeps its grip for about this long, s.
_GRIP_TIME = 0.5


class Drive:
    def __init__(self, base: BaseSettings, dt: float) -> None:
        self._step = base.command_step
        self._wheel_limit = base.wheel_limit or math.inf
        self._most_change = base.acceleration * dt or math.inf
        self._pending = deque([(0.0, 0.0)] * round(base.command_delay / dt))
        self._goal = (0.0, 0.0)
        self._speed = self._yaw_rate = 0.0

    def command(self, speed: float, yaw_rate: float) -> None:
        """It holds until the next one: the Burger has no timeout."""
        if self._step:
            speed, yaw_rate = truncated(speed, self._step), truncated(yaw_rate, self._step)
        self._goal = within_wheel_limit(speed, yaw_rate, self._wheel_limit)

    def step(self) -> tuple[float, float]:
        """The speed and yaw rate for the next dt."""
        self._pending.append(self._goal)
        speed, yaw_rate = self._pending.popleft()
        wheel_change = abs(speed - self._speed) + HALF_TRACK * abs(yaw_rate - self._yaw_rate)
        if wheel_change > self._most_change:
            share = self._most_change / wheel_change
            speed = self._speed + share * (speed - self._speed)
            yaw_rate = self._yaw_rate + share * (yaw_rate - self._yaw_rate)
        self._speed, self._yaw_rate = speed, yaw_rate
        return speed, yaw_rate


class Slip:
    """Each wheel loses a share of its travel that jumps about between 0 and twice the mean."""

    def __init__(self, base: BaseSettings, dt: float, seed: int) -> None:
        self._most = 2.0 * base.slip
        self._dt = dt
        self._random = random.Random(f"slip {seed}").random
        self._left, self._right = self._most * self._random(), self._most * self._random()
        self._slipped = 0.0

    def over_ground(self, speed: float, yaw_rate: float) -> tuple[float, float]:
        """The robot's speed and yaw rate for the next dt, from those of its wheels."""
        if self._random() * _GRIP_TIME < self._dt:
            self._left, self._right = self._most * self._random(), self._most * self._random()
        left = self._left * (speed - HALF_TRACK * yaw_rate)
        right = self._right * (speed + HALF_TRACK * yaw_rate)
        self._slipped += (left + right) / 2 * self._dt
        return speed - (left + right) / 2, yaw_rate - (right - left) / (2 * HALF_TRACK)

    def take_slipped(self) -> float:
        """The travel that was lost since the last call, m."""
        slipped, self._slipped = self._slipped, 0.0
        return slipped
