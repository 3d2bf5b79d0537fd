"""A graph as actions of the ROS 2 launch system. Only the launch files import this."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from launch.actions import OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from esc_seeker.configure import resolve
from esc_seeker.errors import InputError
from esc_seeker.graph.description import Graph
from esc_seeker.inputs.text import shown
from esc_seeker.inputs.yaml_file import Entry
from esc_seeker.paths import dated_output_dir, new_output_dir
from esc_seeker.settings import Settings


def settings_from_arguments(
    given: Mapping[str, str], scenario: str | list[str | Path], keys: Mapping[str, str]
) -> Settings:
    """`keys` maps arguments to settings. An argument left empty yields to the files."""
    values = {key: Entry(given[name], f"{name}:=") for name, key in keys.items() if given[name]}
    return resolve(scenario, given["seeker"], values, params_file=given["params_file"] or None)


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


def actions_of(graph: Graph) -> list[Any]:
    # One resolved file for all: launch_ros would otherwise let a YAML file beat an argument.
    folder = tempfile.TemporaryDirectory(prefix="esc_seeker-")
    parameters = graph.write_parameters(Path(folder.name))
    nodes = [
        Node(
            package="esc_seeker",
            executable=node.name,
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
    clean_up = OpaqueFunction(function=lambda context: folder.cleanup())
    return [RegisterEventHandler(OnShutdown(on_shutdown=[clean_up])), *nodes]
