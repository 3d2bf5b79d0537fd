"""Starts the graph of robot.launch.py, with the base apart, so that it outlives the other nodes."""

import math
import os
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String
from std_srvs.srv import Trigger

from esc_seeker.hardware.emulator.robot import FAULT_TOPIC
from esc_seeker.launching.description import Graph
from esc_seeker.launching.isolation import private_domain
from esc_seeker.launching.robot import GUARD_MARK_VARIABLE, robot_graph, robot_scenarios
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.launching.transport import udp_variables
from esc_seeker.nodes import messages
from esc_seeker.robot import topics
from esc_seeker.settings.resolve import resolve

FLAT_OUT = str(Path(__file__).with_name("flat_out.py"))
PATIENCE = 90.0
_BASE = "virtual_robot"


class Rig:
    def __init__(self, graph: Graph, node: Any, executor: Any) -> None:
        self.graph = graph
        self.node = node
        self.nodes: Supervisor | None = None  # all but the base
        self.lines: list[str] = []
        self.track: list[tuple[float, float, float, float]] = []  # stamp, x, y, yaw
        self.statuses: dict[str, str] = {}
        self.state = ""  # the seeker's
        self._executor = executor
        self._revived: dict[str, Supervisor] = {}
        self._faults = node.create_publisher(String, FAULT_TOPIC, 10)
        node.create_subscription(PoseStamped, topics.GROUND_TRUTH.name, self._on_pose, 100)
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS.name, self._on_status, 100)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_subscription(String, topics.STATE.name, self._on_state, latched)

    def supervisor(
        self, *, base: bool, environment: Mapping[str, str] | None = None, only: str = ""
    ) -> Supervisor:
        nodes = tuple(node for node in self.graph.nodes if (node.name == _BASE) == base)
        nodes = tuple(node for node in nodes if only in ("", node.name))
        variables = {**self.graph.environment, **(environment or {})}
        graph = replace(self.graph, nodes=nodes, environment=variables)
        return Supervisor(graph, lambda name, line: self.lines.append(f"{name}: {line}"))

    def launch(self) -> None:
        self.end()
        Path(self.graph.environment[GUARD_MARK_VARIABLE]).unlink(missing_ok=True)
        self.statuses.clear()
        self.nodes = self.supervisor(base=False).__enter__()

    def pid(self, name: str) -> int:
        assert self.nodes is not None
        return self._revived.get(name, self.nodes).pid(name)

    def revive(self, name: str) -> None:
        """Start one dead node again, which is much quicker than a new launch."""
        if name in self._revived:
            self._revived.pop(name).stop()
        self.statuses.pop(name, None)
        self._revived[name] = self.supervisor(base=False, only=name).__enter__()

    def end(self) -> None:
        while self._revived:
            self._revived.popitem()[1].stop()
        if self.nodes is not None:
            self.nodes.stop()
            self.nodes = None

    def wait_until(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                log = "\n".join(self.lines[-40:])
                raise TimeoutError(f"Waited in vain for {what}.\n{self.statuses}\n{log}")
            self._executor.spin_once(timeout_sec=0.02)

    def watch(self, seconds: float) -> None:
        """Let this much time pass, by the base's stamps."""
        until = time.time() + seconds
        self.wait_until(lambda: self.track and self.track[-1][0] >= until, "the base")

    def wait_for_status(self, name: str, text: str) -> None:
        self.wait_until(lambda: text in self.statuses.get(name, ""), f"{name} to say {text!r}")

    def wait_for_line(self, text: str) -> None:
        self.wait_until(lambda: any(text in line for line in self.lines[:]), repr(text))

    def wait_until_ready(self) -> None:
        self.statuses.clear()
        self.wait_for_status("servo_dither", "XL430")
        self.wait_for_status("seeker", "idle")
        self.wait_for_status("guard", "seeker/start")

    def call(self, service: str) -> str:
        client = self.node.create_client(Trigger, service)
        answers: list[Any] = []

        def is_answered() -> bool:
            # Fast DDS can lose the answer to a client that it has only just met.
            if client.service_is_ready():
                answers.append(client.call_async(Trigger.Request()))
                self._executor.spin_until_future_complete(answers[-1], timeout_sec=2.0)
            return bool(answers and answers[-1].done())

        self.wait_until(is_answered, service)
        self.node.destroy_client(client)
        return str(answers[-1].result().message)

    def play(self, fault: str) -> None:
        self.wait_until(self._faults.get_subscription_count, "the base")
        self._faults.publish(String(data=fault))

    def drive(self) -> None:
        """Start the seeker, and return once the robot is at full speed."""

        def is_fast() -> bool:
            self.call("seeker/start")
            self.watch(0.1)
            return self.speed() > 0.99 * self.graph.settings.guard.wheel_limit

        self.wait_until(is_fast, "full speed")

    def speed(self) -> float:
        if len(self.track) < 2 or self.track[-1][0] == self.track[-2][0]:
            return 0.0
        (before, *start), (after, *end) = self.track[-2:]
        return math.dist(start[:2], end[:2]) / (after - before)

    def last_moved(self) -> float:
        """The first stamp at which the robot was where it is now: up to a sample after its stop."""
        index = len(self.track) - 1
        while index and self.track[index - 1][1:] == self.track[-1][1:]:
            index -= 1
        return self.track[index][0]

    def wait_until_still(self, since: float, seconds: float = 1.0) -> None:
        self.wait_until(
            lambda: self.track[-1][0] > max(self.last_moved(), since) + seconds,
            "the wheels to stop",
        )

    def _on_pose(self, message: PoseStamped) -> None:
        stamp = messages.seconds(message.header.stamp)
        self.track.append((stamp, *messages.planar_pose(message.pose)))

    def _on_state(self, message: String) -> None:
        self.state = message.data

    def _on_status(self, message: DiagnosticArray) -> None:
        for status in message.status:
            self.statuses[status.name.rpartition("/")[2]] = status.message


@contextmanager
def virtual_rig(
    seeker: str = FLAT_OUT,
    values: Mapping[str, Any] | None = None,
    *,
    scenario: str = "lab",
    base_environment: Mapping[str, str] | None = None,
    **graph_options: Any,
) -> Iterator[Rig]:
    """In a loopback ROS domain of its own. The seeker is idle unless `values` says otherwise."""
    with ExitStack() as stack:
        domain = stack.enter_context(private_domain())
        os.environ.update({name: domain[name] for name in domain if name != "ROS_DOMAIN_ID"})
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = resolve(robot_scenarios(scenario), seeker, values)
        graph = robot_graph(settings, scratch, virtual=True, **graph_options)
        graph = replace(graph, environment={**graph.environment, **domain})

        # A node that was killed while it wrote to the rig could otherwise hold up the base.
        stack.enter_context(mock.patch.dict(os.environ, udp_variables()))
        context = rclpy.Context()
        number, no_handlers = int(domain["ROS_DOMAIN_ID"]), SignalHandlerOptions.NO
        rclpy.init(args=[], context=context, domain_id=number, signal_handler_options=no_handlers)
        stack.callback(context.shutdown)
        # With this name, the guard does not take the rig for a base.
        node = rclpy.create_node("recorder_rig", context=context, namespace=graph.namespace)
        stack.callback(node.destroy_node)
        executor = SingleThreadedExecutor(context=context)
        executor.add_node(node)

        rig = Rig(graph, node, executor)
        stack.enter_context(rig.supervisor(base=True, environment=base_environment))
        stack.callback(rig.end)
        rig.launch()
        yield rig
