"""Where the source is: the most probable of a few guesses, which are refined and replaced."""

import math
from dataclasses import replace

import numpy as np

from esc_seeker.seekers.base import Observation, Robot, SourceEstimate
from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.fit import Fit
from esc_seeker.seekers.homing.model import BACKGROUND, BEARING, DISTANCE, HEIGHT, STRENGTH
from esc_seeker.seekers.homing.samples import Array, Samples, Window
from esc_seeker.seekers.homing.source import Source
from esc_seeker.seekers.steering import Point, direction_to, point_at, wrapped
from esc_seeker.seekers.surroundings import Surroundings

_BODY_SIGMA, _SAME_PLACE = 0.02, 0.3  # m
# The cost of saying that a sample lay in a shadow, with and without something seen to cast one.
_SHADOW_COSTS = 0.15, 4.0
_DRIVEN_OVER_COST = 15.0


class Estimator:
    def __init__(self, robot: Robot, around: Surroundings) -> None:
        self.samples, self._around, self._arm_length = Samples(robot), around, robot.arm.length
        self._priors = model.PRIORS.get(robot.signal_kind, model.PRIORS["scalar"])
        self._worth, self._turn, self._due, self._draw = 0.5, 0, 0.0, np.random.default_rng(0)
        self._guesses: list[Source] = []  # the best first
        self.forget()

    def forget(self) -> None:
        self.known: list[Source] = []  # their signal is part of the model
        self.recalled: Point | None = None  # it holds a guess in place, as a body does
        self._doubted: list[Point] = []
        self._span, self.samples.rows = math.inf, self.samples.rows[-12:]

    def look_past(self, source: Source) -> None:
        self.known, self._guesses = [*self.known, source], []

    def doubt(self, point: Point) -> None:
        self._doubted, self._guesses = [*self._doubted, point], []

    def remember(self, source: Source, point: Point) -> Source:
        """Look past a checked source, and from now on expect the sensor that it was fitted with."""
        source.prior, sensor = source.prior.copy(), slice(model.FALL_OFF, model.SHADE)
        source.prior[:, sensor] = source.values[sensor], 0.5 * source.prior[1, sensor]
        self._priors, source.anchor = (source.prior,), None if source.is_moving else point
        self.look_past(source)
        source.is_checked = True
        return source

    def recall(self, source: Source) -> Source:
        self.known.remove(source)
        self._guesses, self.recalled, self._span = [source], source.anchor, 12.0
        source.point, source.prior = source.anchor or source.point, source.prior.copy()
        source.prior[:, STRENGTH : HEIGHT + 1] = source.values[STRENGTH : HEIGHT + 1], (0.3, 0.3)
        return source

    def update(self, now: Observation) -> Source | None:
        """Call it for every sample. It fits more often at the start, and near the source."""
        self.samples.add(now)
        if now.time < self._due or len(self.samples.rows) < 4:
            return None
        source = self._refit(now)
        self._due = now.time + min(0.14 + 0.08 * now.time, max(0.3 * source.distance, 0.33), 0.59)
        return source

    def _refit(self, now: Observation) -> Source:
        here, window = (now.x, now.y), Window(self.samples, now, self._span)
        bodies = [each for each in self._around.slim_things if not self._is_known(each, 1.0)]
        bodies += [self.recalled] if self.recalled else []
        known = np.zeros_like(window.time)
        if self.known:
            values = np.array([each.seen_from(here) for each in self.known[-4:]])
            known = model.source_signal(values, window, self._arm_length)[STRENGTH].sum(axis=0)
        # The best goes on, and the newest gets a second round. A short window has time for more.
        is_short = len(known) < 45
        more = is_short or any(each.is_glimpse and each.is_clear for each in self._guesses[:1])
        guesses = [replace(each, is_checked=False) for each in self._guesses[: 2 + more]]
        count = 3 + 2 * more - len(guesses)
        guesses[1:1] = [self._guess(here, window, known, bodies) for _ in range(count)]
        values = np.array([each.seen_from(here) for each in guesses])
        priors = np.array([self._prior(each, here, window, bodies) for each in guesses])
        path, places = window.x + 1j * window.y + complex(*here), [each.point for each in guesses]
        hidden = self._around.may_hide(places, path + self._arm_length * np.exp(1j * window.axis))
        shadows = np.where(hidden, *_SHADOW_COSTS)
        fit = Fit(
            values, priors, window, known, shadows, self._worth, self._arm_length, 3 + is_short
        )
        for index, (guess, row) in enumerate(zip(guesses, fit.values, strict=True)):
            guess.values, guess.distance = row, min(max(math.exp(row[DISTANCE]), 0.16), 12.0)
            guess.point = point_at(here, row[BEARING], guess.distance)
            fit.cost[index] += _DRIVEN_OVER_COST * (abs(path - complex(*guess.point)).min() < 0.19)
            # The bodies share five times as much of the prior as all other places together.
            fit.cost[index] += math.log(len(bodies) / 5) if guess.has_body else 0.0
        source = guesses.pop(best := int(fit.cost.argmin()))
        source.shift = math.dist(source.point, places[0]) if self._guesses else math.inf
        self._guesses = [source, *guesses[best > 0 :]]
        polar, source.significance, worth = fit.quality(best)
        self._worth, source.contrast = (self._worth + worth) / 2, fit.contrast[best]
        x, y = source.point[0] - now.x, source.point[1] - now.y
        # The model has an error of its own, which no residual shows.
        floor = 0.0 if source.has_body and not self.recalled else 0.012 + 0.025 * source.distance
        to_plane = np.array([[-y, x], [x, y]])
        (xx, xy), (_, yy) = (to_plane @ polar @ to_plane.T + floor**2 * np.eye(2)).tolist()
        source.estimate, source.time = SourceEstimate(*source.point, xx, xy, yy), now.time
        source.sigma, source.doubt = abs(xx + yy) ** 0.5, abs(polar[1, 1]) ** 0.5
        source.wall = self._around.wall_distance(here, source.values[BEARING])
        is_doubted = any(math.dist(each, source.point) < _SAME_PLACE for each in self._doubted)
        is_doubted &= source.distance < 0.8 and not source.has_body
        source.is_new = not (is_doubted or source.is_in_wall or self._is_known(source.point, 2.0))
        return source

    def _is_known(self, point: Point, leeway: float) -> bool:
        return any(math.dist(point, each.point) < leeway * _SAME_PLACE for each in self.known)

    def _prior(self, guess: Source, here: Point, window: Window, bodies: list[Point]) -> Array:
        mean, sigma = prior = guess.prior.copy()
        mean[STRENGTH] = mean[STRENGTH] or window.usual_level + 1.5
        mean[BACKGROUND] = window.level[-40:].min()
        sigma[2:4] = max(sigma[2], 0.6 * guess.speed)  # most stand still, but some move fast
        body = next((each for each in bodies if math.dist(each, guess.point) < _SAME_PLACE), None)
        mean[BEARING], guess.has_body = direction_to(guess.point, here), body is not None
        if body:
            mean[BEARING] += wrapped(direction_to(body, here) - mean[BEARING])
            distance = max(math.dist(body, here), 0.16)
            mean[DISTANCE], sigma[:2] = math.log(distance), _BODY_SIGMA / distance + 0.01
        return prior

    def _guess(self, here: Point, window: Window, known: Array, bodies: list[Point]) -> Source:
        """By turns: on a body, in line with the best guess, and where the signal was strongest."""
        self._turn = turn = self._turn + 1
        best, draw = next(iter(self._guesses), None), self._draw
        recent = window.time >= window.time[-1] - 3.0
        prior, distance = self._priors[turn % len(self._priors)], math.exp(draw.normal(0.5, 0.6))
        excess, levels = (np.exp(window.level) - 1.2 * known)[recent], np.sort(window.level[recent])
        near = [each for each in bodies if math.dist(each, here) < 1.0]
        if (bodies and turn % 3 == 1) or (near and best and not best.has_body and turn % 3):
            point = (near or bodies)[turn // 3 % len(near or bodies)]
            prior = best.prior if best and best.significance > 500 else self._priors[0]
        elif best and turn % 3 == 2 and best.distance > 0.6:
            distance = best.distance * math.exp(draw.normal(0.0, 0.5))
            point = point_at(here, direction_to(best.point, here), distance)
        else:
            axis = (window.axis - 0.06 * window.axis_rate)[recent][excess.argmax()]
            is_flat = prior[0, model.POWER] + prior[0, model.NARROWING] < -20.0
            point = point_at(here, axis + draw.normal(0.0, 3.0 if is_flat else 0.2), distance)
        is_alike = best and best.prior is prior and best.distance > 0.6 and draw.random() < 0.7
        values = (best.values if best and is_alike else prior[0]).copy()
        if not is_alike or draw.random() < 0.5:
            values[HEIGHT] = draw.normal(prior[0, HEIGHT], 0.7)
        floor, values[2:4], values[BACKGROUND:] = levels[len(levels) // 5], 0.0, 0.0
        values[BACKGROUND] = floor if draw.random() < 0.5 else levels[0] - 0.3
        peak = max(excess.max() - 0.7 * max(excess.min(), 0.0), 0.1 * math.exp(floor))
        reach = math.hypot(math.dist(point, here) - self._arm_length, math.exp(values[HEIGHT]))
        values[STRENGTH] = math.log(peak) + values[model.FALL_OFF] * math.log(max(reach, 0.2))
        return Source(point, values, prior)
