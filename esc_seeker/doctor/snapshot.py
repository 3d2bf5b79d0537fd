"""What the probe saw of the ROS graph, as plain data that can cross from its process."""

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import esc_seeker
from esc_seeker.doctor.children import output_of


@dataclass(frozen=True)
class Endpoint:
    node: str
    message_type: str
    reliable: bool = True


@dataclass
class TopicView:
    publishers: list[Endpoint] = field(default_factory=list)
    subscribers: list[Endpoint] = field(default_factory=list)
    listened_type: str = ""
    messages: int = 0
    rate_hz: float = 0.0
    age: float | None = None  # s from stamp to arrival, at its least
    values: list[float] = field(default_factory=list)  # of the light input or the arm's angle
    joints: list[str] = field(default_factory=list)


@dataclass
class Snapshot:
    topics: dict[str, TopicView] = field(default_factory=dict)  # by name, as in topics.py
    published: list[str] = field(default_factory=list)  # full names, in every namespace
    complaints: dict[str, str] = field(default_factory=dict)  # errors on /diagnostics, by node
    stopped_for: str = ""  # what the guard says, if it has stopped the seeker
    # Each message of an input, in order: [topic, arrival, stamp, its values...].
    heard: list[list[Any]] = field(default_factory=list)
    transforms: list[list[Any]] = field(default_factory=list)  # static: the fields of a Transform

    def __getitem__(self, name: str) -> TopicView:
        return self.topics.get(name) or TopicView()

    def to_json(self) -> str:
        return json.dumps(self, default=vars)


def take_snapshot(namespace: str, seconds: float, environment: Mapping[str, str]) -> Snapshot:
    """Listen for this long, in a process of its own."""
    # The child must run this copy of the package, installed or not.
    paths = [environment.get("PYTHONPATH"), str(Path(esc_seeker.__file__).parent.parent)]
    environment = {**environment, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-m", "esc_seeker.nodes.probe", namespace, str(seconds)]
    data = json.loads(output_of(command, environment, '{"topics"', 2 * seconds))
    for view in data["topics"].values():
        for side in ("publishers", "subscribers"):
            view[side] = [Endpoint(**each) for each in view[side]]
    data["topics"] = {name: TopicView(**view) for name, view in data["topics"].items()}
    return Snapshot(**data)
