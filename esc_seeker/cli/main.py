"""Choosing the subcommand, and turning failures into one line and an exit status."""

import argparse
import importlib
import io
import os
import re
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from esc_seeker import __version__
from esc_seeker.errors import EXIT_FAILED, InputError, RunError, exit_status

COMMANDS = {
    "simulate": "run one seeker in one scenario",
    "compare": "run several seekers from several starts",
    "analyze": "score recorded bags",
    "tune": "optimise a seeker's gains for a scenario",
    "bench": "run a seeker on the frozen suite, beside the shipped ones",
    "design": "find the demodulators of a dither",
    "calibrate": "fit the light model, or the arm's zero and the sensor's lag",
    "doctor": "check ROS, Gazebo and the robot, and say how to fix them",
}
EXAMPLES = """examples:
  esc-seeker simulate lab --seeker homing --heading -135 --out runs/first
  esc-seeker compare paper
  esc-seeker analyze runs/first/bag

'esc-seeker COMMAND --help' gives the options of a command.
"""
EXIT_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    # The matrices here are tiny: BLAS threads only fight the worker processes for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # for Greek on a terminal that lacks it
    # SIGTERM unwinds like Ctrl-C, so that child processes are stopped and bags are closed.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        args = _parsed(arguments)
        status = args.run(args) or 0
        sys.stdout.flush()
    except (InputError, RunError) as error:
        _complain(error, str(error), arguments)
        return exit_status(error)
    except KeyboardInterrupt as error:
        _complain(error, "interrupted", arguments)
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_FAILED
    except OSError as error:  # such as a full disk
        _complain(error, str(error), arguments)
        return EXIT_FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return status


def _complain(error: BaseException, message: str, arguments: Sequence[str]) -> None:
    if "--debug" in arguments:
        cause: BaseException | None = error
        while cause is not None:  # the one-line errors hide what they were raised from
            cause.__suppress_context__ = False
            cause = cause.__context__
        traceback.print_exception(error)
    print(f"esc-seeker: {message}", file=sys.stderr)


def _parsed(arguments: Sequence[str]) -> argparse.Namespace:
    """Before Python 3.14, argparse takes -1e-3 and -45,45 for options, unless a space leads."""
    spaced = {f" {each}": each for each in arguments if re.match(r"-\.?\d", each)}
    args = _parser(arguments[:1]).parse_args(
        [f" {each}" if f" {each}" in spaced else each for each in arguments]
    )

    def restored(value: object) -> object:
        if isinstance(value, list):
            return [restored(each) for each in value]
        is_spaced = isinstance(value, str | Path) and str(value) in spaced
        return type(value)(spaced[str(value)]) if is_spaced else value  # type: ignore[call-arg]

    return argparse.Namespace(**{name: restored(value) for name, value in vars(args).items()})


def _parser(chosen: Sequence[str]) -> argparse.ArgumentParser:
    """Only the chosen command is imported, which keeps --help quick."""
    parser = argparse.ArgumentParser(
        prog="esc-seeker",
        description="Source seeking for the TurtleBot3 Burger.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"esc-seeker {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when an option is added.
            allow_abbrev=False,
        )
        if name in chosen:
            module = importlib.import_module(f"esc_seeker.cli.{name}")
            module.add_arguments(command)
            command.add_argument("--debug", action="store_true", help="show an error's traceback")
            command.set_defaults(run=module.run)
    return parser
