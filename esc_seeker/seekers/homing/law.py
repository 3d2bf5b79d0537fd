"""The policy. Each manoeuvre is a generator, which yields one command for each sample."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial

from esc_seeker.errors import InputError
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.exploring import Explorer
from esc_seeker.seekers.homing.estimator import Estimator
from esc_seeker.seekers.homing.model import BACKGROUND, HEIGHT, STRENGTH
from esc_seeker.seekers.homing.source import AFAR, Source
from esc_seeker.seekers.steering import Point, kept_clear, point_at, seen_from, steer, wrapped
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.homing import HomingSettings

Test = Callable[[Source], bool]
_SLACK, _STEP_BACK, _BERTH = 0.08, 0.25, 0.4  # m
_STRAIGHT = math.radians(5.0)  # any turn costs speed
_OUT_OF_SIGHT, _COMPARING = 4.0, 45.0  # s


class Homing(Seeker):
    """Its states are searching, seeking, arrived and lost. The avoidance adds avoiding."""

    settings: HomingSettings
    revision = 2

    def reset(self) -> None:
        if self.robot.arm.motion == "parked":
            raise InputError("homing needs a moving arm. Set arm.motion to sweep or rotate.")
        self.state, self.surroundings, self._policy = "searching", Surroundings(), self._live()
        self._stop = self.robot.arm.length + self.settings.standoff
        self._is_sound, self._gives_way = self.robot.signal_kind == "sound", False
        self._estimator = Estimator(self.robot, self.surroundings)
        self._explorer = Explorer(self.surroundings, has_shadows=not self._is_sound)
        self._hazard: list[Source] = []  # the last fit that may be a source in the way
        self._seen: list[Source] = []  # the fits of the target, which is the last of them

    def step(self, observation: Observation) -> Command:
        self.goal, self._now = (0.0, 0.0), (now := observation)
        if not math.isfinite(now.signal + now.arm_angle + now.x + now.y + now.yaw):
            return Command(0.0, 0.0)
        self.surroundings.update(now)
        self._explorer.visit((now.x, now.y))
        self._fit = self._estimator.update(now)  # None between two fits
        if self._fit and self._fit.is_in_the_way:
            self._hazard = [self._fit]
        command = next(self._policy)
        self.estimate = self._seen[-1].estimate if self._seen else None
        self.gradient = point_at((0.0, 0.0), self._to_target()[0], 1.0) if self._seen else None
        is_strict = self._gives_way or (self._seen and self._seen[-1].is_fast)
        least = self._stop - (0.01 if is_strict else _SLACK)
        self._gives_way = self._unseen_for() < 1.0 and self._to_target()[1] < least
        if self._gives_way:
            self.goal, command.speed = (0.0, 0.0), -0.15 * math.cos(self._to_target()[0])
            command.yaw_rate = min(max(command.yaw_rate, -0.6), 0.6)
        return command

    def _live(self) -> Iterator[Command]:
        """Find a source, see whether another is stronger, and stay with the strongest."""
        while True:
            self._estimator.forget()
            self._explorer.forget()
            best, search = None, self._search()
            while best is None:
                self._seen = []
                while not self._sees(self._is_lead):
                    self.state = "searching"
                    yield next(search)
                best = yield from self._visit(self._is_lead)
            until = self._now.time + _COMPARING
            while not best.is_moving and self._now.time < until:
                self._seen, test = [], partial(Source.may_outdo, best=best)
                for command in self._look_for_more(best):
                    if self._sees(test):
                        break
                    yield command
                else:
                    break
                rival = yield from self._visit(test)
                best = rival if rival and rival.values[STRENGTH] > best.values[STRENGTH] else best
            yield from self._stay_with(best)

    def _search(self, clearest: float = 0.0) -> Iterator[Command]:
        start, place = self._now.time, None
        yield from self._look_round()
        while (spent := self._now.time - start) < self.settings.search_time:
            if fit := self._fit:
                clearest = max(clearest, fit.significance)
                if fit.is_clear and fit.is_in_wall and fit.contrast > 0.3:
                    self._estimator.look_past(fit)
                place = self._explorer.next_place(self._now, self._hint(fit), is_firm=fit.is_clear)
                if self._explorer.is_at_lookout:
                    yield from self._look_round()
                elif place is None and spent > self.settings.patience:
                    break
                elif place is None:
                    self._explorer.forget()
            yield self._drive_to(place)
        # Something far clearer than all that the search met is worth another.
        while not self._fit or self._fit.significance < 100.0 + 2.0 * clearest:
            self.state = "lost"
            yield Command(0.0, 0.0)
        yield from self._search(self._fit.significance)

    def _look_for_more(self, best: Source) -> Iterator[Command]:
        """Wait for a few fits. Where the room is too bright for `best` alone, go and see too."""
        start, place = self._now.time, None
        is_bright = best.values[BACKGROUND] > best.values[STRENGTH] - 1.3
        while (waited := self._now.time - start) < (20.0 if place else 1.8):
            if self._fit and is_bright and waited > 1.0:
                hint = self._hint(self._fit) if waited < 7.0 else None
                place = self._explorer.slim_thing(self._now) or hint
            yield self._drive_to(place)

    def _visit(self, test: Test) -> Generator[Command, None, Source | None]:
        """Drive to the target, step back and aside, and look round. A source stays where it was."""
        surest = None  # of the last check's fits, which had more parallax than an approach gives
        for slant in (1.1, -1.1, 0.0):
            while not self._is_there(min(self._seen[-1].sigma, 0.1) - 0.02):
                if surest and self._to(surest.point)[1] < self._stop:
                    break
                if not self._sees(test) and self._fit:
                    has_other = not self._seen[-1].has_body and self._explorer.slim_thing(self._now)
                    if self._unseen_for() > (1.0 if has_other else _OUT_OF_SIGHT):
                        return None
                yield self._approach()
            claimed, count = self._seen[-1], len(self._seen)
            back = max(self._stop + _STEP_BACK, 0.0 if self._is_proven(claimed) else AFAR + _SLACK)
            yield from self._watching(self._step_back(claimed.point, back, slant))
            if self._to(claimed.point)[1] < (self._stop + back) / 2:
                continue  # the way back was blocked
            yield from self._watching(self._look_round())
            last = self._seen[-1]
            if self._unseen_for() > 0.7 or not last.is_credible or not self._is_proven(last):
                break
            surest = min(self._seen[count:], key=lambda each: each.doubt, default=last)
            if surest.doubt < 0.13 and (last.is_same(claimed) or last.is_fast):
                moved = math.dist(claimed.point, last.point)
                last.is_moving = moved > 2.5 * math.hypot(claimed.sigma, last.sigma) or last.is_fast
                return self._estimator.remember(last, surest.point)
        self._estimator.doubt(self._seen[-1].point)
        return None

    def _stay_with(self, source: Source) -> Iterator[Command]:
        """Go back to it, face it, declare arrival and follow it, until it is gone."""
        self._seen, slack = [self._estimator.recall(source)], 0.0
        until = self._now.time + 2.0 * _OUT_OF_SIGHT + 12.0 * self._to_target()[1]
        while self._now.time < until:
            is_seen = self._sees(self._is_target)
            del self._seen[1:-1]
            source.point = (target := self._seen[-1]).point
            angle, has_arrived = self._to_target()[0], self.state == "arrived"
            if is_seen and (has_arrived or not slack):
                until = max(until, self._now.time + _OUT_OF_SIGHT)
            if not self._is_there(slack):
                slack = 0.0
                yield self._approach()
            elif abs(angle) > (0.6 if has_arrived else 0.25):
                yield self._steer(angle, 0.0)
            else:
                is_sure = is_seen and target.is_credible and source.is_same(target)
                if is_sure and slack and not self._gives_way:
                    self.state, self._estimator.recalled = "arrived", None
                    until = self._now.time + _OUT_OF_SIGHT
                slack = 0.2 if has_arrived else _SLACK
                yield Command(0.0, 0.0)

    def _look_round(self) -> Iterator[Command]:
        axes, angle, turn = [self._estimator.samples.axis], self._now.arm_angle, math.pi
        while max(axes) - min(axes) < 0.9 * math.tau:
            yield self._steer(turn, 0.0)
            if wrapped(self._now.arm_angle - angle) < 0.0:  # turning against the arm shows little
                turn = -math.pi
            angle = self._now.arm_angle
            axes = [min(axes), max(axes), self._estimator.samples.axis]

    def _step_back(self, point: Point, distance: float, slant: float) -> Iterator[Command]:
        """In reverse, so that the arm still sweeps over the point."""
        until, slant = self._now.time + 6.0 * distance, slant * math.copysign(1, self._to(point)[0])
        while abs(turn := wrapped(self._to(point)[0] - slant)) > 0.25 and self._now.time < until:
            yield self._steer(turn, 0.0)
        while self._to(point)[1] < distance and self._now.time < until:
            yield Command(-min(self.settings.max_speed, self.robot.wheel_limit), 0.0)

    def _watching(self, commands: Iterable[Command]) -> Iterator[Command]:
        for command in commands:
            self._sees(self._is_target)
            yield command

    def _approach(self) -> Command:
        """Aim to pass the target by more than its σ, so that parallax gives its distance."""
        self.state, target, (angle, distance) = "seeking", self._seen[-1], self._to_target()
        miss = 0.0 if target.has_body else min(2.0 * target.sigma, 0.3)
        aside = math.asin(min(miss / (distance * math.exp(-2.0 * target.doubt) + 1e-9), 1.0))
        begins = 1.6 + 5.0 * math.exp(target.values[HEIGHT])  # a raised source needs more of it
        aside *= min(max(begins - distance * (1 + self._is_sound), 0.0), 1.0)
        way = max(distance - self._stop - 0.5 * min(target.sigma, 0.1), 0.05)
        return self._drive(angle - math.copysign(aside, angle), way, 0.02 + 1.3 * way + aside / 10)

    def _drive_to(self, place: Point | None) -> Command:
        angle, distance = self._to(place) if place else (0.0, 0.0)
        return self._drive(angle, max(distance - 0.3, 0.05), math.inf) if place else Command(0, 0)

    def _drive(self, aim: float, way: float, speed: float) -> Command:
        hazard = [each for each in self._hazard if not (self._seen and self._is_target(each))]
        for other in self._estimator.known + hazard:  # the lidar may not see them
            aim = kept_clear(aim, self._to(other.point), way, _BERTH)
        self.goal = point_at((0.0, 0.0), aim, max(way - 0.1, 0.01))  # short of a wide base
        return self._steer(wrapped(aim) * (abs(wrapped(aim)) > _STRAIGHT), speed)

    def _steer(self, angle: float, speed: float) -> Command:
        gains = self.settings
        limits = {"max_yaw_rate": gains.max_yaw_rate, "wheel_limit": self.robot.wheel_limit}
        return steer(angle, gain=gains.turn_gain, speed=min(speed, gains.max_speed), **limits)

    def _to(self, point: Point) -> tuple[float, float]:
        return seen_from(self._now, point)

    def _to_target(self) -> tuple[float, float]:
        return self._to(self._seen[-1].point)

    def _unseen_for(self) -> float:
        return self._now.time - self._seen[-1].time if self._seen else math.inf

    def _sees(self, test: Test) -> bool:
        """Whether this sample brought a clear fit that passes, which then becomes the target."""
        fit = self._fit
        if fit and fit.is_clear and test(fit) and (not fit.is_glimpse or self._is_proven(fit)):
            self._seen.append(fit)
        return self._unseen_for() == 0.0

    def _is_lead(self, fit: Source) -> bool:
        """Worth driving at. A faint one is not, while the lidar offers a likelier place."""
        if self._explorer.slim_thing(self._now):
            is_plain = fit.contrast > 2.5 and fit.doubt < 0.25
        else:
            is_plain = fit.contrast > 1.2 or fit.distance * math.exp(2.0 * fit.doubt) < 2.0
        return fit.is_new and (fit.has_body or is_plain)

    def _is_target(self, fit: Source) -> bool:
        return math.dist(fit.point, self._seen[-1].point) < 0.3 + 0.3 * fit.distance

    def _is_proven(self, fit: Source) -> bool:
        """It has a body, or was checked, or was seen at the same place from afar."""
        witnesses = (each for each in self._seen if each.distance > AFAR or each.is_checked)
        return fit.has_body or any(each.is_same(fit) for each in witnesses)

    def _is_there(self, slack: float) -> bool:
        """At the stopping distance, or before something that the lidar sees at the target."""
        distance = self._to_target()[1] - slack
        if not self._stop < distance < self._stop + 0.25:
            return distance <= self._stop
        gap = self.surroundings.gap_to(self._seen[-1].point, (self._now.x, self._now.y))
        return gap - slack < self._stop - 0.06

    def _hint(self, fit: Source) -> Point | None:
        """A fresh place on the way to a fit that is better than none."""
        way = min(fit.distance, fit.wall - 0.8, 1.5)
        place = point_at((self._now.x, self._now.y), self._now.yaw + self._to(fit.point)[0], way)
        return place if fit.is_hint and fit.is_new and self._explorer.is_fresh(place) else None
