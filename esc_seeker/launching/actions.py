"""A graph as actions of the ROS 2 launch system. Only the launch files import this."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch.logging import get_logger
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import shown
from esc_seeker.launching.arguments import unknown_arguments, unused_blocks
from esc_seeker.launching.description import Graph
from esc_seeker.paths import dated_output_dir, new_output_dir
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve
from esc_seeker.settings.yaml_file import Entry


def arguments_given(context: LaunchContext, names: Iterable[str]) -> dict[str, str]:
    """With `ros_namespace`, which a launch file that includes ours may have pushed."""
    values = context.launch_configurations
    return {"ros_namespace": values.get("ros_namespace", "")} | {key: values[key] for key in names}


def settings_from_arguments(
    given: Mapping[str, str], scenario: str | list[str | Path], keys: Mapping[str, str]
) -> Settings:
    """`keys` maps arguments to settings. An argument left empty yields to the files."""
    values = {key: Entry(given[name], f"{name}:=") for name, key in keys.items() if given[name]}
    file, namespace = given["params_file"], checked_namespace(given.get("namespace", ""))
    if not given.get("namespace", "").startswith("/"):
        namespace = f"{given.get('ros_namespace', '')}/{namespace}".strip("/")
    settings = resolve(
        scenario, given["seeker"], values, params_file=file or None, namespace=namespace
    )
    if note := unused_blocks(file, namespace):
        get_logger("esc_seeker").info(note)
    return settings


def checked_namespace(namespace: str) -> str:
    if not re.fullmatch(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?", namespace, re.ASCII):
        raise InputError(
            f"namespace:= is {shown(namespace)}, but must be letters, digits and underscores,"
            " beginning with a letter."
        )
    return namespace.strip("/")


def bag_from_argument(record: str) -> Path | None:
    """`record` is true, false, or a new folder."""
    if record.lower() in ("false", "0", ""):
        return None
    if record.lower() in ("true", "1"):
        return dated_output_dir() / "bag"
    return new_output_dir(Path(record).expanduser()) / "bag"


def description(
    arguments: Mapping[str, tuple[str, str]], start: Callable[[LaunchContext], list[Any]]
) -> LaunchDescription:
    """`arguments` gives each one's default and description. `start` makes the actions."""
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, (default, text) in arguments.items()
    ]

    def checked_start(context: LaunchContext) -> list[Any]:
        for warning in unknown_arguments(context.launch_configurations, context.argv, arguments):
            get_logger("esc_seeker").warning(warning)
        return start(context)

    return LaunchDescription([*declarations, OpaqueFunction(function=checked_start)])


def at_shutdown(callback: Callable[[], None]) -> RegisterEventHandler:
    action = OpaqueFunction(function=lambda context: callback())
    return RegisterEventHandler(OnShutdown(on_shutdown=[action]))


def scratch_folder() -> tuple[Path, RegisterEventHandler]:
    """A new folder, and the action that removes it at the end."""
    folder = tempfile.TemporaryDirectory(prefix="esc_seeker-")
    return Path(folder.name), at_shutdown(folder.cleanup)


def tied_to_launch() -> list[Any]:
    """A prefix for a process. On SIGTERM or SIGKILL, launch would leave it running."""
    tie = "setpriv --pdeathsig INT " if shutil.which("setpriv") else ""
    return [tie, LaunchConfiguration("launch-prefix", default="")]


def actions_of(graph: Graph) -> list[Any]:
    # One resolved file for all: launch_ros would otherwise let a YAML file beat an argument.
    folder, clean_up = scratch_folder()
    parameters = graph.write_parameters(folder)
    nodes = [
        Node(
            package="esc_seeker",
            executable=node.name,
            exec_name=node.name,
            prefix=tied_to_launch(),
            namespace=graph.namespace or None,
            parameters=[str(parameters)],
            additional_env=dict(graph.environment),
            output="screen",
            respawn=node.respawn,
            on_exit=Shutdown(reason=f"{node.name} ended")
            if node.ends_graph and not node.respawn
            else None,
        )
        for node in graph.nodes
    ]
    return [clean_up, *nodes]
