"""How far off the source is, from the sightings of a directional sensor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from esc_seeker.seekers.homing.fix import FARTHEST
from esc_seeker.seekers.homing.growth import Growth, Mark, fit_growth
from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import wrapped

_NEAREST = 0.02
# See fit_growth: metres for each radian of the flanks that a sighting spans.
_BEHIND_PER_FLANK = 0.3
# The curve spans at most so many sightings, and so many metres.
_MOST_MARKS, _SPAN = 12, 1.8
# Close up no curve fits well. The error is this share at this distance, and falls as the square.
_NEAR_ERROR, _NEAR = 0.06, 0.4
# The oldest sighting is dropped, as of a half-hidden, moved or changed source, while any is this
# many σ off the curve, or while the oldest alone brings the source this much nearer, as a share.
_SURPRISE, _MOST_LEVERAGE = 4.0, 0.25
# A curve is trusted once the faintness has fallen by this share, and by 3σ.
_TRUSTED_FALL = 0.12
# The source may be nearer by this share of its distance. Errors beyond a clean sighting's add.
_TRUSTED_DOUBT, _UNTRUSTED_DOUBT, _MOST_DOUBT = 0.2, 0.3, 0.6
_CLEAN_ERROR, _DOUBT_PER_ERROR = 0.02, 25.0
# A sighting this noisy and this close is of a saturated sensor, which only ever reads too far.
_SATURATED_ERROR, _SATURATED_WITHIN = 0.03, 0.35
# It is another source, or a changed one, after a jump in direction or, once held, in ln faintness.
_OTHER_DIRECTION, _OTHER_FAINTNESS = math.radians(40.0), 0.35
# A held curve is let go when the source is this far off, m.
_HELD_WITHIN = 1.5
# After it is first held, this many more sightings may still show that the source moves.
_PROBATION = 4


@dataclass(frozen=True)
class Range:
    distance: float  # from the sensor, at the last sighting
    doubt: float  # it may be this much nearer
    is_trusted: bool


class Ranging:
    def __init__(self, flank: float) -> None:
        self.last: Sighting | None = None
        self.range: Range | None = None
        self._behind = _BEHIND_PER_FLANK * flank
        self._marks: list[Mark] = []
        self._growth: Growth | None = None
        self._held_for: int | None = None  # sightings

    def hold(self) -> None:
        """Keep the present curve. Following a source shows no growth to fit another to."""
        if self._held_for is None and self._growth is not None:
            self._held_for = 0

    def add(self, sighting: Sighting) -> None:
        last, self.last = self.last or sighting, sighting
        turn = wrapped(sighting.direction - last.direction)
        toward = last.direction + turn / 2
        step = (sighting.place[0] - last.place[0]) * math.cos(toward)
        step += (sighting.place[1] - last.place[1]) * math.sin(toward)
        forecast = self.range.distance - step if self.range and self.range.is_trusted else math.inf
        if self._is_another(sighting, forecast, turn):
            self._marks, self._growth, self._held_for, forecast = [], None, None, math.inf

        closed = self._marks[-1].closed + step if self._marks else 0.0
        error = math.hypot(sighting.error, _NEAR_ERROR * (_NEAR / max(forecast, _NEAR)) ** 2)
        self._marks = [old for old in self._marks[1 - _MOST_MARKS :] if closed - old.closed < _SPAN]
        self._marks.append(Mark(sighting.time, closed, sighting.faintness, error))
        if self._held_for is None:
            self.range = self._approach(sighting, last, forecast)
        else:
            self._held_for += 1
            self.range = self._follow(sighting, forecast, may_refit=self._held_for <= _PROBATION)

    def _is_another(self, sighting: Sighting, forecast: float, turn: float) -> bool:
        growth = self._growth
        if self._held_for is None or growth is None:
            return abs(turn) > _OTHER_DIRECTION
        read = growth.distance_at(sighting.faintness)
        ratio = (read + growth.behind) / max(forecast + growth.behind, 0.05)
        jump = abs(math.log(ratio)) / growth.power
        return read > _HELD_WITHIN or jump > _OTHER_FAINTNESS + 3.0 * sighting.error

    def _approach(self, sighting: Sighting, last: Sighting, forecast: float) -> Range | None:
        growth = self._growth = self._fit_without_outliers()
        if growth is None:
            return None
        distance = growth.distance
        if max(sighting.error, last.error) > _SATURATED_ERROR and forecast < _SATURATED_WITHIN:
            distance = min(distance, forecast)
        distance = min(max(distance, 0.0), FARTHEST)
        is_trusted = _has_fallen(self._marks)
        if is_trusted and growth.is_receding and distance < _HELD_WITHIN / 2:
            self.hold()
        doubt = _TRUSTED_DOUBT if is_trusted else _UNTRUSTED_DOUBT
        doubt += _DOUBT_PER_ERROR * max(min(sighting.error, last.error) - _CLEAN_ERROR, 0.0)
        return Range(distance, max(distance * min(doubt, _MOST_DOUBT), growth.doubt), is_trusted)

    def _follow(self, sighting: Sighting, forecast: float, *, may_refit: bool) -> Range:
        growth = fit_growth(self._marks, self._behind) if may_refit else None
        if growth is not None and growth.is_receding:
            self._growth = growth
        assert self._growth is not None  # or it would not be held
        read = self._growth.distance_at(sighting.faintness)
        # The noisier the sighting, the more of the forecast is kept.
        share = 1.0 / (1.0 + (sighting.error / _SATURATED_ERROR / 2) ** 2)
        distance = max(forecast + share * (read - forecast), 0.0)
        return Range(distance, distance * _TRUSTED_DOUBT, is_trusted=True)

    def _fit_without_outliers(self) -> Growth | None:
        marks = self._marks
        growth = fit_growth(marks, self._behind)
        while growth is not None and len(marks) > 2:
            rest = fit_growth(marks[1:], self._behind)
            leans_on_oldest = (
                len(marks) > 3
                and rest is not None
                and growth.distance + growth.behind
                < (1.0 - _MOST_LEVERAGE) * (rest.distance + growth.behind)
            )
            if growth.worst_miss <= _SURPRISE and not leans_on_oldest:
                break
            del marks[0]
            growth = rest
        if growth is not None and growth.distance < _NEAREST:
            del marks[:-1]  # it did not grow by nearness: the sensor is coming out of a shadow
            return None
        return growth


def _has_fallen(marks: Sequence[Mark]) -> bool:
    """The oldest is left out: if it was half hidden, it would make a steep curve by itself."""
    last = marks[-1]
    return any(
        1.0 - last.faintness / mark.faintness
        > max(_TRUSTED_FALL, 3.0 * math.hypot(mark.error, last.error))
        for mark in marks[1:]
    )
