"""A comparison as rows of text, for the terminal and LaTeX alike."""

import math

from esc_seeker.report.tables import UNKNOWN, Table, heading_table, number
from esc_seeker.robot.burger import WHEEL_LIMIT
from esc_seeker.runs.comparison import Comparison
from esc_seeker.runs.intervals import Estimate

OPEN = "n/a"
LEGEND = (
    "Brackets hold 95% confidence intervals. A run that collided or never reached ranks behind"
    f" all others, and {OPEN} marks a figure that such runs, or too few runs, leave open."
    " The floor is the time of a straight drive to within the reach radius, at the wheel limit of"
    f" {WHEEL_LIMIT:g} m/s."
)
_FOUND_LEGEND = (
    " Found means at rest within that radius, having declared arrival and touched nothing."
    " A false arrival is declared anywhere else."
)
_REPEATS_LEGEND = " Where the seed changes nothing, the repeats of a start count as one run."
SMALLEST_P = 0.001


def legend_of(comparison: Comparison) -> str:
    found = _FOUND_LEGEND if _has_arrivals(comparison) else ""
    return LEGEND + found + (_REPEATS_LEGEND if repeat_warnings(comparison) else "")


def repeat_warnings(comparison: Comparison) -> list[str]:
    return [
        f"Warning: the seed changes nothing in the runs of {summary.seeker}, so its {summary.runs}"
        f" runs count as {summary.distinct_runs}. Use random starts, or a scenario with noise."
        for summary in comparison.summary
        if summary.distinct_runs not in (None, summary.runs)
    ]


def main_table(comparison: Comparison, *, by_heading: bool) -> Table:
    if by_heading:
        return heading_table(run for runs in comparison.runs.values() for run in runs)
    return summary_table(comparison)


def summary_table(comparison: Comparison) -> Table:
    header = [
        "seeker",
        "success (%)",
        "median (s)",
        "95th percentile (s)",
        "median / floor",
        "path (m)",
        "collisions",
    ]
    rows = [
        [
            summary.seeker,
            with_interval(summary.success_rate, 1, scale=100),
            with_interval(summary.median_time, 1),
            with_interval(summary.p95_time, 1),
            _finite(summary.median_floor_ratio.value, 2),
            number(summary.median_path_length, 1),
            str(summary.collisions),
        ]
        for summary in comparison.summary
    ]
    if _has_arrivals(comparison):
        header += ["found (%)", "false arrivals"]
        for row, summary in zip(rows, comparison.summary, strict=True):
            found = UNKNOWN if summary.found is None else with_interval(summary.found_rate, 1, 100)
            row += [found, number(summary.false_arrivals, 0)]
    return header, rows


def _has_arrivals(comparison: Comparison) -> bool:
    return any(summary.found is not None for summary in comparison.summary)


def paired_table(comparison: Comparison) -> Table:
    """Each seeker against the first."""
    first = comparison.summary[0].seeker
    header = [f"minus {first}", "success (points)", "median (s)", "faster", "slower", "tied", "p"]
    return header, [
        [
            difference.seeker,
            with_interval(difference.success_rate, 1, scale=100),
            with_interval(difference.median_time, 1),
            *map(str, (difference.faster, difference.slower, difference.tied)),
            f"<{SMALLEST_P}" if difference.p_value < SMALLEST_P else f"{difference.p_value:.3f}",
        ]
        for difference in comparison.paired
        if difference.baseline == first
    ]


def with_interval(estimate: Estimate, decimals: int, scale: float = 1.0) -> str:
    value, low, high = (_finite(each * scale, decimals) for each in vars(estimate).values())
    return OPEN if low == value == high == OPEN else f"{value} [{low}, {high}]"


def _finite(value: float, decimals: int) -> str:
    return number(value, decimals) if math.isfinite(value) else OPEN
