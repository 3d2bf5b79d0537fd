"""A graph of this package's nodes, as data that a launch file or the supervisor can start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from esc_seeker.settings import Settings
from esc_seeker.settings.files import ros_parameters_yaml


@dataclass(frozen=True)
class NodeSpec:
    name: str  # of the node, of its executable, and of its module in esc_seeker.nodes
    respawn: bool = False
    ends_graph: bool = True  # when it exits and is not respawned


@dataclass(frozen=True)
class Graph:
    settings: Settings  # every node gets them all
    nodes: tuple[NodeSpec, ...]
    namespace: str = ""
    environment: Mapping[str, str] = field(default_factory=dict)

    def write_parameters(self, folder: Path) -> Path:
        path = folder / "parameters.yaml"
        path.write_text(ros_parameters_yaml(self.settings.flat()), encoding="utf-8")
        return path
