"""The message that carries the light input, from turtlebot3_node or from the virtual robot."""

from esc_seeker.robot.topics import Topic

SENSOR_STATE = Topic("sensor_state", "turtlebot3_msgs/msg/SensorState")
IMU = Topic("imu", "sensor_msgs/msg/Imu")

try:
    from turtlebot3_msgs.msg import SensorState

    LIGHT_FIELD = "illumination"
except ImportError:
    # So that a dry run needs no TurtleBot3 package: a standard message with a header and a float32.
    from sensor_msgs.msg import Range as SensorState

    LIGHT_FIELD = "range"

__all__ = ["IMU", "LIGHT_FIELD", "SENSOR_STATE", "SensorState"]
