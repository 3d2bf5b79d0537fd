"""A Burger with the stock firmware's flaws, moved by the simulator. Its arm angle is given."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from esc_seeker.hardware.light_reading import garble
from esc_seeker.robot import burger
from esc_seeker.robot.lidar_mount import LidarMount
from esc_seeker.robot.scan import Scan
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.sensors import Sensor

# A std_msgs/String on this topic makes the virtual_robot node play a fault, until the next.
FAULT_TOPIC = "virtual_robot/fault"
FAULTS = (
    *("none", "servo_unplugged", "servo_overload", "arm_jammed", "sensor_silent", "sensor_zero"),
    *("sensor_frozen", "sensor_nan", "odom_nan", "scan_silent", "scan_nan", "clock_back"),
    *("motors_off", "held", "battery_low", "scan_zero", "odom_reset", "odom_huge"),
)
SAMPLE_PERIOD = 1 / burger.SAMPLE_RATE_HZ
_STEP_RATE = 100  # finer than the samples, since a command can come at any moment
_FIRMWARE_MAX_SPEED = 0.2108
_FIRMWARE_MAX_YAW_RATE = 2.635
_REFUSED_WHEEL_SPEED = 0.21
# As if bringup had been running for a while: the odometry does not start at zero.
_ODOMETRY_ORIGIN = complex(1.3, -0.7)
_ODOMETRY_TURN = 2.5
_MAST_BEARING = math.radians(67)  # of its two posts, from the lidar
_MAST_RANGE = 0.06


@dataclass(frozen=True)
class BaseSample:
    """What turtlebot3_node would publish. `time` counts from the robot's start."""

    time: float
    illumination: float
    x: float
    y: float
    yaw: float
    speed: float
    yaw_rate: float


class VirtualBurger:
    def __init__(self, settings: Settings, arm_angle: float) -> None:
        fine = {"sensor.rate_hz": _STEP_RATE, "sensor.quantised": True, "lidar.enabled": True}
        settings = updated(settings, fine)
        self.body = KinematicBody(settings, layout_of(settings))
        self.body.arm_angle = arm_angle
        self.plant = Plant(settings, self.body)
        self.wheels_turn = True  # if not, the last command still holds, for when they do
        self._lidar = settings.lidar
        self._mount = LidarMount.from_settings(settings.guard)
        self._has_cell = settings.field.kind == "light"
        self._origin, self._turn = _ODOMETRY_ORIGIN, _ODOMETRY_TURN
        self._wheels_place = self._reckoned_place()
        self._command = (0.0, 0.0)
        self._arm = (0.0, arm_angle)
        self._last_yaw = self._odometry_yaw()
        self._last_scan: Scan | None = None

    def advance(self, time: float, arm_angle: float) -> None:
        """Catch up with `time`, at which the arm is at `arm_angle`."""
        times, angles = zip(self._arm, (time, arm_angle), strict=True)
        self._arm = (time, arm_angle)
        self.plant.arm_goal = lambda moment: float(np.interp(moment, times, angles))
        while self.plant.time + 1 / _STEP_RATE <= time:
            self.plant.advance(*(self._command if self.wheels_turn else (0.0, 0.0)))

    def command(self, speed: float, yaw_rate: float) -> None:
        """It holds for ever. One that asks too much of a wheel is dropped without a word."""
        speed = _as_firmware_reads(speed, _FIRMWARE_MAX_SPEED)
        yaw_rate = _as_firmware_reads(yaw_rate, _FIRMWARE_MAX_YAW_RATE)
        if abs(speed) + burger.HALF_TRACK * abs(yaw_rate) <= _REFUSED_WHEEL_SPEED:
            self._command = (speed, yaw_rate)

    def sample(self) -> BaseSample:
        plant, sensor = self.plant, self.plant.sensor
        assert isinstance(sensor, Sensor)  # a quantised plant has one
        # The wheels' positions are one sample old, and the gyro's yaw is not.
        place = self._origin + cmath.rect(1.0, self._turn) * self._wheels_place
        self._wheels_place = self._reckoned_place()
        yaw = self._odometry_yaw()
        # Not unwrapped, as in the stock node: it spikes where the yaw wraps.
        yaw_rate, self._last_yaw = (yaw - self._last_yaw) / SAMPLE_PERIOD, yaw
        illumination = garble(int(sensor.read_counts()) if self._has_cell else 0)
        return BaseSample(
            plant.time, illumination, place.real, place.imag, yaw, plant.speed, yaw_rate
        )

    def reset_odometry(self) -> None:
        self._turn = -self.plant.odometry.yaw
        self._origin = -cmath.rect(1.0, self._turn) * self._wheels_place

    def new_scan(self) -> Scan | None:
        """Each scan once, with the mast in it, from a lidar turned as the settings say."""
        scan = self.plant.scan
        if scan is None or scan is self._last_scan:
            return None
        self._last_scan = scan
        ranges = scan.ranges.copy()
        post = round(_MAST_BEARING / scan.angle_increment)
        ranges[[post, -post]] = _MAST_RANGE
        if self._lidar.dropout:  # such a lidar says NaN for every beam that met nothing
            ranges[np.isinf(ranges)] = np.nan
        mount = self._mount
        # Hanging a lidar twice undoes it. Turning it is undone by turning it back.
        undone = mount if mount.upside_down else replace(mount, yaw=-mount.yaw)
        return replace(undone.placed(replace(scan, ranges=ranges)), origin=scan.origin)

    def _reckoned_place(self) -> complex:
        return complex(self.plant.odometry.x, self.plant.odometry.y)

    def _odometry_yaw(self) -> float:
        return math.remainder(self.plant.odometry.yaw + self._turn, math.tau)


def _as_firmware_reads(value: float, limit: float) -> float:
    """Nothing checks for NaN. Cast to an integer on a PC, it is the most negative one."""
    return -limit if math.isnan(value) else max(-limit, min(limit, value))
