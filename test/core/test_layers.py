"""Imports run one way, and only the nodes need ROS."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import esc_seeker

ROOT = Path(esc_seeker.__file__).parent
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in MODULES else node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_everything_outside_the_nodes_imports_without_ros():
    needs_ros = ("esc_seeker.nodes", "esc_seeker.graph.launch")
    names = [name for name in MODULES if not name.startswith(needs_ros)]
    code = "import sys; sys.modules.update(rclpy=None, std_msgs=None, launch=None)\n"
    code += "".join(f"import {name}\n" for name in names)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imports_of(path)) & set(MODULES) for name, path in MODULES.items()}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


def test_the_laws_cannot_see_the_simulator_or_the_source():
    forbidden = ("esc_seeker.sim", "esc_seeker.gazebo", "esc_seeker.trace", "esc_seeker.nodes")
    for name, path in MODULES.items():
        if name.startswith(("esc_seeker.seekers", "esc_seeker.estimation", "esc_seeker.safety")):
            assert not [each for each in imports_of(path) if each.startswith(forbidden)], name
