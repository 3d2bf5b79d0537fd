"""The seeker node: one step of the law for each sensor sample."""

import math
import os
import sys
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped, TwistStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import SetParametersResult
from sensor_msgs.msg import JointState, LaserScan
from std_msgs.msg import String
from std_srvs.srv import Trigger

from esc_seeker.errors import InputError
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import ERROR, OK, SettingsNode, Status, run_node
from esc_seeker.nodes.parameters import ORIGIN
from esc_seeker.robot import topics
from esc_seeker.robot.history import History
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.scan_timing import is_scan_due
from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.yaml_file import Entry

# After this long with no step, the law's memory is of another place, and it starts afresh.
RESTART_GAP = 2.0
GRADIENT_PERIOD = 0.1
_NO_POSE = (math.nan, math.nan, math.nan)


class BadSampleError(Exception):
    """The reason that a sample cannot be used."""


def _is_live(key: str) -> bool:
    return key.startswith(("seeker.", "avoid.")) and key not in ("seeker.law", "seeker.name")


class SeekerNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("seeker", ("seeker", "avoid", "arm", "sensor", "graph"), live=_is_live)
        settings = self.settings
        self._pilot = Pilot(settings)
        self._running = settings.graph.autostart
        self._fault = "no sensor sample yet"
        self._arm, self._pose = History(settings.guard.timeout), History(settings.guard.timeout)
        self._scan: Scan | None = None
        self._sample: Any = None  # waiting to be answered
        self._last_step: float | None = None
        self._next_gradient = -math.inf
        self._state = ""
        self._estimate: SourceEstimate | None = None
        self._odometry_frame = topics.ODOM_FRAME

        self._commands = self.advertise(topics.SEEKER_COMMAND, TwistStamped)
        self._gradients = self.advertise(topics.GRADIENT, Vector3Stamped)
        self._estimates = self.advertise(topics.ESTIMATE, PoseWithCovarianceStamped)
        self._logged = self.advertise(topics.LOGGED, JointState)
        self._states = self.advertise(topics.STATE, String)
        self._settings_out = self.advertise(topics.SETTINGS, String)
        signal_topic, signal_type, self._signal_field = messages.SIGNALS[settings.field.kind]
        self.listen(topics.ARM, JointState, self._on_arm)
        self.listen(topics.ODOM, Odometry, self._on_odometry)
        self.listen(topics.SCAN, LaserScan, self._on_scan)
        self.listen(signal_topic, signal_type, self._on_sample)
        self.create_service(Trigger, "seeker/start", self._on_start)
        self.create_service(Trigger, "seeker/stop", self._on_stop)
        self.add_on_set_parameters_callback(self._on_parameters)
        self._publish_settings()
        if not self._running:
            self._publish_state(topics.IDLE)
            service = self.get_namespace().rstrip("/") + "/seeker/start"
            command = f"ros2 service call {service} std_srvs/srv/Trigger"
            # On Humble, a caller that is not kept to localhost cannot find a node that is.
            if os.environ.get("ROS_LOCALHOST_ONLY") == "1":
                command = f"ROS_LOCALHOST_ONLY=1 {command}"
            self.get_logger().info(f"To start: {command}")

    def status(self) -> Status:
        return (ERROR, self._fault) if self._fault else (OK, self._state)

    def close(self) -> None:
        self._stop()

    def _on_arm(self, message: JointState) -> None:
        angle = messages.arm_angle_of(message)
        if angle is not None:
            self._arm.add(messages.seconds(message.header.stamp), (angle,))
            self._answer_when_ready()

    def _on_odometry(self, message: Odometry) -> None:
        pose = messages.planar_pose(message.pose.pose)
        self._odometry_frame = message.header.frame_id or topics.ODOM_FRAME
        self._pose.add(messages.seconds(message.header.stamp), pose)
        self._answer_when_ready()

    def _on_scan(self, message: LaserScan) -> None:
        self._scan = messages.scan_of(message)
        self._answer_when_ready()

    def _on_sample(self, message: Any) -> None:
        self._sample = message
        self._answer_when_ready()

    def _answer_when_ready(self) -> None:
        """A robot's sample is answered at once. In lockstep its companions are sure to come."""
        if self._sample is None:
            return
        stamp = self._sample.header.stamp
        time, lockstep = messages.seconds(stamp), self.settings.graph.lockstep
        if lockstep and (
            min(self._arm.latest_stamp, self._pose.latest_stamp) < time
            or is_scan_due(self.settings, self._scan, time)
        ):
            return
        signal, self._sample = getattr(self._sample, self._signal_field), None
        was_running = self._running
        try:
            inputs = self._inputs_at(time, signal)
            self._fault = ""
            if self._running:
                self._step(stamp, inputs)
                return
        except BadSampleError as error:
            if str(error) != self._fault and was_running:
                self.get_logger().warning(f"Standing still: {error}")
            self._fault = str(error)
        if lockstep or (self._running and self._last_step is not None):
            self._commands.publish(messages.command_message(stamp, 0.0, 0.0))

    def _inputs_at(self, time: float, signal: float) -> tuple[float, float, float, float, float]:
        if self._last_step is not None and time < self._last_step:
            self._stop()
            raise BadSampleError("the clock went back. Call seeker/start to go on")
        arm, pose = self._arm.at(time), self._pose.at(time)
        for name, values in (("sensor", (signal,)), ("arm", arm), ("odometry", pose)):
            if values is not None and not all(map(math.isfinite, values)):
                raise BadSampleError(f"{name} not finite")
        if signal < 0.0:
            raise BadSampleError("sensor negative")
        if arm is None and self.settings.arm.motion != "parked":
            raise BadSampleError(f"no angle on {topics.ARM.name} near the sample's stamp")
        if pose is None and (self._pilot.seeker.needs_odometry or self.settings.avoid.enabled):
            raise BadSampleError(f"no pose on {topics.ODOM.name} near the sample's stamp")
        x, y, yaw = pose or _NO_POSE
        return signal, arm[0] if arm else 0.0, x, y, math.remainder(yaw, math.tau)

    def _step(self, stamp: Any, inputs: tuple[float, float, float, float, float]) -> None:
        time = messages.seconds(stamp)
        if time == self._last_step:
            return  # left unanswered, so that a frozen stamp makes the command stale
        if self._last_step is not None and time - self._last_step > RESTART_GAP:
            self._pilot = Pilot(self.settings)
        self._last_step = time
        command = self._pilot.step(time, *inputs, self._scan)
        seeker = self._pilot.seeker
        self._publish_state(seeker.state)
        if seeker.estimate is not self._estimate:
            self._estimate = estimate = seeker.estimate
            self._estimates.publish(
                messages.estimate_message(stamp, self._odometry_frame, estimate)
            )
        if seeker.logged_signals:
            self._logged.publish(messages.logged_message(stamp, seeker.logged_signals))
        self._commands.publish(messages.command_message(stamp, *command))
        if seeker.gradient is not None and time >= self._next_gradient:
            self._next_gradient = time + 0.99 * GRADIENT_PERIOD
            message = messages.stamped(Vector3Stamped(), stamp, topics.BASE_FRAME)
            message.vector.x, message.vector.y = map(float, seeker.gradient)
            self._gradients.publish(message)

    def _on_start(self, request: Any, response: Any) -> Any:
        response.success = True
        response.message = "already running" if self._running else "started"
        if not self._running:
            self._pilot = Pilot(self.settings)
            self._running = True
            # Said before the first step, so that the guard can undo a start during a fault.
            self._publish_state(self._pilot.seeker.state)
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
        self._running, self._last_step, self._next_gradient = False, None, -math.inf
        self._publish_state(topics.IDLE)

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
            self._publish_settings()
        return SetParametersResult(successful=True)

    def _publish_settings(self) -> None:
        self._settings_out.publish(String(data=settings_yaml(self.settings.flat())))

    def _publish_state(self, state: str) -> None:
        if state != self._state:
            self._state = state
            self._states.publish(String(data=str(state)))


def main() -> int:
    return run_node(SeekerNode)


if __name__ == "__main__":
    sys.exit(main())
