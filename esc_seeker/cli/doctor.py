"""esc-seeker doctor"""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from esc_seeker.errors import InputError

if TYPE_CHECKING:
    from esc_seeker.doctor.checkup import Checkup
    from esc_seeker.doctor.findings import Finding

AREAS = ("ros", "gazebo", "ports", "graph")
LISTEN_LIMITS = (1.0, 60.0)
EXAMPLES = """examples:
  esc-seeker doctor
  esc-seeker doctor --robot --params-file my_robot.yaml
  esc-seeker doctor ports --port /dev/ttyUSB1
  esc-seeker doctor graph --namespace tb3_1

It never moves anything. The exit status is 1 if a check failed.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add = parser.add_argument
    add("areas", nargs="*", metavar="AREA", help=f"only these, of {', '.join(AREAS)}")
    add("--robot", action="store_true", help="fail on whatever a robot needs and is absent")
    add("--port", metavar="DEVICE", help="the servo's adapter, in place of servo.port")
    add("--params-file", type=Path, metavar="FILE", help="the one given to robot.launch.py")
    add("--namespace", default="/", metavar="NAME", help="of the robot's nodes")
    add("--listen", type=float, default=3.0, metavar="S", help="seconds to watch the topics (3)")
    add("--json", action="store_true", help="print one JSON object, and no more")


def run(args: argparse.Namespace) -> int:
    import json
    from collections import Counter

    from esc_seeker.doctor.findings import Status

    checkup = _checkup(args)
    checks = []
    for area in (each for each in AREAS if each in (args.areas or AREAS)):
        if not args.json:
            print(area, flush=True)
        for finding in checkup.findings(area):
            checks.append({"area": area, **vars(finding), "mend": finding.mend or None})
            if not args.json:
                _print(finding)
    counts = Counter(check["status"] for check in checks)
    if args.json:
        print(json.dumps({"ok": not counts[Status.FAILED], "checks": checks}, indent=2))
    else:
        print("\n" + ", ".join(f"{counts[each]} {each.value}" for each in Status if counts[each]))
        if counts[Status.ABSENT]:
            print("What is absent is needed only on the robot, or to run through ROS.")
    return 1 if counts[Status.FAILED] else 0


def _checkup(args: argparse.Namespace) -> Checkup:
    from esc_seeker.doctor.checkup import Checkup
    from esc_seeker.inputs.text import shown, suggestion
    from esc_seeker.launching.robot import robot_scenarios
    from esc_seeker.settings.resolve import resolve
    from esc_seeker.settings.yaml_file import Entry

    for area in args.areas:
        if area not in AREAS:
            raise InputError(
                f"{shown(area)} is not an area.{suggestion(area, AREAS)}"
                f" The areas are {', '.join(AREAS)}."
            )
    low, high = LISTEN_LIMITS
    if not low <= args.listen <= high:
        raise InputError(f"--listen is {args.listen:g}, but must be from {low:g} to {high:g} s.")
    namespace = "/" + args.namespace.strip("/")
    if not re.fullmatch(r"/|(/[A-Za-z_]\w*)+", namespace, re.ASCII):
        raise InputError(
            f"--namespace is {shown(args.namespace)}. Use letters, digits and _, as in tb3_1."
        )
    port = {} if args.port is None else {"servo.port": Entry(args.port, "--port")}
    settings = resolve(
        robot_scenarios(), values=port, params_file=args.params_file, namespace=namespace
    )
    return Checkup(settings, namespace, args.listen, args.robot)


def _print(finding: Finding) -> None:
    import shutil
    import textwrap

    from esc_seeker.inputs.text import printable

    status = finding.status.value
    head = f"  {status.upper() if status == 'failed' else status:8} {finding.check:17} "
    width = max(shutil.get_terminal_size((100, 24)).columns, 70)
    indent = " " * len(head)
    lines = textwrap.wrap(
        printable(finding.detail),
        width,
        initial_indent=printable(head),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    # A fix stays on one line, so that its command can be copied.
    mend = [f"{indent}-> {printable(finding.mend)}"] if finding.mend else []
    print("\n".join(lines + mend), flush=True)
