"""esc-seeker tune"""

from __future__ import annotations

import argparse
import shlex
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from esc_seeker.cli.campaigns import add_worker_options, count_of, open_workers, print_comparison
from esc_seeker.cli.options import add_output_options, add_scenario_options, settings_from
from esc_seeker.cli.options import given_values as given_values
from esc_seeker.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path

    from esc_seeker.experiments.search_space import Dimension
    from esc_seeker.experiments.tuning import Budget
    from esc_seeker.runs.comparison import Comparison
    from esc_seeker.settings import Settings
    from esc_seeker.settings.yaml_file import Entry

MAX_SEARCH_RUNS = 10_000_000
EXAMPLES = """examples:
  esc-seeker tune lab --seeker lie_bracket --out runs/tuned
  esc-seeker tune lab --seeker my_seeker.py --generations 5 --starts 8
  esc-seeker tune lab --set seeker.washout=0 --range arm.speed_rpm=10:40

Every number under seeker is tuned, except those that --set gives.
"""
_COLUMNS = ("low", "high", "before", "after")
_BUDGET_OPTIONS = (
    ("--generations", "N", "40", "of 24 candidates each"),
    ("--starts", "N", "24", "random starts that each candidate runs from"),
    ("--search-time", "S", "120", "time limit of those runs"),
    ("--test-starts", "N", "100", "other starts, which score the result"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_scenario_options(parser)
    parser.add_argument(
        "--seeker", metavar="NAME|FILE", help="where to begin: a preset, a file or module:Class"
    )
    parser.add_argument(
        "--range",
        action="append",
        default=[],
        metavar="KEY=LOW:HIGH",
        help="tune this setting within these bounds; may be repeated",
    )
    for flag, metavar, default, meaning in _BUDGET_OPTIONS:
        parser.add_argument(flag, metavar=metavar, default=default, help=f"{meaning} ({default})")
    add_output_options(parser, "the preset and its scores; by default, a dated one")
    add_worker_options(parser)


def run(args: argparse.Namespace) -> None:
    from esc_seeker.cli.output import progress_bar
    from esc_seeker.experiments.campaign import MAX_RUNS, Campaign
    from esc_seeker.experiments.results import complete
    from esc_seeker.experiments.search_space import search_space
    from esc_seeker.experiments.tuning import tune
    from esc_seeker.paths import dated_output_dir, new_output_dir
    from esc_seeker.settings.resolve import updated
    from esc_seeker.sim.starts import random_start

    before = settings_from(args, args.seeker)
    space = search_space(before, dict(map(_range, args.range)), _held(args))
    budget = _budget(args, before)
    count = count_of("--test-starts", args.test_starts, MAX_RUNS // 2)
    test_starts = [random_start(before, index) for index in range(count)]
    Campaign([before], test_starts).check()
    with (
        open_workers(args, budget.runs) as workers,
        progress_bar("tune", budget.runs + 2 * count, " runs") as bar,
    ):
        folder = new_output_dir(args.out) if args.out else dated_output_dir()
        values = tune(before, space, budget, workers, bar.update)
        after = updated(before, {**values, "seeker.name": f"{before.seeker.name}_tuned"})
        preset = _write_preset(args, folder, after, space)
        comparison = complete(Campaign([before, after], test_starts), workers, None, bar.update)
    present = before.flat()
    gains = {
        each.key: dict(
            zip(_COLUMNS, (each.low, each.high, present[each.key], values[each.key]), strict=True)
        )
        for each in space
    }
    _report(args, comparison, preset, gains)


def _held(args: argparse.Namespace) -> set[str]:
    from esc_seeker.experiments.starts import DRAWN_KEYS

    held = set(given_values(args))
    if drawn := sorted(held.intersection(DRAWN_KEYS)):
        raise InputError(f"--set: tune draws {drawn[0]} anew for each start. Drop it.")
    return held


def _range(text: str) -> tuple[str, tuple[Entry, Entry]]:
    from esc_seeker.inputs.text import shown
    from esc_seeker.settings.yaml_file import Entry

    key, _, ends = text.partition("=")
    low, colon, high = ends.partition(":")
    if not colon:
        raise InputError(f"--range {shown(text)}: write KEY=LOW:HIGH, as in seeker.k_v=-1:-0.01.")
    return key.strip(), (Entry(low, "--range"), Entry(high, "--range"))


def _budget(args: argparse.Namespace, settings: Settings) -> Budget:
    from esc_seeker.experiments.tuning import Budget
    from esc_seeker.settings.scenario import RunSettings
    from esc_seeker.settings.schema import specs_of
    from esc_seeker.settings.yaml_file import Entry

    spec = specs_of(RunSettings)["time_limit"]
    limit = float(spec.check("the time", Entry(args.search_time, "--search-time")))
    budget = Budget(
        generations=count_of("--generations", args.generations, 10_000),
        starts=count_of("--starts", args.starts, 10_000),
        time_limit=min(limit, settings.run.time_limit),
    )
    if budget.runs > MAX_SEARCH_RUNS:
        raise InputError(
            f"{budget.runs:,} runs pass the limit of {MAX_SEARCH_RUNS:,} in one search."
            " Lower --generations or --starts."
        )
    return budget


def _write_preset(
    args: argparse.Namespace, folder: Path, settings: Settings, space: Sequence[Dimension]
) -> Path:
    from esc_seeker.experiments.campaign import file_label
    from esc_seeker.experiments.presets import preset_text

    text = preset_text(
        settings,
        args.scenario,
        [dimension.key for dimension in space],
        [f"Made by: {shlex.join(_command(args))}"],
    )
    path = folder / f"{file_label(settings.seeker.name)}.yaml"
    path.write_text(text, encoding="utf-8")
    return path


def _command(args: argparse.Namespace) -> list[str]:
    """The options that decide the preset."""
    words = ["esc-seeker", "tune", args.scenario]
    flags = ("--seeker", "--seed", "--time-limit", "--set", "--range")
    for flag in (*flags, "--generations", "--starts", "--search-time"):
        given = getattr(args, flag[2:].replace("-", "_"))
        for value in given if isinstance(given, list) else filter(None, [given]):
            words += [flag, value]
    return words


def _report(
    args: argparse.Namespace,
    comparison: Comparison,
    preset: Path,
    gains: Mapping[str, Mapping[str, Any]],
) -> None:
    from esc_seeker.cli.output import print_table
    from esc_seeker.experiments.result_files import write_json

    with preset.with_name("results.json").open("w", encoding="utf-8") as file:
        write_json(file, comparison, preset=str(preset), gains=gains)
    if args.json:
        write_json(sys.stdout, comparison, preset=str(preset), gains=gains)
        return
    rows = [[key, *(f"{value:.4g}" for value in gain.values())] for key, gain in gains.items()]
    print_table(["setting", *_COLUMNS], rows)
    print(f"\nOn {comparison.summary[0].runs} starts that the search did not use:")
    print_comparison(comparison)
    print(f"Preset: {preset}")
