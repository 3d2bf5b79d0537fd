"""The recorder node: the graph's topics into a rosbag2, which a kill leaves readable."""

import importlib
import math
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from esc_seeker.bags.messages import TWIST, stamp_of
from esc_seeker.bags.writer import BagWriter
from esc_seeker.nodes.base import OK, SettingsNode, Status, run_node
from esc_seeker.paths import dated_output_dir
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic

WRITE_PERIOD = 0.1
# Ten seconds of a topic at 50 Hz and ten times real time, should the disk stall.
QUEUE_DEPTH = 5000
# In lockstep, messages wait this long for earlier ones on other topics.
REORDER_NS = 50_000_000
_MATCH_PERIOD = 0.25
_QUIET_AT_CLOSE = 0.1
_LONGEST_CLOSE = 1.0
_NO_SIMULATED_STAMP = (topics.COLLIDED, topics.STATE, topics.SETTINGS, topics.DIAGNOSTICS)


class _NeverCalled(ReentrantCallbackGroup):
    """Keeps subscriptions from the executor, which costs far more per message than a take."""

    def can_execute(self, entity: Any) -> bool:
        return False


@dataclass(frozen=True)
class _Tap:
    subscription: Any
    stored_as: Topic


class RecorderNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("recorder", ("graph",))
        graph = self.settings.graph
        self._bag = BagWriter(
            Path(graph.bag).expanduser() if graph.bag else dated_output_dir() / "bag"
        )
        self._group = _NeverCalled()
        self._taps: dict[Topic, _Tap] = {}
        self._waiting: list[tuple[int, Topic, Topic, bytes]] = []
        self._simulated_ns = self._heard = 0
        # A simulator starts when it sees the subscription to odom.
        for topic in sorted(topics.RECORDED, key=lambda each: each == topics.ODOM):
            if graph.lockstep or topic != topics.CMD_VEL:
                qos = self.qos(topic, reliable=topic != topics.SCAN)
                self._subscribe(topic, topic.message_type, qos)
        self.every(WRITE_PERIOD, self._record)
        if not graph.lockstep:
            self.every(_MATCH_PERIOD, self._match_publishers)
        self.get_logger().info(f"Recording to {self._bag.path}")

    def status(self) -> Status:
        return OK, f"{self._heard} messages in {self._bag.path}"

    def close(self) -> None:
        """Hears out what is still on its way, unless the publishers just go on."""
        deadline = time.monotonic() + _LONGEST_CLOSE
        try:
            heard = None
            while heard != self._heard and time.monotonic() < deadline:
                heard = self._heard
                time.sleep(_QUIET_AT_CLOSE)
                self._record()
            self._write_until(math.inf)
        finally:
            self._bag.close()

    def _subscribe(self, topic: Topic, message_type: str, qos: QoSProfile) -> None:
        if old := self._taps.pop(topic, None):
            self._take(topic, old)
            self.destroy_subscription(old.subscription)
        module, _, name = message_type.replace("/", ".").rpartition(".")
        kind = getattr(importlib.import_module(module), name)
        qos.depth = QUEUE_DEPTH
        subscription = self.create_subscription(
            kind, topic.name, lambda data: None, qos, callback_group=self._group, raw=True
        )
        stored_as = replace(topic, name=subscription.topic_name, message_type=message_type)
        self._taps[topic] = _Tap(subscription, stored_as)

    def _match_publishers(self) -> None:
        """Follow the type of cmd_vel, and ask for no more than any publisher offers."""
        for topic in topics.RECORDED:
            tap = self._taps.get(topic)
            name = tap.stored_as.name if tap else self.resolve_topic_name(topic.name)
            known = (
                (topic.message_type, TWIST) if topic == topics.CMD_VEL else (topic.message_type,)
            )
            offers = self.get_publishers_info_by_topic(name)
            offers = [each for each in offers if each.topic_type in known]
            if not offers:
                continue
            kinds = [each.topic_type for each in offers]
            kind = tap.stored_as.message_type if tap else kinds[0]
            qos = tap.subscription.qos_profile if tap else self.qos(topic, reliable=True)
            weaker = _no_more_than(qos, [each.qos_profile for each in offers])
            if tap is None or kind not in kinds or weaker is not qos:
                self._subscribe(topic, kind if kind in kinds else kinds[0], weaker)

    def _record(self) -> None:
        lockstep = self.settings.graph.lockstep
        settled = time.time_ns() - REORDER_NS if lockstep else math.inf
        for topic, tap in self._taps.items():
            self._take(topic, tap)
        self._write_until(settled)

    def _take(self, topic: Topic, tap: _Tap) -> None:
        subscription = tap.subscription
        clock = "source_timestamp" if self.settings.graph.lockstep else "received_timestamp"
        # Humble gives a callback no times, so this takes as the executor does.
        with subscription.handle:
            for _ in range(QUEUE_DEPTH):
                taken = subscription.handle.take_message(subscription.msg_type, True)
                if taken is None:
                    break
                data, info = taken
                # Some middleware leaves the time at zero.
                self._waiting.append((info[clock] or time.time_ns(), topic, tap.stored_as, data))
                self._heard += 1

    def _write_until(self, wall_ns: float) -> None:
        self._waiting.sort(key=lambda message: message[0])
        due = [message for message in self._waiting if message[0] <= wall_ns]
        del self._waiting[: len(due)]
        with self._bag.explaining_failure():
            for heard_ns, topic, stored_as, data in due:
                self._bag.write(stored_as, self._log_time(heard_ns, topic, data), data)
            self._bag.commit()

    def _log_time(self, heard_ns: int, topic: Topic, data: bytes) -> int:
        """In lockstep it is simulated time, so that a replay has the run's own pace."""
        if not self.settings.graph.lockstep:
            return heard_ns
        if topic in _NO_SIMULATED_STAMP:
            return self._simulated_ns
        stamp = stamp_of(data)
        if topic == topics.ODOM:
            self._simulated_ns = stamp
        return stamp


def _no_more_than(qos: QoSProfile, offers: list[QoSProfile]) -> QoSProfile:
    """The same object, if every publisher can meet it."""
    reliability, durability = qos.reliability, qos.durability
    if any(each.reliability == ReliabilityPolicy.BEST_EFFORT for each in offers):
        reliability = ReliabilityPolicy.BEST_EFFORT
    is_latched = durability == DurabilityPolicy.TRANSIENT_LOCAL
    if is_latched and any(each.durability == DurabilityPolicy.VOLATILE for each in offers):
        durability = DurabilityPolicy.VOLATILE
    if (reliability, durability) == (qos.reliability, qos.durability):
        return qos
    return QoSProfile(depth=qos.depth, reliability=reliability, durability=durability)


def main() -> int:
    return run_node(RecorderNode)


if __name__ == "__main__":
    sys.exit(main())
