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
from esc_seeker.hardware.control_table import HardwareError, Register
from esc_seeker.hardware.emulator.line import ServoLine
from esc_seeker.hardware.emulator.robot import FAULT_TOPIC, FAULTS, SAMPLE_PERIOD, VirtualBurger
from esc_seeker.hardware.emulator.servo import EmulatedServo
from esc_seeker.launching.robot import reads_opencr
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import refuse_real_robot
from esc_seeker.nodes.sensor_state import IMU, LIGHT_FIELD, SENSOR_STATE, SensorState, set_power
from esc_seeker.nodes.truth import TruthPublisher
from esc_seeker.robot import burger, topics
from esc_seeker.sim.referee import Referee

SECTIONS = (
    *("start", "source", "sources", "field", "sensor", "base", "lidar", "room", "obstacles"),
    "servo",
)
_CLOCK_JUMP = 60.0
_GYRO_NOISE = 0.002
_FULL_VOLTS, _LOW_VOLTS = 12.2, 11.1
# A physical Burger's stamps are 37 to 63 ms apart, and now and then a whole turn is missed.
_JITTER, _MISSED_SHARE = 0.012, 0.002
_CLAIMED_RANGE = 100.0  # by the drivers that give NaN, whatever the lidar's own
_TIME_TO_FREE_ARM = 0.5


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
        self._start_stamp = self.get_clock().now().nanoseconds / 1e9
        self._set_off: float | None = None
        self._fault = "none"
        self._clock_error = 0.0
        self._board_reading = (0.0, 0.0)  # light and gyro, as last read from the OpenCR
        self._sample_time = -math.inf
        self._random = random.Random(self.settings.run.seed)

        self._truth = TruthPublisher(self)
        self._sensor_states = self.advertise(SENSOR_STATE, SensorState)
        self._imu = self.advertise(IMU, Imu)
        self._odometry = self.advertise(topics.ODOM, Odometry)
        self._scans = self.advertise(topics.SCAN, LaserScan)
        # Reliable, as the stock node's is: a best-effort publisher never connects.
        self.create_subscription(messages.stock_cmd_vel_type(), topics.CMD_VEL.name, self._obey, 10)
        self.create_subscription(String, FAULT_TOPIC, self._on_fault, 10)
        self._base_timer = self.every(SAMPLE_PERIOD, self._publish)
        self.every(SAMPLE_PERIOD, self._publish_truth)
        if not reads_opencr(self.settings):
            topic, message_type, _ = messages.SIGNALS[self.settings.field.kind]
            self._signals = self.advertise(topic, message_type)
            self.every(1 / self.settings.sensor.rate_hz, self._publish_signal)
        self.every(0.5, lambda: refuse_real_robot(self))
        self._line.plug()

    def status(self) -> Status:
        return (OK, "running") if self._fault == "none" else (WARN, f"playing {self._fault}")

    def close(self) -> None:
        """The driver is ending too, and must not find the servo gone."""
        deadline = time.monotonic() + _TIME_TO_FREE_ARM
        while self._servo[Register.TORQUE] and time.monotonic() < deadline:
            time.sleep(0.05)
        time.sleep(0.05)  # for it to read that back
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
        self._catch_up()
        self._fault = fault = message.data
        self._robot.wheels_turn = fault not in ("motors_off", "held")
        if fault == "odom_reset":
            self._robot.reset_odometry()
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

    def _stamp_at(self, plant_time: float, clock_error: float) -> Any:
        return messages.stamp_at(self._start_stamp + plant_time + clock_error)

    def _publish_truth(self) -> None:
        self._catch_up()
        self._truth.publish(self._stamp_at(self._robot.plant.time, 0.0), self._robot.body)
        self._score()

    def _publish(self) -> None:
        period = SAMPLE_PERIOD + self._random.uniform(-_JITTER, _JITTER)
        self._base_timer.timer_period_ns = round(period * 1e9)
        self._catch_up()
        # After a pause the timer can fire twice within one step of the plant.
        if self._robot.plant.time == self._sample_time or self._random.random() < _MISSED_SHARE:
            return
        sample = self._robot.sample()
        self._sample_time = sample.time
        stamp = self._stamp_at(sample.time, self._clock_error)
        x = {"odom_nan": math.nan, "odom_huge": 1e100}.get(self._fault, sample.x)
        pose = x, sample.y, sample.yaw
        self._odometry.publish(
            messages.odometry_message(stamp, pose, sample.speed, sample.yaw_rate)
        )
        self._publish_scan()
        # Last, so that the simulation's own work does not compete with the answer to the sample.
        self._publish_board(stamp, sample.illumination)

    def _publish_scan(self) -> None:
        scan, lidar = self._robot.new_scan(), self.settings.lidar
        if scan is None or self._fault == "scan_silent":
            return
        if self._fault in ("scan_nan", "scan_zero"):
            scan.ranges.fill(math.nan if self._fault == "scan_nan" else 0.0)
        message = messages.scan_message(self._stamp_at(scan.stamp, self._clock_error), scan, lidar)
        if lidar.dropout and lidar.max_range >= burger.LIDAR_MAX_RANGE:
            message.range_min, message.range_max = 0.0, _CLAIMED_RANGE
        self._scans.publish(message)

    def _publish_signal(self) -> None:
        """In place of the user's own driver, such as that of a lux chip or a microphone."""
        self._catch_up()
        plant = self._robot.plant
        value = math.nan if self._fault == "sensor_nan" else plant.signal
        if self._fault != "sensor_silent":
            stamp = self._stamp_at(plant.time, self._clock_error)
            self._signals.publish(messages.signal_message(self.settings.field.kind, stamp, value))

    def _publish_board(self, stamp: Any, illumination: float) -> None:
        if self._fault != "sensor_frozen":
            gyro = self._random.gauss(self._robot.plant.yaw_rate, _GYRO_NOISE)
            light = {"sensor_zero": 0.0, "sensor_nan": math.nan}.get(self._fault, illumination)
            self._board_reading = (light, gyro)
        imu, state = Imu(), SensorState()
        light, imu.angular_velocity.z = self._board_reading
        setattr(state, LIGHT_FIELD, light)
        volts = _LOW_VOLTS if self._fault == "battery_low" else _FULL_VOLTS
        set_power(state, volts, motors_on=self._fault != "motors_off")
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
