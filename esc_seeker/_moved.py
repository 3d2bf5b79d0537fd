"""Modules under the names that an earlier release gave them."""

import importlib
import importlib.machinery
import sys
from types import ModuleType

# The old name, and the new one. A package takes its modules with it.
MOVED = {
    **{name: f"robot.{name}" for name in ("arm", "burger", "history", "scan", "topics")},
    "signals": "robot.photocell",
    "pilot": "seekers.pilot",
    "trace": "runs.trace",
    "inputs.yaml_file": "settings.yaml_file",
    "graph.launching": "launching.actions",
    "graph": "launching",
    "analysis.bags.account": "bags.recording",
    **{f"analysis.bags.{name}": "bags.topic_choice" for name in ("pose_topic", "seeker_topics")},
    "analysis.bags.placement": "runs.placement",
    "analysis.bags": "bags",
    "analysis.bag_writer": "bags.writer",
    "analysis.report": "report.page",
    **{f"analysis.{name}": f"runs.{name}" for name in ("comparison", "intervals")},
    **{f"analysis.{name}": f"experiments.{name}" for name in ("dither_files", "survey")},
    **{
        f"analysis.{name}": f"report.{name}"
        for name in (
            *("comparison_plots", "comparison_tables", "design_plots", "exports"),
            *("plot_style", "plots", "replay", "scene", "tables"),
        )
    },
}


def new_name(name: str) -> str | None:
    package, _, inner = name.partition(".")
    if package == "esc_seeker":
        for old, new in MOVED.items():
            if f"{inner}.".startswith(f"{old}."):
                return f"{package}.{new}{inner.removeprefix(old)}"
    return None


class MovedModules:
    """An import hook that gives the very same module under its old name."""

    def find_spec(self, name: str, *_: object) -> importlib.machinery.ModuleSpec | None:
        new = new_name(name)
        if new is None:
            return None
        return importlib.machinery.ModuleSpec(name, self, origin=new)  # type: ignore[arg-type]

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None and module.__spec__.origin is not None
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.origin)
