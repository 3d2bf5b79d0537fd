"""The markers node: a simulation's path, sources, obstacles and gradient estimate, for RViz."""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat
from typing import Any

from geometry_msgs.msg import (
    Point,
    PoseArray,
    PoseStamped,
    TransformStamped,
    Vector3,
    Vector3Stamped,
)
from nav_msgs.msg import Odometry
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode, run_node
from esc_seeker.robot import topics
from esc_seeker.runs.pose_fields import set_pose
from esc_seeker.settings.resolve import DEFAULT_SCENARIO
from esc_seeker.settings.scenario import Obstacle, SourceSettings
from esc_seeker.sim.layout import layout_of

PERIOD = 0.2
PATH_SPACING = 0.02
MAX_PATH_POINTS = 2000
ARROW_LENGTH = 0.5
GREEN, YELLOW, ORANGE, GREY = (0.2, 0.8, 0.4), (1.0, 0.85, 0.3), (1.0, 0.42, 0.05), (0.6, 0.6, 0.6)
DIM_YELLOW = (0.5, 0.45, 0.25)

PlanarPose = tuple[float, float, float]


class MarkersNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("markers", (), scenario=DEFAULT_SCENARIO)
        layout = layout_of(self.settings)
        solids = (*layout.walls, *layout.obstacles)
        self._obstacles = [_obstacle(index, each) for index, each in enumerate(solids)]
        self._path: list[Point] = []
        self._sources: list[Point] = []
        self._gradient = Vector3()
        self._truth: PoseStamped | None = None
        self._odometry: Odometry | None = None
        self._markers = self.create_publisher(MarkerArray, "markers", 1)
        self.listen(topics.GROUND_TRUTH, PoseStamped, self._on_truth)
        self.listen(topics.SOURCES, PoseArray, self._on_sources)
        self.listen(topics.GRADIENT, Vector3Stamped, self._on_gradient)
        self.every(PERIOD, self._publish_markers)
        if messages.TFMessage is not None:  # without it there is no RViz either
            self._tf = self.create_publisher(messages.TFMessage, "tf", 100)
            self.listen(topics.ODOM, Odometry, self._on_odometry)

    def _on_truth(self, message: PoseStamped) -> None:
        self._truth = message
        here, path = message.pose.position, self._path
        if not path or math.hypot(here.x - path[-1].x, here.y - path[-1].y) >= PATH_SPACING:
            path.append(here)
        if len(path) > MAX_PATH_POINTS:
            del path[1 : MAX_PATH_POINTS // 2 : 2]  # the oldest part grows coarser
        self._publish_transforms()

    def _on_odometry(self, message: Odometry) -> None:
        self._odometry = message
        self._publish_transforms()

    def _on_sources(self, message: PoseArray) -> None:
        self._sources = [
            Point(x=at.position.x, y=at.position.y, z=source.height)
            for at, source in zip(message.poses, self._described_sources(), strict=False)
        ]

    def _described_sources(self) -> Iterator[SourceSettings]:
        """A Gazebo world may have lamps of its own, after those of the settings."""
        main = self.settings.source
        return chain([main], self.settings.sources.values(), repeat(main))

    def _on_gradient(self, message: Vector3Stamped) -> None:
        self._gradient = message.vector

    def _publish_markers(self) -> None:
        if self._truth is None:
            return
        path = _marker("path", Marker.LINE_STRIP, (0.015, 0.0, 0.0), GREEN)
        path.points = [*self._path, self._truth.pose.position]
        sources = _marker("sources", Marker.SPHERE_LIST, (0.2, 0.2, 0.2), YELLOW)
        sources.points = self._sources
        sources.colors = [
            _colour(DIM_YELLOW if each.decoy else YELLOW)
            for each in islice(self._described_sources(), len(self._sources))
        ]
        arrow = self._arrow(messages.planar_pose(self._truth.pose))
        self._markers.publish(MarkerArray(markers=[path, sources, arrow, *self._obstacles]))

    def _arrow(self, pose: PlanarPose) -> Marker:
        """Of one length, since each seeker's gradient has its own scale."""
        arrow = _marker("gradient", Marker.ARROW, (ARROW_LENGTH, 0.03, 0.03), ORANGE)
        ahead, left = self._gradient.x, self._gradient.y
        if 0 < math.hypot(ahead, left) < math.inf:
            set_pose(arrow.pose, pose[0], pose[1], pose[2] + math.atan2(left, ahead))
            arrow.pose.position.z = self.settings.arm.height + 0.05
        else:
            arrow.action = Marker.DELETE
        return arrow

    def _publish_transforms(self) -> None:
        truth, odometry = self._truth, self._odometry
        if truth is None or odometry is None or truth.header.stamp != odometry.header.stamp:
            return
        stamp, reckoned = truth.header.stamp, messages.planar_pose(odometry.pose.pose)
        drift = odom_in_world(messages.planar_pose(truth.pose), reckoned)
        transforms = [
            _transform(stamp, topics.WORLD_FRAME, topics.ODOM_FRAME, drift),
            _transform(stamp, topics.ODOM_FRAME, topics.BASE_FRAME, reckoned),
        ]
        self._tf.publish(messages.TFMessage(transforms=transforms))


def odom_in_world(true: PlanarPose, reckoned: PlanarPose) -> PlanarPose:
    """Where the odometry's frame must be for the reckoned pose to be the true one."""
    (x, y, _), yaw = reckoned, true[2] - reckoned[2]
    cos, sin = math.cos(yaw), math.sin(yaw)
    return true[0] - (x * cos - y * sin), true[1] - (x * sin + y * cos), yaw


def _transform(stamp: Any, parent: str, child: str, pose: PlanarPose) -> TransformStamped:
    message = messages.stamped(TransformStamped(child_frame_id=child), stamp, parent)
    shift, turn = message.transform.translation, message.transform.rotation
    shift.x, shift.y = pose[:2]
    turn.z, turn.w = math.sin(pose[2] / 2), math.cos(pose[2] / 2)
    return message


def _marker(name: str, shape: int, size: Sequence[float], colour: Sequence[float]) -> Marker:
    x, y, z = size
    marker = Marker(ns=name, type=shape, scale=Vector3(x=x, y=y, z=z))
    marker.color = _colour(colour)
    marker.header.frame_id = topics.WORLD_FRAME
    return marker


def _colour(colour: Sequence[float]) -> ColorRGBA:
    red, green, blue = colour
    return ColorRGBA(r=red, g=green, b=blue, a=1.0)


def _obstacle(index: int, obstacle: Obstacle) -> Marker:
    is_round = obstacle.shape == "pillar"
    size = obstacle.length, obstacle.length if is_round else obstacle.width, obstacle.height
    marker = _marker("obstacles", Marker.CYLINDER if is_round else Marker.CUBE, size, GREY)
    marker.id = index
    set_pose(marker.pose, obstacle.x, obstacle.y, math.radians(obstacle.yaw_deg))
    marker.pose.position.z = obstacle.height / 2
    return marker


def main() -> int:
    return run_node(MarkersNode)


if __name__ == "__main__":
    sys.exit(main())
