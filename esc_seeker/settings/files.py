"""The settings file format: presets, scenarios, ROS parameter files and saved settings."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import parse_number, shown
from esc_seeker.settings.node_blocks import ROS_OWN as ROS_OWN
from esc_seeker.settings.node_blocks import shared_entries
from esc_seeker.settings.schema import Value
from esc_seeker.settings.yaml_file import Entry, parse_yaml, read_yaml

FORMAT = 1


def read_settings(path: Path, namespace: str | None = None) -> dict[str, Entry]:
    """The file's entries by dotted key, whether it is plain or a ROS parameter file.

    With a `namespace`, of which "" is the root, the blocks for other robots are left out.
    """
    return without_format(shared_entries(read_yaml(path), namespace))


def parse_settings(text: str, name: str) -> dict[str, Entry]:
    return without_format(parse_yaml(text, name))


def settings_yaml(values: Mapping[str, Value]) -> str:
    """Dotted keys as the nested YAML that `read_settings` reads."""
    tree: dict[str, Any] = {"format": FORMAT}
    for key, value in values.items():
        *path, name = key.split(".")
        branch = tree
        for part in path:
            branch = branch.setdefault(part, {})
        branch[name] = value
    return yaml.safe_dump(tree, sort_keys=False, allow_unicode=True)


def ros_parameters_yaml(values: Mapping[str, Value]) -> str:
    """For --params-file. Text is always quoted, since ROS would guess the type of a bare word."""
    lines = [f"    {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in values.items()]
    return "\n".join(["/**:", "  ros__parameters:", *lines, ""])


def without_format(entries: dict[str, Entry]) -> dict[str, Entry]:
    stated = entries.pop("format", None)
    if stated is not None and parse_number(str(stated.value)) != FORMAT:
        raise InputError(
            f"{stated.origin}: format is {shown(stated.value)}, but this release reads format"
            f" {FORMAT}. Upgrade esc_seeker."
        )
    return entries
