"""Where to go to see more of the room: to a slim thing, along a hint, or else to open floor."""

import math

import numpy as np

from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.detour import free_runs
from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import Point, point_at, seen_from
from esc_seeker.seekers.surroundings import Surroundings

_FRESH, _STRIDE, _HALF_WIDTH, _LEASH = 0.65, 1.5, 0.3, 1.8  # m
_TURNS = math.tau / 24 * np.arange(-11, 13)


class Search:
    def __init__(self, around: Surroundings) -> None:
        self._around, self._trail, self._until = around, np.empty(0, complex), 0.0
        self._place: Point | None = None

    def visit(self, place: Point) -> None:
        if self._novelty(place) > _FRESH / 4:
            self._trail = np.append(self._trail, complex(*place))

    def slim_thing(self, now: Observation) -> Point | None:
        """Of those that it has not been to, the one that takes the least driving and turning."""
        fresh = (each for each in self._around.slim_things if self._novelty(each) > _FRESH)
        return min(fresh, key=lambda at: np.abs(seen_from(now, at)) @ (0.3, 1.0), default=None)

    def next_place(self, now: Observation, fit: Sighting) -> Point | None:
        """It keeps to a place until it is there, or gives that up. None when no place is left."""
        if self._place and now.time > self._until:
            self.visit(self._place)
        old = self._place if self._place and self._novelty(self._place) > _FRESH else None
        hint = point_at((now.x, now.y), fit.bearing, min(fit.distance, fit.wall - 0.8, _STRIDE))
        is_good = fit.is_hint and fit.is_new and self._novelty(hint, 1.0 + fit.is_clear) > _FRESH
        is_good = is_good and (not old or abs(seen_from(now, hint)[0]) < 1.2)
        self._place = self.slim_thing(now) or (hint if is_good else old or self._open_floor(now))
        if self._place and not (old and math.dist(self._place, old) < _FRESH):
            self._until = now.time + 2.0 + 10.0 * seen_from(now, self._place)[1]
        return self._place

    def _novelty(self, place: Point, leashes: float = math.inf) -> float:
        """How far it is from the trail. Where the lidar sees nothing, a leash bounds the search."""
        gaps = abs(self._trail - complex(*place))
        is_astray = not len(self._around.points) and (gaps[:1] > leashes * _LEASH).any()
        return 0.0 if is_astray else float(gaps.min(initial=_STRIDE))

    def _open_floor(self, now: Observation) -> Point | None:
        """Far from the trail, soon reached, and best past the edge of what may hide the source."""
        runs = free_runs(self._around.points - (now.x, now.y), now.yaw + _TURNS, _HALF_WIDTH)
        runs, worths = np.clip(runs - 0.4, 0.0, 2.0 * _STRIDE), {}
        edges = np.minimum(runs - np.minimum(np.roll(runs, 2), np.roll(runs, -2)), 2.0)
        for turn, run, edge in zip(_TURNS, runs, edges, strict=True):
            for way in {run, min(run, _STRIDE)}:
                place = point_at((now.x, now.y), now.yaw + turn, way)
                if (novelty := self._novelty(place, 1.0)) > 0.3:
                    worths[place] = novelty + 0.6 * edge - 0.15 * way - 0.12 * abs(turn)
        return max(worths, key=worths.__getitem__, default=None)
