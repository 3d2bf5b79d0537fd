"""esc-seeker calibrate"""

from __future__ import annotations

import argparse
import json
import math
import os
import shlex
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from esc_seeker.cli.options import add_output_options
from esc_seeker.errors import InputError, RunError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from esc_seeker.calibration.light import LightCalibration

EXAMPLES = """examples:
  esc-seeker calibrate examples/light_table.csv --out runs/my_lamp
  esc-seeker calibrate runs/first_try --source 2.5 0 --frame start --out runs/my_room
  esc-seeker calibrate runs/parked --out runs/my_arm

A table has the columns distance (m), angle (deg) and resistance (ohm), or other units in its
headings. With --source, the light is fitted to the bag of any run. Without it, the arm's zero and
the sensor's lag are fitted to 30 s of a parked robot that sweeps, with a lamp straight ahead.
"""
_BAG_ENDINGS = (".db3", ".mcap", ".zstd", ".bag", "metadata.yaml")
_TERMS = ("d²", "β²", "d β", "d", "β", "1")
_MODELS = {
    "quadratic": "the paper's formula, fitted by ratios",
    "physical": "an inverse square and a cosine",
    "table": "interpolated between the readings",
    "paper": "the paper's formula, fitted in ohms as the paper did",
}
_MAX_COORDINATE = 1000.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add = parser.add_argument
    add("input", type=Path, metavar="TABLE|BAG", help="a CSV file, or a bag")
    add("--min-ohms", type=float, metavar="R", help="a table's saturation in bright light")
    add("--max-ohms", type=float, metavar="R", help="and in the dark; by default both are found")
    add("--model", choices=("best", *_MODELS), help="for a table's scenario; by default the best")
    add("--source", nargs=2, metavar=("X", "Y"), help="the lamp's place in a bag's run, in metres")
    add(
        "--walls",
        nargs=4,
        metavar=("X0", "X1", "Y0", "Y1"),
        help="where the room's four walls are, so that its reflections are fitted too",
    )
    add(
        "--frame",
        choices=("bag", "start"),
        help="of both: the poses' own (the default), or X ahead and Y left of the first pose",
    )
    add("--params-file", type=Path, metavar="FILE", help="the settings of a bag that holds none")
    add_output_options(parser, "the fitted settings and the plot")


def run(args: argparse.Namespace) -> None:
    is_bag = os.path.isdir(args.input) or args.input.name.lower().endswith(_BAG_ENDINGS)  # noqa: PTH112
    if not is_bag:
        _run_on_table(args)
    elif args.min_ohms is not None or args.max_ohms is not None or args.model:
        raise InputError(
            f"--min-ohms, --max-ohms and --model are for a table, and {args.input} is a bag."
        )
    elif args.source:
        _run_on_run(args)
    elif args.frame or args.walls:
        raise InputError("--frame and --walls go with the lamp's place. Add --source X Y.")
    else:
        _run_on_sweep(args)


def _run_on_table(args: argparse.Namespace) -> None:
    from esc_seeker.calibration.light import calibrate_light
    from esc_seeker.calibration.light_models import TABLE_COPY
    from esc_seeker.calibration.plots import light_figure

    for flag in ("--params-file", "--source", "--walls", "--frame"):
        if getattr(args, flag[2:].replace("-", "_")):
            raise InputError(f"{flag} is for a bag, and {args.input} is read as a table.")
    for flag, ohms in (("--min-ohms", args.min_ohms), ("--max-ohms", args.max_ohms)):
        if ohms is not None and not 1 <= ohms <= 1e9:
            raise InputError(f"{flag} is {ohms:g}, but must be from 1 to 1e9.")
    if args.min_ohms and args.max_ohms and args.min_ohms >= args.max_ohms:
        raise InputError("--min-ohms must be below --max-ohms.")
    result = calibrate_light(args.input, args.min_ohms, args.max_ohms, args.model or "best")
    figure = light_figure(
        result.readings, result.fit, (result.chosen, result.models[result.chosen])
    )
    copies = {TABLE_COPY: args.input} if result.chosen == "table" else {}
    scenario, plot = _save(args.out, "scenario.yaml", result.scenario_yaml(), figure, copies)
    summary = {"kind": "light", **result.summary(), "scenario": scenario, "plot": plot}
    lines = [*_light_lines(result), "", f"Plot: {plot}"]
    lines.append(f"Try:  esc-seeker simulate {shlex.quote(scenario)}")
    _report(args, summary, lines, result.warnings())


def _light_lines(result: LightCalibration) -> list[str]:
    fit, field, divider = result.fit, result.field, result.divider
    lines = [
        f"Read {len(fit.used)} readings, of which {(~fit.used).sum()} are saturated. Each model's"
        " median error, on readings that it was not fitted to:",
        "",
    ]
    for name, error in sorted(result.errors.items(), key=lambda each: each[1]):
        lines.append(f"  {name:<10}{error:>7.1%}  {_MODELS[name]}")
    lines += ["", f"The scenario has the {result.chosen} model. --model chooses another.", ""]
    if result.chosen in ("quadratic", "paper"):
        for number, term in enumerate(_TERMS, 1):
            lines.append(f"  w{number}       {field[f'w{number}']:>12.6g}  × {term}")
        for key, is_known in (("min_ohms", fit.floor > 0), ("max_ohms", fit.ceiling < math.inf)):
            remark = "" if is_known else "  assumed: the table shows no saturation there"
            lines.append(f"  {key} {field[key]:>12.6g}{remark}")
    else:
        lines += _setting_lines(result.models[result.chosen].values)
    advice = (
        f"Fit a divider of {divider.ohms / 1000:g} kΩ, and set sensor.divider_ohms:"
        f" {divider.ohms:.0f}. These readings then span counts {divider.darkest_count} to"
        f" {divider.brightest_count}."
    )
    return [*lines, "", advice]


def _setting_lines(values: Mapping[str, Any]) -> list[str]:
    return [
        f"  {key:<22}{value if isinstance(value, str) else format(value, '.5g')}"
        for key, value in values.items()
    ]


def _coordinates(flag: str, texts: list[str]) -> Any:
    from esc_seeker.settings.schema import Spec
    from esc_seeker.settings.yaml_file import Entry

    coordinate = Spec(float, 0.0, low=-_MAX_COORDINATE, high=_MAX_COORDINATE)
    return tuple(coordinate.check("a coordinate", Entry(text, flag)) for text in texts)


def _run_on_run(args: argparse.Namespace) -> None:
    from esc_seeker.calibration.plots import run_figure
    from esc_seeker.calibration.run_field import calibrate_run

    source = _coordinates("--source", args.source)
    walls = _coordinates("--walls", args.walls) if args.walls else None
    result = calibrate_run(args.input, source, args.frame or "bag", walls, args.params_file)
    scenario, plot = _save(args.out, "scenario.yaml", result.scenario_yaml(), run_figure(result))
    nearest, farthest = result.distances
    lines = [
        f"Fitted {len(result.lux)} readings from {nearest:.2f} to {farthest:.2f} m, with a median"
        f" error of {result.median_error:.1%}.",
        *("", *_setting_lines(result.values), ""),
        f"Plot: {plot}",
        f"Try:  esc-seeker simulate {shlex.quote(scenario)}",
    ]
    summary = {"kind": "run", **result.summary(), "scenario": scenario, "plot": plot}
    _report(args, summary, lines, result.warnings())


def _run_on_sweep(args: argparse.Namespace) -> None:
    from esc_seeker.calibration.arm import calibrate_arm
    from esc_seeker.calibration.plots import sweep_figure

    result = calibrate_arm(args.input, args.params_file)
    params, plot = _save(args.out, "params.yaml", result.params_yaml(), sweep_figure(result.fit))
    found = {"kind": "arm", **result.summary(), "params_file": params, "plot": plot}
    lines = [
        f"Fitted {found['strokes']} strokes, taking the lamp to be straight ahead.",
        "",
        f"  servo.centre_deg   {found['centre_deg']:.1f} ± {found['centre_error_deg']:.2f}"
        f"  (was {found['recorded_centre_deg']:g})",
        f"  photoresistor.lag  {found['lag']:.3f} ± {found['lag_error']:.4f} s"
        f"  (was {found['recorded_lag']:g})",
        "",
        f"Plot: {plot}",
        f"Use:  ros2 launch esc_seeker robot.launch.py params_file:={shlex.quote(params)}",
    ]
    _report(args, found, lines, result.warnings)


def _save(
    out: Path | None, name: str, text: str, figure: Figure, copies: Mapping[str, Path] | None = None
) -> tuple[str, str]:
    from esc_seeker.paths import dated_output_dir, new_output_dir
    from esc_seeker.report.plot_style import save_figure

    folder = new_output_dir(out) if out else dated_output_dir()
    try:
        (folder / name).write_text(text, encoding="utf-8")
        for copy, original in (copies or {}).items():
            shutil.copyfile(original, folder / copy)
        save_figure(figure, folder, "fit")
    except OSError as error:
        raise RunError(f"{folder} cannot be written ({error.strerror}). Check the disk.") from None
    return str(folder / name), str(folder / "fit.png")


def _report(
    args: argparse.Namespace, summary: dict[str, Any], lines: list[str], warnings: list[str]
) -> None:
    from esc_seeker.cli.output import note

    if args.json:
        print(json.dumps({**summary, "warnings": warnings}, indent=2, allow_nan=False))
    else:
        print("\n".join(lines), flush=True)
    for warning in warnings:
        note(f"Warning: {warning}")
