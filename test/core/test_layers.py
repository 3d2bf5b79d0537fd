"""Imports run one way, only the nodes need ROS, and released import paths keep working."""

import ast
import graphlib
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import esc_seeker
from esc_seeker._moved import MOVED

ROOT = Path(esc_seeker.__file__).parent
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}
# A module may import only from its own layer and from those before it.
LAYERS = (
    *("_moved", "errors", "extras", "paths", "inputs", "robot.burger", "settings", "robot"),
    *("estimation", "safety", "seekers", "fields", "settings.resolve", "runs", "hardware", "bags"),
    *("sim", "hardware.emulator", "gazebo", "launching", "report", "experiments", "api"),
    *("learning", "calibration", "doctor", "nodes", "cli", "configure", "analysis", "__main__"),
)
ROBOT_NODES = ("seeker", "guard", "guard_standby", "servo_dither", "photoresistor", "recorder")


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in MODULES else node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


# The package's own __init__ imports late, so it stands outside the order.
IMPORTS = {
    name: set(imports_of(path)) & set(MODULES) - {"esc_seeker"}
    for name, path in MODULES.items()
    if name != "esc_seeker"
}


def layer_of(name):
    holding = [layer for layer in LAYERS if f"{name}.".startswith(f"esc_seeker.{layer}.")]
    assert holding, f"{name} is in no layer"
    return LAYERS.index(max(holding, key=len))


def reached_from(name):
    reached, waiting = set(), [name]
    while waiting:
        new = IMPORTS[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached


def test_everything_outside_the_nodes_imports_without_ros():
    needs_ros = ("esc_seeker.nodes", "esc_seeker.launching.actions")
    names = [name for name in MODULES if not name.startswith(needs_ros)]
    code = "import sys; sys.modules.update(rclpy=None, std_msgs=None, launch=None)\n"
    code += "".join(f"import {name}\n" for name in names)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_no_modules_import_each_other_in_a_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)


def test_imports_run_down_the_layers():
    upward = [
        (name, other)
        for name, others in IMPORTS.items()
        for other in others
        if layer_of(other) > layer_of(name)
    ]
    assert not upward


@pytest.mark.parametrize("node", ROBOT_NODES)
def test_what_runs_on_the_robot_imports_no_simulator(node):
    simulators = ("esc_seeker.sim.", "esc_seeker.gazebo.", "esc_seeker.hardware.emulator.")
    reached = reached_from(f"esc_seeker.nodes.{node}")
    assert "esc_seeker.nodes.base" in reached
    assert not [name for name in reached if name.startswith(simulators)]


@pytest.mark.parametrize("old", sorted(set(MOVED) - {"graph.launching"}))
def test_a_moved_module_is_the_same_module_under_its_old_name(old):
    module = importlib.import_module(f"esc_seeker.{old}")
    assert module is importlib.import_module(f"esc_seeker.{MOVED[old]}")
    assert module.__spec__.name == f"esc_seeker.{MOVED[old]}"


def test_a_program_with_the_first_releases_imports_runs():
    code = """
from esc_seeker import burger
from esc_seeker.analysis.bags import Account, Sweep, find_bags, read_arm_angles
from esc_seeker.analysis.bags import read_recording, read_sweep, read_trace
from esc_seeker.analysis.metrics import score
from esc_seeker.configure import resolve, updated
from esc_seeker.graph.description import Graph
from esc_seeker.sim.loop import simulate
from esc_seeker.trace import Trace
trace = simulate(updated(resolve("paper", "rotating"), {"start.heading_deg": 45}))
assert isinstance(trace, Trace)
print(round(score(trace).reach_time), burger.TRACK)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stdout == "68 0.16\n", done.stderr
