"""The guard node: the only one that passes commands to the base."""

import dataclasses
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, LaserScan
from std_msgs.msg import Empty, String
from std_srvs.srv import Trigger

from esc_seeker.launching.robot import GUARD_MARK_VARIABLE
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import CmdVelPublisher, refuse_real_robot
from esc_seeker.robot import topics
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.scan_timing import is_scan_due
from esc_seeker.safety.guard import Guard
from esc_seeker.safety.latch import Latch
from esc_seeker.safety.watchdog import NO_COMMAND, Watchdog

CHECK_PERIOD = 0.02
GRAPH_PERIOD = 0.1
LOG_PERIOD = 5.0  # for each reason, so that one that comes and goes does not flood the log
# In lockstep the world waits for a slow node, so only a long silence means anything.
LOCKSTEP_TIMEOUT = 5.0


class GuardNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("guard", ("guard",))
        self._lockstep = self.settings.graph.lockstep
        rules = self.settings.guard
        if self._lockstep:
            rules = dataclasses.replace(
                rules,
                timeout=LOCKSTEP_TIMEOUT,
                require_scan=False,
                require_arm=False,
                latch_after=0,
            )
        self._guard = Guard(rules, self.settings.arm)
        self._watchdog = Watchdog(rules)
        self._latch = Latch(rules.latch_after, restarted=_has_run_before())
        self._cmd_vel = CmdVelPublisher(self)
        self._reason = self._stopped_seeker_for = ""
        self._logged_at: dict[str, float] = {}
        self._scan: Scan | None = None
        self._command: TwistStamped | None = None  # waiting to be answered
        self._answered_stamp: Any = None

        self.listen(topics.SCAN, LaserScan, self._on_scan)
        if not self._lockstep:
            signal_topic, signal_type, self._signal_field = messages.SIGNALS[
                self.settings.field.kind
            ]
            self.listen(signal_topic, signal_type, self._on_sample)
            self.listen(topics.ARM, JointState, self._on_arm)
            self.listen(topics.ODOM, Odometry, self._on_odometry)
            self.listen(topics.STATE, String, self._on_state)
            self._stop_seeker = self.create_client(Trigger, "seeker/stop")
            self._stop_request: Any = None
            self._alive = self.advertise(topics.GUARD_ALIVE, Empty)
            # A quick respawn must not forestall the standby: the base may not hear this guard yet.
            self._alive_from = time.monotonic() + 4 * rules.timeout
            self.every(rules.timeout / 3, self._say_alive)
        self.listen(topics.SEEKER_COMMAND, TwistStamped, self._on_command)
        self.every(CHECK_PERIOD, self._check)
        self.every(GRAPH_PERIOD, self._tend_graph)

    def status(self) -> Status:
        if self._stopped_seeker_for:
            return WARN, f"stopped: {self._stopped_seeker_for}. Call seeker/start to go on"
        if self._reason == NO_COMMAND and self._latch.seeker_is_idle:
            return OK, "waiting for seeker/start"
        return (WARN, f"stopped: {self._reason}") if self._reason else (OK, "passing commands")

    def close(self) -> None:
        # In a simulation too, in case a real base has been listening.
        if (stamp := self._stamp_for_zero()) is not None:
            self._cmd_vel.owe_zeros()
            self._cmd_vel.send(stamp, 0.0, 0.0)
        self._cmd_vel.flush()

    def _heard(self, name: str, message: Any, *values: float) -> None:
        stamp = 0.0 if self._lockstep else messages.seconds(message.header.stamp)
        finite = all(map(math.isfinite, values))
        self._watchdog.heard(name, time.monotonic(), stamp, finite=finite)
        if not finite:  # before a good message can hide it
            self._check()

    def _on_sample(self, message: Any) -> None:
        self._heard("sensor", message, getattr(message, self._signal_field))

    def _on_arm(self, message: JointState) -> None:
        angle = messages.arm_angle_of(message)
        if angle is not None:
            self._heard("arm", message, angle)

    def _on_odometry(self, message: Odometry) -> None:
        self._heard("odometry", message, *messages.planar_pose(message.pose.pose))

    def _on_scan(self, message: LaserScan) -> None:
        self._scan = scan = messages.scan_of(message)
        # Some lidars give NaN for a beam that met nothing, so only a scan of nothing else is bad.
        blind = math.nan if np.isnan(scan.ranges).all() else 0.0
        if math.isfinite(scan.angle_min + scan.angle_increment + blind):
            self._guard.see(scan)
        if not self._lockstep:
            self._heard("scan", message, scan.angle_min, scan.angle_increment, blind)
        self._answer_when_ready()

    def _on_state(self, message: String) -> None:
        self._latch.note_seeker(idle=message.data == topics.IDLE)
        if message.data != topics.IDLE and not self._latch.reason:
            self._stopped_seeker_for = ""

    def _on_command(self, message: TwistStamped) -> None:
        self._command = message
        self._answer_when_ready()

    def _answer_when_ready(self) -> None:
        message = self._command
        if message is None:
            return
        stamp = message.header.stamp
        if self._lockstep and is_scan_due(self.settings, self._scan, messages.seconds(stamp)):
            return
        self._command, self._answered_stamp = None, stamp
        wanted = messages.command_of(message)
        self._heard("command", message, *(() if self._lockstep else wanted))
        fault = self._fault()
        self._cmd_vel.send(stamp, *((0.0, 0.0) if fault else self._guard.limit(*wanted)))
        self._set_reason(fault or self._guard.reason)

    def _fault(self) -> str:
        now = time.monotonic()
        return self._latch.filter(now, self._watchdog.fault(now))

    def _check(self) -> None:
        fault = self._fault()
        if fault and (stamp := self._stamp_for_zero()) is not None:
            self._cmd_vel.send(stamp, 0.0, 0.0)
            self._set_reason(fault)

    def _stamp_for_zero(self) -> Any:
        """In lockstep it repeats an old stamp, so that no simulator takes it for an answer."""
        return self._answered_stamp if self._lockstep else self.get_clock().now().to_msg()

    def _say_alive(self) -> None:
        if time.monotonic() > self._alive_from:
            self._alive.publish(Empty())

    def _tend_graph(self) -> None:
        if self._lockstep:
            refuse_real_robot(self)
        self._cmd_vel.follow_base()
        reason = self._latch.reason
        if not reason or not self._stop_seeker.service_is_ready():
            return
        if self._stop_request is not None:
            self._stop_seeker.remove_pending_request(self._stop_request)
        self._stop_request = self._stop_seeker.call_async(Trigger.Request())
        if not self._stopped_seeker_for:
            self._stopped_seeker_for = reason
            self.get_logger().error(f"Stopped the seeker: {reason}. Call seeker/start to go on.")

    def _set_reason(self, reason: str) -> None:
        is_new, self._reason = reason and reason != self._reason, reason
        at_rest = self._answered_stamp is None or self._latch.seeker_is_idle
        if not is_new or (at_rest and reason.endswith("stale")):
            return
        now = time.monotonic()
        if now >= self._logged_at.get(reason, -math.inf) + LOG_PERIOD:
            self._logged_at[reason] = now
            self.get_logger().warning(f"Stopped: {reason}")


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


def main() -> int:
    return run_node(GuardNode)


if __name__ == "__main__":
    sys.exit(main())
