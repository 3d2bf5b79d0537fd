"""Where the lidar sits on the robot, by the settings or by the static transforms."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot import burger
from esc_seeker.robot.scan import Scan
from esc_seeker.settings.control import GuardSettings

_BASE_FRAMES = ("base_footprint", "base_link")
_SAME_PLACE, _SAME_YAW = 0.01, math.radians(2)


@dataclass(frozen=True)
class LidarMount:
    """By default, the stock one."""

    x: float = burger.LIDAR_X
    y: float = 0.0
    yaw: float = 0.0
    upside_down: bool = False

    @classmethod
    def from_settings(cls, guard: GuardSettings) -> "LidarMount":
        yaw = math.radians(guard.lidar_yaw_deg)
        return cls(guard.lidar_x, guard.lidar_y, yaw, guard.lidar_upside_down)

    def placed(self, scan: Scan) -> Scan:
        """The scan with its angles counted anticlockwise from the robot's front."""
        if self == STOCK_MOUNT:
            return scan
        first, step = scan.angle_min, scan.angle_increment
        if not self.upside_down:
            return replace(scan, angle_min=self.yaw + first, origin=(self.x, self.y))
        last = first + step * (len(scan.ranges) - 1)
        ranges = scan.ranges[::-1].copy()
        return Scan(scan.stamp, self.yaw - last, step, ranges, -scan.sweep_time, (self.x, self.y))

    def is_near(self, other: "LidarMount") -> bool:
        return (
            math.hypot(self.x - other.x, self.y - other.y) < _SAME_PLACE
            and abs(math.remainder(self.yaw - other.yaw, math.tau)) < _SAME_YAW
            and self.upside_down == other.upside_down
        )

    def __str__(self) -> str:
        return (
            f"{self.x:.3f} m ahead, {self.y:.3f} m to the left, turned by"
            f" {math.degrees(self.yaw):.0f}°{', upside down' if self.upside_down else ''}"
        )


STOCK_MOUNT = LidarMount()


@dataclass(frozen=True)
class Transform:
    """As in TF: the child frame's place and quaternion (x, y, z, w) in its parent."""

    parent: str
    child: str
    place: tuple[float, float, float]
    rotation: tuple[float, float, float, float]

    def matrix(self) -> NDArray[np.float64]:
        x, y, z, w = np.divide(self.rotation, math.hypot(*self.rotation))
        cross = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
        matrix = np.eye(4)
        matrix[:3, :3] += 2.0 * (w * cross + cross @ cross)
        matrix[:3, 3] = self.place
        return matrix


class StaticFrames:
    def __init__(self) -> None:
        self._by_child: dict[str, Transform] = {}

    def add(self, transform: Transform) -> None:
        size = math.hypot(*transform.rotation)
        if math.isfinite(sum(transform.place)) and 0.0 < size < math.inf:
            self._by_child[transform.child.lstrip("/")] = transform

    def mount_of(self, frame: str) -> LidarMount | None:
        """None unless the transforms lead from this frame up to the robot's base."""
        pose, frame = np.eye(4), frame.lstrip("/")
        for _ in range(len(self._by_child) + 1):  # the transforms may run in a circle
            if frame.rpartition("/")[2] in _BASE_FRAMES:
                yaw = math.atan2(pose[1, 0], pose[0, 0])
                return LidarMount(float(pose[0, 3]), float(pose[1, 3]), yaw, bool(pose[2, 2] < 0))
            if frame not in self._by_child:
                break
            transform = self._by_child[frame]
            pose, frame = transform.matrix() @ pose, transform.parent.lstrip("/")
        return None
