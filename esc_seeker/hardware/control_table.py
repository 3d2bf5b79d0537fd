"""The registers, units and models of the Dynamixel X series, from ROBOTIS's e-Manual."""

import math
from dataclasses import dataclass
from enum import Enum, IntEnum, IntFlag
from types import MappingProxyType

TICKS_PER_TURN = 4096
RADIANS_PER_TICK = math.tau / TICKS_PER_TURN
RPM_PER_UNIT = 0.229
SPEED_PER_UNIT = RPM_PER_UNIT * math.tau / 60  # rad/s
ACCELERATION_PER_UNIT = 214.577 * math.tau / 3600  # rad/s²
WATCHDOG_UNIT = 0.02  # s
WATCHDOG_TRIPPED = 255
EEPROM_END = 64

BAUD_RATES = (9600, 57600, 115200, 1_000_000, 2_000_000, 3_000_000, 4_000_000)  # by register value
OPENCR_ID = 200
OPENCR_BAUD = 1_000_000


class Register(Enum):
    """Address, size in bytes, and whether the value is signed."""

    MODEL = (0, 2)
    FIRMWARE = (6, 1)
    ID = (7, 1)
    BAUD = (8, 1)
    RETURN_DELAY = (9, 1)
    DRIVE_MODE = (10, 1)
    MODE = (11, 1)
    HOMING_OFFSET = (20, 4, True)
    VELOCITY_LIMIT = (44, 4)
    MAX_POSITION = (48, 4)
    MIN_POSITION = (52, 4)
    TORQUE = (64, 1)
    HARDWARE_ERROR = (70, 1)
    WATCHDOG = (98, 1)
    GOAL_VELOCITY = (104, 4, True)
    PROFILE_ACCELERATION = (108, 4)
    PROFILE_VELOCITY = (112, 4)
    GOAL_POSITION = (116, 4, True)
    TICK = (120, 2)
    VELOCITY = (128, 4, True)
    POSITION = (132, 4, True)
    VOLTAGE = (144, 2)
    TEMPERATURE = (146, 1)

    def __init__(self, address: int, size: int, signed: bool = False) -> None:
        self.address = address
        self.size = size
        self.signed = signed

    @property
    def label(self) -> str:
        return f"{self.name.lower().replace('_', ' ')} ({self.address})"

    def encode(self, value: int) -> bytes:
        return value.to_bytes(self.size, "little", signed=self.signed)

    def decode(self, block: bytes | bytearray, block_address: int) -> int:
        """This register's value, out of a block of the table that starts at `block_address`."""
        start = self.address - block_address
        return int.from_bytes(block[start : start + self.size], "little", signed=self.signed)


class Mode(IntEnum):
    VELOCITY = 1
    POSITION = 3
    EXTENDED_POSITION = 4


class Instruction(IntEnum):
    PING = 1
    READ = 2
    WRITE = 3
    REBOOT = 8
    REPLY = 0x55


class ReplyError(IntEnum):
    """The low bits of a reply's error byte."""

    NONE = 0
    FAILURE = 1
    INSTRUCTION = 2
    CRC = 3
    RANGE = 4
    LENGTH = 5
    LIMIT = 6
    ACCESS = 7


ALERT_BIT = 0x80  # of the error byte: the hardware error register is not zero


class HardwareError(IntFlag):
    VOLTAGE = 1
    HEAT = 4
    ENCODER = 8
    ELECTRICAL = 16
    OVERLOAD = 32


@dataclass(frozen=True)
class ServoModel:
    name: str
    number: int
    no_load_rpm: float
    min_volts: float
    max_volts: float


MODELS = MappingProxyType(
    {
        model.number: model
        for model in (
            ServoModel("XL430-W250", 1060, 57, 6.5, 12.0),
            ServoModel("XM430-W210", 1030, 70, 10.0, 14.8),
            ServoModel("XM430-W350", 1020, 43, 10.0, 14.8),
            ServoModel("XL330-M288", 1200, 103, 3.7, 6.0),
        )
    }
)
