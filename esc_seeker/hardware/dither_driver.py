"""Drives the arm and reports its measured angle, through unplugging and servo faults."""

import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from esc_seeker.hardware.adapters import find_adapter
from esc_seeker.hardware.arm_motion import ArmMotion
from esc_seeker.hardware.arm_plan import ArmPlan
from esc_seeker.hardware.arm_servo import ArmServo
from esc_seeker.hardware.control_table import WATCHDOG_TRIPPED, Register, ServoModel
from esc_seeker.hardware.servo_bus import BusError, NoReplyError, PortError, ServoBus
from esc_seeker.robot.arm import RAD_S_PER_RPM
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.hardware import ServoSettings

_RETRY_AFTER = 0.5
_GIVE_UP_AFTER = 0.5  # without a step that worked
_SPEED_TOLERANCE = 0.05
_FULL_BATTERY = 1.06  # the Burger's own battery starts this far above an XL430's rating
# A step has time for one more small read at 57600 baud, so these take turns.
_WATCHED = (Register.TORQUE, Register.WATCHDOG, Register.VOLTAGE, Register.TEMPERATURE)
_STEPS_PER_WATCH = 5


@dataclass(frozen=True)
class ArmReading:
    time: float
    angle: float  # anticlockwise from straight ahead; a rotation is not wrapped
    speed: float


class DitherDriver:
    """Call `step` every `arm_motion.PERIOD`, and `close` at the end, or use a `with` block.

    A servo that cannot do what the settings ask raises `InputError`. A lost one is looked for
    until it is back. After a jam or a hardware error, only a new driver moves the arm again.
    """

    def __init__(
        self,
        arm: ArmSettings,
        servo: ServoSettings,
        clock: Callable[[], float] = time.monotonic,
        open_bus: Callable[..., ServoBus] = ServoBus,
    ) -> None:
        self.problem = "Looking for the servo."  # why there are no readings, if there are none
        self.failed_transfers = 0
        self.eeprom_changes: list[str] = []
        self._settings = servo
        self._plan = ArmPlan(arm, servo)
        self._clock = clock
        self._open_bus = open_bus
        self._servo: ArmServo | None = None
        self._model: ServoModel | None = None
        self._motion: ArmMotion | None = None
        self._retry_at = self._worked_at = -math.inf
        self._may_reboot = True
        self._watched: dict[Register, int] = {}
        self._watch_turns = itertools.cycle(
            turn for register in _WATCHED for turn in (register, *[None] * (_STEPS_PER_WATCH - 1))
        )

    def __enter__(self) -> "DitherDriver":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Free the arm and the port."""
        self._disconnect()

    @property
    def faulty(self) -> bool:
        """The servo is lost or has failed, as against moving or on its way to the start."""
        return self._motion is None

    def step(self) -> ArmReading | None:
        """The measured angle, or None while the arm is not doing what the settings say."""
        try:
            if self._servo is not None and self._motion is not None:
                return self._drive(self._servo, self._motion)
            if self._clock() >= self._retry_at:
                self._connect()
        except BusError as error:
            self._note_failure(error)
        return None

    def warning(self) -> str:
        volts, model = self._watched.get(Register.VOLTAGE, 0) / 10, self._model
        if model and volts and not model.min_volts <= volts <= model.max_volts * _FULL_BATTERY:
            return f"The supply is outside the {model.min_volts:g}-{model.max_volts:g} V it needs."
        speed = self._motion and self._motion.sweep_speed
        if speed and abs(speed / self._plan.speed - 1) > _SPEED_TOLERANCE:
            return "The arm is slower than arm.speed_rpm. Check the battery and the arm's cable."
        return ""

    def summary(self) -> str:
        """The model, and what has been measured so far."""
        parts = [self._model.name] if self._model else []
        if self._motion and (speed := self._motion.sweep_speed):
            parts.append(f"{speed / RAD_S_PER_RPM:.1f} rpm")
        if Register.VOLTAGE in self._watched:
            parts.append(f"{self._watched[Register.VOLTAGE] / 10:.1f} V")
        if Register.TEMPERATURE in self._watched:
            parts.append(f"{self._watched[Register.TEMPERATURE]} °C")
        if self.failed_transfers:
            parts.append(f"{self.failed_transfers} failed transfers")
        return ", ".join(parts)

    def _connect(self) -> None:
        settings = self._settings
        self._model = None
        bus = self._open_bus(find_adapter(settings.port), settings.baud, clock=self._clock)
        self._servo = servo = ArmServo(bus, settings.id, self.eeprom_changes)
        bus.open()
        self._model = servo.identify()
        if bus.alert:
            self._meet_old_error(servo)
            return
        self._plan.check(self._model, servo.limits())
        self._may_reboot = False
        self._start(servo)

    def _meet_old_error(self, servo: ArmServo) -> None:
        """An error from before this driver started gets the one reboot that can clear it."""
        if not self._may_reboot:
            self._give_up(servo.hardware_error())
            return
        self._may_reboot = False
        servo.bus.reboot(servo.id)
        self.problem = "Rebooting the servo, to clear an old hardware error."
        self._model = None  # it is deaf now, and its torque is off
        self._disconnect()

    def _start(self, servo: ArmServo) -> None:
        self._motion = None
        self._watched.clear()
        servo.power_up(self._plan)
        self._motion = ArmMotion(servo, self._plan)
        self._worked_at = self._clock()
        self.problem = "Moving to the start."

    def _drive(self, servo: ArmServo, motion: ArmMotion) -> ArmReading | None:
        raw = servo.bus.read_motion(servo.id)
        if servo.bus.alert:
            self._give_up(servo.hardware_error())
            return None
        reading = ArmReading(
            raw.time, self._plan.angle(raw.position), self._plan.angular_speed(raw.velocity)
        )
        for register in _WATCHED[:2] if motion.stalled else [next(self._watch_turns)]:
            if register is not None:
                self._watched[register] = servo.read(register)
        if self._was_interrupted():
            self._start(servo)
        elif motion.stalled:
            self._give_up("The arm does not move. Free it and its cable")
        else:
            motion.follow(raw.time, reading.angle)
            self._worked_at = self._clock()
            if motion.under_way:
                self.problem = ""
        return None if self.problem else reading

    def _was_interrupted(self) -> bool:
        """A dip in the supply drops the torque; a pause of this process trips the watchdog."""
        watched = self._watched
        return (
            watched.get(Register.TORQUE) == 0 or watched.get(Register.WATCHDOG) == WATCHDOG_TRIPPED
        )

    def _note_failure(self, error: BusError) -> None:
        if self._model is not None:  # looking for a servo that is not there yet is no transfer
            self.failed_transfers += 1
        passing = self._motion is not None and self._clock() < self._worked_at + _GIVE_UP_AFTER
        if passing and not isinstance(error, PortError):
            return
        fix = " Check its power, servo.id and servo.baud: `esc-seeker doctor` scans for it."
        self.problem = f"{error}{fix if isinstance(error, NoReplyError) else ''}"
        self._disconnect()

    def _give_up(self, reason: str) -> None:
        self.problem = f"{reason}, then launch again."
        self._disconnect()
        self._retry_at = math.inf

    def _disconnect(self) -> None:
        servo, self._servo, self._motion = self._servo, None, None
        if servo is not None:
            # A device that was not identified may keep something else at the torque's address.
            if self._model is not None:
                servo.bus.release(servo.id)
            servo.bus.close()
        self._retry_at = self._clock() + _RETRY_AFTER
