"""The virtual_robot node: stands in for the stock bringup, and serves the arm's servo on a pty."""

import math
import random
import sys
import time
from pathlib import Path
from typing import Any

from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, LaserScan
from std_msgs.msg import String

from esc_seeker.errors import InputError
from esc_seeker.hardware.control_table import HardwareError
from esc_seeker.hardware.emulator.line import ServoLine
from esc_seeker.hardware.emulator.robot import FAULT_TOPIC, FAULTS, SAMPLE_PERIOD, VirtualBurger
from esc_seeker.hardware.emulator.servo import EmulatedServo
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import refuse_real_robot
from esc_seeker.nodes.sensor_state import IMU, LIGHT_FIELD, SENSOR_STATE, SensorState
from esc_seeker.nodes.truth import TruthPublisher
from esc_seeker.robot import topics
from esc_seeker.sim.referee import Referee

SECTIONS = ("start", "source", "sources", "field", "base", "lidar", "room", "obstacles", "servo")
_CLOCK_JUMP = 60.0
_GYRO_NOISE = 0.002


class VirtualRobotNode(SettingsNode):
    """Like the real one it runs in real time, and never ends by itself."""

    def __init__(self) -> None:
        super().__init__("virtual_robot", SECTIONS, scenario="lab")
        servo = self.settings.servo
        if servo.port == "auto" or Path(servo.port).exists():
            raise InputError(
                f"servo.port is {servo.port}, but the virtual robot needs a new path for its"
                " servo. `robot.launch.py fake_hardware:=true` gives it one."
            )
        self._centre = math.radians(servo.centre_deg)
        self._servo = EmulatedServo(servo_id=servo.id, baud=servo.baud, angle=self._centre)
        self._line = ServoLine(self._servo, Path(servo.port))
        self._robot = VirtualBurger(self.settings, arm_angle=0.0)
        self._referee = Referee(self.settings, self._robot.plant)
        self._started = time.monotonic()
        self._set_off: float | None = None
        self._fault = "none"
        self._clock_error = 0.0
        self._board_reading = (0.0, 0.0)  # light and gyro, as last read from the OpenCR
        self._random = random.Random(self.settings.run.seed)

        self._truth = TruthPublisher(self)
        self._sensor_states = self.advertise(SENSOR_STATE, SensorState)
        self._imu = self.advertise(IMU, Imu)
        self._odometry = self.advertise(topics.ODOM, Odometry)
        self._scans = self.advertise(topics.SCAN, LaserScan)
        # Reliable, as the stock node's is: a best-effort publisher never connects.
        self.create_subscription(messages.stock_cmd_vel_type(), topics.CMD_VEL.name, self._obey, 10)
        self.create_subscription(String, FAULT_TOPIC, self._on_fault, 10)
        self.every(SAMPLE_PERIOD, self._publish)
        self.every(0.5, lambda: refuse_real_robot(self))
        self._line.plug()

    def status(self) -> Status:
        return (OK, "running") if self._fault == "none" else (WARN, f"playing {self._fault}")

    def close(self) -> None:
        self._line.unplug()

    def _catch_up(self) -> None:
        with self._line.lock:
            now = time.monotonic()
            self._servo.advance(now)
            angle = self._servo.motor.angle - self._centre
        self._robot.advance(now - self._started, -angle if self.settings.servo.reversed else angle)

    def _obey(self, message: Any) -> None:
        self._catch_up()
        command = messages.command_of(message)
        self._robot.command(*command)
        if self._set_off is None and any(command):
            self._set_off = self._robot.plant.time

    def _on_fault(self, message: String) -> None:
        if message.data not in FAULTS:
            self.get_logger().error(f"The faults are {', '.join(FAULTS)}.")
            return
        self._fault = fault = message.data
        with self._line.lock:
            self._servo.advance(time.monotonic())
            self._servo.motor.jammed = fault == "arm_jammed"
            if fault == "servo_overload":
                self._servo.fail(HardwareError.OVERLOAD)
        if fault == "clock_back":
            self._clock_error -= _CLOCK_JUMP
        if fault == "none":
            self._clock_error = 0.0
        if fault == "servo_unplugged":
            self._line.unplug()
        else:
            self._line.plug()

    def _publish(self) -> None:
        self._catch_up()
        sample = self._robot.sample()
        age = time.monotonic() - self._started - sample.time
        true_time = self.get_clock().now().nanoseconds / 1e9 - age
        stamp = messages.stamp_at(true_time + self._clock_error)
        pose = (math.nan if self._fault == "odom_nan" else sample.x, sample.y, sample.yaw)
        self._odometry.publish(
            messages.odometry_message(stamp, pose, sample.speed, sample.yaw_rate)
        )
        self._publish_scan(stamp)
        self._truth.publish(messages.stamp_at(true_time), self._robot.body)
        self._score()
        # Last, so that the simulation's own work does not compete with the answer to the sample.
        self._publish_board(stamp, sample.illumination)

    def _publish_scan(self, stamp: Any) -> None:
        scan = self._robot.new_scan()
        if scan is None or self._fault == "scan_silent":
            return
        if self._fault == "scan_nan":
            scan.ranges.fill(math.nan)
        self._scans.publish(messages.scan_message(stamp, scan, self.settings.lidar))

    def _publish_board(self, stamp: Any, illumination: float) -> None:
        if self._fault != "sensor_frozen":
            gyro = self._random.gauss(self._robot.plant.yaw_rate, _GYRO_NOISE)
            light = {"sensor_zero": 0.0, "sensor_nan": math.nan}.get(self._fault, illumination)
            self._board_reading = (light, gyro)
        imu, state = Imu(), SensorState()
        light, imu.angular_velocity.z = self._board_reading
        setattr(state, LIGHT_FIELD, light)
        self._imu.publish(messages.stamped(imu, stamp, "imu_link"))
        if self._fault != "sensor_silent":
            self._sensor_states.publish(messages.stamped(state, stamp, ""))

    def _score(self) -> None:
        referee = self._referee
        had_reached = referee.reach_time is not None
        referee.is_over("")
        self._truth.publish_collided(referee.collided)
        if referee.reach_time is not None and not had_reached:
            taken = referee.reach_time - (self._set_off or 0.0)
            self.get_logger().info(f"Reached the source {taken:.1f} s after setting off.")


def main() -> int:
    return run_node(VirtualRobotNode)


if __name__ == "__main__":
    sys.exit(main())
