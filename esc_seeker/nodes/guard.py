"""The guard node: the only publisher of cmd_vel."""

import dataclasses
import math
import sys
import time
from typing import Any

from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState, LaserScan

from esc_seeker import topics
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import CmdVelPublisher
from esc_seeker.safety.guard import Guard
from esc_seeker.safety.watchdog import Watchdog
from esc_seeker.scan import Scan
from esc_seeker.sim.plant import is_scan_due

CHECK_PERIOD = 0.05
# In lockstep the world waits for a slow node, so only a long silence means anything.
LOCKSTEP_TIMEOUT = 5.0


class GuardNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("guard", ("guard",))
        settings = self.settings
        self._lockstep = settings.graph.lockstep
        self._guard = Guard(settings.guard, settings.arm)
        patient = dataclasses.replace(settings.guard, timeout=LOCKSTEP_TIMEOUT, require_scan=False)
        self._watchdog = Watchdog(patient if self._lockstep else settings.guard)
        self._cmd_vel = CmdVelPublisher(self)
        self._reason = ""
        self._scan: Scan | None = None
        self._command: TwistStamped | None = None  # waiting to be answered
        self._answered_stamp: Any = None
        self._listeners = 0
        self._silent_from = time.monotonic() + settings.guard.silence_after

        self.listen(topics.SCAN, LaserScan, self._on_scan)
        if not self._lockstep:
            signal_topic, signal_type, self._signal_field = messages.SIGNALS[settings.field.kind]
            self.listen(signal_topic, signal_type, self._on_sample)
            self.listen(topics.ARM, JointState, self._on_arm)
        self.listen(topics.SEEKER_COMMAND, TwistStamped, self._on_command)
        self.every(CHECK_PERIOD, self._check)

    def status(self) -> Status:
        return (WARN, f"stopped: {self._reason}") if self._reason else (OK, "passing commands")

    def close(self) -> None:
        if not self._lockstep:
            self._cmd_vel.publish(self.get_clock().now().to_msg(), 0.0, 0.0)
        self._cmd_vel.flush()

    def _on_sample(self, message: Any) -> None:
        finite = math.isfinite(getattr(message, self._signal_field))
        self._watchdog.heard("sensor", time.monotonic(), finite=finite)

    def _on_arm(self, message: JointState) -> None:
        angle = messages.arm_angle_of(message)
        if angle is not None:
            self._watchdog.heard("arm", time.monotonic(), finite=math.isfinite(angle))

    def _on_scan(self, message: LaserScan) -> None:
        self._scan = messages.scan_of(message)
        self._guard.see(self._scan)
        if not self._lockstep:
            self._watchdog.heard("scan", time.monotonic())
        self._answer_when_ready()

    def _on_command(self, message: TwistStamped) -> None:
        self._command = message
        self._answer_when_ready()

    def _answer_when_ready(self) -> None:
        if self._command is None:
            return
        stamp = self._command.header.stamp
        if self._lockstep and is_scan_due(self.settings, self._scan, messages.seconds(stamp)):
            return
        wanted, self._command, self._answered_stamp = (
            messages.command_of(self._command),
            None,
            stamp,
        )
        now = time.monotonic()
        self._watchdog.heard("command", now)
        fault = self._watchdog.fault(now)
        speed, yaw_rate = (0.0, 0.0) if fault else self._guard.limit(*wanted)
        if speed or yaw_rate or self._lockstep:
            self._keep_talking(now)
        if now < self._silent_from:
            self._cmd_vel.publish(stamp, speed, yaw_rate)
        self._set_reason(fault or self._guard.reason)

    def _check(self) -> None:
        now = time.monotonic()
        self._cmd_vel.follow_base()
        # A base that has just connected may still be driving on an older command.
        if self._cmd_vel.listeners > self._listeners:
            self._keep_talking(now)
        self._listeners = self._cmd_vel.listeners
        fault = self._watchdog.fault(now)
        # In lockstep the zero repeats an old stamp, so that no simulator takes it for an answer.
        stamp = self._answered_stamp if self._lockstep else self.get_clock().now().to_msg()
        if not fault or stamp is None:
            return
        if not self._reason:
            self._keep_talking(now)
        if now < self._silent_from:
            self._cmd_vel.publish(stamp, 0.0, 0.0)
        self._set_reason(fault)

    def _keep_talking(self, now: float) -> None:
        self._silent_from = now + self.settings.guard.silence_after

    def _set_reason(self, reason: str) -> None:
        if reason and reason != self._reason and self._answered_stamp is not None:
            self.get_logger().warning(f"Stopped: {reason}")
        self._reason = reason


def main() -> int:
    return run_node(GuardNode)


if __name__ == "__main__":
    sys.exit(main())
