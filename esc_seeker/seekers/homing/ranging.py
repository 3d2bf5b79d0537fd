"""How far off a source of unknown strength is, from how fast it grows as the robot closes in.

A sighting's faintness is nearly a straight line in the distance driven toward the source, and
reaches zero there. So a line through the last few sightings tells how far is left.
"""

import math
from dataclasses import dataclass

from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import wrapped

FARTHEST = 4.0
# The line goes through this many sightings, each at least this far from the one before it, m.
_KEPT, _LEAST_STEP = 5, 0.05
# Nearer than this, the peak falls between samples and the sensor may saturate: errors grow fast.
_NEAR, _NEAR_POWER = 0.4, 2.0
_NEAR_ERROR = 0.08
_BLUR = 0.22
# Sightings that are so many σ off the line are of a half-hidden, moved or changed source.
_SURPRISE = 4.0
_REMEMBERED_RISE_ERROR = 0.1
# The line is trusted when three sightings agree, and the faintness has changed by this share.
_TRUSTED_CHANGE = 0.15
# The source may be nearer by this share of its distance.
_TRUSTED_DOUBT, _UNTRUSTED_DOUBT = 0.2, 0.3


@dataclass(frozen=True)
class Range:
    distance: float  # from the sensor, at the last sighting
    doubt: float
    is_trusted: bool


@dataclass(frozen=True)
class _Mark:
    closed: float  # driven toward the source so far
    faintness: float
    error: float  # σ of the faintness


class Ranging:
    def __init__(self) -> None:
        self.last: Sighting | None = None
        self.range: Range | None = None
        self._marks: list[_Mark] = []
        self._closed = self._rise = 0.0
        self._remembered_rise = 0.0

    def remember(self) -> None:
        """The source's strength is now known, so faintness alone tells if it moves."""
        self._remembered_rise = self._remembered_rise or self._rise
        self._marks.clear()

    def add(self, sighting: Sighting) -> None:
        last, self.last = self.last or sighting, sighting
        toward = last.direction + wrapped(sighting.direction - last.direction) / 2
        self._closed += (sighting.place[0] - last.place[0]) * math.cos(toward)
        self._closed += (sighting.place[1] - last.place[1]) * math.sin(toward)
        if self._marks and abs(self._closed - self._marks[-1].closed) < _LEAST_STEP:
            self._marks.pop()
        marks = [*self._marks[1 - _KEPT :], self._mark(sighting)]
        while True:
            faintness, rise, worst_miss = self._fit(marks)
            if worst_miss <= _SURPRISE or len(marks) == 1:
                break
            del marks[0]
        self._marks, self._rise = marks, rise
        if rise <= 0.0:
            self.range = None
            return
        distance = min(max(faintness / rise - _BLUR, 0.0), FARTHEST)
        # The oldest is left out: one that was half hidden would make a steep line by itself.
        is_trusted = bool(self._remembered_rise) or any(
            marks[-1].faintness < (1.0 - _TRUSTED_CHANGE) * mark.faintness for mark in marks[1:]
        )
        doubt = distance * (_TRUSTED_DOUBT if is_trusted else _UNTRUSTED_DOUBT)
        self.range = Range(distance, doubt, is_trusted)

    def _mark(self, sighting: Sighting) -> _Mark:
        faintness, error = sighting.faintness, sighting.error
        if self.range is not None and self.range.is_trusted and self._marks:
            # By the forecast, not by the sighting itself, or high ones would weigh less.
            forecast = self.range.distance - (self._closed - self._marks[-1].closed)
            error = math.hypot(error, _NEAR_ERROR * (_NEAR / max(forecast, _NEAR)) ** _NEAR_POWER)
        return _Mark(self._closed, faintness, faintness * error)

    def _fit(self, marks: list[_Mark]) -> tuple[float, float, float]:
        """The faintness here, its rise per metre of distance, and the worst miss in σ."""
        weights = [mark.error**-2 for mark in marks]
        pairs = list(zip(weights, marks, strict=True))
        closed = sum(weight * mark.closed for weight, mark in pairs) / sum(weights)
        level = sum(weight * mark.faintness for weight, mark in pairs) / sum(weights)
        spread = sum(weight * (mark.closed - closed) ** 2 for weight, mark in pairs)
        fall = sum(weight * (closed - mark.closed) * mark.faintness for weight, mark in pairs)
        if self._remembered_rise:
            certainty = (_REMEMBERED_RISE_ERROR * self._remembered_rise) ** -2
            spread, fall = spread + certainty, fall + certainty * self._remembered_rise
        elif len(marks) == 1:
            return level, 0.0, 0.0
        rise = fall / spread
        misses = (abs(level + rise * (closed - m.closed) - m.faintness) / m.error for m in marks)
        return level + rise * (closed - self._closed), rise, max(misses)
