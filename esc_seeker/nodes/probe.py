"""The doctor's look at the live graph: it listens, prints a snapshot, and commands nothing."""

import contextlib
import math
import os
import sys
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState, LaserScan

from esc_seeker.doctor.graph import WHEELS
from esc_seeker.doctor.snapshot import Endpoint, Snapshot, TopicView
from esc_seeker.nodes import messages
from esc_seeker.nodes.sensor_state import LIGHT_FIELD, SENSOR_STATE, SensorState, power_of
from esc_seeker.robot import topics

# Never cmd_vel: the guard would take this node for a base.
_LISTENED = {
    topics.ODOM.name: Odometry,
    topics.SCAN.name: LaserScan,
    **{topic.name: message_type for topic, message_type, _ in messages.SIGNALS.values()},
    topics.ARM.name: JointState,
    SENSOR_STATE.name: SensorState,
    WHEELS: JointState,
}
_KINDS = {topic.name: kind for kind, topic in topics.SIGNALS.items()}
# Best effort connects to every publisher, and holds none of them up.
_QOS = QoSProfile(depth=200, reliability=ReliabilityPolicy.BEST_EFFORT)
_LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Probe(Node):
    def __init__(self, namespace: str) -> None:
        name = f"esc_seeker_doctor_{os.getpid()}"
        super().__init__(
            name, namespace=namespace, enable_rosout=False, start_parameter_services=False
        )
        self._snapshot = Snapshot()
        self._first_heard: dict[str, float] = {}
        for topic, kind in _LISTENED.items():
            type_name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
            self._snapshot.topics[topic] = TopicView(listened_type=type_name)
            self.create_subscription(kind, topic, partial(self._on_message, topic), _QOS)
        self.create_subscription(DiagnosticArray, topics.DIAGNOSTICS.name, self._on_status, _QOS)
        for frames in topics.static_transforms(namespace) if messages.TFMessage else ():
            take = partial(self._on_transforms, is_own=not frames.name.startswith("/"))
            self.create_subscription(messages.TFMessage, frames.name, take, _LATCHED)

    def is_waiting(self) -> bool:
        """Whether a robot is there, but only part of it has been discovered or heard."""
        views = self.snapshot().topics
        published = [views[topic] for topic in _LISTENED if views[topic].publishers]
        ends = views[topics.CMD_VEL.name].publishers, views[topics.CMD_VEL.name].subscribers
        is_named = all(side and all(each.node != topics.UNNAMED for each in side) for side in ends)
        return bool(published) and (not is_named or any(view.messages < 2 for view in published))

    def snapshot(self) -> Snapshot:
        snapshot, now = self._snapshot, time.monotonic()
        for topic in (*_LISTENED, topics.CMD_VEL.name, topics.CLOCK.name):
            view = snapshot.topics.setdefault(topic, TopicView())
            name = self.resolve_topic_name(topic)
            view.publishers = self._others(self.get_publishers_info_by_topic(name))
            view.subscribers = self._others(self.get_subscriptions_info_by_topic(name))
            if view.messages > 1:
                # Up to now, so that a topic that has stopped shows as slow.
                view.rate_hz = (view.messages - 0.5) / (now - self._first_heard[topic])
        names = (name for name, _ in self.get_topic_names_and_types())
        snapshot.published = [name for name in names if self.count_publishers(name)]
        return snapshot

    def _others(self, endpoints: list[Any]) -> list[Endpoint]:
        return [
            Endpoint(
                each.node_name,
                each.topic_type,
                each.qos_profile.reliability != ReliabilityPolicy.BEST_EFFORT,
            )
            for each in endpoints
            if not each.node_name.startswith("esc_seeker_doctor")
        ]

    def _on_message(self, topic: str, message: Any) -> None:
        view = self._snapshot.topics[topic]
        self._first_heard.setdefault(topic, time.monotonic())
        view.messages += 1
        age = time.time() - messages.seconds(message.header.stamp)
        view.age = min(age, math.inf if view.age is None else view.age)
        if values := _values_in(topic, message):
            stamp = messages.seconds(message.header.stamp)
            self._snapshot.heard.append([topic, stamp + age, stamp, *values])
        if topic == SENSOR_STATE.name:
            view.values.append(getattr(message, LIGHT_FIELD))
        elif topic == WHEELS:
            view.joints = sorted({*view.joints, *message.name})
        elif topic == topics.ARM.name and (angle := messages.arm_angle_of(message)) is not None:
            view.values.append(angle)

    def _on_transforms(self, message: Any, *, is_own: bool) -> None:
        """Those in the robot's namespace come last, and so win."""
        known = self._snapshot.transforms
        position = len(known) if is_own else 0
        known[position:position] = [
            [*vars(each).values()] for each in messages.transforms_of(message)
        ]

    def _on_status(self, message: DiagnosticArray) -> None:
        for status in message.status:
            namespace, _, node = status.name.rpartition("/")
            if status.hardware_id != "esc_seeker" or (namespace or "/") != self.get_namespace():
                continue
            if node == "guard":
                is_latched = (
                    status.message.startswith("stopped") and "seeker/start" in status.message
                )
                self._snapshot.stopped_for = status.message if is_latched else ""
            if status.level == DiagnosticStatus.ERROR:
                self._snapshot.complaints[node] = status.message
            else:
                self._snapshot.complaints.pop(node, None)


def _values_in(topic: str, message: Any) -> Sequence[Any]:
    """What the account of the inputs' health takes from this message."""
    if topic in _KINDS:
        return [messages.signal_of(_KINDS[topic], message)]
    if topic == topics.ODOM.name:
        return messages.planar_pose(message.pose.pose)
    if topic == topics.SCAN.name:
        angles = message.angle_min, message.angle_increment
        return [message.header.frame_id, message.range_max, *angles, list(message.ranges)]
    if topic == SENSOR_STATE.name:
        return power_of(message)
    angle = messages.arm_angle_of(message) if topic == topics.ARM.name else None
    return [] if angle is None else [angle]


def main(namespace: str, seconds: str) -> None:
    rclpy.init(args=[])
    try:
        probe = Probe(namespace)
        executor = SingleThreadedExecutor()
        executor.add_node(probe)
        # Discovery can take seconds on a busy machine, so silence gets a second hearing.
        for _ in range(2):
            end = time.monotonic() + float(seconds)
            while (left := end - time.monotonic()) > 0:
                executor.spin_once(left)
            if not probe.is_waiting():
                break
        print(probe.snapshot().to_json())
    finally:
        rclpy.try_shutdown()


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        main(*sys.argv[1:])
