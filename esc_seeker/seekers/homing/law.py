"""The states of `homing`, and the command in each."""

import math
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.homing.fix import Fix
from esc_seeker.seekers.homing.locator import Locator
from esc_seeker.seekers.homing.search import Search
from esc_seeker.seekers.steering import point_at, seen_from, steer
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import REQUIRED, setting

# The evidence that a fix needs in each state. A robot at rest tests the same noise for hours.
_EVIDENCE = {"searching": 9.0, "seeking": 4.0, "arrived": 4.0, "lost": 18.0}
# A slow arm lowers the top speed, so that no stroke covers more than this, m.
_MOST_PER_STROKE = 0.35
# Shares of the top speed.
_CREEP, _REVERSE = 0.3, 0.6
_BRAKING_TIME = 0.6
# After arrival it backs off if the source is this much too near, and sets off if this much too far.
_GIVE_WAY, _LEAVE_BEYOND = 0.04, 0.2
_FACING = math.radians(25.0)
# A fix is stale after so many strokes. With a lidar, the robot may drive on toward it so long, s.
_STALE_STROKES, _BLIND_TIME = 3.0, 20.0
# A glare makes it back off, unless there was one this recently, s.
_GLARE_MEMORY = 20.0


@dataclass(frozen=True, kw_only=True)
class HomingSettings(SeekerSettings):
    standoff: float = setting(
        REQUIRED, "Stop with the arm's tip this far from the source, m.", low=0.1, high=2
    )
    turn_gain: float = setting(REQUIRED, "Yaw rate for each radian to turn, 1/s.", low=0.1, high=10)
    bearing_tolerance_deg: float = setting(
        REQUIRED, "The fit looks further back until its σ is below this.", low=1, high=45
    )
    patience: float = setting(
        REQUIRED, "Look around for at least this long before giving up, s.", low=0, high=3600
    )
    search_time: float = setting(
        REQUIRED, "Search for at most this long, behind obstacles too, s.", low=1, high=3600
    )


class Homing(Seeker):
    """Its states are searching, seeking, arrived and lost. The avoidance adds avoiding."""

    settings: HomingSettings

    def reset(self) -> None:
        arm = self.robot.arm
        if arm.motion == "parked":
            raise InputError("homing needs a moving arm. Set arm.motion to sweep or rotate.")
        self._locator = Locator(arm, math.radians(self.settings.bearing_tolerance_deg))
        self._top_speed = min(self.settings.max_speed, _MOST_PER_STROKE / self._locator.stroke_time)
        self._stop_distance = arm.length + self.settings.standoff
        self._fix: Fix | None = None
        self._wary_until = self._retreat_until = -math.inf
        self._gives_way, self._give_way_below = False, -_GIVE_WAY
        self._begin_search(0.0)

    def step(self, observation: Observation) -> Command:
        self.goal, self.gradient = (0.0, 0.0), None
        place = observation.x + observation.y + observation.yaw
        if not math.isfinite(observation.signal + observation.arm_angle + place):
            return Command(0.0, 0.0)
        fix = self._locator.update(observation)
        if fix is not None and fix.evidence >= self._evidence_needed(observation.time):
            self._adopt(fix, observation)
        if self._fix is not None:
            return self._approach(self._fix, observation)
        return self._look(observation) if self.state == "searching" else Command(0.0, 0.0)

    def _evidence_needed(self, now: float) -> float:
        """The longer a search, the more chances noise has to look like a source."""
        if self.state != "searching":
            return _EVIDENCE[self.state]
        return _EVIDENCE["searching"] + 2.0 * math.log(max((now - self._search.start) / 10.0, 1.0))

    def _adopt(self, fix: Fix, observation: Observation) -> None:
        self._fix = fix
        distance = seen_from(observation, fix.point)[1]
        if self.state != "arrived" or distance > self._stop_distance + _LEAVE_BEYOND:
            self.state = "seeking"

    def _approach(self, fix: Fix, observation: Observation) -> Command:
        angle, distance = seen_from(observation, fix.point)
        to_go = distance - self._stop_distance
        if self._is_spent(fix, observation, to_go):
            self._begin_search(observation.time)
            return Command(0.0, 0.0)
        self.gradient = math.cos(angle), math.sin(angle)
        if fix.is_ranged and to_go <= 0.0:
            self.state = "arrived"
            self._locator.note_arrival()
        if self.state == "arrived":
            return self._keep_station(angle, to_go)
        speed = self._safe_speed(fix, observation.time, to_go)
        if speed < 0.0:
            return Command(speed, 0.0)
        self.goal = point_at((0.0, 0.0), angle, to_go)
        return self._steer(angle, speed)

    def _is_spent(self, fix: Fix, observation: Observation, to_go: float) -> bool:
        """In a shadow, it presses on toward an old fix for as far as is surely free."""
        age = observation.time - fix.time
        may_press_on = observation.scan is not None and age < _BLIND_TIME
        is_stale = age > _STALE_STROKES * self._locator.stroke_time
        return is_stale and not (may_press_on and to_go > fix.doubt + _LEAVE_BEYOND)

    def _safe_speed(self, fix: Fix, now: float, to_go: float) -> float:
        """Negative to back off, which measures an unsure distance without risk."""
        stroke_time, top = self._locator.stroke_time, self._top_speed
        if to_go <= 0.0:
            self._retreat_until = now + stroke_time
        if now < self._retreat_until:
            return -_REVERSE * top
        if self._locator.needs_another_stroke():
            return 0.0
        if self._locator.may_be_close():
            if now > self._wary_until + _GLARE_MEMORY:
                self._retreat_until = now + 1.5 * stroke_time
            self._wary_until = now + 1.5 * stroke_time
        if now < self._wary_until:
            return _CREEP * top
        surely_free = to_go - fix.doubt + self.settings.standoff / 2
        return max(min(surely_free / _BRAKING_TIME, top / max(1.0, 2.0 * fix.error)), _CREEP * top)

    def _keep_station(self, angle: float, to_go: float) -> Command:
        """Face the source, and give way if it comes closer."""
        if abs(angle) > _FACING:
            return self._steer(angle, 0.0)
        self._gives_way = to_go < (2.0 * _GIVE_WAY if self._gives_way else self._give_way_below)
        if not self._gives_way:
            return Command(0.0, 0.0)
        self._give_way_below = 0.0  # it came closer once, so it may keep coming
        return Command(-_REVERSE * self._top_speed, 0.0)

    def _begin_search(self, now: float) -> None:
        self.state, self._fix = "searching", None
        self._locator.forget()
        self._spin = 0.0
        self._search = Search(
            now,
            look_time=2.0 * self._locator.stroke_time,
            patience=self.settings.patience,
            speed=max(self._top_speed, 0.01),
        )

    def _look(self, observation: Observation) -> Command:
        search = self._search
        search.update(observation)
        if search.is_exhausted or observation.time - search.start > self.settings.search_time:
            self.state = "lost"
            return Command(0.0, 0.0)
        if search.lookout is not None:
            angle, distance = seen_from(observation, search.lookout)
            self.goal = point_at((0.0, 0.0), angle, distance)
            return self._steer(angle, self._top_speed)
        # Turning the way that the arm goes, the sensor covers the circle soonest.
        self._spin = self._spin or self._locator.strokes.sense
        return self._steer(self._spin * math.pi, 0.0)

    def _steer(self, angle: float, speed: float) -> Command:
        return steer(
            angle,
            gain=self.settings.turn_gain,
            speed=speed,
            max_yaw_rate=self.settings.max_yaw_rate,
            wheel_limit=self.robot.wheel_limit,
        )
