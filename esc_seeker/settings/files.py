"""The settings file format: presets, scenarios, ROS parameter files and saved settings."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import parse_number, shown
from esc_seeker.settings.schema import Value
from esc_seeker.settings.tree import NAMED_SECTIONS, plain_sections
from esc_seeker.settings.yaml_file import Entry, parse_yaml, read_yaml

FORMAT = 1
_ROS_MARKER = ".ros__parameters"
_OUR_NODES = (
    *("*", "**", "esc_seeker", "seeker", "guard", "simulator", "recorder", "markers"),
    *("servo_dither", "photoresistor", "virtual_robot", "guard_standby"),
)
# Parameters that ROS gives every node.
ROS_OWN = re.compile(r"use_sim_time|start_type_description_service|qos_overrides\..*")


def read_settings(path: Path) -> dict[str, Entry]:
    """The file's entries by dotted key, whether it is plain or a ROS parameter file."""
    return without_format(_without_node_names(read_yaml(path)))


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


def _without_node_names(entries: dict[str, Entry]) -> dict[str, Entry]:
    """Our nodes share one set of keys, so it does not matter which node a block names."""
    blocks: dict[str, dict[str, Entry]] = {}
    for key, entry in entries.items():
        node, marker, name = f".{key}".partition(_ROS_MARKER)
        name = name[1:] if marker else key
        if name and not ROS_OWN.fullmatch(name):
            blocks.setdefault(node if marker else "**", {})[name] = entry
    ours = [block for node, block in blocks.items() if _is_ours(node, block)]
    merged: dict[str, Entry] = {}
    # With no block of ours the file is a mistake, and its first key will be named as unknown.
    for block in ours or blocks.values():
        for key, entry in block.items():
            if merged.setdefault(key, entry).value != entry.value:
                raise InputError(
                    f"{entry.origin}: {shown(key)} has another value in {merged[key].origin}."
                    " All the nodes share one value. Keep one."
                )
    return merged


def _is_ours(node: str, block: Mapping[str, Entry]) -> bool:
    sections = {*plain_sections(), *NAMED_SECTIONS}
    has_our_key = any("." in key and key.partition(".")[0] in sections for key in block)
    return has_our_key or re.split(r"[./]", node)[-1] in _OUR_NODES


def without_format(entries: dict[str, Entry]) -> dict[str, Entry]:
    stated = entries.pop("format", None)
    if stated is not None and parse_number(str(stated.value)) != FORMAT:
        raise InputError(
            f"{stated.origin}: format is {shown(stated.value)}, but this release reads format"
            f" {FORMAT}. Upgrade esc_seeker."
        )
    return entries
