"""A comparison as rows of text, for the terminal and LaTeX alike."""

import math

from esc_seeker.report.tables import Table, number
from esc_seeker.runs.comparison import Comparison
from esc_seeker.runs.intervals import Estimate

OPEN = "n/a"
LEGEND = (
    "Brackets hold 95% confidence intervals. A run that collided or never reached ranks behind"
    f" all others, and {OPEN} marks a figure that such runs, or too few runs, leave open."
)
SMALLEST_P = 0.001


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
    return header, [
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
