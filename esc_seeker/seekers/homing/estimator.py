"""Where the source is: the most probable of a few guesses, which are refined and replaced."""

import math

import numpy as np

from esc_seeker.seekers.base import Observation, Robot
from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.fit import Fit
from esc_seeker.seekers.homing.model import BACKGROUND, BEARING, DISTANCE, HEIGHT, STRENGTH
from esc_seeker.seekers.homing.samples import Array, Samples, Window
from esc_seeker.seekers.homing.sighting import NEAREST, Sighting
from esc_seeker.seekers.steering import Point, direction_to, point_at, wrapped
from esc_seeker.seekers.surroundings import Surroundings

_BODY_SIGMA, _SAME_PLACE, _FARTHEST = 0.02, 0.3, 12.0  # m


class Estimator:
    def __init__(self, robot: Robot, around: Surroundings) -> None:
        self.samples, self._around, self._draw = Samples(robot), around, np.random.default_rng(0)
        self._priors = model.PRIORS.get(robot.signal_kind, [model.FLAT_CELL, model.MICROPHONE])
        self._turn, self._due = 0, 0.0
        self.guesses: list[Sighting] = []  # the best, and the newest
        self.known: list[Sighting] = []  # their signal is part of the model
        self.held: list[Point] = []  # they hold a guess in place, as a body does

    def look_past(self, source: Sighting) -> None:
        self.known, self.guesses = [*self.known, source], []

    def recall(self, source: Sighting, span: float) -> None:
        self.known.remove(source)
        self.guesses, self.held = [source], [] if source.is_moving else [source.point]
        self.samples.span = min(self.samples.span, span)

    def update(self, now: Observation) -> Sighting | None:
        """Call it for every sample. It fits more often at the start, and near the source."""
        self.samples.add(now)
        if now.time < self._due or len(self.samples.rows) < 4:
            return None
        here, window = (now.x, now.y), Window(self.samples, now)
        bodies = [at for at in self._around.slim_things if not self._is_known(at)] + self.held
        if self.known:
            values = np.array([each.seen_from(here) for each in self.known[-4:]])
            window.known = model.source_signal(values, window)[STRENGTH].sum(axis=0)
        # The best goes on, and the newest gets a second round. A short window has time for more.
        kept, count = self.guesses[:2], 5 if len(window.time) < 45 else 3
        new = [self._guess(here, window, bodies) for _ in range(count - len(kept))]
        guesses = [*kept[:1], *new, *kept[1:]]
        values = np.array([each.seen_from(here) for each in guesses])
        priors = np.array([self._prior(each, here, window, bodies) for each in guesses])
        # The bodies share five times as much of the prior as all other places together.
        has_body = priors[:, 1, DISTANCE] < model.FLAT_CELL[1, DISTANCE]
        fit = Fit(values, priors, has_body * math.log(max(len(bodies), 1) / 5), window)
        for index, row in enumerate(fit.values):
            point = point_at(here, row[BEARING], np.exp(row[DISTANCE]).clip(NEAREST, _FARTHEST))
            guesses[index] = Sighting(point, row, guesses[index].prior, has_body[index])
        self.guesses = [best := guesses.pop(fit.best), *guesses[fit.best > 0 :]]
        wall = self._around.wall_distance(here, best.values[BEARING])
        best.judge(fit, here, now.time, wall, self._is_known(best.point, 2.0 * _SAME_PLACE))
        self._due = now.time + min(0.14 + 0.08 * now.time, max(0.3 * best.distance, 0.33), 0.59)
        return best

    def _is_known(self, point: Point, within: float = _SAME_PLACE) -> bool:
        return any(math.dist(point, each.point) < within for each in self.known if each.is_checked)

    def _prior(self, guess: Sighting, here: Point, window: Window, bodies: list[Point]) -> Array:
        mean, sigma = prior = guess.prior.copy()
        mean[STRENGTH], mean[BACKGROUND] = np.median(window.level) + 1.5, window.level[-40:].min()
        sigma[model.VELOCITY] = sigma[model.VELOCITY].clip(0.6 * guess.speed)  # few move, some fast
        mean[BEARING] = direction_to(guess.point, here)
        if body := next((at for at in bodies if math.dist(at, guess.point) < _SAME_PLACE), None):
            mean[BEARING] += wrapped(direction_to(body, here) - mean[BEARING])
            distance = max(math.dist(body, here), NEAREST)
            mean[DISTANCE], sigma[:2] = math.log(distance), _BODY_SIGMA / distance + 0.01
        return prior

    def _guess(self, here: Point, window: Window, bodies: list[Point]) -> Sighting:
        """By turns on a body, and where the signal was strongest in the last three seconds."""
        self._turn = turn = self._turn + 1
        prior, recent = self._priors[turn % len(self._priors)], window.time > window.time[-1] - 3.0
        excess = np.exp(levels := window.level[recent]) - 1.2 * window.known[recent]
        axis = (window.axis - 0.06 * window.axis_rate)[recent][excess.argmax()]
        axis += self._draw.normal(0.0, 3.0 if prior is model.MICROPHONE else 0.2)
        point, values = point_at(here, axis, math.exp(self._draw.normal(0.5, 0.6))), prior[0].copy()
        point = bodies[turn // 3 % len(bodies)] if bodies and turn % 3 == 1 else point
        values[HEIGHT] += self._draw.normal(0.0, 0.7)
        values[BACKGROUND] = self._draw.choice([np.quantile(levels, 0.2), levels.min() - 0.3])
        peak = max(excess.max() - 0.7 * max(excess.min(), 0.0), 0.1 * math.exp(levels.min()))
        reach = math.hypot(math.dist(point, here) - window.arm_length, math.exp(values[HEIGHT]))
        values[STRENGTH] = math.log(peak) + values[model.FALL_OFF] * math.log(max(reach, 0.2))
        return Sighting(point, values, prior, False)
