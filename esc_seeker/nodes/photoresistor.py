"""The photoresistor node: the OpenCR's light input as lux, for as long as it can be trusted."""

import math
import sys
import time
from typing import Any

from sensor_msgs.msg import Illuminance, Imu, JointState

from esc_seeker.hardware.light_reading import LightCheck, decode_count
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import ERROR, OK, SettingsNode, Status, run_node
from esc_seeker.nodes.sensor_state import IMU, LIGHT_FIELD, SENSOR_STATE, SensorState
from esc_seeker.robot import topics
from esc_seeker.robot.photocell import Photocell

_SILENCE = 1.0
_BRINGUP_TIME = 15.0
_SILENT = (
    "Nothing comes on sensor_state. Check that turtlebot3_node runs in this namespace and ROS"
    " domain, and that turtlebot3_msgs is installed here."
)


class PhotoresistorNode(SettingsNode):
    """It withholds a faulty reading, so the guard finds the sensor stale and stops the robot."""

    def __init__(self) -> None:
        super().__init__("photoresistor", ("sensor", "photoresistor"))
        settings = self.settings
        self._cell = Photocell(settings.sensor)
        dark_count = self._cell.counts_from_lux(settings.photoresistor.dark_lux)
        self._check = LightCheck(dark_count, math.radians(settings.arm.range_deg))
        self._fault = ""
        self._reading = "waiting for the base"
        self._silent_at = time.monotonic() + _BRINGUP_TIME
        self._lux = self.advertise(topics.ILLUMINANCE, Illuminance)
        self.listen(SENSOR_STATE, SensorState, self._on_sensor_state)
        self._companions = (
            self.inbox(IMU, Imu, self._on_imu),
            self.inbox(topics.ARM, JointState, self._on_arm, depth=1),
        )

    def status(self) -> Status:
        if time.monotonic() > self._silent_at:
            self._set_fault(_SILENT)
        return (ERROR, self._fault) if self._fault else (OK, self._reading)

    def _on_sensor_state(self, message: Any) -> None:
        now = time.monotonic()
        self._silent_at = now + _SILENCE
        for inbox in self._companions:
            inbox.read()
        count = decode_count(getattr(message, LIGHT_FIELD))
        self._set_fault(self._check.fault(now, count))
        if count is None or self._fault:
            return
        lux = self._cell.lux_from_counts(count)
        taken_at = messages.seconds(message.header.stamp) - self.settings.photoresistor.lag
        self._lux.publish(messages.signal_message("light", messages.stamp_at(taken_at), lux))
        self._reading = f"{count:.0f} counts, {lux:.3g} lux"

    def _on_imu(self, message: Imu, arrived: float) -> None:
        vectors = (message.angular_velocity, message.linear_acceleration)
        self._check.imu_reads(tuple(part for each in vectors for part in (each.x, each.y, each.z)))

    def _on_arm(self, message: JointState, arrived: float) -> None:
        angle = messages.arm_angle_of(message)
        if angle is not None:
            self._check.arm_at(angle)

    def _set_fault(self, fault: str) -> None:
        if fault and fault != self._fault:
            self.get_logger().error(fault, throttle_duration_sec=1.0)
        self._fault = fault


def main() -> int:
    return run_node(PhotoresistorNode)


if __name__ == "__main__":
    sys.exit(main())
