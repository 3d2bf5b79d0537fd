"""What the lidar sees, placed in the odometry's frame."""

import cmath
import math
from collections import deque

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot.scan import Scan
from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.steering import Point

Points = NDArray[np.float64]

_POSES_KEPT = 128
_FEW_RETURNS = 40
# A slim thing is no wider than this, and has this much space around it, m.
_SLIM, _SPACE = 0.2, 0.15
# A neighbouring return this far round does not belong to the same surface.
_OPEN_ANGLE = math.radians(8.0)
# The beams seldom meet a thin stand, so it is remembered for this long, s.
_MEMORY = 7.0
# A wall is this long at least, is this flat, and gives this many returns.
_WALL_LENGTH, _WALL_THICKNESS, _WALL_RETURNS = 1.6, 0.15, 15
_WALL_TURNS = np.radians(np.arange(-72.0, 73.0, 6.0))


class Surroundings:
    def __init__(self) -> None:
        self.points: Points = np.empty((0, 2))  # of the last scan, in the order of its beams
        self._scan: Scan | None = None
        self._seen: Observation | None = None
        self._is_new = False
        self._poses: deque[tuple[float, float, float, float]] = deque(maxlen=_POSES_KEPT)
        self._slim: list[tuple[Point, float, int]] = []  # where, when last, and how often seen

    @property
    def slim_things(self) -> list[Point]:
        """The centres of things that stand free and are slim, as a lamp's stand is."""
        return [point for point, _, hits in self._slim if hits > 2]

    @property
    def obstacles(self) -> Points:
        """The last scan's returns, and the slim things that it may have missed."""
        return np.vstack([self.points, *self.slim_things])

    def update(self, seen: Observation) -> bool:
        """Call it for every sample. True if the sample brought a new scan."""
        if seen is self._seen:  # a law and its avoidance may share one
            return self._is_new
        self._seen, self._is_new = seen, seen.scan is not None and seen.scan is not self._scan
        last_yaw = self._poses[-1][3] if self._poses else seen.yaw
        yaw = last_yaw + math.remainder(seen.yaw - last_yaw, math.tau)
        self._poses.append((seen.time, seen.x, seen.y, yaw))
        if seen.scan is None or not self._is_new:
            return False
        scan = self._scan = seen.scan
        # Each return is placed by the pose at its own time, since the robot may be turning.
        end = scan.stamp - seen.start_stamp
        if not self._poses[0][0] - 1e-6 <= end:  # from before all the poses, or from another clock
            end = seen.time
        while len(self._poses) > 1 and self._poses[1][0] < min(end, seen.time) - abs(
            scan.sweep_time
        ):
            self._poses.popleft()
        times, *poses = np.array(self._poses).T
        x, y, yaws = (np.interp(end - scan.ages, times, each) for each in poses)
        (ahead, left), cos, sin = scan.points.T, np.cos(yaws), np.sin(yaws)
        self.points = np.column_stack([x + cos * ahead - sin * left, y + sin * ahead + cos * left])
        is_torn = bool(len(yaws)) and abs(yaws[-1] - yaws[0]) > _OPEN_ANGLE / 2
        for centre, hits in _slim_in(self.points, (seen.x, seen.y), is_torn=is_torn):
            self._remember(centre, seen.time, hits)
        self._slim = [
            (point, time, hits)
            for point, time, hits in self._slim
            if time == seen.time or (seen.time - time < _MEMORY and not self._is_bulky(point))
        ]
        return True

    def wall_distance(self, here: Point, direction: float) -> float:
        """How far it is to a wall: a long, straight surface that nothing was seen behind."""
        if not len(self.points):
            return math.inf
        turns = _WALL_TURNS
        normals = np.array([np.cos(direction + turns), np.sin(direction + turns)])
        around = self.points - here
        depth, along = around @ normals, around @ (normals[::-1] * [[-1.0], [1.0]])
        deepest = depth.max(axis=0)
        on_wall = depth > deepest - _WALL_THICKNESS
        ends = np.where(on_wall, along, -np.inf).max(0), np.where(on_wall, along, np.inf).min(0)
        is_wall = (ends[0] - ends[1] > _WALL_LENGTH) & (deepest > 0.0)
        is_wall &= on_wall.sum(axis=0) > _WALL_RETURNS
        return float((deepest / np.cos(turns))[is_wall].min(initial=np.inf))

    def gap_to(self, place: Point, here: Point) -> float:
        """From here to the nearest return from whatever stands at the place."""
        body = self.points[np.hypot(*(self.points - place).T) < _SLIM]
        return float(np.hypot(*(body - here).T).min(initial=np.inf))

    def _is_bulky(self, point: Point) -> bool:
        """Whether the last scan has returns round it that are too far out for a slim thing's."""
        gaps = np.hypot(*(self.points - point).T)
        return bool(np.count_nonzero((gaps > 0.6 * _SLIM) & (gaps < _SLIM + _SPACE)) > 1)

    def _remember(self, centre: Point, time: float, hits: int) -> None:
        for index, (point, _, before) in enumerate(self._slim):
            if math.dist(point, centre) < _SLIM + _SPACE:
                midway = (point[0] + centre[0]) / 2, (point[1] + centre[1]) / 2
                self._slim[index] = midway, time, before + hits
                return
        self._slim.append((centre, time, hits))


def _slim_in(points: Points, here: Point, *, is_torn: bool) -> list[tuple[Point, int]]:
    """The centre of each slim run of returns that is in front of its neighbours, and its hits.

    A scan taken while turning is torn: its two ends do not meet, so what lies there is cut short.
    """
    places: list[complex] = ((points[:, 0] - here[0]) + 1j * (points[:, 1] - here[1])).tolist()
    total = len(places)
    ends = [
        index for index in range(total) if abs(places[index] - places[index + 1 - total]) > _SPACE
    ]
    ends = ends or [total - 1][:total]
    # A wall that fades out at the limit of the lidar's range looks slim too.
    farthest = max(map(abs, places)) - 0.15 if total > _FEW_RETURNS // 3 else math.inf
    found = []
    for before, last in zip([end - total for end in ends[-1:]] + ends, ends, strict=False):
        first, final, count = places[before + 1], places[last], last - before
        width, sides = (
            abs(final - first),
            ((first, places[before]), (final, places[last + 1 - total])),
        )
        if (
            width > _SLIM
            or abs(first) > farthest
            or (is_torn and (before < 0 or last + 1 == total))
        ):
            continue
        if count == total <= _FEW_RETURNS or all(_stands_clear(*side) for side in sides):
            centre = sum(places[index] for index in range(before + 1, last + 1)) / count
            centre *= 1.0 + 0.4 * width / abs(centre)  # only its near side shows
            found.append(((here[0] + centre.real, here[1] + centre.imag), min(count, 2)))
    return found


def _stands_clear(edge: complex, neighbour: complex) -> bool:
    return abs(neighbour) > abs(edge) + _SPACE or abs(cmath.phase(neighbour / edge)) > _OPEN_ANGLE
