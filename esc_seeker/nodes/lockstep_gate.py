"""The guard in a simulation that waits for it. It answers as the direct backend's guard does."""

import time
from typing import Any

from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import LaserScan

from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status
from esc_seeker.nodes.cmd_vel import CmdVelPublisher, refuse_real_robot
from esc_seeker.robot import topics
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.scan_timing import is_scan_due
from esc_seeker.safety.guard import Guard
from esc_seeker.safety.watchdog import NO_COMMAND

CHECK_PERIOD = 0.1
LOG_PERIOD = 5.0
# The world waits for a slow node, so only a long silence means anything.
TIMEOUT = 5.0


class LockstepGate:
    def __init__(self, node: SettingsNode) -> None:
        self._node = node
        self._guard = Guard(node.settings.guard, node.settings.arm)
        self._cmd_vel = CmdVelPublisher(node)
        self._scan: Scan | None = None
        self._command: TwistStamped | None = None  # waiting to be answered
        self._answered_stamp: Any = None
        self._deadline = 0.0
        self._reason = ""
        node.listen(topics.SCAN, LaserScan, self._on_scan)
        node.listen(topics.SEEKER_COMMAND, TwistStamped, self._on_command)
        node.every(CHECK_PERIOD, self._check)

    def status(self) -> Status:
        return (WARN, f"stopped: {self._reason}") if self._reason else (OK, "passing commands")

    def close(self) -> None:
        """A last zero, in case a real base has been listening."""
        self._send_zero()
        self._cmd_vel.flush()

    def _on_scan(self, message: LaserScan) -> None:
        self._scan = messages.scan_of(message)
        self._guard.see(self._scan)
        self._answer_when_ready()

    def _on_command(self, message: TwistStamped) -> None:
        self._command = message
        self._answer_when_ready()

    def _answer_when_ready(self) -> None:
        message = self._command
        if message is None:
            return
        stamp = message.header.stamp
        if is_scan_due(self._node.settings, self._scan, messages.seconds(stamp)):
            return
        self._command, self._answered_stamp = None, stamp
        self._deadline = time.monotonic() + TIMEOUT
        self._cmd_vel.send(stamp, *self._guard.limit(*messages.command_of(message)))
        self._set_reason(self._guard.reason)

    def _check(self) -> None:
        refuse_real_robot(self._node)
        if self._answered_stamp is not None and time.monotonic() > self._deadline:
            self._send_zero()
            self._set_reason(NO_COMMAND)

    def _send_zero(self) -> None:
        """It repeats an old stamp, so that no simulator takes it for an answer."""
        if self._answered_stamp is not None:
            self._cmd_vel.send(self._answered_stamp, 0.0, 0.0)

    def _set_reason(self, reason: str) -> None:
        if reason and reason != self._reason:
            self._node.get_logger().warning(f"Stopped: {reason}", throttle_duration_sec=LOG_PERIOD)
        self._reason = reason
