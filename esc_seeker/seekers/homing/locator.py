"""Where the source seems to be, from the samples alone."""

import math
from dataclasses import dataclass, replace

from esc_seeker.arm import RAD_S_PER_RPM
from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.homing.ranging import FARTHEST, Ranging
from esc_seeker.seekers.homing.samples import AXIS, LEVEL, Samples, Strokes, noise_of, steps
from esc_seeker.seekers.homing.sighting import Sighting, find_sighting
from esc_seeker.seekers.homing.slope import Slope, fit_slope
from esc_seeker.seekers.steering import Point, point_at, wrapped
from esc_seeker.settings.control import ArmSettings

_FIT_PERIOD = 0.09
_WINDOWS = (1.1, 2.2, 4.4, 8.8, 17.6)  # in strokes
# A sensor that answers to where it points acts like one that does not, on a far longer arm.
_DIRECTIONAL_LEVER = 1.0
_DIRECTIONAL_RIDGE = 0.05
# Strokes that must speak for one kind of sensor, and the most that are remembered.
_HINT, _VERDICT, _SETTLED = 0.5, 1.5, 4.0
_VOTING_EVIDENCE = 9.0
_UNKNOWN_DISTANCE = 2.0
# A peak this many times its surroundings may be close, though no distance is known yet.
_GLARE = math.log(30.0)
# The sensor's lag is learnt, from this first guess, s.
_FIRST_LAG, _MOST_LAG = 0.04, 0.3
_CHASE_WITHIN, _CHASE_TIME = 1.2, 6.0
_TURNING_ERROR = 0.05
_FLANK = math.radians(60.0)


@dataclass(frozen=True)
class Fix:
    time: float
    point: Point
    error: float = 0.0  # σ of the direction, rad
    evidence: float = math.inf  # as Slope.evidence
    doubt: float = 0.0  # it may be this much nearer, m
    is_ranged: bool = False  # the distance was measured just now, and measured well


class Locator:
    def __init__(self, arm: ArmSettings, tolerance: float) -> None:
        stroke = math.tau if arm.motion == "rotate" else 2 * math.radians(arm.range_deg)
        self._arm_rate = arm.speed_rpm * RAD_S_PER_RPM
        self.stroke_time = stroke / self._arm_rate
        self._lag = _FIRST_LAG
        self.strokes = Strokes()
        self._arm_length = arm.length
        self._flank = min(_FLANK, stroke / 3)
        self._tolerance = tolerance
        self._samples = Samples()
        self._stroke_start = self._last_fit = self._last_far = 0.0
        self._directional_votes, self._has_voted = 0.0, False
        self._sighting: Sighting | None = None
        self._ranging = Ranging(self._flank)

    def update(self, observation: Observation) -> Fix | None:
        """A new fix, when there is one."""
        now = observation.time
        self._samples.add(observation)
        if self.strokes.has_ended(observation.arm_angle):
            stroke, self._stroke_start = self._samples.since(self._stroke_start), now
            if abs(self._directional_votes) < _SETTLED:
                self._vote(now)
            if self._is_directional():
                sighting = find_sighting(stroke, self._flank)
                if sighting is not None:
                    return self._fix_from_sighting(sighting, now)
        in_sight = self._sighting and now - self._sighting.time < 3.0 * self.stroke_time
        if in_sight or now - self._last_fit < _FIT_PERIOD:
            return None
        self._last_fit = now
        return self._fix_from_slope(observation)

    def note_arrival(self) -> None:
        self._ranging.hold()
        self._directional_votes = math.copysign(_SETTLED, self._directional_votes)

    def forget(self) -> None:
        """The source is gone. The next one may be another."""
        self._sighting, self._ranging = None, Ranging(self._flank)

    def may_be_close(self, now: float) -> bool:
        """Whether the signal glares while there is no measure of distance yet."""
        if self._is_omnidirectional() or self._ranging.range is not None:
            return False
        rows = self._samples.since(now - self.stroke_time / 2)
        levels = rows[abs(rows[:, AXIS] - rows[-1, AXIS]) < self._flank, LEVEL]
        return levels.max() - levels.min() > _GLARE and len(rows) > 2 and not len(steps(rows))

    def _is_directional(self) -> bool:
        return self._directional_votes >= _HINT

    def _is_omnidirectional(self) -> bool:
        return self._directional_votes <= -_VERDICT

    def _vote(self, now: float) -> None:
        """Which kind of sensor explains the last cycle better. At rest, both do alike."""
        rows = self._samples.since(now - _WINDOWS[1] * self.stroke_time)
        plain, directional = fit_slope(rows, self._arm_length), fit_slope(rows, _DIRECTIONAL_LEVER)
        if plain is None or directional is None:
            return
        if max(plain.evidence, directional.evidence) < _VOTING_EVIDENCE:
            return
        vote = len(rows) / 4 * math.log(plain.scatter / directional.scatter)
        if plain.steepness * self._arm_length > 1.0:
            vote = 1.0  # no source outside the arm's circle is so steep by nearness alone
        elif plain.scatter > math.hypot(1.4 * noise_of(rows), 0.25 * plain.spread):
            vote = max(vote, 0.0)  # the edge of a shadow: it depends on place, but is no plane
        self._directional_votes += min(max(vote, -1.0), 1.0)
        self._has_voted = True

    def _best_slope(self, now: float, *, plain: bool) -> Slope | None:
        """From the shortest window that is sure enough, or else from the surest."""
        lever, ridge = (self._arm_length, 0) if plain else (_DIRECTIONAL_LEVER, _DIRECTIONAL_RIDGE)
        best = None
        for strokes in _WINDOWS:
            start = now - strokes * self.stroke_time
            slope = fit_slope(self._samples.since(start), lever, ridge)
            if slope is None:
                break
            if best is None or slope.error < best.error:
                best = slope
            if slope.error <= self._tolerance or start <= 0.0:
                break
        return best

    def _fix_from_slope(self, observation: Observation) -> Fix | None:
        now, here = observation.time, (observation.x, observation.y)
        plain = self._has_voted and not self._is_directional()
        slope = self._best_slope(now, plain=plain)
        if slope is None:
            return None
        if not plain:
            stroke = self._samples.since(now - _WINDOWS[0] * self.stroke_time)
            if self._sighting is not None and len(steps(stroke)):
                return None  # the last sighting is a better guide than the edge of a shadow
            # Once the sensor has passed a peak, that tells more than the plane does.
            peak = find_sighting(stroke, self._flank)
            direction = slope.direction if peak is None else self._true_direction(peak)
            point = point_at(here, direction, _UNKNOWN_DISTANCE)
            return Fix(now, point, slope.error, slope.evidence)
        # An amplitude falls as 1/distance, so the slope of its logarithm is 1/distance too.
        distance = min(1.0 / slope.steepness, FARTHEST)
        # Of many noisy fixes the nearest would end the run, so each is put one σ further off.
        margin = distance * min(slope.error, self._tolerance)
        point = point_at(slope.centre, slope.direction, distance + margin)
        doubt = margin + distance - distance / (1.0 + slope.error)
        is_ranged = self._is_omnidirectional() and slope.error <= self._tolerance
        if math.dist(point, here) > _CHASE_WITHIN:
            self._last_far = now
        if now - self._last_far < _CHASE_TIME:
            return Fix(now, point, slope.error, slope.evidence, doubt, is_ranged)
        # A source that draws away flattens the slope along the track, but not that across the arm.
        cycle = self._samples.since(now - _WINDOWS[1] * self.stroke_time)
        by_arm = fit_slope(cycle, self._arm_length, detrend=True)
        if by_arm is not None and by_arm.error < 1.5 * self._tolerance:
            distance = (1.0 + 2.0 * by_arm.error) / by_arm.steepness
            other = point_at(by_arm.centre, by_arm.direction, distance)
            if math.dist(other, here) < math.dist(point, here):
                point, is_ranged = other, self._is_omnidirectional()
        return Fix(now, point, slope.error, slope.evidence, doubt, is_ranged)

    def _learn_lag(self, last: Sighting, sighting: Sighting) -> None:
        """A slow sensor shows the peak late: to the left and to the right by turns."""
        swing = wrapped(self._true_direction(sighting) - self._true_direction(last))
        if sighting.sweep_rate * last.sweep_rate < 0.0 and abs(swing) < self._flank:
            reversal = sighting.sweep_rate - last.sweep_rate
            self._lag += 0.5 * swing * reversal / (reversal**2 + self._arm_rate**2)
            self._lag = min(max(self._lag, 0.0), _MOST_LAG)

    def _true_direction(self, sighting: Sighting) -> float:
        return sighting.direction - self._lag * sighting.sweep_rate

    def _fix_from_sighting(self, sighting: Sighting, now: float) -> Fix:
        last, self._sighting = self._sighting, sighting
        if last is not None and sighting.time - last.time < 2.0 * self.stroke_time:
            self._learn_lag(last, sighting)
        direction = self._true_direction(sighting)
        # The robot's own turning blurs the peak more, or less, than at the other sightings.
        turning = _TURNING_ERROR * (abs(sighting.sweep_rate) / self._arm_rate - 1.0)
        sighting = replace(sighting, direction=direction, error=math.hypot(sighting.error, turning))
        if not math.isnan(sighting.faintness):
            self._ranging.add(sighting)
        ranged, found = self._ranging.last, self._ranging.range
        if ranged is None or found is None:
            return Fix(now, point_at(sighting.place, direction, _UNKNOWN_DISTANCE))
        source = point_at(ranged.place, ranged.direction, self._arm_length + found.distance)
        point = point_at(sighting.place, direction, math.dist(source, sighting.place))
        return Fix(now, point, doubt=found.doubt, is_ranged=ranged is sighting and found.is_trusted)
