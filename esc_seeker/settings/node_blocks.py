"""Which blocks of a ROS parameter file are meant for this robot's nodes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import shown
from esc_seeker.settings.tree import NAMED_SECTIONS, plain_sections
from esc_seeker.settings.yaml_file import Entry

# Parameters that ROS gives every node.
ROS_OWN = re.compile(r"use_sim_time|start_type_description_service|qos_overrides\..*")
_ROS_MARKER = ".ros__parameters"
_WILDCARDS = ("*", "**")
_OUR_NODES = (
    *("esc_seeker", "seeker", "guard", "simulator", "recorder", "markers"),
    *("servo_dither", "photoresistor", "virtual_robot", "guard_standby", "scalar_relay"),
)


@dataclass(frozen=True)
class _Block:
    heading: str  # such as /tb3_0/seeker
    entries: dict[str, Entry]

    @property
    def node(self) -> str:
        return self.heading.rpartition("/")[2]

    @property
    def namespace(self) -> list[str]:
        """A pattern, part by part. A last ** stands for namespaces as well as for the node."""
        parts = list(filter(None, self.heading.split("/")))
        return parts if self.node == "**" else parts[:-1]

    @property
    def robot(self) -> list[str]:
        """The parts of the namespace that it names outright."""
        return [part for part in self.namespace if part not in _WILDCARDS]

    @property
    def is_ours(self) -> bool:
        sections = {*plain_sections(), *NAMED_SECTIONS}
        has_our_key = any("." in key and key.partition(".")[0] in sections for key in self.entries)
        return has_our_key or self.node in (*_WILDCARDS, *_OUR_NODES)


def shared_entries(entries: Mapping[str, Entry], namespace: str | None) -> dict[str, Entry]:
    """Our nodes share one set of keys. As in ROS, of two blocks for one node the later wins."""
    blocks = _our_blocks(entries)
    if namespace is not None:
        blocks = _meant_for(blocks, namespace)
    merged: dict[str, Entry] = {}
    given_by: dict[str, _Block] = {}
    for block in blocks:
        for key, entry in block.entries.items():
            differs = key in merged and merged[key].value != entry.value
            if differs and (fix := _clash(given_by[key], block, namespace)):
                raise InputError(
                    f"{entry.origin}: {shown(key)} has another value in {merged[key].origin}. {fix}"
                )
            merged[key], given_by[key] = entry, block
    return merged


def headings_left_out(entries: Mapping[str, Entry], namespace: str) -> list[str]:
    blocks = _our_blocks(entries)
    taken = _meant_for(blocks, namespace)
    return [block.heading for block in blocks if block not in taken]


def _our_blocks(entries: Mapping[str, Entry]) -> list[_Block]:
    grouped: dict[str, dict[str, Entry]] = {}
    for key, entry in entries.items():
        path, marker, name = f".{key}".partition(_ROS_MARKER)
        name = name[1:] if marker else key
        if name and not ROS_OWN.fullmatch(name):
            heading = path[1:].replace(".", "/") if marker else ""
            grouped.setdefault(heading or "/**", {})[name] = entry
    blocks = [_Block(heading, given) for heading, given in grouped.items()]
    # With no block of ours the file is a mistake, and its first key will be named as unknown.
    return [block for block in blocks if block.is_ours] or blocks


def _meant_for(blocks: Sequence[_Block], namespace: str) -> list[_Block]:
    """ROS would ignore a block with no namespace inside one, which is seldom what is meant.

    It is laid under the others instead, unless it begins with a slash in a file for several robots.
    """
    parts = list(filter(None, namespace.split("/")))
    names_robots = any(block.robot for block in blocks)
    defaults = [
        block
        for block in blocks
        if parts and not block.namespace and not (names_robots and block.heading.startswith("/"))
    ]
    return [*defaults, *(block for block in blocks if _matches(block.namespace, parts))]


def _matches(pattern: Sequence[str], parts: Sequence[str]) -> bool:
    """* stands for one part of the namespace, and ** for any number."""
    matched = {0}  # the numbers of parts that the pattern so far can stand for
    for word in pattern:
        if word == "**" and matched:
            matched = set(range(min(matched), len(parts) + 1))
        else:
            matched = {n + 1 for n in matched if n < len(parts) and word in ("*", parts[n])}
    return len(parts) in matched


def _clash(earlier: _Block, later: _Block, namespace: str | None) -> str:
    """Why the later block's value cannot simply replace the earlier one's, or nothing."""
    if namespace is None and earlier.robot != later.robot:
        return "The blocks are for different namespaces. Launch with namespace:=, or keep one."
    nodes = {earlier.node, later.node}.difference(_WILDCARDS)
    return "All the nodes share one value. Keep one." if len(nodes) > 1 else ""
