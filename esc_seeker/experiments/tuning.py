"""Optimising a seeker's gains by differential evolution."""

import math
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

from esc_seeker.analysis.comparison import censored_time
from esc_seeker.analysis.metrics import RunResult, score
from esc_seeker.configure import from_flat
from esc_seeker.errors import InputError
from esc_seeker.experiments.backends import run_once
from esc_seeker.experiments.campaign import Start
from esc_seeker.experiments.search_space import Dimension
from esc_seeker.experiments.workers import Workers
from esc_seeker.settings import Settings
from esc_seeker.settings.schema import Value
from esc_seeker.sim.starts import random_start

Point = NDArray[np.float64]  # a position from 0 to 1 in each dimension

POPULATION = 24
FINALISTS = 8
# The finalists run from this many times as many starts, all of them new.
FINAL_FACTOR = 4
# A failure that came no nearer counts as 1 + this many times the search's time limit.
FAILURE_WEIGHT = 4.0
UNUSABLE = 1e3


@dataclass(frozen=True)
class Budget:
    """It does not depend on the seeker, so equal options give equal effort."""

    generations: int
    starts: int
    time_limit: float

    @property
    def runs(self) -> int:
        return self.starts * (POPULATION * self.generations + FINAL_FACTOR * (FINALISTS + 1))


def penalised_cost(run: RunResult, time_limit: float) -> float:
    """The log of reach time. A failure is graded by the distance left, which gives it a slope."""
    time = censored_time(run)
    if math.isinf(time):
        left = (run.final_distance or 0.0) / (run.start_distance or 1.0)
        time = time_limit * (1 + FAILURE_WEIGHT * (max(left, 1.0) if run.collided else left))
    return math.log(max(time, 0.1))


def tuning_starts(settings: Settings, count: int) -> list[Start]:
    """Numbered below zero. Comparisons count upward, so they never use a start tuned on."""
    return [random_start(settings, -1 - index) for index in range(count)]


def tune(
    settings: Settings,
    space: Sequence[Dimension],
    budget: Budget,
    workers: Workers,
    on_runs: Callable[[int], Any],
) -> dict[str, Value]:
    """The best values found, by dotted key. They are the present ones if none did better."""
    flat = {**settings.flat(), "run.time_limit": budget.time_limit}
    starts = tuning_starts(settings, budget.starts * (1 + FINAL_FACTOR))
    objective = _Objective(flat, space, starts[: budget.starts])
    tried: list[tuple[float, Point]] = []

    def evaluate(function: Callable[[Point], float], points: Iterable[Point]) -> list[float]:
        batch = [np.array(point) for point in points]
        costs = _costs(workers, function, batch, lambda: on_runs(budget.starts))
        tried.extend(zip(costs, batch, strict=True))
        return costs

    present = np.array([each.position_of(float(flat[each.key])) for each in space])
    differential_evolution(
        objective,
        [(0.0, 1.0)] * len(space),
        strategy="randtobest1bin",
        mutation=(0.4, 0.9),
        recombination=0.8,
        init=_first_population(present, settings.run.seed),
        maxiter=budget.generations - 1,
        tol=0,
        polish=False,  # the cost has steps, so a gradient method has nothing to follow
        seed=settings.run.seed,
        updating="deferred",  # the same result for any number of workers
        workers=evaluate,
    )
    # The best of hundreds has had luck with these starts, so new ones pick the winner.
    tried.sort(key=lambda each: each[0])
    finalists = [{each.key: flat[each.key] for each in space}]
    finalists += [objective.values_at(point) for _, point in tried[:FINALISTS]]
    final = replace(objective, starts=starts[budget.starts :])
    costs = _costs(workers, final.cost_of, finalists, lambda: on_runs(len(final.starts)))
    return finalists[costs.index(min(costs))]


@dataclass(frozen=True)
class _Objective:
    flat: Mapping[str, Value]
    space: Sequence[Dimension]
    starts: Sequence[Start]

    def __call__(self, point: Point) -> float:
        return self.cost_of(self.values_at(point))

    def values_at(self, point: Point) -> dict[str, Value]:
        pairs = zip(self.space, point.tolist(), strict=True)
        return {dimension.key: dimension.value_at(position) for dimension, position in pairs}

    def cost_of(self, values: Mapping[str, Value]) -> float:
        limit = float(self.flat["run.time_limit"])
        runs = (run_once(from_flat({**self.flat, **values, **start})) for start in self.starts)
        try:
            return statistics.fmean(penalised_cost(score(trace), limit) for trace in runs)
        except (InputError, ArithmeticError, ValueError):
            return UNUSABLE  # the law refuses these gains, or blows up under them


def _first_population(present: Point, seed: int) -> Point:
    """The present gains, some near them, and a Latin hypercube over the whole space."""
    random = np.random.default_rng(seed)
    near = present + random.normal(0.0, 0.15, (POPULATION // 3 - 1, len(present)))
    count = POPULATION - POPULATION // 3
    strata = np.array([random.permutation(count) for _ in present]).T
    spread = (strata + random.random(strata.shape)) / count
    return np.vstack([present, near.clip(0.0, 1.0), spread])


def _costs(
    workers: Workers, cost: Callable[[Any], float], batch: Sequence[Any], tick: Callable[[], Any]
) -> list[float]:
    costs = [math.nan] * len(batch)
    for position, outcome in workers.completed(cost, batch):
        costs[position] = outcome
        tick()
    return costs
