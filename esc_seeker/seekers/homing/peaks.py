"""Fixes from the peaks that a directional sensor passes, one in each stroke."""

import math
from dataclasses import replace

from esc_seeker.seekers.homing.fix import UNKNOWN_DISTANCE, Fix
from esc_seeker.seekers.homing.ranging import Ranging
from esc_seeker.seekers.homing.samples import AXIS, LEVEL, Rows, steps
from esc_seeker.seekers.homing.sighting import Sighting, find_sighting
from esc_seeker.seekers.steering import point_at, wrapped

_WIDEST_FLANK = math.radians(60.0)
# A peak this many times its surroundings may be close.
_GLARE = math.log(30.0)
# The sensor's lag is learnt, from this first guess, s.
_FIRST_LAG, _MOST_LAG = 0.04, 0.3
# Added to a faintness's error when the robot's own turning doubles the sensor's sweep, or halts it.
_TURNING_ERROR = 0.05


class Peaks:
    def __init__(self, arm_length: float, stroke: float, arm_rate: float) -> None:
        self.fix: Fix | None = None
        self.sighting: Sighting | None = None
        self._arm_length, self._arm_rate = arm_length, arm_rate
        self._stroke_time = stroke / arm_rate
        self._flank = min(_WIDEST_FLANK, stroke / 3)
        self._lag = _FIRST_LAG
        self._ranging = Ranging(self._flank)

    def hold_range(self) -> None:
        self._ranging.hold()

    def forget(self) -> None:
        self.fix, self.sighting, self._ranging = None, None, Ranging(self._flank)

    def glares(self, rows: Rows) -> bool:
        """Whether the signal is steep enough to be close, while no distance is known."""
        if self._ranging.range is not None or len(rows) < 3:
            return False
        levels = rows[abs(rows[:, AXIS] - rows[-1, AXIS]) < self._flank, LEVEL]
        return levels.max() - levels.min() > _GLARE and not len(steps(rows))

    def glimpse(self, rows: Rows) -> float | None:
        """The direction of a peak among these samples, without waiting for the stroke's end."""
        sighting = find_sighting(rows, self._flank)
        return None if sighting is None else self._direction_of(sighting)

    def add_stroke(self, stroke: Rows, now: float) -> Fix | None:
        sighting = find_sighting(stroke, self._flank)
        if sighting is None:
            return None
        last, self.sighting = self.sighting, sighting
        if last is not None and sighting.time - last.time < 2.0 * self._stroke_time:
            self._learn_lag(last, sighting)
        turning = _TURNING_ERROR * (abs(sighting.sweep_rate) / self._arm_rate - 1.0)
        error = math.hypot(sighting.error, turning)
        sighting = replace(sighting, direction=self._direction_of(sighting), error=error)
        if not math.isnan(sighting.faintness):
            self._ranging.add(sighting)
        self.fix = self._fix_from(sighting, now)
        return self.fix

    def _fix_from(self, sighting: Sighting, now: float) -> Fix:
        ranged, found = self._ranging.last, self._ranging.range
        if ranged is None or found is None:
            return Fix(now, point_at(sighting.place, sighting.direction, UNKNOWN_DISTANCE))
        source = point_at(ranged.place, ranged.direction, self._arm_length + found.distance)
        point = point_at(sighting.place, sighting.direction, math.dist(source, sighting.place))
        return Fix(now, point, doubt=found.doubt, is_ranged=ranged is sighting and found.is_trusted)

    def _learn_lag(self, last: Sighting, sighting: Sighting) -> None:
        """A slow sensor shows the peak late: to the left and to the right by turns."""
        swing = wrapped(self._direction_of(sighting) - self._direction_of(last))
        if sighting.sweep_rate * last.sweep_rate < 0.0 and abs(swing) < self._flank:
            reversal = sighting.sweep_rate - last.sweep_rate
            self._lag += 0.5 * swing * reversal / (reversal**2 + self._arm_rate**2)
            self._lag = min(max(self._lag, 0.0), _MOST_LAG)

    def _direction_of(self, sighting: Sighting) -> float:
        return sighting.direction - self._lag * sighting.sweep_rate
