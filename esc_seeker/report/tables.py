"""Results as rows of text, for the terminal and the report alike."""

import math
import statistics
from collections.abc import Iterable, Sequence

from esc_seeker.inputs.text import printable
from esc_seeker.runs.comparison import censored_time
from esc_seeker.runs.scores import RunResult

Table = tuple[list[str], list[list[str]]]
UNKNOWN = "-"
# A report lists every run, but draws only this many.
MOST_RUNS_DRAWN = 25
_YES_OR_NO = {True: "yes", False: "no", None: UNKNOWN}


def runs_table(results: Iterable[RunResult]) -> Table:
    header = [
        "seeker",
        "heading (°)",
        "reach time (s)",
        "path (m)",
        "final distance (m)",
        "collided",
    ]
    results = list(results)
    rows = [
        [
            result.seeker or UNKNOWN,
            number(result.heading_deg, 0),
            "not reached" if result.reached is False else number(result.reach_time, 1),
            number(result.path_length, 2),
            number(result.final_distance, 2),
            _YES_OR_NO[result.collided],
        ]
        for result in results
    ]
    if any(result.found is not None for result in results):
        header.append("found")
        for row, result in zip(rows, results, strict=True):
            row.append("false arrival" if result.false_arrival else _YES_OR_NO[result.found])
    return header, rows


def bags_table(results: Sequence[RunResult]) -> Table:
    """The table of runs, each named by its bag."""
    header, rows = runs_table(results)
    named = [[result.bag or UNKNOWN, *row] for result, row in zip(results, rows, strict=True)]
    return ["bag", *header], named


def heading_table(results: Iterable[RunResult]) -> Table:
    """The paper's table: reach time by seeker and heading, both in the order of first appearance.

    A cell of several runs gives their median, for which a run that collided or did not reach is
    the slowest, and how many succeeded. Runs with no known source are left out.
    """
    cells: dict[str, dict[str, list[RunResult]]] = {}
    headings: dict[str, None] = {}
    for result in results:
        if result.reached is not None:
            degrees = number(result.heading_deg, 1).removesuffix(".0")
            heading = UNKNOWN if result.heading_deg is None else f"{degrees}°"
            headings.setdefault(heading)
            cells.setdefault(result.seeker or UNKNOWN, {}).setdefault(heading, []).append(result)
    return ["reach time (s)", *headings], [
        [seeker, *(_median_cell(row.get(heading, [])) for heading in headings)]
        for seeker, row in cells.items()
    ]


def _median_cell(results: Sequence[RunResult]) -> str:
    if not results:
        return UNKNOWN
    times = [censored_time(result) for result in results]
    median = statistics.median(times)
    text = number(median, 1)
    if math.isinf(median):
        collisions = sum(bool(result.collided) for result in results)
        text = "collided" if 2 * collisions >= times.count(math.inf) else "not reached"
    if len(results) > 1:
        text += f" ({sum(map(math.isfinite, times))}/{len(times)})"
    return f"{text}, false arrival" if any(each.false_arrival for each in results) else text


def number(value: float | None, decimals: int) -> str:
    return UNKNOWN if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def text_table(table: Table) -> str:
    """The first column is aligned left, the rest right."""
    header, rows = table
    lines = [[printable(cell) for cell in line] for line in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in lines
    )
