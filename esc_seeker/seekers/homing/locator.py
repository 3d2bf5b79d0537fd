"""Where the source seems to be, from the samples alone: by its peak, or else by the slope."""

import math
from dataclasses import replace

from esc_seeker.robot.arm import RAD_S_PER_RPM
from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.homing.fix import FARTHEST, UNKNOWN_DISTANCE, Fix
from esc_seeker.seekers.homing.peaks import Peaks
from esc_seeker.seekers.homing.samples import Rows, Samples, Strokes, steps
from esc_seeker.seekers.homing.sensor_kind import DIRECTIONAL_LEVER, SensorKind
from esc_seeker.seekers.homing.slope import Slope, fit_slope
from esc_seeker.seekers.steering import Point, direction_to, point_at, wrapped
from esc_seeker.settings.control import ArmSettings

_FIT_PERIOD = 0.09
# In strokes, with a tenth to spare for a slow arm.
_STROKE, _CYCLE = 1.1, 2.2
_WINDOWS = (_STROKE, _CYCLE, 4.4, 8.8, 17.6)
# A window whose samples scatter this many times more reaches back to before some change.
_MOST_SCATTER = 2.0
# On a short arc, a peak's curved flank would pass for a slope along the arm.
_DIRECTIONAL_RIDGE = 0.05
# A source that stays within this distance for this long may be on the move.
_NEAR, _CHASE_TIME = 1.2, 6.0


class Locator:
    def __init__(self, arm: ArmSettings, tolerance: float) -> None:
        stroke = math.tau if arm.motion == "rotate" else 2 * math.radians(arm.range_deg)
        arm_rate = arm.speed_rpm * RAD_S_PER_RPM
        self.stroke_time = stroke / arm_rate
        self.strokes = Strokes()
        self._arm_length, self._tolerance = arm.length, tolerance
        self._samples = Samples()
        self._kind = SensorKind(arm.length, stroke)
        self._peaks = Peaks(arm.length, stroke, arm_rate)
        self._now = self._stroke_start = self._last_fit = self._last_far = 0.0

    def update(self, observation: Observation) -> Fix | None:
        """A new fix, when there is one."""
        self._now = now = observation.time
        self._samples.add(observation)
        if self.strokes.has_ended(observation.arm_angle):
            stroke, self._stroke_start = self._samples.since(self._stroke_start), now
            self._kind.vote(self._last(_CYCLE))
            if self._kind.is_directional and (fix := self._peaks.add_stroke(stroke, now)):
                return fix
        sighting = self._peaks.sighting
        in_sight = sighting is not None and now - sighting.time < 3.0 * self.stroke_time
        if in_sight or now - self._last_fit < _FIT_PERIOD:
            return None
        self._last_fit, here = now, (observation.x, observation.y)
        return self._place_fix(here) if self._kind.seems_omnidirectional else self._aim_fix(here)

    def note_arrival(self) -> None:
        self._peaks.hold_range()
        self._kind.settle()

    def forget(self) -> None:
        """The source is gone. The next one may be another."""
        self._peaks.forget()

    def needs_another_stroke(self) -> bool:
        """To tell a lamp from a sound that is too near to drive at."""
        return self._kind.may_be_near and not self._kind.is_directional

    def may_be_close(self) -> bool:
        return not self._kind.is_omnidirectional and self._peaks.glares(self._last(0.5))

    def _last(self, strokes: float) -> Rows:
        return self._samples.since(self._now - strokes * self.stroke_time)

    def _best_slope(self, lever: float, ridge: float = 0.0) -> Slope | None:
        """From the shortest window that is sure enough, or else from the surest."""
        slopes: list[Slope] = []
        for strokes in _WINDOWS:
            slope = fit_slope(self._last(strokes), lever, ridge)
            if slope is None or (slopes and slope.scatter > _MOST_SCATTER * slopes[0].scatter):
                break
            slopes.append(slope)
            if slope.error <= self._tolerance or self._now <= strokes * self.stroke_time:
                break
        return min(slopes, key=lambda each: each.error, default=None)

    def _aim_fix(self, here: Point) -> Fix | None:
        """For a directional sensor with no recent sighting: a direction, and no distance."""
        slope = self._best_slope(DIRECTIONAL_LEVER, _DIRECTIONAL_RIDGE)
        stroke, sighted = self._last(_STROKE), self._peaks.fix
        # The last sighting is a better guide than the edge of a shadow.
        if slope is None or (sighted is not None and len(steps(stroke))):
            return None
        peak = self._peaks.glimpse(stroke)
        point = point_at(here, slope.direction if peak is None else peak, UNKNOWN_DISTANCE)
        # And than the slope, which is crude while the source is beyond the arm's sweep.
        if peak is None and sighted is not None and math.dist(sighted.point, here) > _NEAR:
            agrees = abs(wrapped(direction_to(sighted.point, here) - slope.direction)) < math.pi / 2
            point = sighted.point if agrees else point
        return Fix(self._now, point, slope.error, slope.evidence)

    def _place_fix(self, here: Point) -> Fix | None:
        """An amplitude falls as 1/distance, so the slope of its logarithm is 1/distance too."""
        slope = self._best_slope(self._arm_length)
        if slope is None:
            return None
        distance = min(1.0 / slope.steepness, FARTHEST)
        # Of many noisy fixes the nearest would end the run, so each is put one σ further off.
        margin = distance * min(slope.error, self._tolerance)
        point = point_at(slope.centre, slope.direction, distance + margin)
        doubt = margin + distance - distance / (1.0 + slope.error)
        is_ranged = self._kind.is_omnidirectional and slope.error <= self._tolerance
        fix = Fix(self._now, point, slope.error, slope.evidence, doubt, is_ranged)
        if math.dist(point, here) > _NEAR:
            self._last_far = self._now
        return fix if self._now - self._last_far < _CHASE_TIME else self._in_a_chase(fix, here)

    def _in_a_chase(self, fix: Fix, here: Point) -> Fix:
        """A source that draws away flattens the slope along the track, but not the arm's own."""
        slope = fit_slope(self._last(_CYCLE), self._arm_length, detrend=True)
        if slope is None or slope.error > 1.5 * self._tolerance:
            return fix
        point = point_at(slope.centre, slope.direction, (1.0 + 2.0 * slope.error) / slope.steepness)
        if math.dist(point, here) >= math.dist(fix.point, here):
            return fix
        return replace(fix, point=point, is_ranged=self._kind.is_omnidirectional)
