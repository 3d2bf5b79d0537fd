"""What the seeker and the guard would make of the messages that the probe heard."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from esc_seeker.doctor.findings import Finding, Status
from esc_seeker.doctor.snapshot import Snapshot
from esc_seeker.robot.lidar_mount import Transform
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.health import SEEKER_INPUTS, InputHealth
from esc_seeker.safety.problem import Problem, Severity
from esc_seeker.settings import Settings

STAMP_REASONS = ("unstamped", "on another clock")


def check_inputs(snapshot: Snapshot, settings: Settings) -> Iterator[Finding]:
    """A topic that is silent or late is left to the check of its flow, which allows for Wi-Fi."""
    health = InputHealth(settings)
    problems = {each.reason: each for each in _problems_in(snapshot, health)}
    for problem in problems.values():
        blocks_seeker = problem.input in SEEKER_INPUTS and problem.reason.endswith(STAMP_REASONS)
        stops = problem.severity is not Severity.WARNING or blocks_seeker
        topic = health.topics.get(problem.input)
        yield Finding(
            topic.name if topic else problem.input,
            Status.FAILED if stops else Status.WARNING,
            f"{problem.reason.capitalize()}. {problem.seen}",
            problem.fix or "Check that topic's driver.",
        )
    if health.has_heard("scan") and all(each.input != "scan" for each in problems.values()):
        yield Finding("lidar", Status.OK, f"sees, and is {health.mount}")


def _problems_in(snapshot: Snapshot, health: InputHealth) -> Iterator[Problem]:
    names = {topic.name: name for name, topic in health.topics.items()}
    for parent, child, place, rotation in snapshot.transforms:
        health.transform(Transform(parent, child, tuple(place), tuple(rotation)))
    for topic, now, stamp, *values in snapshot.heard:
        name = names.get(topic, topic)
        _take_in(health, name, now, stamp, values)
        yield from (each for each in health.faults(now) if not each.reason.endswith("stale"))
        if name in ("odometry", "scan") or now == snapshot.heard[-1][1]:
            warnings = health.warnings(now, now)  # arrivals are by this computer's clock
            yield from (each for each in warnings if each.reason != "sensor slow")


def _take_in(health: InputHealth, name: str, now: float, stamp: float, values: list[Any]) -> None:
    match name, values:
        case "sensor", [signal]:
            health.sample(now, stamp, signal)
        case "arm", [angle]:
            health.arm(now, stamp, angle)
        case "odometry", [x, y, yaw]:
            health.odometry(now, stamp, (x, y, yaw))
        case "scan", [frame, max_range, angle_min, increment, ranges]:
            scan = Scan(stamp, angle_min, increment, np.array(ranges, dtype=np.float32))
            health.scan(now, scan, frame, max_range)
        case "sensor_state", [volts, motors_on]:
            health.base(volts, motors_on=motors_on)
