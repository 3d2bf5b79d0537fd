"""A Dynamixel X servo at the level of its registers."""

import math
import struct

from esc_seeker.hardware import control_table as table
from esc_seeker.hardware.control_table import (
    HardwareError,
    Instruction,
    Mode,
    Register,
    ReplyError,
    ServoModel,
)
from esc_seeker.hardware.emulator.motor import Goal, Motor
from esc_seeker.hardware.emulator.packets import BROADCAST_ID, Packet

_TABLE_SIZE = 148
_UNLIMITED = 1e9  # what a profile of 0 stands for
_REBOOT_TIME = 0.3
_GOALS = (Register.GOAL_POSITION, Register.GOAL_VELOCITY)
_WRITABLE_RANGES = {
    Register.ID: range(253),
    Register.BAUD: range(len(table.BAUD_RATES)),
    Register.RETURN_DELAY: range(255),
    Register.DRIVE_MODE: range(14),
    Register.MODE: tuple(Mode),
    Register.HOMING_OFFSET: range(-1_044_479, 1_044_480),
    Register.VELOCITY_LIMIT: range(1024),
    Register.MAX_POSITION: range(table.TICKS_PER_TURN),
    Register.MIN_POSITION: range(table.TICKS_PER_TURN),
    Register.TORQUE: range(2),
    Register.WATCHDOG: range(128),
    Register.GOAL_VELOCITY: range(-1023, 1024),
    Register.PROFILE_ACCELERATION: range(32768),
    Register.PROFILE_VELOCITY: range(32768),
    Register.GOAL_POSITION: range(-1_048_575, 1_048_576),
}


class EmulatedServo:
    """`servo[Register.X]` reads and sets a register directly, past every rule.

    The time-based profile and the current and PWM modes are not modelled.
    """

    def __init__(
        self,
        model: ServoModel = table.MODELS[1060],
        servo_id: int = 1,
        baud: int = 57600,
        angle: float = math.pi,
    ) -> None:
        self.motor = Motor(angle, model.no_load_rpm * math.tau / 60)
        self.eeprom_writes = 0
        self._table = bytearray(_TABLE_SIZE)
        self._time: float | None = None
        self._heard_at = 0.0
        self._deaf_until = -math.inf
        self._folded_turns = 0
        self[Register.MODEL] = model.number
        self[Register.FIRMWARE] = 38
        self[Register.ID] = servo_id
        self[Register.BAUD] = table.BAUD_RATES.index(baud)
        self[Register.RETURN_DELAY] = 250
        self[Register.MODE] = Mode.POSITION
        self[Register.VELOCITY_LIMIT] = round(1.07 * model.no_load_rpm / table.RPM_PER_UNIT)
        self[Register.MAX_POSITION] = table.TICKS_PER_TURN - 1
        self[Register.VOLTAGE] = 111 if model.max_volts > 11.1 else 50
        self[Register.TEMPERATURE] = 35
        self.power_cycle()

    def __getitem__(self, register: Register) -> int:
        return register.decode(self._table, 0)

    def __setitem__(self, register: Register, value: int) -> None:
        self._table[register.address : register.address + register.size] = register.encode(value)

    @property
    def baud(self) -> int:
        return table.BAUD_RATES[self[Register.BAUD]]

    def power_cycle(self) -> None:
        ram = slice(table.EEPROM_END, Register.TICK.address)
        self._table[ram] = bytes(ram.stop - ram.start)
        self._fold()

    def fail(self, error: HardwareError) -> None:
        self[Register.HARDWARE_ERROR] |= error
        self[Register.TORQUE] = 0

    def advance(self, now: float) -> None:
        """Move on to the time `now`."""
        before = now if self._time is None else self._time
        self._time = now = max(now, before)
        watchdog = self[Register.WATCHDOG]
        if self[Register.TORQUE] and watchdog != table.WATCHDOG_TRIPPED:
            trips_at = self._heard_at + watchdog * table.WATCHDOG_UNIT if watchdog else math.inf
            self.motor.advance(self._goal(), max(0.0, min(now, trips_at) - before))
            if now > trips_at:
                self[Register.WATCHDOG] = table.WATCHDOG_TRIPPED
        if not self[Register.TORQUE] or self[Register.WATCHDOG] == table.WATCHDOG_TRIPPED:
            self.motor.halt()
        self[Register.TICK] = int(now * 1000) % 32768
        self[Register.POSITION] = self._position()
        self[Register.VELOCITY] = round(self._sign * self.motor.speed / table.SPEED_PER_UNIT)

    def answer(self, request: Packet, now: float) -> Packet | None:
        self.advance(now)
        own_id = self[Register.ID]
        if request.servo_id not in (own_id, BROADCAST_ID) or now < self._deaf_until:
            return None
        self._heard_at = now
        error, data = self._obey(request, now) if request.intact else (ReplyError.CRC, b"")
        if request.servo_id == BROADCAST_ID and request.instruction != Instruction.PING:
            return None
        alert = table.ALERT_BIT if self[Register.HARDWARE_ERROR] else 0
        return Packet(own_id, Instruction.REPLY, bytes([error | alert]) + data)

    def _obey(self, request: Packet, now: float) -> tuple[ReplyError, bytes]:
        match request.instruction:
            case Instruction.PING:
                identity = struct.pack("<HB", self[Register.MODEL], self[Register.FIRMWARE])
                return ReplyError.NONE, identity
            case Instruction.READ:
                return self._read(request.parameters)
            case Instruction.WRITE:
                return self._write(request.parameters), b""
            case Instruction.REBOOT:
                self.power_cycle()
                self._deaf_until = now + _REBOOT_TIME
                return ReplyError.NONE, b""
        return ReplyError.INSTRUCTION, b""

    def _read(self, parameters: bytes) -> tuple[ReplyError, bytes]:
        if len(parameters) != 4:
            return ReplyError.LENGTH, b""
        address, size = struct.unpack("<HH", parameters)
        if address + size > _TABLE_SIZE:
            return ReplyError.ACCESS, b""
        return ReplyError.NONE, bytes(self._table[address : address + size])

    def _write(self, parameters: bytes) -> ReplyError:
        address, data = int.from_bytes(parameters[:2], "little"), parameters[2:]
        register = next((known for known in _WRITABLE_RANGES if known.address == address), None)
        if register is None or (address < table.EEPROM_END and self[Register.TORQUE]):
            return ReplyError.ACCESS
        if len(data) != register.size:
            return ReplyError.LENGTH
        value = register.decode(data, address)
        if error := self._check(register, value):
            return error
        self._store(register, value)
        return ReplyError.NONE

    def _check(self, register: Register, value: int) -> ReplyError:
        tripped = self[Register.WATCHDOG] == table.WATCHDOG_TRIPPED
        if value not in _WRITABLE_RANGES[register] or (tripped and register in _GOALS):
            return ReplyError.RANGE
        if register is Register.GOAL_VELOCITY and abs(value) > self[Register.VELOCITY_LIMIT]:
            return ReplyError.LIMIT
        bounded = register is Register.GOAL_POSITION and self[Register.MODE] == Mode.POSITION
        if bounded and not self[Register.MIN_POSITION] <= value <= self[Register.MAX_POSITION]:
            return ReplyError.LIMIT
        return ReplyError.NONE

    def _store(self, register: Register, value: int) -> None:
        before = self[register]
        if register is Register.TORQUE and self[Register.HARDWARE_ERROR]:
            return
        if register is Register.WATCHDOG and before == table.WATCHDOG_TRIPPED and value:
            return
        self[register] = value
        self.eeprom_writes += register.address < table.EEPROM_END
        if register is Register.MODE:
            self[Register.PROFILE_ACCELERATION] = self[Register.PROFILE_VELOCITY] = 0
        elif register is Register.TORQUE and value and not before:
            if self[Register.MODE] == Mode.POSITION:
                self._fold()
            self[Register.GOAL_POSITION] = self._position()
            self[Register.GOAL_VELOCITY] = 0
            self.motor.halt()

    @property
    def _sign(self) -> int:
        return -1 if self[Register.DRIVE_MODE] & 1 else 1

    def _fold(self) -> None:
        ticks = round(self._sign * self.motor.angle / table.RADIANS_PER_TICK)
        self._folded_turns = ticks // table.TICKS_PER_TURN

    def _origin(self) -> int:
        return self[Register.HOMING_OFFSET] - self._folded_turns * table.TICKS_PER_TURN

    def _position(self) -> int:
        return round(self._sign * self.motor.angle / table.RADIANS_PER_TICK) + self._origin()

    def _goal(self) -> Goal:
        acceleration = self[Register.PROFILE_ACCELERATION] or _UNLIMITED
        acceleration *= table.ACCELERATION_PER_UNIT
        if self[Register.MODE] == Mode.VELOCITY:
            speed = self._sign * self[Register.GOAL_VELOCITY] * table.SPEED_PER_UNIT
            return Goal(None, speed, acceleration)
        ticks = self._sign * (self[Register.GOAL_POSITION] - self._origin())
        speed = (self[Register.PROFILE_VELOCITY] or _UNLIMITED) * table.SPEED_PER_UNIT
        return Goal(ticks * table.RADIANS_PER_TICK, speed, acceleration)
