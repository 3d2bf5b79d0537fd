"""The seeker node: one step of the law for each sensor sample."""

import math
import os
import sys
from time import monotonic
from typing import Any

from geometry_msgs.msg import TwistStamped
from rcl_interfaces.msg import SetParametersResult
from std_srvs.srv import Trigger

from esc_seeker.errors import InputError
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import ERROR, OK, SettingsNode, Status, run_node
from esc_seeker.nodes.inputs import Inputs, LockstepInputs
from esc_seeker.nodes.parameters import ORIGIN
from esc_seeker.nodes.seeker_news import SeekerNews
from esc_seeker.robot import topics
from esc_seeker.robot.scan_timing import is_scan_due
from esc_seeker.safety.problem import Severity
from esc_seeker.safety.watchdog import STAMP_JITTER
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.yaml_file import Entry

# After this long with no step, the law's memory is of another place, and it starts afresh.
RESTART_GAP = 2.0
# Samples of no use are answered with zeros for this long. Then the silence makes the guard latch.
_ZEROS_FOR = 0.5
_NO_POSE = (math.nan, math.nan, math.nan)


class BadSampleError(Exception):
    """The reason that a sample cannot be used."""

    def __init__(self, reason: str, account: object = None) -> None:
        """`account` says more, in figures that may change from sample to sample."""
        super().__init__(account or reason)
        self.reason = reason


def _is_live(key: str) -> bool:
    return key.startswith(("seeker.", "avoid.")) and key not in ("seeker.law", "seeker.name")


class SeekerNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("seeker", ("seeker", "avoid", "arm", "sensor", "graph"), live=_is_live)
        settings = self.settings
        self._pilot = Pilot(settings)
        self._running = settings.graph.autostart
        self._fault = "no sensor sample yet"
        self._logged_reason = ""
        self._sample: Any = None  # waiting to be answered
        self._last_step: float | None = None  # by the samples' stamps
        self._stepped_at = -math.inf  # by the steady clock
        self._has_jumped = False

        self._commands = self.advertise(topics.SEEKER_COMMAND, TwistStamped)
        self._news = SeekerNews(self)
        self._inputs = (
            LockstepInputs(self, self._answer_when_ready, self._on_jump)
            if settings.graph.lockstep
            else Inputs(self, on_jump=self._on_jump)
        )
        signal_topic, signal_type, _ = messages.SIGNALS[settings.field.kind]
        self.listen(signal_topic, signal_type, self._on_sample)
        self.create_service(Trigger, "seeker/start", self._on_start)
        self.create_service(Trigger, "seeker/stop", self._on_stop)
        self.add_on_set_parameters_callback(self._on_parameters)
        self.every(1.0, self._check_sensor)
        self._news.tell_settings(settings)
        if not self._running:
            self._news.tell_state(topics.IDLE)
            service = self.get_namespace().rstrip("/") + "/seeker/start"
            command = f"ros2 service call {service} std_srvs/srv/Trigger"
            # On Humble, a caller that is not kept to localhost cannot find a node that is.
            if os.environ.get("ROS_LOCALHOST_ONLY") == "1":
                command = f"ROS_LOCALHOST_ONLY=1 {command}"
            self.get_logger().info(f"To start: {command}")

    def status(self) -> Status:
        return (ERROR, self._fault) if self._fault else (OK, self._news.state)

    def close(self) -> None:
        self._stop()

    def _on_jump(self, jump: str) -> None:
        if self._last_step is not None:
            self._has_jumped = True
            self.get_logger().warning(
                f"The odometry jumped by {jump}, so the law starts afresh.",
                throttle_duration_sec=1.0,
            )

    def _check_sensor(self) -> None:
        """With no samples, nothing else would say why the seeker waits."""
        problem = self._inputs.problem_of(["sensor"])
        if problem is not None and problem.severity is Severity.GAP:
            self._note_fault(BadSampleError(problem.reason, problem))

    def _on_sample(self, message: Any) -> None:
        self._inputs.read()
        if self._inputs.take_sample(message, monotonic()):
            self._sample = message
            self._answer_when_ready()

    def _answer_when_ready(self) -> None:
        """A robot's sample is answered at once. In lockstep its companions are sure to come."""
        if self._sample is None:
            return
        stamp, inputs = self._sample.header.stamp, self._inputs
        time, lockstep = messages.seconds(stamp), self.settings.graph.lockstep
        if lockstep and (
            min(inputs.arm.latest_stamp, inputs.pose.latest_stamp) < time
            or is_scan_due(self.settings, inputs.scan, time)
        ):
            return
        signal, self._sample = messages.signal_of(self.settings.field.kind, self._sample), None
        try:
            values = self._inputs_at(time, signal)
            self._fault = ""
            if self._running:
                self._step(stamp, values)
                return
        except BadSampleError as error:
            self._note_fault(error)
        if lockstep or (self._running and monotonic() < self._stepped_at + _ZEROS_FOR):
            self._commands.publish(messages.command_message(stamp, 0.0, 0.0))

    def _inputs_at(self, time: float, signal: float) -> tuple[float, float, float, float, float]:
        if self._last_step is not None and time < self._last_step - STAMP_JITTER:
            self.get_logger().warning("The clock went back. Call seeker/start to go on.")
            self._stop()
            raise BadSampleError("the clock went back. Call seeker/start to go on")
        arm, pose = self._inputs.arm.at(time), self._inputs.pose.at(time)
        for name, values in (("sensor", (signal,)), ("arm", arm), ("odometry", pose)):
            if values is not None and not all(map(math.isfinite, values)):
                raise BadSampleError(f"{name} not finite")
        if signal < 0.0 and self.settings.field.kind != "scalar":
            raise BadSampleError("sensor negative")
        if arm is None and self.settings.arm.motion != "parked":
            raise self._unpaired("arm", f"no angle on {topics.ARM.name}")
        if pose is None and (self._pilot.seeker.needs_odometry or self.settings.avoid.enabled):
            raise self._unpaired("odometry", f"no pose on {topics.ODOM.name}")
        if time == 0.0 and (problem := self._inputs.problem_of(["sensor"])):
            raise BadSampleError(problem.reason, problem)
        x, y, yaw = pose or _NO_POSE
        return signal, arm[0] if arm else 0.0, x, y, math.remainder(yaw, math.tau)

    def _unpaired(self, name: str, lack: str) -> BadSampleError:
        """The sample's own stamp may be what is wrong."""
        if problem := self._inputs.problem_of(["sensor", name]):
            return BadSampleError(problem.reason, problem)
        return BadSampleError(f"{lack} near the sample's stamp")

    def _note_fault(self, error: BadSampleError) -> None:
        self._fault = str(error)
        if not self._running or error.reason == self._logged_reason:
            return
        self._logged_reason = error.reason
        if self._last_step is None:
            self.get_logger().info(f"Waiting: {error}")
        else:
            self.get_logger().warning(f"Standing still: {error}")

    def _step(self, stamp: Any, values: tuple[float, float, float, float, float]) -> None:
        time = messages.seconds(stamp)
        if self._last_step is None:
            self.get_logger().info(f"Started {self.settings.seeker.name}.")
        elif time <= self._last_step:
            return  # left unanswered, so that a frozen stamp makes the command stale
        elif self._has_jumped or time - self._last_step > RESTART_GAP:
            self._pilot = Pilot(self.settings)
        self._last_step, self._stepped_at = time, monotonic()
        self._has_jumped, self._logged_reason = False, ""
        command = self._pilot.step(time, *values, self._inputs.scan)
        self._news.tell_step(self._pilot.seeker, stamp, self._inputs.odometry_frame)
        self._commands.publish(messages.command_message(stamp, *command))

    def _on_start(self, request: Any, response: Any) -> Any:
        response.success = True
        response.message = "already running" if self._running else "started"
        if not self._running:
            self._pilot = Pilot(self.settings)
            self._running = True
            # Said before the first step, so that the guard can undo a start during a fault.
            self._news.tell_state(self._pilot.seeker.state)
            if self._fault:
                response.message += f", but standing still: {self._fault}"
        return response

    def _on_stop(self, request: Any, response: Any) -> Any:
        response.success = True
        response.message = "stopped" if self._running else "already stopped"
        self._stop()
        return response

    def _stop(self) -> None:
        if self._last_step is not None and not self.settings.graph.lockstep:
            stamp = messages.stamp_at(self._last_step)
            self._commands.publish(messages.command_message(stamp, 0.0, 0.0))
        if self._last_step is not None:
            self.get_logger().info(f"Stopped {self.settings.seeker.name}.")
        self._running, self._last_step, self._stepped_at = False, None, -math.inf
        self._logged_reason = ""
        self._news.tell_state(topics.IDLE)

    def _on_parameters(self, parameters: list[Any]) -> SetParametersResult:
        """Checked on a copy, then swapped in. The law starts afresh with its new gains."""
        values = {
            each.name: Entry(each.value, ORIGIN) for each in parameters if _is_live(each.name)
        }
        if values:
            try:
                settings = updated(self.settings, values)
                self._pilot, self.settings = Pilot(settings), settings
            except InputError as error:
                return SetParametersResult(successful=False, reason=str(error))
            self._news.tell_settings(settings)
        return SetParametersResult(successful=True)


def main() -> int:
    return run_node(SeekerNode)


if __name__ == "__main__":
    sys.exit(main())
