"""The guard in real time: it passes a command on only while every input is healthy."""

import math
import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Empty, String
from std_srvs.srv import Trigger

from esc_seeker.launching.robot import GUARD_MARK_VARIABLE
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status
from esc_seeker.nodes.cmd_vel import CmdVelPublisher
from esc_seeker.nodes.inputs import Inputs
from esc_seeker.nodes.sensor_state import SENSOR_STATE, SensorState, power_of
from esc_seeker.robot import topics
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.guard import Guard
from esc_seeker.safety.health import SEEKER_INPUTS
from esc_seeker.safety.latch import HELD_UP, Latch
from esc_seeker.safety.problem import Problem, Severity
from esc_seeker.safety.watchdog import NO_COMMAND

POLL_PERIOD = 0.01
ZERO_PERIOD = 0.02
GRAPH_PERIOD = 0.1
WARNING_PERIOD = 0.5
LOG_PERIOD = 5.0  # for each reason, so that one that comes and goes does not flood the log


class RobotGate:
    def __init__(self, node: SettingsNode) -> None:
        settings = node.settings
        self._node = node
        self._guard = Guard(settings.guard, settings.arm)
        self._latch = Latch(settings.guard.latch_after, restarted=_has_run_before())
        self._cmd_vel = CmdVelPublisher(node)
        self._inputs = Inputs(node, on_unusable=self._check)
        self._health = self._inputs.health
        self._scan: Scan | None = None
        self._stop: Problem | None = None  # why the last command was held back
        self._stopped_seeker_for: Problem | None = None
        self._latched: Problem | None = None
        self._warnings: list[Problem] = []
        self._logged_at: dict[str, float] = {}
        self._has_had_command = False
        self._next_zero = self._speed = 0.0
        self._idle_since, self._last_poll = -math.inf, math.inf

        signal_topic, signal_type, _ = messages.SIGNALS[settings.field.kind]
        self._samples = node.inbox(signal_topic, signal_type, self._on_sample)
        self._commands = node.inbox(topics.SEEKER_COMMAND, TwistStamped, self._on_command)
        self._states = node.inbox(topics.STATE, String, self._on_state)
        self._power = node.inbox(SENSOR_STATE, SensorState, self._on_power, depth=1)
        self._stop_seeker = node.create_client(Trigger, "seeker/stop")
        self._stop_request: Any = None
        self._alive = node.advertise(topics.GUARD_ALIVE, Empty)
        # A quick respawn must not forestall the standby: the base may not hear this guard yet.
        self._alive_from = time.monotonic() + 4 * settings.guard.timeout
        node.every(POLL_PERIOD, self._poll)
        node.every(settings.guard.timeout / 3, self._say_alive)
        node.every(GRAPH_PERIOD, self._tend_graph)
        node.every(WARNING_PERIOD, self._gather_warnings)

    def status(self) -> Status:
        stop, held = self._stop, self._stopped_seeker_for
        if held:
            return WARN, f"stopped: {held.reason}. Call seeker/start to go on. {held.seen}".strip()
        if stop and not (stop.reason == NO_COMMAND and self._latch.seeker_is_idle):
            return WARN, f"stopped: {stop}"
        doing = "waiting for seeker/start" if stop else "passing commands"
        cautions = [each.reason for each in self._warnings]
        return WARN if cautions else OK, "; ".join([doing, *cautions])

    def close(self) -> None:
        self._cmd_vel.owe_zeros()
        self._send_zero()
        self._cmd_vel.flush()

    def _poll(self) -> None:
        """The command comes last, so that it is judged by all that arrived before it."""
        self._latch_if_held_up()
        self._inputs.read()
        self._samples.read()
        if (scan := self._inputs.scan) is not None and scan is not self._scan:
            self._scan = scan
            self._guard.see(scan)
            if self._guard.is_blocked(self._speed):  # the next command may be long in coming
                self._send_zero()
        self._commands.read()
        is_stopped = self._stop is not None and self._stop.severity is not Severity.WARNING
        if not is_stopped or time.monotonic() >= self._next_zero:
            self._check()

    def _latch_if_held_up(self) -> None:
        """On waking it finds fresh inputs, which hide that the robot has stood meanwhile."""
        before, self._last_poll = self._last_poll, time.monotonic()
        if self._last_poll - before > self._node.settings.guard.latch_after:
            self._latch.filter(self._last_poll, HELD_UP, Severity.FAULT)

    def _on_sample(self, message: Any, arrived: float) -> None:
        self._inputs.take_sample(message, arrived)
        if not math.isfinite(messages.signal_of(self._node.settings.field.kind, message)):
            self._check()  # before a good message can hide it

    def _on_power(self, message: Any, arrived: float) -> None:
        volts, motors_on = power_of(message)
        self._health.base(volts, motors_on=motors_on)

    def _on_state(self, message: String, arrived: float) -> None:
        self._latch.note_seeker(idle=message.data == topics.IDLE)
        if message.data == topics.IDLE:
            self._idle_since = arrived
        elif not self._latch.reason:
            self._stopped_seeker_for = None

    def _on_command(self, message: TwistStamped, arrived: float) -> None:
        stamp, wanted = message.header.stamp, messages.command_of(message)
        self._has_had_command = True
        self._states.read()
        self._health.command(arrived, messages.seconds(stamp), *wanted)
        if arrived <= self._idle_since:  # it is from the run that has just been stopped
            wanted = (0.0, 0.0)
        stop = self._fault()
        command = (0.0, 0.0) if stop else self._guard.limit(*wanted)
        self._send(stamp, *command)
        if not stop and self._guard.reason:
            stop = Problem("scan", self._guard.reason, Severity.WARNING)
        self._note_stop(stop)

    def _fault(self) -> Problem | None:
        """The one that the latch holds, or else the present one."""
        now, latch = time.monotonic(), self._latch
        if latch.reason:
            is_kept = self._latched is not None and self._latched.reason == latch.reason
            return self._latched if is_kept else Problem("command", latch.reason, Severity.FAULT)
        fault = next(self._health.faults(now), None)
        if fault is None:
            latch.filter(now, "")
            return None
        if fault.reason == NO_COMMAND and not latch.seeker_is_idle:
            fault = self._cause_of_silence() or fault
        latch.filter(now, fault.reason, fault.severity)
        self._latched = fault if latch.reason else None
        return fault

    def _cause_of_silence(self) -> Problem | None:
        """An input that never came is no cause once the seeker has done without it."""
        heard = self._health.has_heard
        names = [name for name in SEEKER_INPUTS if heard(name) or not self._has_had_command]
        cause = self._inputs.problem_of(names)
        return cause and replace(cause, severity=Severity.GAP)

    def _check(self) -> None:
        if stop := self._fault():
            self._send_zero()
            self._note_stop(stop)

    def _send_zero(self) -> None:
        self._next_zero = time.monotonic() + ZERO_PERIOD - POLL_PERIOD / 2
        self._send(self._node.get_clock().now().to_msg(), 0.0, 0.0)

    def _send(self, stamp: Any, speed: float, yaw_rate: float) -> None:
        self._speed = speed
        self._cmd_vel.send(stamp, speed, yaw_rate)
        self._health.sent(speed, yaw_rate)

    def _say_alive(self) -> None:
        if time.monotonic() > self._alive_from:
            self._alive.publish(Empty())

    def _tend_graph(self) -> None:
        self._states.read()
        self._power.read()
        self._cmd_vel.follow_base()
        if not self._latch.reason or not self._stop_seeker.service_is_ready():
            return
        if self._stop_request is not None:
            self._stop_seeker.remove_pending_request(self._stop_request)
        self._stop_request = self._stop_seeker.call_async(Trigger.Request())
        if not self._stopped_seeker_for:
            self._stopped_seeker_for = fault = self._fault()
            self._node.get_logger().error(
                f"Stopped the seeker: {fault} Call seeker/start to go on."
            )

    def _gather_warnings(self) -> None:
        known = {each.reason for each in self._warnings}
        self._warnings = self._inputs.warnings()
        for warning in self._warnings:
            if warning.reason not in known and self._may_log(warning.reason):
                self._node.get_logger().warning(f"Look out: {warning}")

    def _note_stop(self, stop: Problem | None) -> None:
        before, self._stop = self._stop, stop
        if stop is None or (before is not None and before.reason == stop.reason):
            return
        # Until it has answered, the seeker says for itself what it waits for.
        at_rest = not self._has_had_command or self._latch.seeker_is_idle
        if (at_rest and stop.severity is Severity.GAP) or not self._may_log(f"stop {stop.reason}"):
            return
        if stop.severity is Severity.GAP and self._latch.is_starting_up:
            self._node.get_logger().info(f"Waiting: {stop}")
        else:
            self._node.get_logger().warning(f"Stopped: {stop}")

    def _may_log(self, subject: str) -> bool:
        now = time.monotonic()
        if now < self._logged_at.get(subject, -math.inf) + LOG_PERIOD:
            return False
        self._logged_at[subject] = now
        return True


def _has_run_before() -> bool:
    """Whether this process is a respawned one. Each leaves a mark for the next."""
    mark = os.environ.get(GUARD_MARK_VARIABLE)
    if not mark:
        return False
    try:
        Path(mark).touch(exist_ok=False)
    except OSError:
        return True
    return False
