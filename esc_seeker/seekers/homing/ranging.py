"""How far off a source of unknown strength is, from how fast it grows as the robot closes in.

A sighting's faintness is nearly a straight line in the distance driven toward the source, and
would reach zero just behind it. So a line through the last sightings tells how far is left.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import wrapped

FARTHEST = 4.0
# The contrast is a mean over an angle, and stays finite at the source: the line ends behind it, m.
_BEHIND = 0.31
# The line spans at most so many sightings and metres. Each is a little way on from the last, m.
_MOST_MARKS, _SPAN, _LEAST_STEP = 12, 1.8, 0.05
# Close up the line bends. Its error is this share at this distance, and falls with the square.
_NEAR_ERROR, _NEAR = 0.06, 0.4
# The oldest sighting is dropped, as of a half-hidden, moved or changed source, while any is this
# many σ off the line, or while it alone makes the line this many times steeper.
_SURPRISE, _MOST_LEVERAGE = 4.0, 1.3
_REMEMBERED_RISE_ERROR = 0.1
# The line is trusted once the faintness has fallen by this share, and by 3σ.
_TRUSTED_FALL = 0.12
# The source may be nearer by this share of its distance. Errors beyond a clean sighting's add.
_TRUSTED_DOUBT, _UNTRUSTED_DOUBT, _MOST_DOUBT = 0.2, 0.3, 0.6
_CLEAN_ERROR, _DOUBT_PER_ERROR = 0.02, 25.0
# A sighting this noisy and this close is of a saturated sensor, which only ever reads too far.
_SATURATED_ERROR, _SATURATED_WITHIN = 0.03, 0.35


@dataclass(frozen=True)
class Range:
    distance: float  # from the sensor, at the last sighting
    doubt: float  # it may be this much nearer
    is_trusted: bool


@dataclass(frozen=True)
class _Mark:
    closed: float  # driven toward the source so far
    faintness: float
    error: float  # σ of the faintness


@dataclass(frozen=True)
class _Line:
    faintness: float  # at the last mark
    rise: float  # for each metre of distance
    worst_miss: float  # in σ


class Ranging:
    def __init__(self) -> None:
        self.last: Sighting | None = None
        self.range: Range | None = None
        self._marks: list[_Mark] = []
        self._closed = self._rise = self._remembered_rise = 0.0

    def remember(self) -> None:
        """The source's strength is now known, so faintness alone will tell if it moves."""
        self._remembered_rise = self._remembered_rise or self._rise
        self._marks.clear()

    def add(self, sighting: Sighting) -> None:
        last, self.last = self.last or sighting, sighting
        toward = last.direction + wrapped(sighting.direction - last.direction) / 2
        step = (sighting.place[0] - last.place[0]) * math.cos(toward)
        step += (sighting.place[1] - last.place[1]) * math.sin(toward)
        self._closed += step
        forecast = self.range.distance - step if self.range and self.range.is_trusted else math.inf
        error = math.hypot(sighting.error, _NEAR_ERROR * (_NEAR / max(forecast, _NEAR)) ** 2)
        line = self._extend(_Mark(self._closed, sighting.faintness, sighting.faintness * error))
        self._rise = line.rise
        if line.rise <= 0.0:
            self.range = None
            return
        distance = line.faintness / line.rise - _BEHIND
        is_noisy = max(sighting.error, last.error) > _SATURATED_ERROR
        if is_noisy and forecast < _SATURATED_WITHIN and not self._remembered_rise:
            distance = min(distance, forecast)
        distance = min(max(distance, 0.0), FARTHEST)
        is_trusted = bool(self._remembered_rise) or _has_fallen(self._marks)
        doubt = _TRUSTED_DOUBT if is_trusted else _UNTRUSTED_DOUBT
        doubt += _DOUBT_PER_ERROR * max(min(sighting.error, last.error) - _CLEAN_ERROR, 0.0)
        self.range = Range(distance, distance * min(doubt, _MOST_DOUBT), is_trusted)

    def _extend(self, mark: _Mark) -> _Line:
        marks = [old for old in self._marks[1 - _MOST_MARKS :] if mark.closed - old.closed < _SPAN]
        if marks and abs(mark.closed - marks[-1].closed) < _LEAST_STEP:
            marks.pop()
        self._marks = marks = [*marks, mark]
        line = _fit(marks, self._remembered_rise)
        while len(marks) > 1:
            without_oldest = _fit(marks[1:], self._remembered_rise)
            leans_on_it = len(marks) > 3 and line.rise > _MOST_LEVERAGE * without_oldest.rise
            if line.worst_miss <= _SURPRISE and not leans_on_it:
                break
            del marks[0]
            line = without_oldest
        return line


def _has_fallen(marks: Sequence[_Mark]) -> bool:
    """The oldest is left out: if it was half hidden, it would make a steep line by itself."""
    last = marks[-1]
    return any(
        mark.faintness - last.faintness
        > max(_TRUSTED_FALL * mark.faintness, 3.0 * math.hypot(mark.error, last.error))
        for mark in marks[1:]
    )


def _fit(marks: Sequence[_Mark], known_rise: float) -> _Line:
    """Weighted least squares. A known rise counts as one more measurement."""
    weighted = [(mark.error**-2, mark) for mark in marks]
    total = sum(weight for weight, _ in weighted)
    closed = sum(weight * mark.closed for weight, mark in weighted) / total
    faintness = sum(weight * mark.faintness for weight, mark in weighted) / total
    spread = sum(weight * (closed - mark.closed) ** 2 for weight, mark in weighted)
    fall = sum(weight * (closed - mark.closed) * mark.faintness for weight, mark in weighted)
    if known_rise:
        certainty = (_REMEMBERED_RISE_ERROR * known_rise) ** -2
        spread, fall = spread + certainty, fall + certainty * known_rise
    elif len(marks) == 1 or not spread:
        return _Line(faintness, 0.0, 0.0)
    rise = fall / spread
    on_line = [faintness + rise * (closed - mark.closed) for mark in marks]
    misses = (
        abs(at - mark.faintness) / mark.error for at, mark in zip(on_line, marks, strict=True)
    )
    return _Line(on_line[-1], rise, max(misses))
