"""Optimising a seeker's gains by differential evolution."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

from esc_seeker.errors import RunError
from esc_seeker.experiments.backends import run_once
from esc_seeker.experiments.campaign import Start
from esc_seeker.experiments.search_space import Dimension
from esc_seeker.experiments.workers import Workers
from esc_seeker.runs.comparison import censored_time
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import from_flat
from esc_seeker.settings.schema import Value
from esc_seeker.sim.starts import random_start

Point = NDArray[np.float64]  # a position from 0 to 1 in each dimension
Gains = dict[str, Value]  # by dotted key

POPULATION = 24
# After the first generation, this many of a generation go on beyond a quarter of the starts.
PROMOTED = 8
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
    def screening_starts(self) -> int:
        return math.ceil(self.starts / 4)

    @property
    def runs(self) -> int:
        later = POPULATION * self.screening_starts
        later += PROMOTED * (self.starts - self.screening_starts)
        first_and_final = self.starts * (POPULATION + FINAL_FACTOR * (FINALISTS + 1))
        return first_and_final + later * (self.generations - 1)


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
) -> Gains:
    """The best values found. They are the present ones if none did better."""
    flat = {**settings.flat(), "run.time_limit": budget.time_limit}
    starts = tuning_starts(settings, budget.starts * (1 + FINAL_FACTOR))
    scorer = _CandidateScorer(flat, workers, on_runs)
    tried: list[tuple[float, Gains]] = []

    def generation(_: object, points: Iterable[Point]) -> list[float]:
        """In the place of scipy's map, since candidates are screened against each other."""
        candidates = [_gains_at(space, point) for point in points]
        promoted = PROMOTED if tried else POPULATION
        costs = scorer.race(candidates, starts[: budget.starts], budget.screening_starts, promoted)
        tried.extend(zip(costs, candidates, strict=True))
        return costs

    present = np.array([each.position_of(float(flat[each.key])) for each in space])
    differential_evolution(
        float,  # never called: `generation` does the scoring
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
        workers=generation,
    )
    # The best of hundreds has had luck with these starts, so new ones pick the winner.
    tried.sort(key=lambda each: each[0])
    finalists = [{each.key: flat[each.key] for each in space}]
    finalists += [gains for _, gains in tried[:FINALISTS]]
    totals = scorer.totals(finalists, starts[budget.starts :])
    return finalists[totals.index(min(totals))]


@dataclass(frozen=True)
class _CandidateScorer:
    flat: Mapping[str, Value]
    workers: Workers
    on_runs: Callable[[int], Any]

    def race(
        self, candidates: Sequence[Gains], starts: Sequence[Start], screening: int, promoted: int
    ) -> list[float]:
        """Mean costs. Those that do badly from the first starts are spared the rest."""
        first = self.totals(candidates, starts[:screening])
        leaders = sorted(range(len(candidates)), key=first.__getitem__)[:promoted]
        rest = self.totals([candidates[index] for index in leaders], starts[screening:])
        costs = [UNUSABLE] * len(candidates)
        for index, total in zip(leaders, rest, strict=True):
            costs[index] = (first[index] + total) / len(starts)
        return costs

    def totals(self, candidates: Sequence[Gains], starts: Sequence[Start]) -> list[float]:
        runs = ({**self.flat, **gains, **start} for gains in candidates for start in starts)
        costs = np.zeros((len(candidates), len(starts)))
        for position, cost in self.workers.completed(_cost_of, runs):
            costs.flat[position] = cost
            self.on_runs(1)
        return [math.fsum(row) for row in costs]


def _cost_of(values: Mapping[str, Value]) -> float:
    try:
        return penalised_cost(score(run_once(from_flat(values))), float(values["run.time_limit"]))
    except (ValueError, ArithmeticError):
        return UNUSABLE  # the law refuses these gains, or blows up under them
    except RunError as error:
        if isinstance(error.__cause__, (ValueError, ArithmeticError)):
            return UNUSABLE  # the same, in a user's law
        raise


def _gains_at(space: Sequence[Dimension], point: Point) -> Gains:
    pairs = zip(space, point.tolist(), strict=True)
    return {dimension.key: dimension.value_at(position) for dimension, position in pairs}


def _first_population(present: Point, seed: int) -> Point:
    """The present gains, some near them, and a Latin hypercube over the whole space."""
    random = np.random.default_rng(seed)
    near = present + random.normal(0.0, 0.15, (POPULATION // 3 - 1, len(present)))
    count = POPULATION - POPULATION // 3
    strata = np.array([random.permutation(count) for _ in present]).T
    spread = (strata + random.random(strata.shape)) / count
    return np.vstack([present, near.clip(0.0, 1.0), spread])
