"""The graph of a simulation. sim.launch.py and the ros backend both start this one."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.launching.description import Graph, NodeSpec
from esc_seeker.launching.isolation import private_domain
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated


def simulation_graph(
    settings: Settings,
    bag: Path | None,
    environment: Mapping[str, str],
    namespace: str = "",
    *,
    markers: bool = False,
) -> Graph:
    """With no `bag`, nothing is recorded."""
    values = {"graph.lockstep": True, "graph.bag": str(bag or "")}
    names = ["simulator", "seeker", "guard", *(["recorder"] if bag else [])]
    display = [NodeSpec("markers", ends_graph=False)] if markers else []
    nodes = (*map(NodeSpec, names), *display)
    return Graph(updated(settings, values), nodes, namespace, environment)


def run_simulation(
    settings: Settings, bag: Path, on_progress: Callable[[float], object] | None = None
) -> None:
    """Run the graph to its end, in a ROS domain of its own."""

    def on_line(node: str, line: str) -> None:
        progress = re.search(r"t = (\d+) s, ", line)
        if node == "simulator" and progress and on_progress is not None:
            on_progress(float(progress[1]))

    with private_domain() as environment:
        with Supervisor(simulation_graph(settings, bag, environment), on_line) as supervisor:
            ended_by = supervisor.wait()
        if ended_by != "simulator":
            raise RunError(f"The {ended_by} node was stopped before the end of the run.")
        supervisor.check("recorder")


def progress_line(time: float, distance: float) -> str:
    """What the simulator logs, and `run_simulation` reads."""
    return f"t = {time:.0f} s, {distance:.2f} m from the source"
