"""Options that several commands share, and the settings that they stand for."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from esc_seeker.errors import InputError

if TYPE_CHECKING:
    from esc_seeker.settings import Settings
    from esc_seeker.settings.yaml_file import Entry


def add_output_options(parser: argparse.ArgumentParser, contents: str = "the report") -> None:
    parser.add_argument("--out", type=_folder, metavar="DIR", help=f"a new folder for {contents}")
    parser.add_argument("--json", action="store_true", help="print one JSON object, and no more")


def add_scenario_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        nargs="?",
        default="paper",
        metavar="SCENARIO",
        help="paper (the default), acoustic, lab, room, measured, dark_room, desk_lamp, lit_room,"
        " two_lamps, echo, any_room, or a file",
    )
    parser.add_argument("--seed", metavar="N", help="of the noise, obstacles and random starts")
    parser.add_argument("--time-limit", metavar="S", help="in simulated seconds")
    add_set_option(parser, "any setting, such as source.brightness=2")


def add_set_option(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help=f"{what}; may be repeated"
    )


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    parser.add_argument(
        "--seeker",
        metavar="NAME|FILE",
        help="a preset (rotating is the default), a preset file, module:Class or file.py",
    )
    parser.add_argument(
        "--backend",
        choices=("direct", "ros", "gazebo"),
        default="direct",
        help="one process with no ROS (the default), separate ROS nodes, or Gazebo",
    )
    parser.add_argument("--source", nargs=2, metavar=("X", "Y"), help="its position, in metres")
    parser.add_argument("--heading", metavar="DEG", help="the robot's heading at the start")


def settings_from(args: argparse.Namespace, seeker: str | None) -> Settings:
    """The checked settings of one seeker, under whichever of these options the command has."""
    from esc_seeker.settings.resolve import resolve

    return resolve(args.scenario, seeker, given_values(args))


def given_values(args: argparse.Namespace) -> dict[str, Entry]:
    from esc_seeker.inputs.text import shown
    from esc_seeker.settings.yaml_file import Entry

    values = {"graph.real_time_factor": Entry(0.0, "the command line")}
    for assignment in args.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {shown(assignment)}: write KEY=VALUE, as in sensor.noise=2.")
        values[key.strip().removesuffix(":")] = Entry(value, "--set")
    given = vars(args)
    source_x, source_y = given.get("source") or (None, None)
    simulator = "gazebo" if given.get("backend") == "gazebo" else "builtin"
    if "run.simulator" in values and values["run.simulator"].value != simulator:
        raise InputError("--set: run.simulator follows --backend. Drop it, and use that flag.")
    for key, flag, value in (
        ("source.x", "--source", source_x),
        ("source.y", "--source", source_y),
        ("start.heading_deg", "--heading", given.get("heading")),
        ("run.seed", "--seed", args.seed),
        ("run.time_limit", "--time-limit", args.time_limit),
        ("run.simulator", "--backend", simulator),
    ):
        if value is not None:
            values[key] = Entry(value, flag)
    return values


def _folder(text: str) -> Path:
    """The shell leaves the ~ of --out=~/runs alone."""
    return Path(text).expanduser() if text.startswith("~/") else Path(text)
