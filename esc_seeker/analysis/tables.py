"""Results as rows of text, for the terminal and the report alike."""

from collections.abc import Iterable

from esc_seeker.analysis.metrics import RunResult

Table = tuple[list[str], list[list[str]]]
UNKNOWN = "-"


def runs_table(results: Iterable[RunResult]) -> Table:
    header = [
        "seeker",
        "heading (°)",
        "reach time (s)",
        "path (m)",
        "final distance (m)",
        "collided",
    ]
    return header, [
        [
            result.seeker or UNKNOWN,
            number(result.heading_deg, 0),
            "not reached" if result.reached is False else number(result.reach_time, 1),
            number(result.path_length, 2),
            number(result.final_distance, 2),
            {True: "yes", False: "no", None: UNKNOWN}[result.collided],
        ]
        for result in results
    ]


def number(value: float | None, decimals: int) -> str:
    return UNKNOWN if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"
