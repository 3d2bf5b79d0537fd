import dataclasses
import math

import numpy as np
import pytest
from scipy import stats

from esc_seeker.report.comparison_tables import summary_table
from esc_seeker.report.tables import runs_table
from esc_seeker.runs.comparison import compare
from esc_seeker.runs.intervals import paired_proportion, percentile, proportion, sign_test
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.runs.trace import Trace

RUN = RunResult("a", 0.0, 2.5, True, 20.0, 3.0, 0.5, False, 20.0, None, floor_time=10.0)


def runs(*times):
    return [dataclasses.replace(RUN, reached=time is not None, reach_time=time) for time in times]


@pytest.mark.parametrize(("hits", "count"), [(0, 1), (1, 1), (0, 20), (7, 20), (499, 500)])
def test_rates_and_the_sign_test_agree_with_scipy(hits, count):
    exact = stats.binomtest(hits, count)
    estimate = proportion(hits, count)
    assert (estimate.low, estimate.high) == pytest.approx(tuple(exact.proportion_ci()), abs=1e-9)
    assert sign_test(hits, count - hits) == pytest.approx(exact.pvalue)


def test_the_sign_test_of_ties_alone_shows_nothing():
    assert sign_test(0, 0) == 1.0


def test_the_median_of_100_values_lies_between_the_40th_and_the_61st():
    assert vars(percentile(range(1, 101), 50)) == {"value": 50.5, "low": 40, "high": 61}


@pytest.mark.parametrize("count", [1, 2, 7, 30])
def test_the_median_is_the_usual_one(count):
    values = np.random.default_rng(count).normal(size=count)
    assert percentile(values, 50).value == pytest.approx(np.median(values))


def test_too_few_runs_leave_a_side_open():
    assert percentile(range(71), 95).high == math.inf
    assert percentile(range(72), 95).high == 71
    assert percentile(range(5), 50, least=-1).low == -1


@pytest.mark.parametrize(("percent", "count"), [(50, 10), (50, 100), (95, 200)])
def test_percentile_intervals_cover_the_truth_under_censoring(percent, count):
    truth = stats.expon.ppf(percent / 100)
    samples = np.random.default_rng(1).exponential(size=(1000, count))
    samples[samples > 1.3 * truth] = math.inf
    estimates = [percentile(sample.tolist(), percent) for sample in samples]
    assert 0.94 <= np.mean([each.low <= truth <= each.high for each in estimates]) <= 0.995


@pytest.mark.parametrize(("gain", "loss", "count"), [(0.3, 0.05, 50), (0.02, 0.0, 500)])
def test_paired_intervals_cover_the_truth(gain, loss, count):
    draws = np.random.default_rng(2).multinomial(count, [gain, loss, 1 - gain - loss], size=2000)
    estimates = [paired_proportion(gained, lost, count) for gained, lost, _ in draws]
    assert np.mean([each.low <= gain - loss <= each.high for each in estimates]) >= 0.93


def test_a_failure_is_counted_and_ranks_last():
    (summary,) = compare({"a": runs(10.0, 20.0, 30.0, None, None)}).summary
    assert (summary.runs, summary.successes, summary.success_rate.value) == (5, 3, 0.6)
    assert summary.median_time.value == 30.0  # not the 20 of the successes alone
    assert summary.median_floor_ratio.value == 3.0
    assert summary.p95_time.value == math.inf


def test_a_collision_is_no_success_even_after_reaching():
    (summary,) = compare({"a": [dataclasses.replace(RUN, collided=True)]}).summary
    assert (summary.successes, summary.collisions, summary.median_time.value) == (0, 1, math.inf)


def test_differences_are_taken_start_by_start():
    old, new = runs(10.0, 50.0, 90.0, None, None), runs(8.0, 47.0, 91.0, 99.0, None)
    (difference,) = compare({"old": old, "new": new}).paired
    assert (difference.seeker, difference.baseline) == ("new", "old")
    assert (difference.faster, difference.slower, difference.tied) == (3, 1, 1)
    assert (difference.median_time.value, difference.success_rate.value) == (-2.0, 0.2)


def test_swapping_two_seekers_mirrors_their_difference():
    random = np.random.default_rng(3)
    for count in range(1, 40):
        a, b = (runs(*(t if t < 0.7 else None for t in random.random(count))) for _ in "ab")
        (one,), (other,) = compare({"a": a, "b": b}).paired, compare({"b": b, "a": a}).paired
        assert one.median_time.value == -other.median_time.value
        assert one.median_time.low == -other.median_time.high
        assert one.median_time.low <= one.median_time.value <= one.median_time.high
        assert one.p_value == other.p_value


def test_arrivals_are_counted_for_the_seekers_that_declare_them():
    outcomes = [(True, False), (True, False), (False, True), (False, False), (None, None)]
    declaring = [
        dataclasses.replace(run, found=found, false_arrival=is_false)
        for run, (found, is_false) in zip(runs(1.0, 2.0, 3.0, 4.0, 5.0), outcomes, strict=True)
    ]
    unscored = [*declaring[:4], dataclasses.replace(RUN, arrival_time=3.0)]
    comparison = compare({"a": declaring, "b": runs(1.0, 2.0, 3.0, 4.0, 5.0), "old": unscored})
    header, rows = summary_table(comparison)
    assert header[-2:] == ["found (%)", "false arrivals"]
    assert [row[-2:] for row in rows] == [["40.0 [5.3, 85.3]", "1"], ["-", "-"], ["-", "-"]]
    assert [row[-1] for row in runs_table(declaring)[1]] == [
        "yes",
        "yes",
        "false arrival",
        "no",
        "-",
    ]
    assert "found (%)" not in summary_table(compare({"b": runs(1.0)}))[0]


def test_the_paired_interval_is_as_wide_as_its_formula():
    # Bonett and Price: 16/52 - 4/52, and 1.96 √((20/52 - (12/52)²) / 52) to each side.
    estimate = paired_proportion(15, 3, 50)
    assert vars(estimate) == pytest.approx({"value": 0.24, "low": 0.0743, "high": 0.3872}, abs=1e-4)


def test_the_ratios_to_the_floor_are_percentiles_of_their_own():
    (summary,) = compare({"a": runs(*map(float, range(10, 210, 2)))}).summary
    assert vars(summary.median_floor_ratio) == pytest.approx(
        {"value": 10.9, "low": 8.8, "high": 13}
    )
    assert summary.p95_floor_ratio.value == pytest.approx(19.9)
    assert summary.p95_time.value == 199


def test_a_comparison_counts_each_seekers_own_runs():
    def seeker(times, found):
        return [
            dataclasses.replace(run, heading_deg=index, path_length=index**2, found=index < found)
            for index, run in enumerate(runs(*times))
        ]

    comparison = compare({"a": seeker([9, 9, None, None, 9], 2), "b": seeker([8] * 4 + [None], 1)})
    assert [(each.seeker, each.found, each.median_path_length) for each in comparison.summary] == [
        ("a", 2, 4),
        ("b", 1, 4),
    ]
    (paired,) = comparison.paired
    assert (paired.faster, paired.slower, paired.p_value) == (4, 1, pytest.approx(12 / 32))
    assert paired.success_rate.value == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("source", "collided", "found", "false_arrival"),
    [(3.4, False, True, False), (3.4, True, False, False), (3.6, False, False, True)],
)
def test_a_run_is_scored_where_it_first_comes_to_rest(source, collided, found, false_arrival):
    time, x, zero = np.arange(6.0), np.array([0, 1, 2, 2.8, 3, 3]), np.zeros(6)
    speed, states = np.array([1, 1, 1, 1, 0, 0.0]), [(0.0, "seeking"), (3.0, "arrived")]
    columns = time, x, zero, zero + 0.5, zero, zero, speed, zero, zero, zero
    run = score(
        Trace(*columns, sources=[(0.0, ((source, 0.0),))], states=states, collided=collided)
    )
    assert (run.found, run.false_arrival) == (found, false_arrival)
    assert (run.arrival_time, run.found_time) == (3.0, 4.0 if found else None)
    figures = run.start_distance, run.arrival_distance, run.final_distance, run.heading_deg
    assert figures == pytest.approx((source, source - 2.8, source - 3, math.degrees(0.5)))
    assert (run.path_length, run.duration) == (3.0, 5.0)
