"""The way round what the lidar sees: pick a side, and keep to it until the way is free.

The deviation from the goal's direction is never wrapped, and shrinks only through free directions.
So the robot follows a wall out of a dead end, rather than turning back into it. It needs no map.
"""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.seekers.steering import wrapped

_DIRECTIONS = 72
_STEP = math.tau / _DIRECTIONS
_OFFSETS = _STEP * np.arange(_DIRECTIONS)
# A direction is free if it leads this much further than the nearest thing allows, m.
_FREE_RUN = 0.35
# A side is judged by how soon it leads this far past what blocks the way, m.
_SIDE_RUN = 0.9
# A narrow opening can move this many directions toward the goal between two scans.
_SLIP = 4
# A dead end turns the robot by half a circle. Much more, and it is following the room's wall.
_WRONG_SIDE = math.radians(245.0)
_LEADING_AWAY = math.radians(135.0)
# The other side is then kept for this many scans of detour.
_SECOND_TRY_SCANS = 25
_NEW_GOAL = math.radians(60.0)

Points = NDArray[np.float64]


def free_runs(points: Points, directions: NDArray[np.float64], radius: float) -> Points:
    """How far a disc at the origin can go in each direction before it meets a point."""
    cos, sin = np.cos(directions)[:, None], np.sin(directions)[:, None]
    along = cos * points[:, 0] + sin * points[:, 1]
    room = radius**2 - (cos * points[:, 1] - sin * points[:, 0]) ** 2
    runs = np.where((room > 0.0) & (along > 0.0), along - np.sqrt(np.abs(room)), np.inf)
    nearest: Points = runs.min(axis=1, initial=np.inf)
    return nearest


class Detour:
    def __init__(self, radius: float, look_ahead: float) -> None:
        self._radius, self._look_ahead = radius, look_ahead
        self._side = 0  # 1 passes on the left, -1 on the right, 0 is no detour
        self._deviation = self._goal_direction = 0.0
        self._most_deviation = _WRONG_SIDE
        self._forced_side = self._forced_scans = 0

    def plan(self, points: Points, direction: float, distance: float) -> tuple[float, float] | None:
        """The direction to drive in and its free run, or None if the goal's own will do.

        `points` are from the robot's centre, along axes that do not turn with it.
        """
        goal_turn, self._goal_direction = wrapped(direction - self._goal_direction), direction
        if abs(goal_turn) > _NEW_GOAL:
            self._end()
        direct = float(free_runs(points, np.array([direction]), self._radius)[0])
        ranges = np.hypot(points[:, 0], points[:, 1])
        clearance = max(float(ranges.min(initial=np.inf)) - self._radius, 0.0)
        needed = min(clearance + _FREE_RUN, self._look_ahead)
        # It takes a little more to begin a detour than to go on with one, so noise cannot flicker.
        if direct >= (distance if self._side else min(distance - 0.1, 0.8 * needed)):
            self._end()
            return None

        horizon = needed if self._side else direct + _SIDE_RUN
        near = points[ranges < max(horizon, needed) + self._radius]
        runs = free_runs(near, direction + _OFFSETS, self._radius)
        if self._side:
            self._deviation -= self._side * goal_turn
        else:
            self._side = self._forced_side if self._forced_scans else _better_side(runs, horizon)
            self._deviation = 0.0
        return self._follow(runs, min(needed, float(runs.max())))

    def _follow(self, runs: Points, needed: float) -> tuple[float, float] | None:
        side, is_free = self._side, (runs >= needed).tolist()
        steps = max(round(self._deviation / _STEP) - _SLIP, 0)
        while not is_free[side * steps % _DIRECTIONS]:
            steps += 1
        while steps and is_free[side * (steps - 1) % _DIRECTIONS]:
            steps -= 1
        self._deviation = steps * _STEP
        self._forced_scans = max(self._forced_scans - 1, 0)
        if not steps and needed >= _FREE_RUN:
            self._end()
            return None
        if self._deviation > self._most_deviation:
            self._most_deviation += math.pi / 2
            self._end()
        run = float(runs[side * steps % _DIRECTIONS])
        return self._goal_direction + side * self._deviation, run

    def _end(self) -> None:
        """A detour that ends while leading away from the goal got nowhere. Try the other side."""
        if self._side and self._deviation > _LEADING_AWAY:
            self._forced_side, self._forced_scans = -self._side, _SECOND_TRY_SCANS
        self._side = 0


def _better_side(runs: Points, horizon: float) -> int:
    is_open = runs >= min(horizon, runs.max())
    return 1 if np.argmax(is_open[1:]) <= np.argmax(is_open[:0:-1]) else -1
