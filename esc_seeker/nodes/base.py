"""What every node has: checked settings, topics, diagnostics, and an orderly end."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from itertools import filterfalse
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from esc_seeker.errors import EXIT_FAILED, InputError, RunError, exit_status
from esc_seeker.launching.supervisor import SUPERVISOR_VARIABLE
from esc_seeker.nodes.parameters import descriptor_of, settings_from_parameters
from esc_seeker.nodes.polling import Inbox, Reader, Schedule, subscribe
from esc_seeker.nodes.teardown import exit_if_stuck
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.settings import Settings
from esc_seeker.settings.files import ROS_OWN

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
# A diagnostic level, and its message.
Status = tuple[bytes, str]

_LOCKSTEP_DEPTH = 200
_WAKE_PERIOD = 0.5
# Ctrl-Z ends a node too: a suspended guard could not stop the robot.
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)


class SettingsNode(Node):
    def __init__(
        self,
        name: str,
        sections: Sequence[str],
        *,
        scenario: str | None = None,
        live: Callable[[str], bool] = lambda key: False,
        polls: Callable[[Settings], bool] = lambda settings: False,
    ) -> None:
        """Declares the settings under `sections` as parameters, read-only unless `live`.

        A node that `polls` sleeps between its periodic jobs, and no message wakes it. It should
        use `inbox`, since `listen` and its services are attended to only a few times a second.
        """
        # Which parameters exist depends on the law that they name, so at first all are taken.
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        given = {key: each.value for key, each in self.get_parameters_by_prefix("").items()}
        for key in filterfalse(ROS_OWN.fullmatch, given):
            self.undeclare_parameter(key)
        self.settings = settings_from_parameters(given, scenario)
        self.schedule = Schedule() if polls(self.settings) else None
        self.finished = False  # set it to end the process
        declarations = [
            (key, value, descriptor_of(spec, read_only=not live(key)))
            for key, spec, value in self.settings.described()
            if key.partition(".")[0] in sections
        ]
        self.declare_parameters("", declarations, ignore_override=True)
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._diagnostics = self.create_publisher(DiagnosticArray, topics.DIAGNOSTICS.name, 10)
        self.every(1.0, self._publish_status)

    def status(self) -> Status:
        """For /diagnostics."""
        return OK, "running"

    def close(self) -> None:
        """Runs on every kind of exit but SIGKILL, while messages can still be sent."""

    def every(self, period: float, callback: Callable[[], None]) -> Any:
        """A timer that neither simulated time nor a jump of the system clock can hold up."""
        if self.schedule is not None:
            return self.schedule.add(period, callback)
        return self.create_timer(period, callback, clock=self._steady_clock)

    def advertise(self, topic: Topic, message_type: Any) -> Any:
        # Watching for QoS mismatches takes a fifth of a node's time, and `qos` avoids them.
        events = PublisherEventCallbacks(use_default_callbacks=False)
        qos = self.qos(topic, reliable=True)
        return self.create_publisher(message_type, topic.name, qos, event_callbacks=events)

    def listen(self, topic: Topic, message_type: Any, callback: Callable[[Any], None]) -> Any:
        # A best-effort subscriber connects to every publisher, a lidar's included.
        return subscribe(self, topic.name, message_type, callback, self.qos(topic, reliable=False))

    def inbox(self, topic: Topic, message_type: Any, reader: Reader, depth: int = 5) -> Inbox:
        """It keeps the newest `depth` messages."""
        qos = self.qos(topic, reliable=False)
        qos.depth = depth
        return Inbox(self, topic.name, message_type, reader, qos)

    def qos(self, topic: Topic, *, reliable: bool) -> QoSProfile:
        """In lockstep nothing may be lost, not even to a node that starts late."""
        if self.settings.graph.lockstep and topic != topics.DIAGNOSTICS:
            return QoSProfile(depth=_LOCKSTEP_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        if topic.latched:
            return QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        policy = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
        return QoSProfile(depth=5, reliability=policy)

    def _publish_status(self) -> None:
        level, text = self.status()
        name = self.get_fully_qualified_name()
        status = DiagnosticStatus(level=level, name=name, message=text, hardware_id="esc_seeker")
        message = DiagnosticArray(status=[status])
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)


def run_node(make_node: Callable[[], SettingsNode]) -> int:
    """Spin until the node has finished or is told to stop. Returns the exit status."""
    # rclpy's own handlers would shut the context down first, and no last zero could be sent.
    signals: list[int] = []
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda received, frame: signals.append(received))
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node, status = None, EXIT_FAILED
    try:
        node = make_node()
        try:
            _spin(node, signals)
        finally:
            node.close()
        status = 0
    except (InputError, RunError) as error:
        print(error, file=sys.stderr)
        status = exit_status(error)
    finally:
        with exit_if_stuck(status):
            if node is not None:
                node.destroy_node()
            rclpy.shutdown()
        # Python drops its handlers as it exits, and launch would report a second signal as a death.
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
    return status


def _spin(node: SettingsNode, signals: Sequence[int]) -> None:
    supervisor = os.environ.get(SUPERVISOR_VARIABLE)

    def end_if_orphaned() -> None:
        if supervisor and str(os.getppid()) != supervisor:
            node.finished = True

    executor = SingleThreadedExecutor()
    executor.add_node(node)
    # This timer also ends each wait, which Python needs before it can run a signal handler.
    node.every(_WAKE_PERIOD, end_if_orphaned)
    if (schedule := node.schedule) is not None:
        node.every(_WAKE_PERIOD / 2, lambda: executor.spin_once(timeout_sec=0))
    gc.freeze()  # a collection that walked all the imported modules would hold up a command
    try:
        while not node.finished and not signals:
            if schedule is None:
                executor.spin_once()
            else:
                schedule.run_due()
                schedule.sleep()
    finally:
        executor.remove_node(node)
        executor.shutdown()  # left to the garbage collector, it can fail with a traceback
