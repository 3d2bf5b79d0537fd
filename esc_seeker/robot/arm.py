"""Where the arm should be at each moment."""

import math
from collections.abc import Callable

from esc_seeker.settings.control import ArmSettings

RAD_S_PER_RPM = math.tau / 60.0


def arm_path(arm: ArmSettings, speed_factor: float = 1.0) -> Callable[[float], float]:
    """Angle against time. A sweep starts at its right-hand end; a rotation is not wrapped."""
    rate = arm.speed_rpm * RAD_S_PER_RPM * speed_factor
    half = math.radians(arm.range_deg)
    if arm.motion == "parked":
        return lambda time: 0.0
    if arm.motion == "rotate":
        return lambda time: rate * time
    stroke, cycle = 2.0 * half, 4.0 * half
    return lambda time: half - abs(rate * time % cycle - stroke)
