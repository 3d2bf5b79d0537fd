"""The last word on a command. The same object runs in a sweep and in the guard node."""

import math

import numpy as np

from esc_seeker.robot.burger import BODY_RADIUS
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.limits import RemainderCarry, within_wheel_limit
from esc_seeker.settings.control import ArmSettings, GuardSettings

# Room to each side of the robot's circle that an obstacle must leave.
SIDE_MARGIN = 0.02


def reach_of(arm: ArmSettings) -> float:
    """The radius of the circle that holds the robot, however it and its arm are turned."""
    return max(BODY_RADIUS, arm.length)


class Guard:
    def __init__(self, settings: GuardSettings, arm: ArmSettings) -> None:
        self.reason = ""  # why the last command was stopped
        self._max_speed = settings.max_speed
        self._max_yaw_rate = settings.max_yaw_rate
        self._wheel_limit = settings.wheel_limit or math.inf
        self._stop_distance = settings.stop_distance
        self._radius = reach_of(arm) + SIDE_MARGIN
        self._blocked_ahead = self._blocked_behind = False
        self._carry = None
        if settings.command_step:
            self._carry = RemainderCarry(
                settings.command_step, self._max_speed, self._max_yaw_rate, self._wheel_limit
            )

    def see(self, scan: Scan) -> None:
        """Note whether the robot's circle would meet anything within the stop distance."""
        if not self._stop_distance:
            return
        ahead, left = scan.points[np.abs(scan.points[:, 1]) < self._radius].T
        near = np.abs(ahead) < np.sqrt(self._radius**2 - left**2) + self._stop_distance
        self._blocked_ahead = bool(np.any(near & (ahead > 0.0)))
        self._blocked_behind = bool(np.any(near & (ahead < 0.0)))

    def is_blocked(self, speed: float) -> bool:
        return (self._blocked_ahead and speed > 0.0) or (self._blocked_behind and speed < 0.0)

    def limit(self, speed: float, yaw_rate: float) -> tuple[float, float]:
        """What may be sent. Before an obstacle the robot may still turn, and back away."""
        if not math.isfinite(speed + yaw_rate):
            self.reason = "command not finite"
            return 0.0, 0.0
        self.reason = ""
        if abs(speed) > self._max_speed:
            speed = math.copysign(self._max_speed, speed)
        if abs(yaw_rate) > self._max_yaw_rate:
            yaw_rate = math.copysign(self._max_yaw_rate, yaw_rate)
        if speed and self.is_blocked(speed):
            self.reason = "obstacle"
            speed = 0.0
        if self._wheel_limit < math.inf:
            speed, yaw_rate = within_wheel_limit(speed, yaw_rate, self._wheel_limit)
        return (speed, yaw_rate) if self._carry is None else self._carry.round(speed, yaw_rate)
