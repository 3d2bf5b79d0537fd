"""One servo on a bus: bringing it up in the order that its firmware needs, and its health."""

from esc_seeker.errors import InputError, RunError
from esc_seeker.hardware import control_table as table
from esc_seeker.hardware.arm_plan import GENTLE, ArmPlan, Profile, ServoLimits
from esc_seeker.hardware.control_table import HardwareError, Register, ServoModel
from esc_seeker.hardware.servo_bus import ServoBus

WATCHDOG_TIME = 0.3
_FIRST_FIRMWARE_WITH_WATCHDOG = 38
_ERROR_FIXES = {
    HardwareError.VOLTAGE: "Check its supply",
    HardwareError.HEAT: "Let it cool",
    HardwareError.ENCODER: "Its encoder may be damaged",
    HardwareError.ELECTRICAL: "Check its supply and cable",
    HardwareError.OVERLOAD: "Free the arm and its cable",
}


class ArmServo:
    def __init__(self, bus: ServoBus, servo_id: int, eeprom_changes: list[str]) -> None:
        self.bus = bus
        self.id = servo_id
        self._eeprom_changes = eeprom_changes

    def read(self, register: Register) -> int:
        return self.bus.read(self.id, register)

    def write(self, register: Register, value: int) -> None:
        self.bus.write(self.id, register, value)

    def identify(self) -> ServoModel:
        identity = self.bus.ping(self.id)
        model = table.MODELS.get(identity.model_number)
        if model is None:
            known = ", ".join(each.name for each in table.MODELS.values())
            raise InputError(
                f"servo.id {self.id} on {self.bus.path} is a Dynamixel of model number"
                f" {identity.model_number}. The driver knows the {known}."
            )
        if identity.firmware < _FIRST_FIRMWARE_WITH_WATCHDOG:
            raise RunError(
                f"The {model.name} has firmware {identity.firmware}, which lacks the bus watchdog."
                " Update it in Dynamixel Wizard."
            )
        return model

    def limits(self) -> ServoLimits:
        registers = (Register.MIN_POSITION, Register.MAX_POSITION, Register.VELOCITY_LIMIT)
        return ServoLimits(*map(self.read, registers))

    def power_up(self, plan: ArmPlan) -> None:
        """Leave the servo holding still, under its watchdog, with the gentle profile."""
        self.write(Register.TORQUE, 0)
        self._store(Register.DRIVE_MODE, 0)
        self._store(Register.HOMING_OFFSET, 0)
        self._store(Register.MODE, plan.mode)
        self.write(Register.WATCHDOG, 0)  # clears a tripped one
        # After the mode, whose change zeroes the profile to mean full speed.
        self.set_profile(GENTLE)
        self.write(Register.WATCHDOG, round(WATCHDOG_TIME / table.WATCHDOG_UNIT))
        self.write(Register.TORQUE, 1)

    def set_profile(self, profile: Profile) -> None:
        self.write(Register.PROFILE_ACCELERATION, profile.acceleration)
        self.write(Register.PROFILE_VELOCITY, profile.velocity)

    def hardware_error(self) -> str:
        flags = self.read(Register.HARDWARE_ERROR)
        faults = [
            f"{str(error.name).lower()} error. {fix}"
            for error, fix in _ERROR_FIXES.items()
            if flags & error
        ]
        return "The servo reports: " + ("; ".join(faults) or f"hardware error {flags}")

    def _store(self, register: Register, value: int) -> None:
        """EEPROM wears, so it is written only when it differs."""
        before = self.read(register)
        if before != value:
            self.write(register, value)
            self._eeprom_changes.append(f"{register.label} from {before} to {int(value)}")
