"""The states of `homing`, and the command in each."""

import math
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.homing.locator import Fix, Locator
from esc_seeker.seekers.homing.search import Search
from esc_seeker.seekers.steering import point_at, seen_from, steer
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import REQUIRED, setting

# The evidence that a fix needs in each state. A robot at rest tests the same noise for hours.
_EVIDENCE = {"searching": 9.0, "seeking": 4.0, "arrived": 4.0, "lost": 18.0}
_MOST_PER_STROKE = 0.35  # m
_CREEP = 0.3  # of the top speed
_BRAKING_TIME = 0.6
# After arrival it backs off if the source is this much too near, and sets off if this much too far.
_GIVE_WAY, _LEAVE_BEYOND = 0.04, 0.2
_FACING = math.radians(25.0)
_BLIND_TIME = 20.0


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
        self._gives_way = False
        self._begin_search(0.0)

    def step(self, observation: Observation) -> Command:
        self.goal = self.gradient = None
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
        now, stroke_time = observation.time, self._locator.stroke_time
        angle, distance = seen_from(observation, fix.point)
        self.gradient = math.cos(angle), math.sin(angle)
        to_go = distance - self._stop_distance
        if now - fix.time > 3.0 * stroke_time:
            # In a shadow, press on toward where it was, as far as is surely free of it.
            has_view = observation.scan is not None and now - fix.time < _BLIND_TIME
            if not has_view or to_go <= fix.doubt + _LEAVE_BEYOND:
                self._begin_search(now)
                return Command(0.0, 0.0)
        if fix.is_ranged and to_go <= 0.0:
            self.state = "arrived"
            self._locator.note_arrival()
        creep = _CREEP * self._top_speed
        if self.state == "arrived":
            return self._keep_station(angle, to_go, creep)

        if to_go <= 0.0:
            self._retreat_until = now + stroke_time  # to test an unsure distance, without risk
        if now < self._retreat_until:
            return Command(-2.0 * creep, 0.0)
        if self._locator.may_be_close(now):
            if now > self._wary_until + _BLIND_TIME:
                self._retreat_until = now + 1.5 * stroke_time
            self._wary_until = now + 1.5 * stroke_time
        surely_free = (
            0.0 if now < self._wary_until else to_go - fix.doubt + self.settings.standoff / 2
        )
        speed = min(surely_free / _BRAKING_TIME, self._top_speed / max(1.0, 2.0 * fix.error))
        self.goal = point_at((0.0, 0.0), angle, to_go)
        return self._steer(angle, max(speed, creep))

    def _keep_station(self, angle: float, to_go: float, creep: float) -> Command:
        """Face the source, and give way if it comes closer."""
        if abs(angle) > _FACING:
            return self._steer(angle, 0.0)
        self._gives_way = to_go < (2.0 * _GIVE_WAY if self._gives_way else -_GIVE_WAY)
        return Command(-2.0 * creep if self._gives_way else 0.0, 0.0)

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
