"""Publishing cmd_vel in the type that the base takes. ROS says nothing of a mismatch."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration

from esc_seeker import topics
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode

_BY_SETTING = {"twist": Twist, "twist_stamped": TwistStamped}
_BY_NAME = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}
# These take whichever type is published, so they say nothing of the base.
_ONLOOKERS = ("recorder", "rosbag2_recorder", "_ros2cli")


class CmdVelPublisher:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        settings = node.settings
        # A simulator in lockstep needs the stamp, to know which sample is answered.
        setting = "twist_stamped" if settings.graph.lockstep else settings.guard.cmd_vel_type
        self._is_automatic = setting == "auto"
        self._type = _BY_SETTING.get(setting) or messages.stock_cmd_vel_type()
        self._publisher = node.advertise(topics.CMD_VEL, self._type)

    @property
    def listeners(self) -> int:
        return int(self._publisher.get_subscription_count())

    def follow_base(self) -> None:
        """Change type if the base subscribes to the other one."""
        if not self._is_automatic:
            return
        wanted = {
            _BY_NAME[each.topic_type]
            for each in self._node.get_subscriptions_info_by_topic(self._publisher.topic_name)
            if each.topic_type in _BY_NAME and not each.node_name.startswith(_ONLOOKERS)
        }
        if wanted and self._type not in wanted:
            self._type = wanted.pop()
            self._node.destroy_publisher(self._publisher)
            self._publisher = self._node.advertise(topics.CMD_VEL, self._type)
            self._node.get_logger().info(f"The base takes {self._type.__name__}.")

    def publish(self, stamp: Any, speed: float, yaw_rate: float) -> None:
        message = messages.command_message(stamp, speed, yaw_rate)
        self._publisher.publish(message if self._type is TwistStamped else message.twist)

    def flush(self) -> None:
        self._publisher.wait_for_all_acked(Duration(seconds=0.5))
