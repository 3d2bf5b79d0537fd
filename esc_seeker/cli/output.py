"""Tables, JSON and progress bars for the terminal."""

import dataclasses
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from tqdm import tqdm

from esc_seeker.runs.scores import RunResult


def progress_bar(label: str, total: float | None, unit: str) -> "tqdm[Any]":
    """On standard error, and only for a terminal and for work that takes over a second."""
    return tqdm(desc=label, total=total, unit=unit, delay=1.0, leave=False, disable=None)


def note(text: str) -> None:
    """A remark beside the result, kept off standard output for the sake of --json."""
    print(text, file=sys.stderr)


def print_json(results: Iterable[RunResult], **more: Any) -> None:
    runs = [dataclasses.asdict(result) for result in results]
    print(json.dumps({"runs": runs, **more}, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from esc_seeker.report.tables import text_table

    print(text_table((list(header), [list(row) for row in rows])))


def print_runs(results: Iterable[RunResult]) -> None:
    from esc_seeker.report.tables import runs_table

    print_table(*runs_table(results))
