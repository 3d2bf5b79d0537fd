"""The longest stretch of a recording in which the robot stands still."""

import dataclasses
import math

import numpy as np

from esc_seeker.bags.sweep import Sweep
from esc_seeker.errors import InputError

# Speeds are taken over a second, and the limits are above the drift of a parked robot's gyro.
_WINDOW = 1.0
_MAX_SPEED = 0.003
_MAX_YAW_RATE = math.radians(0.4)
_MIN_DURATION = 3.0


def while_parked(sweep: Sweep, name: str) -> Sweep:
    """With no odometry, all of it."""
    time = sweep.odom_time
    if len(time) < 2:
        return sweep
    dx, dy, turn = (
        np.interp(time + _WINDOW / 2, time, each) - np.interp(time - _WINDOW / 2, time, each)
        for each in (sweep.x, sweep.y, np.unwrap(sweep.yaw))
    )
    still = (np.hypot(dx, dy) < _MAX_SPEED * _WINDOW) & (np.abs(turn) < _MAX_YAW_RATE * _WINDOW)
    edges = np.flatnonzero(np.diff(np.concatenate([[0], still, [0]])))
    stretches = zip(time[edges[::2]], time[edges[1::2] - 1], strict=True)
    start, end = max(stretches, key=lambda pair: pair[1] - pair[0], default=(0.0, 0.0))
    if end - start < _MIN_DURATION and not still.all():
        raise InputError(
            f"{name}: the robot is never still for {_MIN_DURATION:g} s. Record 30 s without"
            " starting the seeker."
        )
    arm = (sweep.arm_time >= start) & (sweep.arm_time <= end)
    if not arm.any():
        raise InputError(
            f"{name}: has no arm angles from the time when the robot stands still. Check the stamps"
            " with `esc-seeker doctor graph`."
        )
    # The fit takes only the light that falls within the arm's record.
    return dataclasses.replace(sweep, arm_time=sweep.arm_time[arm], arm_angle=sweep.arm_angle[arm])
