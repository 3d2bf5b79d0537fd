"""Keeping a command within what the Burger's wheels can do."""

import math

from esc_seeker.robot.burger import HALF_TRACK


def within_wheel_limit(speed: float, yaw_rate: float, limit: float) -> tuple[float, float]:
    """Both are scaled alike, so the robot follows the same curve more slowly."""
    fastest_wheel = abs(speed) + HALF_TRACK * abs(yaw_rate)
    if fastest_wheel <= limit:
        return speed, yaw_rate
    return speed * limit / fastest_wheel, yaw_rate * limit / fastest_wheel


def truncated(value: float, step: float) -> float:
    """Cut toward zero as the base does. The result is one that the base will not cut further."""
    per_unit = 1.0 / step
    steps = int(value * per_unit)
    result = steps / per_unit
    # 0.29 * 100 is 28.999..., which the base would read as 28.
    return result if int(result * per_unit) == steps else math.nextafter(result, 2 * result)


class RemainderCarry:
    """Rounds commands to the base's steps and owes the rest, so that small ones still add up."""

    def __init__(
        self, step: float, max_speed: float, max_yaw_rate: float, wheel_limit: float
    ) -> None:
        self._step = step
        self._max_speed = max_speed
        self._max_yaw_rate = max_yaw_rate
        self._wheel_limit = wheel_limit
        self._owed_speed = self._owed_yaw_rate = 0.0

    def round(self, speed: float, yaw_rate: float) -> tuple[float, float]:
        """The command must be within the limits already. Paying what is owed never passes them."""
        step = self._step
        wanted_speed = speed + self._owed_speed if speed else 0.0
        wanted_yaw_rate = yaw_rate + self._owed_yaw_rate if yaw_rate else 0.0
        sent_speed, sent_yaw_rate = truncated(wanted_speed, step), truncated(wanted_yaw_rate, step)
        if (
            abs(sent_speed) + HALF_TRACK * abs(sent_yaw_rate) > self._wheel_limit
            or abs(sent_speed) > self._max_speed
            or abs(sent_yaw_rate) > self._max_yaw_rate
        ):
            return truncated(speed, step), truncated(yaw_rate, step)
        self._owed_speed = wanted_speed - sent_speed
        self._owed_yaw_rate = wanted_yaw_rate - sent_yaw_rate
        return sent_speed, sent_yaw_rate
