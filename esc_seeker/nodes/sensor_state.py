"""The OpenCR's light input, battery and torque, from turtlebot3_node or the virtual robot."""

from typing import Any

from esc_seeker.robot.topics import Topic

SENSOR_STATE = Topic("sensor_state", "turtlebot3_msgs/msg/SensorState")
IMU = Topic("imu", "sensor_msgs/msg/Imu")

try:
    from turtlebot3_msgs.msg import SensorState

    LIGHT_FIELD = "illumination"
except ImportError:
    # So that a dry run needs no TurtleBot3 package: a standard message with room for those values.
    from sensor_msgs.msg import Range as SensorState

    LIGHT_FIELD = "range"

__all__ = ["IMU", "LIGHT_FIELD", "SENSOR_STATE", "SensorState", "power_of", "set_power"]


def power_of(message: Any) -> tuple[float, bool]:
    """The battery's volts, and whether the motors are on."""
    if hasattr(message, "torque"):
        return message.battery, message.torque
    return message.max_range, not message.radiation_type


def set_power(message: Any, volts: float, *, motors_on: bool) -> None:
    if hasattr(message, "torque"):
        message.battery, message.torque = volts, motors_on
    else:
        message.max_range, message.radiation_type = volts, int(not motors_on)
