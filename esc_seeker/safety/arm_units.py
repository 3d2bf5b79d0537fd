"""Whether the arm's angle can be in radians. Degrees make it 57 times too large and too fast."""

import math

from esc_seeker.robot.arm import RAD_S_PER_RPM
from esc_seeker.settings.control import ArmSettings

_TOO_FAST = 10.0  # times arm.speed_rpm
_SPARE_ANGLE = 0.05
# One leap is an angle that wraps, or a stamp that is off.
_LEAPS_IN_A_ROW = 3
_LARGEST_ANGLE = math.tau + 0.1


class ArmUnits:
    def __init__(self, arm: ArmSettings) -> None:
        self._speed = arm.speed_rpm * RAD_S_PER_RPM
        self._largest = math.inf if arm.motion == "rotate" else _LARGEST_ANGLE
        self._last: tuple[float, float] | None = None
        self._leaps, self._rate = 0, 0.0

    def doubt(self, time: float, angle: float) -> str:
        """Take in one reading. What about it rules radians out, or nothing."""
        before, old = self._last or (time, math.nan)
        if angle != old:  # a driver may repeat one reading until it has the next
            self._last, seconds, change = (time, angle), time - before, abs(angle - old)
            is_leap = seconds > 0.0 and change > _SPARE_ANGLE + _TOO_FAST * self._speed * seconds
            self._leaps, self._rate = (self._leaps + 1, change / seconds) if is_leap else (0, 0.0)
        if abs(angle) > self._largest:
            return f"reads {angle:.4g}, which is more than a turn"
        if self._leaps >= _LEAPS_IN_A_ROW:
            return f"moves by {self._rate:.3g} a second, not by {self._speed:.2g} rad/s"
        return ""
