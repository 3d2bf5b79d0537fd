"""The servo_dither node: moves the arm, and publishes its measured angle."""

import sys
import time

from sensor_msgs.msg import JointState

from esc_seeker.hardware.arm_motion import PERIOD
from esc_seeker.hardware.dither_driver import DitherDriver
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import ERROR, OK, WARN, SettingsNode, Status, run_node
from esc_seeker.robot import topics

_START_UP = 3.0  # s in which a missing servo is no news: a virtual one starts with this node


class ServoDitherNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("servo_dither", ("arm", "servo"), polls=lambda settings: True)
        self._driver = DitherDriver(self.settings.arm, self.settings.servo)
        self._logged_problem = self._driver.problem
        self._quiet_until = time.monotonic() + _START_UP
        self._angles = self.advertise(topics.ARM, JointState)
        self.every(PERIOD, self._step)

    def status(self) -> Status:
        driver = self._driver
        if driver.problem:
            return ERROR if driver.faulty else WARN, driver.problem
        if warning := driver.warning():
            return WARN, f"{warning} ({driver.summary()})"
        return OK, driver.summary()

    def close(self) -> None:
        self._driver.close()

    def _step(self) -> None:
        reading = self._driver.step()
        if reading is not None:
            age = time.monotonic() - reading.time
            stamp = messages.stamp_at(self.get_clock().now().nanoseconds / 1e9 - age)
            message = messages.arm_message(stamp, reading.angle)
            message.velocity = [reading.speed]
            self._angles.publish(message)
        self._log_changes()

    def _log_changes(self) -> None:
        driver = self._driver
        while driver.eeprom_changes:
            self.get_logger().info(f"Changed the servo's {driver.eeprom_changes.pop(0)}.")
        is_early = driver.faulty and time.monotonic() < self._quiet_until
        if is_early or driver.problem == self._logged_problem:
            return
        self._logged_problem = driver.problem
        if driver.faulty:
            self.get_logger().error(driver.problem)
        else:
            self.get_logger().info(driver.problem or f"The arm is ready: {driver.summary()}.")


def main() -> int:
    return run_node(ServoDitherNode)


if __name__ == "__main__":
    sys.exit(main())
