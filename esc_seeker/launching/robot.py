"""The graph of the robot, real or virtual. robot.launch.py and the tests both start this one."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from esc_seeker.errors import InputError
from esc_seeker.launching.bringup import check_model
from esc_seeker.launching.description import Graph, NodeSpec
from esc_seeker.launching.isolation import loopback_variables
from esc_seeker.launching.transport import udp_variables
from esc_seeker.paths import data_dir
from esc_seeker.robot import burger, topics
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.scenario import LidarSettings
from esc_seeker.settings.schema import Value

# Names a file that the guard creates. One that finds it there knows that it was respawned.
GUARD_MARK_VARIABLE = "ESC_SEEKER_GUARD_MARK"
# For a virtual robot whose scenario describes no lidar: one like those of physical Burgers.
_MEASURED_LIDAR: Mapping[str, Value] = {
    "lidar.rate_hz": 10.0,
    "lidar.swept": True,
    "lidar.beams": 208,
    "lidar.beam_spread": 55,
    "lidar.dropout": 0.15,
    "lidar.min_range": 0.16,
}


def robot_scenarios(virtual_world: str | None = None) -> list[str | Path]:
    """For `resolve`: the robot's own settings, over the scenario of a virtual robot."""
    return [*filter(None, [virtual_world]), data_dir() / "config" / "robot.yaml"]


def reads_opencr(settings: Settings) -> bool:
    """Whether the signal is the photoresistor's. If not, another driver gives it."""
    return settings.field.kind == "light" and settings.photoresistor.enabled


def robot_graph(
    settings: Settings,
    scratch: Path,
    *,
    virtual: bool = False,
    bag: Path | None = None,
    namespace: str = "",
) -> Graph:
    """Our nodes. `scratch` is a new folder for this run. With a `bag`, our recorder writes it."""
    check_robot(settings, virtual=virtual)
    values: dict[str, Value] = {"graph.lockstep": False, "graph.bag": str(bag or "")}
    environment = {GUARD_MARK_VARIABLE: str(scratch / "guard"), **udp_variables()}
    if virtual:
        values["servo.port"] = str(scratch / "servo")
        if settings.lidar == LidarSettings():
            values |= _MEASURED_LIDAR
        if reads_opencr(settings):
            values["sensor.rate_hz"] = burger.SAMPLE_RATE_HZ
        environment = {**environment, **loopback_variables()}
    wanted = {
        "virtual_robot": virtual,
        "servo_dither": True,
        "photoresistor": reads_opencr(settings),
        "scalar_relay": not virtual and settings.field.kind == "scalar" and settings.field.topic,
        "seeker": True,
        "recorder": bag is not None,
    }
    nodes = [NodeSpec(name) for name, is_wanted in wanted.items() if is_wanted]
    guards = [NodeSpec(name, respawn=True) for name in ("guard", "guard_standby")]
    return Graph(updated(settings, values), (*guards, *nodes), namespace, environment)


def rosbag_command(bag: Path, namespace: str) -> list[str]:
    """Topics are given as a pattern, the one form that every distribution takes."""
    names = [Path("/", namespace, topic.name) for topic in topics.RECORDED]
    pattern = "|".join(re.escape(str(name)) for name in names)
    return ["ros2", "bag", "record", "--output", str(bag), "--regex", f"^({pattern})$"]


def check_robot(settings: Settings, *, virtual: bool) -> None:
    """Refuse settings that suit only a simulation, and any robot but a Burger."""
    if not virtual:
        check_model(os.environ)
    fix = "Remove the guard section from params_file if it was saved by a simulation."
    guard = settings.guard
    if not 0 < guard.wheel_limit <= burger.WHEEL_LIMIT:
        raise InputError(
            f"guard.wheel_limit is {guard.wheel_limit:g}, but on the robot it must be above 0 and"
            f" at most {burger.WHEEL_LIMIT}: the base ignores a faster command. {fix}"
        )
    if not guard.latch_after:
        raise InputError(
            "guard.latch_after is 0, but on the robot it must be above 0, or the robot would set"
            f" off by itself after a fault. {fix}"
        )
