"""The policy. Each manoeuvre is a generator, which yields one command for each sample."""

import math
from collections.abc import Callable, Generator, Iterator
from itertools import takewhile
from statistics import median

from esc_seeker.errors import InputError
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.homing.estimator import Estimator
from esc_seeker.seekers.homing.search import Search
from esc_seeker.seekers.homing.sighting import AFAR, Sighting
from esc_seeker.seekers.steering import Point, kept_clear, point_at, seen_from, steer, wrapped
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.homing import HomingSettings

_SLACK, _STEP_BACK, _BERTH, _SLANT = 0.08, 0.25, 0.4, 1.1  # m, m, m and rad
_OUT_OF_SIGHT, _COMPARING, _FOLLOWING_SPAN = 4.0, 45.0, 12.0  # s


class Homing(Seeker):
    """Its states are searching, seeking, arrived and lost. The avoidance adds avoiding."""

    settings: HomingSettings
    revision = 2

    def reset(self) -> None:
        if self.robot.arm.motion == "parked":
            raise InputError("homing needs a moving arm. Set arm.motion to sweep or rotate.")
        self.surroundings = around = Surroundings()
        self.state, self._policy = "searching", self._live()
        self._stop = self.robot.arm.length + self.settings.standoff
        self._estimator, self._search = Estimator(self.robot, around), Search(around)
        self._hazard: list[Sighting] = []  # the last fit that may be a source in the way
        self._seen: list[Sighting] = []  # the fits of the target, which is the last of them
        self._is_wanted: Callable[[Sighting], bool] = self._is_lead

    def step(self, observation: Observation) -> Command:
        self.goal, self._now = (0.0, 0.0), (now := observation)
        if not math.isfinite(now.signal + now.arm_angle + now.x + now.y + now.yaw):
            return Command(0.0, 0.0)
        self.surroundings.update(now)
        self._search.visit((now.x, now.y))
        self._fit = fit = self._estimator.update(now)  # None between two fits
        self._hazard = [fit] if fit and fit.is_in_the_way else self._hazard
        if fit and fit.is_clear and self._is_proven(fit) and self._is_wanted(fit):
            self._seen.append(fit)
        command, self.estimate, self.gradient = next(self._policy), None, None
        if self._seen:
            target, (angle, distance, unseen) = self._seen[-1], self._to_target()
            self.estimate, self.gradient = target.estimate, point_at((0.0, 0.0), angle, 1.0)
            if unseen < 1.0 and distance < self._stop - (0.01 if target.is_fast else _SLACK):
                self.goal, command = (0, 0), Command(-0.15 * math.cos(angle), command.yaw_rate / 4)
        return command

    def _live(self) -> Iterator[Command]:
        """Find a source, see whether another is stronger, and stay with the strongest."""
        best, until, wander = None, math.inf, self._wander()
        while best is None or (self._now.time < until and not best.is_moving):
            self._seen, self._is_wanted = [], best.may_be_outdone_by if best else self._is_lead
            yield from takewhile(lambda _: not self._seen, self._look_on(best) if best else wander)
            if best and not self._seen:
                break
            found = yield from self._visit()
            if found and not (best and best.strength > found.strength):
                best, until = found, min(until, self._now.time + _COMPARING)
        yield from self._stay_with(best)
        self.reset()
        yield Command(0.0, 0.0)

    def _wander(self, clearest: float = 0.0) -> Iterator[Command]:
        self.state, start, place = "searching", self._now.time, None
        yield from self._look_round()
        while (spent := self._now.time - start) < self.settings.search_time:
            if fit := self._fit:
                clearest = max(clearest, fit.significance)
                if fit.is_clear and fit.is_in_wall and fit.contrast > 0.3:
                    self._estimator.look_past(fit)
                place = self._search.next_place(self._now, fit)
                if place is None and spent > self.settings.patience:
                    break
            self.state = "searching"
            yield self._drive_to(place)
        # Only something far clearer than all that the search met is worth another.
        self.state, self._is_wanted = "lost", lambda _: False
        while not self._fit or self._fit.significance < 25.0 + 2.0 * clearest:
            yield Command(0.0, 0.0)
        self._is_wanted, self._search = self._is_lead, Search(self.surroundings)
        yield from self._wander(self._fit.significance)

    def _look_on(self, best: Sighting) -> Iterator[Command]:
        """Wait for a few fits. In a room too bright for `best` alone, go to slim things too."""
        start, place = self._now.time, None
        while (waited := self._now.time - start) < (20.0 if place else 1.8):
            place = None if best.is_alone or waited < 1.0 else self._search.slim_thing(self._now)
            yield self._drive_to(place)

    def _visit(self) -> Generator[Command, None, Sighting | None]:
        """Drive to the target, reverse at a slant, and look round. A source stays where it was."""
        while not self._is_there(0.03):
            if self._to_target()[2] > _OUT_OF_SIGHT:
                return None
            yield self._approach()
        first, self._is_wanted = self._seen[-1], self._is_target
        until, slant = self._now.time + _OUT_OF_SIGHT, math.copysign(_SLANT, self._to_target()[0])
        while abs(turn := self._to_target(first)[0] - slant) > 0.25 and self._now.time < until:
            yield self._steer(turn, 0.0)
        while self._to_target(first)[1] < self._stop + _STEP_BACK and self._now.time < until:
            yield Command(-min(self.settings.max_speed, self.robot.wheel_limit), 0.0)
        yield from self._look_round()
        last, is_seen = self._seen[-1], self._to_target()[2] < 0.7 and self._seen[-1].doubt < 0.15
        if not (is_seen and last.is_credible and (last.is_same(first) or last.is_fast)):
            return None
        has_moved = math.dist(first.point, last.point) > 2.5 * math.hypot(first.sigma, last.sigma)
        last.is_checked, last.is_moving = True, has_moved or last.is_fast
        places = [each.point for each in self._seen[-1 if last.is_moving else -9 :]]
        last.point = median(x for x, _ in places), median(y for _, y in places)
        self._estimator.look_past(last)
        return last

    def _stay_with(self, source: Sighting) -> Iterator[Command]:
        """Go back to it, face it, stop, declare arrival and follow it, until it is gone."""
        self._estimator.recall(source, _FOLLOWING_SPAN)
        self._seen, self._is_wanted, slack, is_still = [source], self._is_target, 0.0, False
        until = self._now.time + 2.0 * _OUT_OF_SIGHT + 12.0 * self._to_target()[1]
        while self._now.time < until:
            del self._seen[1:-1]
            (angle, _, unseen), has_arrived = self._to_target(), self.state == "arrived"
            source.point = (target := self._seen[-1]).point
            if not unseen and (has_arrived or not slack):
                until = max(until, self._now.time + _OUT_OF_SIGHT)
            if is_still and not unseen and target.is_credible and source.is_same(target):
                self.state, self._estimator.held = "arrived", []
                until = self._now.time + _OUT_OF_SIGHT
            slack = (0.2 if has_arrived else _SLACK) if self._is_there(slack) else 0.0
            is_still = slack > 0.0 and abs(angle) < (0.6 if has_arrived else 0.25)
            yield self._steer(0.0 if is_still else angle, 0.0) if slack else self._approach()

    def _look_round(self) -> Iterator[Command]:
        start = self._estimator.samples.axis
        while self._estimator.samples.axis - start < 0.65 * math.tau:
            yield self._steer(math.pi, 0.0)

    def _approach(self) -> Command:
        """Aim to pass the target by more than its σ, so that parallax gives its distance."""
        self.state, target, (_, distance, _) = "seeking", self._seen[-1], self._to_target()
        miss = 0.0 if target.has_body else min(2.0 * target.sigma, 0.3)
        aside = math.asin(min(miss / (distance * math.exp(-2.0 * target.doubt) + 1e-9), 1.0))
        begins = 1.6 + 5.0 * target.height  # a raised source needs more of it, and a sound less
        aside *= min(max(begins - distance * (1 + self._estimator.samples.is_sound), 0.0), 1.0)
        return self._drive_to(target.point, aside)

    def _drive_to(self, place: Point | None, aside: float = 0.0) -> Command:
        if place is None:
            return Command(0.0, 0.0)
        angle, distance = seen_from(self._now, place)
        aim, way = angle - math.copysign(aside, angle), max(distance - self._stop, 0.05)
        hazard = [each for each in self._hazard if not (self._seen and self._is_target(each))]
        for other in self._estimator.known + hazard:  # the lidar may not see them
            aim = kept_clear(aim, seen_from(self._now, other.point), way, _BERTH)
        self.goal = point_at((0.0, 0.0), aim, max(way - 0.1, 0.01))  # short of a wide base
        return self._steer(aim, min(0.02 + 1.3 * way + aside / 10, self.settings.max_speed))

    def _steer(self, angle: float, speed: float) -> Command:
        limits = {"max_yaw_rate": self.settings.max_yaw_rate, "wheel_limit": self.robot.wheel_limit}
        return steer(wrapped(angle), gain=self.settings.turn_gain, speed=speed, **limits)

    def _to_target(self, fit: Sighting | None = None) -> tuple[float, float, float]:
        """Its angle and distance, and how long it has not been seen."""
        now, fit = self._now, fit or self._seen[-1]
        return *seen_from(now, fit.point), now.time - fit.time

    def _is_lead(self, fit: Sighting) -> bool:
        """Worth driving at. While the lidar offers a likelier place, it must be plain to see."""
        is_likely = fit.is_plain if self._search.slim_thing(self._now) else fit.is_promising
        return fit.is_new and (fit.has_body or is_likely)

    def _is_target(self, fit: Sighting) -> bool:
        return math.dist(fit.point, self._seen[-1].point) < 0.3 + 0.3 * fit.distance

    def _is_proven(self, fit: Sighting) -> bool:
        """From nearby, the edge of a shadow passes for a source. From afar it does not."""
        witnesses = (each for each in [*self._seen, fit] if each.distance > AFAR or each.is_checked)
        return fit.has_body or any(each.is_same(fit) for each in witnesses)

    def _is_there(self, slack: float) -> bool:
        """At the stopping distance, or before something that the lidar sees at the target."""
        distance, gap = self._to_target()[1], math.inf
        if self._stop < distance - slack < self._stop + 0.25:
            gap = self.surroundings.gap_to(self._seen[-1].point, (self._now.x, self._now.y))
        return min(distance, gap + 0.06) - slack <= self._stop
