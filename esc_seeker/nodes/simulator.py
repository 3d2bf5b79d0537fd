"""The simulator node: the built-in plant or Gazebo, behind the robot's own topics."""

import math
import sys
import time
from typing import Any

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState, LaserScan
from std_msgs.msg import String

from esc_seeker.errors import RunError
from esc_seeker.experiments.backends import open_body
from esc_seeker.launching.simulation import progress_line
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import OK, WARN, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import refuse_real_robot
from esc_seeker.nodes.truth import TruthPublisher
from esc_seeker.robot import topics
from esc_seeker.settings.resolve import DEFAULT_SCENARIO
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.referee import Referee

SECTIONS = (
    *("run", "start", "source", "sources", "field", "sensor", "arm"),
    *("base", "lidar", "room", "obstacles", "graph", "gazebo", "draw"),
)
START_PATIENCE = 60.0
PROGRESS_PERIOD = 1.0


class SimulatorNode(SettingsNode):
    """In lockstep it advances once for each answer. Otherwise it runs on a timer, like a robot."""

    def __init__(self) -> None:
        super().__init__("simulator", SECTIONS, scenario=DEFAULT_SCENARIO)
        settings = self.settings
        self._plant = Plant(settings, open_body(settings))
        self._referee = Referee(settings, self._plant)
        self._command = (0.0, 0.0)
        self._seeker_state = ""
        self._stamp: Any = None  # of the latest sample
        self._last_advance = self._next_due = time.monotonic()
        factor = settings.graph.real_time_factor
        self._wall_period = 1.0 / (settings.sensor.rate_hz * factor) if factor else 0.0

        signal_topic, signal_type, _ = messages.SIGNALS[settings.field.kind]
        self._clock_out = self.create_publisher(Clock, topics.CLOCK.name, 1)
        self._truth = TruthPublisher(self)
        self._arm = self.advertise(topics.ARM, JointState)
        self._odometry = self.advertise(topics.ODOM, Odometry)
        self._scans = self.advertise(topics.SCAN, LaserScan) if settings.lidar.enabled else None
        self._samples = self.advertise(signal_topic, signal_type)
        self.listen(topics.STATE, String, self._on_state)
        if settings.graph.lockstep:
            self.listen(topics.CMD_VEL, TwistStamped, self._on_answer)
        else:
            self.listen(topics.CMD_VEL, messages.stock_cmd_vel_type(), self._hold)
        self._starter = self.every(0.05, self._start_when_recorded)
        self.every(PROGRESS_PERIOD, self._check_progress)

    def status(self) -> Status:
        if time.monotonic() - self._last_advance > self._wall_period + 2 * PROGRESS_PERIOD:
            return WARN, "waiting for the seeker, the guard or the recorder"
        return OK, f"t = {self._plant.time:.1f} s"

    def close(self) -> None:
        self._plant.body.close()
        for publisher in self.publishers:
            publisher.wait_for_all_acked(Duration(seconds=0.5))

    def _start_when_recorded(self) -> None:
        listeners = self.get_subscriptions_info_by_topic(self._odometry.topic_name)
        if self.settings.graph.bag and all(each.node_name != "recorder" for each in listeners):
            return
        refuse_real_robot(self)
        self._starter.cancel()
        self._publish_sample()
        if not self.settings.graph.lockstep:
            self.every(self._wall_period or 1e-4, self._advance)

    def _on_state(self, message: String) -> None:
        self._seeker_state = message.data

    def _hold(self, message: Any) -> None:
        command = messages.command_of(message)
        self._command = command if math.isfinite(sum(command)) else (0.0, 0.0)

    def _on_answer(self, message: TwistStamped) -> None:
        if self._stamp is not None and message.header.stamp == self._stamp:
            self._hold(message)
            now = time.monotonic()
            self._next_due = max(self._next_due + self._wall_period, now)
            if self._next_due > now:
                time.sleep(self._next_due - now)
            self._advance()

    def _advance(self) -> None:
        reach_time = self._referee.reach_time
        is_over = self._referee.is_over(self._seeker_state)
        if self._referee.reach_time != reach_time and self.settings.run.until == "time_limit":
            self.get_logger().info(f"{self._outcome()} The run goes on.")
        self._truth.publish_collided(self._referee.collided)
        if is_over:
            self.get_logger().info(self._outcome())
            self.finished = True
            return
        self._plant.advance(*self._command)
        self._last_advance = time.monotonic()
        self._publish_sample()

    def _publish_sample(self) -> None:
        plant, odometry = self._plant, self._plant.odometry
        self._stamp = stamp = messages.stamp_at(plant.time)
        self._clock_out.publish(Clock(clock=stamp))
        self._truth.publish(stamp, plant.body)
        self._arm.publish(messages.arm_message(stamp, plant.body.arm_angle))
        pose = odometry.x, odometry.y, odometry.yaw
        self._odometry.publish(messages.odometry_message(stamp, pose, plant.speed, plant.yaw_rate))
        if self._scans is not None and plant.scan is not None and plant.scan.stamp == plant.time:
            self._scans.publish(messages.scan_message(stamp, plant.scan, self.settings.lidar))
        kind = self.settings.field.kind
        self._samples.publish(messages.signal_message(kind, stamp, plant.signal))

    def _check_progress(self) -> None:
        refuse_real_robot(self)
        waited = time.monotonic() - self._last_advance
        if self._plant.time == 0.0 and waited > START_PATIENCE:
            raise RunError(
                f"No command came within {START_PATIENCE:.0f} s. Check that the seeker, the guard"
                " and the recorder run, and that no firewall blocks UDP on loopback."
            )
        if self._plant.time > 0.0 and waited < PROGRESS_PERIOD:
            body = self._plant.body
            distances = [
                math.hypot(x - body.x, y - body.y)
                for index, (x, y) in enumerate(body.sources)
                if index not in self._referee.decoys
            ]
            self.get_logger().info(
                progress_line(self._plant.time, min(distances, default=math.inf))
            )

    def _outcome(self) -> str:
        reach_time, now = self._referee.reach_time, self._plant.time
        collision = f" Collided at {now:.2f} s." if self._referee.collided else ""
        if reach_time is None:
            return f"The source was not reached in {now:.2f} s.{collision}"
        return f"Reached the source in {reach_time:.2f} s.{collision}"


def main() -> int:
    return run_node(SimulatorNode)


if __name__ == "__main__":
    sys.exit(main())
