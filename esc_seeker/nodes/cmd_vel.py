"""Publishing cmd_vel in the type that the base takes. ROS says nothing of a mismatch."""

import time
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration

from esc_seeker.errors import RunError
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode
from esc_seeker.robot import topics

_BY_SETTING = {"twist": Twist, "twist_stamped": TwistStamped}
_BY_NAME = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}
_REAL_BASE = "turtlebot3_node"
_MATCH_PERIOD = 0.5


def refuse_real_robot(simulated: SettingsNode) -> None:
    """Loopback is no protection when the simulation runs on the robot's own computer."""
    if any(each.node_name == _REAL_BASE for each in _subscribers(simulated)):
        raise RunError(
            "A real TurtleBot3 listens to this simulation's cmd_vel. Give the simulation a"
            " namespace, or another ROS_DOMAIN_ID."
        )


def _subscribers(node: SettingsNode) -> list[Any]:
    topic = node.resolve_topic_name(topics.CMD_VEL.name)
    return [
        each
        for each in node.get_subscriptions_info_by_topic(topic)
        if each.topic_type in _BY_NAME and not each.node_name.startswith(topics.ONLOOKERS)
    ]


class CmdVelPublisher:
    """It falls silent after guard.silence_after of zeros, so that teleop works."""

    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._lockstep = node.settings.graph.lockstep
        # A simulator in lockstep needs the stamp, to know which sample is answered.
        setting = "twist_stamped" if self._lockstep else node.settings.guard.cmd_vel_type
        self._is_automatic = setting == "auto"
        self._type = _BY_SETTING.get(setting) or messages.stock_cmd_vel_type()
        self._publisher = node.advertise(topics.CMD_VEL, self._type)
        self._topic = node.resolve_topic_name(topics.CMD_VEL.name)
        self._listeners = self._subscribers = 0
        self._next_match = 0.0
        self._owes_zeros = True
        self._silent_from = 0.0
        self._has_warned = False

    def follow_base(self) -> None:
        """Call it often: it notices a new base, and which type that takes."""
        listeners = self._publisher.get_subscription_count()
        # A base that has just connected may still be driving on an older command.
        self._owes_zeros |= listeners > self._listeners
        self._listeners = listeners
        # Asking for the types is slow, so it is done when the count changes, and else seldom.
        subscribers, now = self._node.count_subscribers(self._topic), time.monotonic()
        if not self._lockstep and (subscribers != self._subscribers or now > self._next_match):
            self._subscribers, self._next_match = subscribers, now + _MATCH_PERIOD
            self._match_type()

    def send(self, stamp: Any, speed: float, yaw_rate: float) -> None:
        now, moving = time.monotonic(), bool(speed or yaw_rate)
        # Counted from the first zero, so that one goes out however long this process was held up.
        if moving or self._owes_zeros or self._lockstep:
            self._silent_from = now + self._node.settings.guard.silence_after
        self._owes_zeros = moving
        if now < self._silent_from:
            message = messages.command_message(stamp, speed, yaw_rate)
            self._publisher.publish(message if self._type is TwistStamped else message.twist)

    def owe_zeros(self) -> None:
        """The next zeros go out, even after a silence."""
        self._owes_zeros = True

    def destroy(self) -> None:
        self._node.destroy_publisher(self._publisher)

    def flush(self) -> None:
        self._publisher.wait_for_all_acked(Duration(seconds=0.5))

    def _match_type(self) -> None:
        subscribers = _subscribers(self._node)
        bases = [each for each in subscribers if each.node_name == _REAL_BASE] or subscribers
        wanted = {_BY_NAME[each.topic_type] for each in bases}
        if not wanted or self._type in wanted:
            return
        other = wanted.pop()
        if self._is_automatic:
            self.destroy()
            self._type, self._publisher = other, self._node.advertise(topics.CMD_VEL, other)
            self._listeners = 0
            self._node.get_logger().info(f"The base takes {other.__name__}.")
        elif not self._has_warned:
            self._has_warned = True
            self._node.get_logger().error(
                f"The base takes {other.__name__}, so it hears nothing. Set guard.cmd_vel_type to"
                " auto."
            )
