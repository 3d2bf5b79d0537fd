"""The statistics of seekers that ran from the same starts. No run is ever dropped."""

import itertools
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from esc_seeker.runs.intervals import (
    Estimate,
    paired_proportion,
    percentile,
    proportion,
    sign_test,
)
from esc_seeker.runs.scores import RunResult

_UNKNOWN = Estimate(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Summary:
    """One seeker over all the starts. The names are the keys of the JSON output."""

    seeker: str
    runs: int
    successes: int
    collisions: int
    success_rate: Estimate
    median_time: Estimate
    p95_time: Estimate
    median_floor_ratio: Estimate
    p95_floor_ratio: Estimate
    median_path_length: float  # as driven, whether or not the run succeeded
    # What the intervals rest on. Fewer than `runs` where the seed changed nothing.
    distinct_runs: int | None = None
    # Of a seeker that declares arrival. For any other they are not known.
    found: int | None = None
    false_arrivals: int | None = None
    found_rate: Estimate = _UNKNOWN


@dataclass(frozen=True)
class Difference:
    """`seeker` minus `baseline`, start by start."""

    seeker: str
    baseline: str
    success_rate: Estimate
    median_time: Estimate
    faster: int
    slower: int
    tied: int
    p_value: float


@dataclass(frozen=True)
class Comparison:
    runs: Mapping[str, Sequence[RunResult]]  # by seeker, each in the order of the starts
    summary: Sequence[Summary]
    paired: Sequence[Difference]  # each seeker against each one before it


def compare(runs: Mapping[str, Sequence[RunResult]]) -> Comparison:
    return Comparison(
        runs,
        [_summary(name, own) for name, own in runs.items()],
        [_difference(name, baseline, runs) for baseline, name in itertools.combinations(runs, 2)],
    )


def censored_time(run: RunResult) -> float:
    """Infinite for a run that collided or never reached: it ranks behind every success."""
    return math.inf if run.reach_time is None or run.collided else run.reach_time


def floor_ratio(run: RunResult) -> float:
    time = censored_time(run)
    if run.floor_time:
        return time / run.floor_time
    return 1.0 if math.isfinite(time) else time  # it started within reach


def _distinct(*seekers: Sequence[RunResult]) -> Sequence[int]:
    """The positions that are evidence. Where no seed changes any run, a repeat is none."""
    firsts: dict[object, int] = {}
    for position, run in enumerate(seekers[0]):
        first = firsts.setdefault((run.heading_deg, run.start_distance), position)
        if any(_outcome(runs[first]) != _outcome(runs[position]) for runs in seekers):
            return range(len(seekers[0]))
    return list(firsts.values())


def _outcome(run: RunResult) -> object:
    return run.reach_time, run.path_length, run.final_distance, run.duration, run.collided


def _summary(name: str, runs: Sequence[RunResult]) -> Summary:
    distinct = [runs[position] for position in _distinct(runs)]
    times = [censored_time(run) for run in distinct]
    ratios = [floor_ratio(run) for run in distinct]
    summary = Summary(
        seeker=name,
        runs=len(runs),
        successes=sum(math.isfinite(censored_time(run)) for run in runs),
        collisions=sum(bool(run.collided) for run in runs),
        success_rate=proportion(sum(map(math.isfinite, times)), len(distinct)),
        median_time=percentile(times, 50, least=0.0),
        p95_time=percentile(times, 95, least=0.0),
        median_floor_ratio=percentile(ratios, 50, least=0.0),
        p95_floor_ratio=percentile(ratios, 95, least=0.0),
        median_path_length=statistics.median(run.path_length for run in runs),
        distinct_runs=len(distinct),
    )
    if not _are_arrivals_scored(runs):
        return summary
    return replace(
        summary,
        found=sum(bool(run.found) for run in runs),
        false_arrivals=sum(bool(run.false_arrival) for run in runs),
        found_rate=proportion(sum(bool(run.found) for run in distinct), len(distinct)),
    )


def _are_arrivals_scored(runs: Sequence[RunResult]) -> bool:
    """A run that was stored before arrivals were scored leaves the count unknown."""
    unscored = [run for run in runs if run.found is None]
    return len(unscored) < len(runs) and all(run.arrival_time is None for run in unscored)


def _difference(name: str, baseline: str, runs: Mapping[str, Sequence[RunResult]]) -> Difference:
    pairs = (
        (censored_time(runs[name][position]), censored_time(runs[baseline][position]))
        for position in _distinct(runs[name], runs[baseline])
    )
    gaps = [0.0 if own == other else own - other for own, other in pairs]  # two failures tie
    faster, slower = sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
    return Difference(
        seeker=name,
        baseline=baseline,
        success_rate=paired_proportion(gaps.count(-math.inf), gaps.count(math.inf), len(gaps)),
        median_time=percentile(gaps, 50),
        faster=faster,
        slower=slower,
        tied=len(gaps) - faster - slower,
        p_value=sign_test(faster, slower),
    )
