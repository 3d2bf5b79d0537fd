"""Reading topics and keeping time without the executor.

rclpy's executor builds its wait set anew, in Python, twice for each message or tick. That costs
several times what our callbacks do, and a Raspberry Pi cannot spare it.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

# Is given a message, and when it arrived by time.monotonic.
Reader = Callable[[Any, float], None]


class _NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: Any) -> bool:
        return False


def subscribe(node: Node, name: str, kind: Any, callback: Any, qos: QoSProfile, **more: Any) -> Any:
    # Watching for QoS mismatches takes a fifth of a node's time, and our profiles avoid them.
    events = SubscriptionEventCallbacks(use_default_callbacks=False)
    return node.create_subscription(kind, name, callback, qos, event_callbacks=events, **more)


class Inbox:
    """A subscription that wakes nobody. Its messages wait for `read`."""

    def __init__(self, node: Node, name: str, kind: Any, reader: Reader, qos: QoSProfile) -> None:
        self._group = _NeverExecuted()
        subscription = subscribe(node, name, kind, lambda _: None, qos, callback_group=self._group)
        self._handle, self._kind, self._depth = subscription.handle, kind, qos.depth
        self._reader = reader
        self._emptied_at = time.monotonic()

    def read(self) -> None:
        """At most one queue's worth, so that a flood on one topic cannot starve the others."""
        earliest, self._emptied_at = self._emptied_at, time.monotonic()
        for _ in range(self._depth):
            # rclpy has no other way to take a message outside the executor.
            taken = self._handle.take_message(self._kind, False)
            if taken is None:
                return
            message, info = taken
            # It is by the system clock, which can jump, and some middleware leaves it at 0.
            received, now = info["received_timestamp"], time.monotonic()
            waited = (time.time_ns() - received) / 1e9 if received else 0.0
            self._reader(message, min(max(now - waited, earliest), now))


@dataclass
class Job:
    period: float
    callback: Callable[[], None]
    due: float

    def cancel(self) -> None:
        self.due = math.inf


class Schedule:
    """Periodic jobs. Those whose periods divide each other fall due together."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._jobs: list[Job] = []

    def add(self, period: float, callback: Callable[[], None]) -> Job:
        self._jobs.append(Job(period, callback, self._next_turn(period, time.monotonic())))
        return self._jobs[-1]

    def sleep(self) -> None:
        time.sleep(max(min([job.due for job in self._jobs]) - time.monotonic(), 0.0))

    def run_due(self) -> None:
        now = time.monotonic()
        for job in self._jobs:
            if job.due <= now:
                job.due = self._next_turn(job.period, now)
                job.callback()

    def _next_turn(self, period: float, now: float) -> float:
        """Turns that were missed are not made up for."""
        return now + period - (now - self._start) % period
