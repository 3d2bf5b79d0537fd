"""esc-seeker compare"""

from __future__ import annotations

import argparse
import shlex
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING

from esc_seeker.cli.campaigns import add_worker_options, count_of, open_workers, print_comparison
from esc_seeker.cli.options import add_output_options, add_run_options, settings_from
from esc_seeker.cli.options import given_values as given_values
from esc_seeker.errors import InputError, RunError

if TYPE_CHECKING:
    from esc_seeker.experiments.campaign import Campaign, Start
    from esc_seeker.experiments.journal import Journal
    from esc_seeker.runs.comparison import Comparison
    from esc_seeker.settings import Settings

PAPER_SEEKERS = ("rotating", "angular_tuning", "lie_bracket", "forward_tuning")
EXAMPLES = """examples:
  esc-seeker compare paper
  esc-seeker compare lab --seekers rotating,homing --headings=45,-135
  esc-seeker compare lab --seekers homing,my_seeker.py --random 200 --out runs/mine
  esc-seeker compare lab --seekers homing,my_seeker.py --random 200 --out runs/mine --resume

With --random and --source, only the heading is random. With --heading, only the source is.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_run_options(parser)
    add_output_options(parser, "the runs, tables, figures and report")
    parser.add_argument(
        "--resume", action="store_true", help="finish the same campaign in the folder of --out"
    )
    add_worker_options(parser)
    what = parser.add_argument_group("what to compare", conflict_handler="resolve")
    what.add_argument(
        "--seekers",
        action="extend",
        type=_items,
        metavar="A,B",
        help="presets, files or module:Class; by default, the paper's four",
    )
    what.add_argument(
        "--seeker", dest="seekers", action="append", metavar="NAME|FILE", help="adds one seeker"
    )
    starts = what.add_mutually_exclusive_group()
    starts.add_argument(
        "--headings",
        action="extend",
        type=_items,
        metavar="DEG,DEG",
        help="such as -90,0; by default, the paper's five",
    )
    starts.add_argument("--random", metavar="N", help="starts drawn from --seed")
    what.add_argument("--repeats", metavar="N", help="run each heading with N seeds from --seed up")


def run(args: argparse.Namespace) -> None:
    if args.resume and not args.out:
        raise InputError("--resume needs the campaign's folder. Add --out DIR.")
    if args.backend == "ros" and args.scheduler is not None:
        raise InputError("--backend ros would leave its bags on the workers. Drop --scheduler.")
    campaign = _campaign(args)
    comparison, journal = _carry_out(args, campaign)
    _print(args, comparison)
    if journal and not args.json:
        print(f"Results: {journal.folder}\nReport:  {journal.folder / 'report.html'}")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _campaign(args: argparse.Namespace) -> Campaign:
    from esc_seeker.cli.output import note
    from esc_seeker.experiments.campaign import Campaign, check_size

    names = PAPER_SEEKERS if args.seekers is None else args.seekers
    if not names:
        raise InputError("--seekers is empty. Write names, as in --seekers rotating,homing.")
    check_size(len(names), 1)
    seekers = [_settings(args, name, several=len(names) > 1) for name in names]
    draw = _heading_starts if args.random is None else _random_starts
    campaign = Campaign(seekers, draw(args, seekers), through_ros=args.backend == "ros")
    campaign.check()
    for line in campaign.warnings():
        note(line)
    return campaign


def _settings(args: argparse.Namespace, name: str, *, several: bool) -> Settings:
    try:
        return settings_from(args, name)
    except InputError as error:
        if several and str(error).startswith("--set: 'seeker."):
            raise InputError(
                f"{name}: {error} --set applies to every seeker: put one's gains in a preset file."
            ) from None
        raise


def _random_starts(args: argparse.Namespace, seekers: list[Settings]) -> list[Start]:
    from esc_seeker.experiments.campaign import MAX_RUNS
    from esc_seeker.experiments.starts import random_starts

    if args.repeats is not None:
        raise InputError("--repeats is for headings: each random start has its own seed. Drop it.")
    return random_starts(seekers, count_of("--random", args.random, MAX_RUNS), given_values(args))


def _heading_starts(args: argparse.Namespace, seekers: list[Settings]) -> list[Start]:
    from esc_seeker.experiments.campaign import MAX_RUNS
    from esc_seeker.experiments.starts import heading_starts
    from esc_seeker.settings.yaml_file import Entry
    from esc_seeker.sim.starts import PAPER_HEADINGS_DEG

    first = seekers[0]
    headings = PAPER_HEADINGS_DEG if args.headings is None else args.headings
    if (single := given_values(args).get("start.heading_deg")) is not None:
        if args.headings is not None:
            raise InputError(f"{single.origin} and --headings both give the heading. Keep one.")
        headings = [first.start.heading_deg]
    if not headings:
        raise InputError("--headings is empty. Write degrees, as in --headings=45,0.")
    repeats = 1 if args.repeats is None else count_of("--repeats", args.repeats, MAX_RUNS)
    return heading_starts(seekers, [Entry(each, "--headings") for each in headings], repeats)


def _carry_out(args: argparse.Namespace, campaign: Campaign) -> tuple[Comparison, Journal | None]:
    from esc_seeker.cli.output import note, progress_bar
    from esc_seeker.experiments.journal import open_journal
    from esc_seeker.experiments.results import complete
    from esc_seeker.paths import dated_output_dir

    total, saved, journal = len(campaign.cells()), 0, None
    try:
        with ExitStack() as stack:
            workers = stack.enter_context(open_workers(args, total))
            if args.out or campaign.through_ros:
                folder = args.out or dated_output_dir()
                journal = stack.enter_context(open_journal(folder, campaign, resume=args.resume))
                saved = len(journal.runs)
            if args.resume:
                note(f"{saved:,} of {total:,} runs are already in {args.out}.")
            for line in journal.notes() if journal else ():
                note(line)
            tick = stack.enter_context(progress_bar("compare", total - saved, " runs")).update
            return complete(campaign, workers, journal, tick, by_heading=_by_heading(args)), journal
    except (KeyboardInterrupt, RunError):
        if journal and journal.runs:
            note(
                f"{len(journal.runs):,} of {total:,} runs are saved. To go on, repeat the command"
                f" with: --out {shlex.quote(str(journal.folder))} --resume"
            )
        raise


def _by_heading(args: argparse.Namespace) -> bool:
    return args.random is None and args.repeats is None


def _print(args: argparse.Namespace, comparison: Comparison) -> None:
    from esc_seeker.cli.output import note, print_table
    from esc_seeker.experiments.result_files import write_json
    from esc_seeker.report.comparison_tables import main_table, repeat_warnings

    for line in repeat_warnings(comparison):
        note(line)
    if args.json:
        write_json(sys.stdout, comparison)
    elif _by_heading(args):
        print_table(*main_table(comparison, by_heading=True))
    else:
        print_comparison(comparison)
