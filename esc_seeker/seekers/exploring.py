"""Where to go next, to see more of a room. It knows the lidar and the trail, but no signal."""

import math

import numpy as np

from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.detour import free_runs
from esc_seeker.seekers.steering import Point, point_at, seen_from
from esc_seeker.seekers.surroundings import Points, Surroundings

_SECTORS = 72
# An edge is where the range jumps by this much, m, and where 1 / range bends by this much, 1/m.
_JUMP, _BEND = 0.6, 0.07
_FARTHEST_EDGE = 2.5  # far walls make false ones as they fade out
# A lookout stands this far past an edge and beside it, m.
_PAST, _BESIDE = 0.3, 0.5
# A place is fresh if it is this far from the trail, which has a point every step, m.
_FRESH, _TRAIL_STEP = 0.6, 0.3
_STRIDE, _HALF_WIDTH, _ROOM_TO_TURN = 1.5, 0.3, 0.4
_UNSEEN = 0.9  # open floor is worth a drive if it is this far from the trail, m
_LEASH, _LONG_LEASH = 1.8, 4.0
_TURNS = math.tau / 12 * np.arange(-5, 7)
# A place may be out of reach, so it is given up after this long, and this long for each metre, s.
_ALLOWANCE, _ALLOWANCE_PER_METRE = 2.0, 10.0
_NEAR_ENOUGH = {"thing": 0.72, "lookout": 0.25, "hint": 0.5, "floor": 0.5}  # m
_HINT_TIME, _AHEAD = 3.0, 1.2


class Explorer:
    def __init__(self, around: Surroundings, *, has_shadows: bool) -> None:
        self._around, self._has_shadows = around, has_shadows
        self.forget()

    def forget(self) -> None:
        self.is_at_lookout = False  # it has just come to a place from which to look round
        self._trail: list[Point] = []
        self._lookouts: list[Point] = []
        self._open_floor = np.empty(0, dtype=complex)
        self._place: Point | None = None
        self._kind, self._until = "", 0.0

    def visit(self, place: Point) -> None:
        if not self._trail or math.dist(place, self._trail[-1]) > _TRAIL_STEP:
            self._trail.append(place)

    def is_fresh(self, place: Point) -> bool:
        return all(math.dist(place, old) > _FRESH for old in self._trail)

    def slim_thing(self, now: Observation) -> Point | None:
        """The one that is quickest to reach, of those that it has not been to."""

        def effort(thing: Point) -> float:
            angle, distance = seen_from(now, thing)
            return distance + 0.3 * abs(angle)

        return min(filter(self.is_fresh, self._around.slim_things), key=effort, default=None)

    def next_place(self, now: Observation, hint: Point | None, *, is_firm: bool) -> Point | None:
        """A slim thing, a firm hint, a look behind an obstacle, any hint, or else open floor.

        It keeps to a place until it is there. None means that no fresh place is left.
        """
        here, old, kind = (now.x, now.y), self._place, self._kind
        self.visit(here)
        if hint and not self._is_on_leash(hint, _LONG_LEASH if is_firm else _LEASH):
            hint = None
        is_done = old is not None and (
            math.dist(here, old) < _NEAR_ENOUGH[kind] or now.time > self._until
        )
        self.is_at_lookout = is_done and kind in ("lookout", "thing")
        if old and is_done and kind != "hint":
            self.visit(old)
        if is_done or kind == "thing":
            self._place = None
        if thing := self.slim_thing(now):
            is_same = old is not None and kind == "thing" and math.dist(thing, old) < _FRESH
            self._place = thing if is_same else self._choose("thing", thing, now)
        elif self._place is None:
            lookout = self._lookout(here) if self._has_shadows and not (hint and is_firm) else None
            kind = "lookout" if lookout else "hint" if hint else "floor"
            self._place = self._choose(kind, lookout or hint or self._stride(here, now.yaw), now)
        elif hint and kind != "lookout" and abs(seen_from(now, hint)[0]) < _AHEAD:
            self._place = self._choose("hint", hint, now)
        return self._place

    def _is_on_leash(self, place: Point, length: float) -> bool:
        """With nothing in sight to bound the search, it stays near its start."""
        return bool(len(self._around.points)) or math.dist(place, self._trail[0]) < length

    def _choose(self, kind: str, place: Point | None, now: Observation) -> Point | None:
        allowed = _ALLOWANCE + _ALLOWANCE_PER_METRE * (seen_from(now, place)[1] if place else 0.0)
        self._kind, self._until = kind, now.time + (_HINT_TIME if kind == "hint" else allowed)
        return place

    def _lookout(self, here: Point) -> Point | None:
        # What is hidden lies behind something that showed from the start, so those edges go first.
        self._lookouts = [*filter(self.is_fresh, self._lookouts)] or [
            *filter(self.is_fresh, _past_edges(here, self._around.points - here))
        ]
        return min(self._lookouts, key=lambda each: math.dist(each, here), default=None)

    def _stride(self, here: Point, yaw: float) -> Point | None:
        """Of all the open floor seen so far, a place that is near, but far from the trail."""
        obstacles, origin = self._around.points, complex(*here)
        runs = free_runs(obstacles - here, yaw + _TURNS, _HALF_WIDTH) - _ROOM_TO_TURN
        reach = np.clip(runs, 0.0, [[_STRIDE], [2.0 * _STRIDE]])
        new = (origin + reach * np.exp(1j * (yaw + _TURNS))).ravel()
        trail = np.array([complex(*each) for each in self._trail])
        new = new[[self._is_on_leash((each.real, each.imag), _LEASH) for each in new]]
        places = np.concatenate([self._open_floor[-200:], new])
        novelty = np.abs(places[:, None] - trail).min(axis=1)
        self._open_floor, novelty = places[novelty > _UNSEEN], novelty[novelty > _UNSEEN]
        if not len(novelty):
            return None
        way = (self._open_floor - origin) * np.exp(-1j * yaw)
        worth = np.minimum(novelty, _STRIDE) - 0.15 * np.abs(way) - 0.08 * np.abs(np.angle(way))
        best = complex(self._open_floor[worth.argmax()])
        return best.real, best.imag


def _past_edges(here: Point, around: Points) -> list[Point]:
    width = math.tau / _SECTORS
    nearest = np.full(_SECTORS, np.inf)
    sectors = np.floor(np.arctan2(around[:, 1], around[:, 0]) / width).astype(int) % _SECTORS
    np.minimum.at(nearest, sectors, np.hypot(*around.T))
    # One empty sector is a few lost beams.
    beside = np.maximum(np.roll(nearest, 1), np.roll(nearest, -1))
    nearest = np.where(np.isinf(nearest), beside, nearest)
    # A straight wall seen at a slant makes jumps too, but no bend.
    bends = 2.0 / nearest - 1.0 / np.roll(nearest, 1) - 1.0 / np.roll(nearest, -1) > _BEND
    lookouts = []
    for side in (1, -1):
        is_edge = bends & (nearest < _FARTHEST_EDGE) & (np.roll(nearest, -side) > nearest + _JUMP)
        for sector in np.flatnonzero(is_edge).tolist():
            direction = (sector + 0.5) * width
            past = point_at(here, direction, float(nearest[sector]) + _PAST)
            lookouts.append(point_at(past, direction + side * math.pi / 2, _BESIDE))
    return lookouts
