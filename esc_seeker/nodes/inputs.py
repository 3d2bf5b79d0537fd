"""The robot's topics, read into the account of their health. The seeker and the guard have one."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, LaserScan

from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode
from esc_seeker.robot import topics
from esc_seeker.robot.history import History
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.health import InputHealth
from esc_seeker.safety.problem import Problem

_DEPTH = 100  # a second of a fast topic, should the sensor be slow or silent
_LOOK_PERIOD = 0.5


class Inputs:
    """Only what is sound and in order gets into `arm`, `pose` and `scan`."""

    def __init__(
        self,
        node: SettingsNode,
        *,
        on_unusable: Callable[[], None] = lambda: None,
        on_jump: Callable[[str], None] = lambda jump: None,
    ) -> None:
        settings = node.settings
        self.health = InputHealth(settings, node.get_namespace())
        self.arm, self.pose = History(settings.guard.timeout), History(settings.guard.timeout)
        self.scan: Scan | None = None
        self.odometry_frame = topics.ODOM_FRAME
        self._node = node
        self._on_unusable, self._on_jump = on_unusable, on_jump
        self._has_own_transforms = False
        readers = (
            (topics.ARM, JointState, self._take_arm),
            (topics.ODOM, Odometry, self._take_odometry),
            (topics.SCAN, LaserScan, self._take_scan),
        )
        self._inboxes = [node.inbox(*each, depth=_DEPTH) for each in readers]
        self._transforms = [
            node.inbox(topic, messages.TFMessage, partial(self._take_transforms, topic), _DEPTH)
            for topic in topics.static_transforms(node.get_namespace())
            if messages.TFMessage is not None
        ]
        node.every(_LOOK_PERIOD, self._look_around)

    def read(self) -> None:
        for inbox in self._inboxes:
            inbox.read()

    def take_sample(self, message: Any, arrived: float) -> bool:
        """Whether it is in order."""
        signal = messages.signal_of(self._node.settings.field.kind, message)
        return self.health.sample(arrived, messages.seconds(message.header.stamp), signal)

    def problem_of(self, names: Sequence[str]) -> Problem | None:
        return self.health.problem_of(names, time.monotonic(), self._ros_time())

    def warnings(self) -> list[Problem]:
        return list(self.health.warnings(time.monotonic(), self._ros_time()))

    def _ros_time(self) -> float:
        return float(self._node.get_clock().now().nanoseconds / 1e9)

    def _look_around(self) -> None:
        for inbox in self._transforms:
            inbox.read()
        self.read()
        for name, topic in self.health.topics.items():
            if name != "command" and not self.health.has_heard(name):
                offers = self._node.get_publishers_info_by_topic(
                    self._node.resolve_topic_name(topic.name)
                )
                self.health.offered(name, [each.topic_type for each in offers])

    def _take_arm(self, message: JointState, arrived: float) -> None:
        angle, stamp = messages.arm_angle_of(message), messages.seconds(message.header.stamp)
        if angle is None:
            return
        if self.health.arm(arrived, stamp, angle):
            self.arm.add(stamp, (angle,))
        else:
            self._on_unusable()

    def _take_odometry(self, message: Odometry, arrived: float) -> None:
        pose, stamp = (
            messages.planar_pose(message.pose.pose),
            messages.seconds(message.header.stamp),
        )
        is_usable = self.health.odometry(arrived, stamp, pose)
        if self.health.jump:
            self.pose.clear()
            self._on_jump(self.health.jump)
        if is_usable:
            self.pose.add(stamp, pose)
            self.odometry_frame = message.header.frame_id or topics.ODOM_FRAME
        else:
            self._on_unusable()

    def _take_scan(self, message: LaserScan, arrived: float) -> None:
        frame = message.header.frame_id
        scan = self.health.scan(arrived, messages.scan_of(message), frame, message.range_max)
        if scan is None:
            self._on_unusable()
        else:
            self.scan = scan

    def _take_transforms(self, topic: topics.Topic, message: Any, arrived: float) -> None:
        """Those in the robot's namespace win, since another robot's frames may have its names."""
        is_own = not topic.name.startswith("/")
        self._has_own_transforms |= is_own
        if is_own or not self._has_own_transforms:
            for transform in messages.transforms_of(message):
                self.health.transform(transform)


class LockstepInputs:
    """A simulator's topics. It waits for every answer, so nothing of theirs may be dropped."""

    def __init__(
        self, node: SettingsNode, on_message: Callable[[], None], on_jump: Callable[[str], None]
    ) -> None:
        timeout = node.settings.guard.timeout
        self.arm, self.pose = History(timeout), History(timeout)
        self.scan: Scan | None = None
        self.odometry_frame = topics.ODOM_FRAME
        self._health = InputHealth(node.settings)
        self._on_message, self._on_jump = on_message, on_jump
        node.listen(topics.ARM, JointState, self._take_arm)
        node.listen(topics.ODOM, Odometry, self._take_odometry)
        node.listen(topics.SCAN, LaserScan, self._take_scan)

    def read(self) -> None:
        """There is nothing to do: each message wakes the node."""

    def take_sample(self, message: Any, arrived: float) -> bool:
        return True

    def problem_of(self, names: Sequence[str]) -> Problem | None:
        return None

    def _take_arm(self, message: JointState) -> None:
        if (angle := messages.arm_angle_of(message)) is not None:
            self.arm.add(messages.seconds(message.header.stamp), (angle,))
            self._on_message()

    def _take_odometry(self, message: Odometry) -> None:
        pose, stamp = (
            messages.planar_pose(message.pose.pose),
            messages.seconds(message.header.stamp),
        )
        self._health.odometry(stamp, stamp, pose)
        if self._health.jump:  # the robot was dragged in Gazebo's window
            self.pose.clear()
            self._on_jump(self._health.jump)
        self.pose.add(stamp, pose)
        self._on_message()

    def _take_scan(self, message: LaserScan) -> None:
        self.scan = messages.scan_of(message)
        self._on_message()
