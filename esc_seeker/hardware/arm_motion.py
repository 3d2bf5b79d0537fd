"""When to give the servo which goal. It makes each stroke itself, so a goal is rarely written."""

import math
from collections import deque

from esc_seeker.hardware.arm_plan import ArmPlan
from esc_seeker.hardware.arm_servo import ArmServo
from esc_seeker.hardware.control_table import Register

PERIOD = 0.02  # between readings
_ARRIVED = math.radians(3)
_ALLOWED_LAG = 0.06  # s by which the shaft may trail the servo's profile
_STALL_ANGLE = math.radians(1)
_STALL_READINGS = 15


class ArmMotion:
    """Takes a powered servo gently to the start, and from there through the plan."""

    def __init__(self, servo: ArmServo, plan: ArmPlan) -> None:
        self._servo = servo
        self._plan = plan
        self._goal = -plan.end
        self._goal_is_confirmed = False
        self._turn_due = -math.inf
        self._turns: deque[float] = deque(maxlen=7)
        self._still_at = math.inf
        self._still_readings = 0
        self.under_way = plan.motion == "rotate"
        if self.under_way:
            servo.write(Register.GOAL_VELOCITY, plan.goal_velocity)
        else:
            self._send_goal()

    @property
    def stalled(self) -> bool:
        """Counted in readings, not seconds, so that a pause of this process is no stall."""
        return self._still_readings >= _STALL_READINGS

    @property
    def sweep_speed(self) -> float | None:
        """Strokes covered in the time that the last few took, rad/s."""
        if len(self._turns) < 3:
            return None
        return 2 * self._plan.end * (len(self._turns) - 1) / (self._turns[-1] - self._turns[0])

    def follow(self, now: float, angle: float) -> None:
        """Take in one reading."""
        plan = self._plan
        if not self.under_way and abs(angle - self._goal) < _ARRIVED:
            if plan.motion == "sweep":
                self._servo.set_profile(plan.stroke_profile)
            self.under_way = True
        if self.under_way and plan.motion == "sweep":
            self._turn_if_due(now, angle)
            self._send_goal()
        parked = self.under_way and plan.motion == "parked"
        if parked or abs(angle - self._still_at) > _STALL_ANGLE:
            self._still_at, self._still_readings = angle, 0
        else:
            self._still_readings += 1

    def _turn_if_due(self, now: float, angle: float) -> None:
        """The clock sets the period. A servo that falls behind is waited for, to keep the range."""
        plan = self._plan
        near_end = abs(angle - self._goal) < _ARRIVED + _ALLOWED_LAG * plan.speed
        if not near_end or now < self._turn_due - PERIOD / 2:
            return
        self._goal, self._goal_is_confirmed = -self._goal, False
        on_time = now < self._turn_due + PERIOD
        self._turn_due = (self._turn_due if on_time else now) + plan.stroke_time
        self._turns.append(now)

    def _send_goal(self) -> None:
        """A write that seems to fail may have been obeyed, so it is repeated, never taken back."""
        if not self._goal_is_confirmed:
            self._servo.write(Register.GOAL_POSITION, self._plan.position(self._goal))
            self._goal_is_confirmed = True
