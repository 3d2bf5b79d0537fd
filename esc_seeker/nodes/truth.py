"""What only a simulator knows, published for scoring and display."""

from typing import Any

from geometry_msgs.msg import Pose, PoseArray, PoseStamped
from std_msgs.msg import Bool

from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode
from esc_seeker.robot import topics
from esc_seeker.runs.pose_fields import set_pose
from esc_seeker.runs.trace import Positions
from esc_seeker.sim.body import Body


class TruthPublisher:
    def __init__(self, node: SettingsNode) -> None:
        self._poses = node.advertise(topics.GROUND_TRUTH, PoseStamped)
        self._sources = node.advertise(topics.SOURCES, PoseArray)
        self._collisions = node.advertise(topics.COLLIDED, Bool)
        self._last_sources: Positions | None = None
        self._last_collided: bool | None = None

    def publish(self, stamp: Any, body: Body) -> None:
        if body.sources != self._last_sources:
            self._last_sources = body.sources
            sources = PoseArray(poses=[Pose() for _ in body.sources])
            for pose, (x, y) in zip(sources.poses, body.sources, strict=True):
                set_pose(pose, x, y)
            self._sources.publish(messages.stamped(sources, stamp, topics.WORLD_FRAME))
        message = messages.stamped(PoseStamped(), stamp, topics.WORLD_FRAME)
        set_pose(message.pose, body.x, body.y, body.yaw)
        self._poses.publish(message)

    def publish_collided(self, collided: bool) -> None:
        if collided != self._last_collided:
            self._last_collided = collided
            self._collisions.publish(Bool(data=bool(collided)))
