"""The shipped seekers' runs on the suite, which are stored so that nobody has to repeat them."""

import csv
import json
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from esc_seeker.errors import RunError
from esc_seeker.experiments.benchmark.suite import SEEDS, VERSION, SuiteRun
from esc_seeker.paths import data_dir

SEEKERS = (
    *("homing", "rmsprop", "heavy_ball", "rotating_rooms"),
    *("lie_bracket_rooms", "angular_tuning_rooms", "forward_tuning_rooms"),
)
# The reach time is kept whole, so that a run which repeats a stored one ties with it.
_ROUNDED = ("heading_deg", "start_distance", "path_length", "final_distance", "duration")
_EXACT = ("start", "reach_time", "collided", "found", "false_arrival")
_COLUMNS = (*_EXACT, *_ROUNDED, "floor_time", "arrival_time")


def path_of(seeker: str) -> Path:
    return data_dir() / "config" / "benchmark" / f"v{VERSION}" / f"{seeker}.csv"


def stored_runs(seeker: str, starts: int) -> list[SuiteRun]:
    """From the first `starts` of each scenario."""
    blank: dict[str, Any] = {each.name: None for each in fields(SuiteRun)}
    runs = []
    with path_of(seeker).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            values = {key: json.loads(row[key] or "null") for key in _COLUMNS}
            values |= {"seeker": seeker, "scenario": row["scenario"]}
            if values["start"] < starts:
                values["reached"] = values["reach_time"] is not None
                runs.append(SuiteRun(**blank | values))
    if len(runs) != starts * len(SEEDS):
        raise RunError(f"{path_of(seeker)} lacks runs. Install the package again.")
    return runs


def store_runs(seeker: str, runs: Iterable[SuiteRun]) -> None:
    def cell(run: SuiteRun, key: str) -> str:
        value = getattr(run, key)
        return "" if value is None else json.dumps(value if key in _EXACT else round(value, 3))

    path_of(seeker).parent.mkdir(parents=True, exist_ok=True)
    with path_of(seeker).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["scenario", *_COLUMNS])
        writer.writerows([run.scenario, *(cell(run, key) for key in _COLUMNS)] for run in runs)
