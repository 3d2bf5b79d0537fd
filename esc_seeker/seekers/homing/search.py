"""Looking for a source that does not show: turn on the spot, then look behind things."""

import math

from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.homing.lookouts import lookouts_of
from esc_seeker.seekers.steering import Point

_NEAR_ENOUGH = 0.25
# A lookout is worth a visit if it is this far from the trail, which has a point every step.
_FRESH, _TRAIL_STEP = 0.6, 0.3
# A lookout may lie inside something. It is given up after this many times the straight drive.
_DETOUR_ALLOWANCE = 2.0


class Search:
    def __init__(self, start: float, *, look_time: float, patience: float, speed: float) -> None:
        self.start = start
        self.lookout: Point | None = None  # where to drive; None is to turn on the spot
        self.is_exhausted = False
        self._look_time, self._patience, self._speed = look_time, patience, speed
        self._deadline = start + look_time
        self._visited: list[Point] = []
        self._waiting: list[Point] = []

    def update(self, observation: Observation) -> None:
        now, here = observation.time, (observation.x, observation.y)
        if not self._visited or math.dist(here, self._visited[-1]) > _TRAIL_STEP:
            self._visited.append(here)
        if self.lookout is not None:
            if now >= self._deadline or math.dist(here, self.lookout) < _NEAR_ENOUGH:
                self._visited += [self.lookout, here]
                self.lookout, self._deadline = None, now + self._look_time
        elif now >= self._deadline:
            self.lookout = self._next_lookout(observation)
            self._deadline = now + self._look_time
            if self.lookout is None:
                self.is_exhausted = now - self.start >= self._patience
            else:
                self._deadline += _DETOUR_ALLOWANCE * math.dist(here, self.lookout) / self._speed

    def _next_lookout(self, observation: Observation) -> Point | None:
        """The source hides behind something that showed from the start, so those edges go first."""
        here = observation.x, observation.y
        self._waiting = self._fresh(self._waiting) or self._fresh(lookouts_of(observation))
        return min(self._waiting, key=lambda each: math.dist(each, here), default=None)

    def _fresh(self, places: list[Point]) -> list[Point]:
        return [new for new in places if all(math.dist(new, old) > _FRESH for old in self._visited)]
