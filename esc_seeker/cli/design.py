"""esc-seeker design"""

from __future__ import annotations

import argparse
import json
import math
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from esc_seeker.cli.options import add_output_options
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import parse_number, shown, suggestion

if TYPE_CHECKING:
    from esc_seeker.estimation import Design, Dither

EXAMPLES = """examples:
  esc-seeker design arm --amplitude 0.154
  esc-seeker design arm --order 2 --out runs/arm
  esc-seeker design sine --frequencies 1,sqrt2 --order 3
  esc-seeker design sweep.csv
  esc-seeker design runs/first/bag --json

A CSV file has a column of time, and then one for each component, or one headed 'angle (deg)'.
"""
WAVES = ("sine", "triangle", "trapezoid")
NAMES = ("arm", "circle", *WAVES)
FORMAT = 1
MAX_ROWS_PRINTED = 9  # of Q; a larger one wraps in a terminal
_FREQUENCY = re.compile(r"(?:sqrt|√)\(?(?P<square>[^()]+)\)?|(?P<top>[^/]+)(?:/(?P<bottom>.+))?")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument("dither", metavar="DITHER", help=f"{', '.join(NAMES)}, a CSV file or a bag")
    parser.add_argument(
        "--order", type=int, default=1, metavar="M", help="of the highest derivative; default 1"
    )
    parser.add_argument(
        "--amplitude", type=float, default=1.0, metavar="A", help="the a of θ + a p(t); default 1"
    )
    parser.add_argument(
        "--form",
        choices=("zero-mean", "covariance"),
        default="zero-mean",
        help="covariance also estimates the cost itself; default zero-mean",
    )
    parser.add_argument(
        "--frequencies",
        metavar="A,B",
        help="of a wave, in rad/s, one for each dimension, such as 1,3/2,sqrt2; default 1",
    )
    parser.add_argument(
        "--range-deg", type=float, metavar="DEG", help="of the arm, to each side; default 90"
    )
    add_output_options(parser, "the plot, the signals and the design")


def run(args: argparse.Namespace) -> None:
    from esc_seeker.cli.output import note
    from esc_seeker.estimation import design

    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        result = design(_dither(args), args.order, args.amplitude, args.form)
    for doubt in doubts:
        note(str(doubt.message))
    text = json.dumps(_summary(result), indent=2, allow_nan=False)
    plot = _save(result, text, args.out) if args.out else None
    if args.json:
        print(text)
    else:
        _print(result)
        print(f"\nPlot: {plot}" if plot else "\nAdd --out DIR to plot the signals and save them.")


def _dither(args: argparse.Namespace) -> Dither:
    from esc_seeker import estimation

    name = args.dither
    if args.frequencies is not None and name not in WAVES:
        raise InputError(f"--frequencies applies only to {', '.join(WAVES)}. Leave it out.")
    if args.range_deg is not None and name != "arm":
        raise InputError("--range-deg applies only to arm. Leave it out.")
    if name in WAVES:
        parts = ("1" if args.frequencies is None else args.frequencies).split(",")
        wave: Dither = getattr(estimation, name)([_frequency(part) for part in parts])
        return wave
    if name == "arm":
        degrees = 90.0 if args.range_deg is None else args.range_deg
        if not 0.1 <= degrees <= 360:
            raise InputError(f"--range-deg is {degrees:g}, but must be from 0.1 to 360.")
        return estimation.arm(-math.radians(degrees), math.radians(degrees))
    return estimation.circle() if name == "circle" else _from_file(name)


def _from_file(name: str) -> Dither:
    from esc_seeker.cli.output import note
    from esc_seeker.experiments.dither_files import read_dither

    try:
        found = bool(name) and Path(name).exists()
    except OSError:
        found = False
    if not found:
        raise InputError(
            f"{shown(name, 200)} is neither a dither nor a file.{suggestion(name, NAMES)} "
            f"The dithers are {', '.join(NAMES)}."
        )
    dither, components = read_dither(Path(name))
    note(f"The components are {components}, over a period of {dither.period:.6g} s.")
    return dither


def _frequency(text: str) -> float:
    match = _FREQUENCY.fullmatch(text.strip().lower())
    if match:
        top = parse_number(match["square"] or match["top"]) or 0.0
        bottom = parse_number(match["bottom"] or "1") or 0.0
        if top > 0 and bottom > 0:
            value = math.sqrt(top) if match["square"] else top / bottom
            if 1e-9 <= value <= 1e9:
                return value
    raise InputError(
        f"--frequencies: {shown(text)} is not a frequency from 1e-9 to 1e9. "
        "Write them as 1,2.5,3/2,sqrt2."
    )


def _summary(result: Design) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "exists": result.exists,
        "rank": result.rank,
        "reason": result.reason,
        "form": result.form,
        "order": result.order,
        "amplitude": result.amplitude,
        "period": result.dither.period,
        "monomials": result.monomials,
        "mean": result.mean.tolist(),
        "covariance": result.covariance.tolist(),
        "condition": result.condition if math.isfinite(result.condition) else None,
        "error": result.error,
        "dependencies": result.dependencies,
        "derivatives": result.derivatives,
        "estimable": result.estimable,
        "combinations": result.combinations.tolist(),
        "formulas": result.formulas,
        "noise_gain": result.noise_gain.tolist(),
    }


def _save(result: Design, summary: str, out: Path) -> Path:
    from esc_seeker.paths import new_output_dir
    from esc_seeker.report.design_plots import design_figure, write_signals

    folder = new_output_dir(out)
    (folder / "design.json").write_text(summary + "\n", encoding="utf-8")
    write_signals(result, folder / "signals.csv")
    design_figure(result).savefig(folder / "design.png", dpi=110)
    return folder / "design.png"


def _print(result: Design) -> None:
    from esc_seeker.cli.output import print_table

    verdict = "A" if result.exists else "No"
    print(f"{verdict} {result.form} demodulator of order {result.order} exists.")
    print(
        f"Rank {result.rank} of {len(result.indices)}, condition number {result.condition:.4g}, "
        f"relative error of the averages {result.error:.0e}."
    )
    if not result.exists:
        print("\nThese monomials depend on earlier ones:")
        print("\n".join(f"  {line}" for line in result.dependencies))
    if result.rank:
        print(f"\nWhat can be estimated, with amplitude {result.amplitude:g}:")
    for name, formula, gain in zip(
        result.estimable, result.formulas, result.noise_gain, strict=True
    ):
        print(f"  h[{name}] = {formula}   (noise gain {gain:.4g})")
    if len(result.indices) <= MAX_ROWS_PRINTED:
        print()
        print_table(["", *result.monomials], _moment_rows(result))


def _moment_rows(result: Design) -> list[list[str]]:
    """The mean, then Q. Rounding errors show as 0."""
    sizes = (result.covariance.diagonal() + result.mean**2) ** 0.5
    floors = 1e-10 * sizes
    rows = [("mean", 1.0, result.mean)]
    rows += zip((f"Q {name}" for name in result.monomials), sizes, result.covariance, strict=True)
    return [
        [label, *(f"{value:.6g}" for value in values * (abs(values) > size * floors) + 0.0)]
        for label, size, values in rows
    ]
