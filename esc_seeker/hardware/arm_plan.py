"""The arm's motion in a servo's units, checked against what that servo can do."""

import math
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.hardware import control_table as table
from esc_seeker.hardware.control_table import Mode, ServoModel
from esc_seeker.robot.arm import RAD_S_PER_RPM
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.hardware import ServoSettings

_USABLE_SPEED = 0.95  # of the no-load speed
_MIN_RPM = 4.0  # below this, the servo's steps of 0.229 rpm can miss by over 3%
_MIN_STROKE_TIME = 0.2
# Of a stroke's time, each ramp takes this share. The cruise is faster by as much, to make up.
_RAMP_SHARE = 0.015


@dataclass(frozen=True)
class ServoLimits:
    """As stored in the servo, in its units."""

    min_position: int
    max_position: int
    velocity: int


@dataclass(frozen=True)
class Profile:
    """In the servo's units. Neither is ever 0, which would mean no limit."""

    velocity: int
    acceleration: int


GENTLE = Profile(velocity=44, acceleration=10)  # 10 rpm, reached in 0.3 s


class ArmPlan:
    """The centre and the direction are applied here, so that they cost no EEPROM write."""

    def __init__(self, arm: ArmSettings, servo: ServoSettings) -> None:
        self._arm = arm
        self._centre = math.radians(servo.centre_deg)
        self._sign = -1 if servo.reversed else 1
        self.motion = arm.motion
        self.mode = Mode.VELOCITY if arm.motion == "rotate" else Mode.POSITION
        self.speed = arm.speed_rpm * RAD_S_PER_RPM
        self.end = math.radians(arm.range_deg) if arm.motion == "sweep" else 0.0
        self.stroke_time = 2 * self.end / self.speed
        self.goal_velocity = self._sign * round(self.speed / table.SPEED_PER_UNIT)

    @property
    def stroke_profile(self) -> Profile:
        cruise = self.speed / (1 - _RAMP_SHARE)
        acceleration = cruise / (_RAMP_SHARE * self.stroke_time)
        return Profile(
            math.ceil(cruise / table.SPEED_PER_UNIT),
            math.ceil(acceleration / table.ACCELERATION_PER_UNIT),
        )

    def position(self, angle: float) -> int:
        return round((self._centre + self._sign * angle) / table.RADIANS_PER_TICK)

    def angle(self, position: int) -> float:
        return self._sign * (position * table.RADIANS_PER_TICK - self._centre)

    def angular_speed(self, velocity: int) -> float:
        return self._sign * velocity * table.SPEED_PER_UNIT

    def check(self, model: ServoModel, limits: ServoLimits) -> None:
        if self.motion != "parked":
            self._check_speed(model, limits)
        if self.motion != "rotate":
            self._check_range(limits)

    def _check_speed(self, model: ServoModel, limits: ServoLimits) -> None:
        rpm = self._arm.speed_rpm
        top = math.floor(_USABLE_SPEED * model.no_load_rpm)
        if not _MIN_RPM <= rpm <= top:
            raise InputError(
                f"arm.speed_rpm is {rpm:g}, but the {model.name} can hold {_MIN_RPM:g} to {top}."
            )
        if rpm > limits.velocity * table.RPM_PER_UNIT:
            raise InputError(
                f"arm.speed_rpm is {rpm:g}, but this servo's velocity limit is set to"
                f" {limits.velocity * table.RPM_PER_UNIT:.1f} rpm. Raise it in Dynamixel Wizard."
            )
        if self.motion == "sweep" and self.stroke_time < _MIN_STROKE_TIME:
            raise InputError(
                f"arm.range_deg {self._arm.range_deg:g} at arm.speed_rpm {rpm:g} turns the arm"
                f" round every {self.stroke_time:.2f} s, and the least is {_MIN_STROKE_TIME} s."
                " Widen the range or lower the speed."
            )

    def _check_range(self, limits: ServoLimits) -> None:
        low, high = sorted((self.position(-self.end), self.position(self.end)))
        if low < limits.min_position or high > limits.max_position:
            raise InputError(
                f"servo.centre_deg and arm.range_deg take the servo over {_span(low, high)}, but"
                f" its position limits are {_span(limits.min_position, limits.max_position)}."
                " Narrow the range, or fit the horn so that straight ahead is near 180°."
            )


def _span(low: int, high: int) -> str:
    return " to ".join(f"{math.degrees(end * table.RADIANS_PER_TICK):.1f}°" for end in (low, high))
