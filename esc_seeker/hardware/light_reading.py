"""The OpenCR's light input: from the float that turtlebot3_node sends to a count one can trust."""

import math
import struct

from esc_seeker.robot.burger import ADC_FULL_SCALE

_GARBLED_BELOW = 1e-38
SATURATED_COUNT = 1015  # counts; noise keeps a shorted input a little under full scale
_RAIL_TIME = 1.0
_FROZEN_TIME = 2.0
_STALE_REPEATS = 4

NOT_A_COUNT = "Not a count. sensor_state's illumination must be the OpenCR's ADC, 0 to 1023."
STUCK_AT_ZERO = (
    "Stuck at zero. turtlebot3_node must start with sensors.illumination: 1, as robot.launch.py"
    " does. If it did, check the cell's wires to 3.3 V and A1, and that the resistor is near"
    " 47 kΩ."
)
SATURATED = (
    "Saturated. Check the resistor from A1 to ground, and that the cell is fed from 3.3 V and not"
    " shorted. In bright light, fit a smaller resistor and set sensor.divider_ohms."
)
FROZEN_BOARD = (
    "Frozen. turtlebot3_node repeats old values, because it cannot read the OpenCR. Check the"
    " OpenCR's USB cable and power, then launch again."
)
FROZEN_CELL = (
    "Frozen. The arm sweeps but the count does not change. Check that the cell is on the arm and"
    " wired to A1. If the room is dark, raise photoresistor.dark_lux."
)


def garble(count: int) -> float:
    """What the stock node publishes: the firmware's uint16, read as a float32."""
    value: float = struct.unpack("<f", struct.pack("<I", count))[0]
    return value


def decode_count(illumination: float) -> float | None:
    """The ADC's count, whether it came garbled or not. None for what no ADC gives."""
    count = illumination
    if 0.0 < illumination < _GARBLED_BELOW:
        count = struct.unpack("<I", struct.pack("<f", illumination))[0]
    return float(count) if 0 <= count <= ADC_FULL_SCALE else None


class LightCheck:
    """Tells a broken input from a dark, steady room. Time is passed in.

    A steady count alone proves nothing. It is frozen when the gyro's noise has stopped too, or
    when there is light and the arm has swept `sweep` radians through it.
    """

    def __init__(self, dark_count: float, sweep: float) -> None:
        self._dark_count = dark_count
        self._sweep = sweep
        self._count: float | None = None
        self._changed_at = self._unsaturated_at = -math.inf
        self._repeats = self._imu_repeats = 0
        self._imu: tuple[float, ...] = ()
        self._least_angle, self._most_angle = math.inf, -math.inf

    def arm_at(self, angle: float) -> None:
        self._least_angle = min(self._least_angle, angle)
        self._most_angle = max(self._most_angle, angle)

    def imu_reads(self, values: tuple[float, ...]) -> None:
        self._imu_repeats = self._imu_repeats + 1 if values == self._imu else 0
        self._imu = values

    def fault(self, now: float, count: float | None) -> str:
        """Take in one sample. What is wrong with it and what to check, or nothing."""
        if count is None:
            return NOT_A_COUNT
        if count < SATURATED_COUNT or self._count is None:
            self._unsaturated_at = now
        self._repeats += 1
        if count != self._count:
            self._count, self._changed_at, self._repeats = count, now, 0
            self._least_angle, self._most_angle = math.inf, -math.inf
        steady_for = now - self._changed_at
        if min(self._repeats, self._imu_repeats) >= _STALE_REPEATS:
            return FROZEN_BOARD
        if count == 0 and steady_for >= _RAIL_TIME:
            return STUCK_AT_ZERO
        if now - self._unsaturated_at >= _RAIL_TIME:
            return SATURATED
        swept = self._most_angle - self._least_angle >= self._sweep
        return (
            FROZEN_CELL if swept and steady_for >= _FROZEN_TIME and count > self._dark_count else ""
        )
