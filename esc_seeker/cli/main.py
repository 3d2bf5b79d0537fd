"""Choosing the subcommand, and turning failures into one line and an exit status."""

import argparse
import importlib
import io
import os
import re
import signal
import sys
from collections.abc import Sequence

from esc_seeker import __version__
from esc_seeker.errors import EXIT_FAILED, InputError, RunError, exit_status

COMMANDS = {
    "simulate": "run one seeker in one scenario",
    "compare": "run several seekers from several starts",
    "analyze": "score recorded bags",
    "tune": "optimise a seeker's gains for a scenario",
    "design": "find the demodulators of a dither",
    "calibrate": "fit the light model, or the arm's zero and the sensor's lag",
    "doctor": "check ROS, Gazebo and the robot, and say how to mend them",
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
        args = _parser(arguments[:1]).parse_args(arguments)
        status = args.run(args) or 0
        sys.stdout.flush()
    except (InputError, RunError) as error:
        print(f"esc-seeker: {error}", file=sys.stderr)
        return exit_status(error)
    except KeyboardInterrupt:
        print("esc-seeker: interrupted", file=sys.stderr)
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_FAILED
    except OSError as error:  # such as a full disk
        print(f"esc-seeker: {error}", file=sys.stderr)
        return EXIT_FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return status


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
        # Before Python 3.14, argparse takes -1e-3 and -45,45 for unknown options.
        command._negative_number_matcher = re.compile(r"-\.?\d")
        if name in chosen:
            module = importlib.import_module(f"esc_seeker.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
