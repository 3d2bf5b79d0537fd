"""esc-seeker analyze"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from esc_seeker.cli.options import add_output_options

if TYPE_CHECKING:
    from esc_seeker.experiments.survey import Survey
    from esc_seeker.report.tables import Table

EXAMPLES = """examples:
  esc-seeker analyze runs/first/bag
  esc-seeker analyze runs/ --out runs/report
  esc-seeker analyze robot_run/ --source 2.5 2.5 --frame start
  esc-seeker analyze lab.mcap --source 1.2 -0.4 --topic /tf:world:burger
  esc-seeker analyze mocap.csv --source 1.2 -0.4
"""
# The metres of a UTM coordinate fit.
MAX_COORDINATE = 1e8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument(
        "bags",
        nargs="+",
        type=Path,
        metavar="BAG",
        help="a bag's folder, a .db3, .mcap or ROS 1 .bag file, a folder with bags in it, or a"
        " pose log (TUM, EuRoC, or a CSV file of time, x and y)",
    )
    parser.add_argument(
        "--source",
        nargs=2,
        metavar=("X", "Y"),
        help="its position, in metres; a simulated run's bag has its own",
    )
    parser.add_argument(
        "--frame",
        choices=("bag", "start", "settings"),
        default="bag",
        help="the frame of --source: bag (that of the poses; the default), start (X ahead and Y to"
        " the left of the first pose) or settings (that of start.* and source.* in the bag)",
    )
    parser.add_argument(
        "--radius",
        metavar="M",
        help="the source is reached this near; by default the run's, or 0.5",
    )
    parser.add_argument(
        "--topic", metavar="NAME", help="of the pose; for TF also /tf:CHILD or /tf:PARENT:CHILD"
    )
    add_output_options(parser, "the report and the figures")


def run(args: argparse.Namespace) -> None:
    from esc_seeker.bags.files import find_bags
    from esc_seeker.cli.output import note, print_json, print_table, progress_bar
    from esc_seeker.errors import InputError
    from esc_seeker.experiments.result_files import write_survey
    from esc_seeker.experiments.survey import Survey
    from esc_seeker.paths import new_output_dir

    source = None
    if args.source:
        x, y = (_number("--source", each, -MAX_COORDINATE, MAX_COORDINATE) for each in args.source)
        source = x, y
    radius = None if args.radius is None else _number("--radius", args.radius, 0.001, 10_000)
    bags = find_bags(args.bags)
    survey = Survey(source, args.topic, args.frame, radius, keeps_traces=bool(args.out))
    if args.out and args.out.exists():
        new_output_dir(args.out)  # refused before the reading, and made only after it
    with progress_bar("analyze", len(bags), " bags") as bar:
        for bag in bags:
            survey.add(bag)
            bar.update()
    if not survey.results:
        raise InputError("\n".join(each.error for each in survey.skipped))
    report = write_survey(new_output_dir(args.out), survey) if args.out else None
    if args.json:
        print_json(survey.results, **survey.as_json())
    else:
        for table in _tables(survey):
            print_table(*table)
            print()
        for line in survey.accounts():
            print(line)
        if report:
            print(f"Report: {report}")
    for line in [*(survey.accounts() if args.json else ()), *survey.warnings()]:
        note(line)


def _number(flag: str, text: str, low: float, high: float) -> float:
    from esc_seeker.settings.schema import Spec
    from esc_seeker.settings.yaml_file import Entry

    return float(Spec(float, None, low=low, high=high).check("the value", Entry(text, flag)))


def _tables(survey: Survey) -> list[Table]:
    from esc_seeker.report.tables import bags_table

    return [bags_table(survey.results), *(table for _, table in survey.summaries())]
