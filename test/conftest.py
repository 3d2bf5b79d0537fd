import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from esc_seeker.gazebo.find import find_gazebo
from esc_seeker.launching.isolation import loopback_variables, private_domain

CHECKOUT = Path(__file__).resolve().parent.parent
TOOLS = {
    "ros": ("rclpy", lambda: importlib.util.find_spec("rclpy")),
    "gazebo": ("Gazebo", find_gazebo),
    "browser": ("Chromium", lambda: shutil.which("chromium") and shutil.which("chromedriver")),
}

os.environ.update(loopback_variables())
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Humble always checks the types of a message's fields. Later releases do so on request.
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
# Started in the background, we would pass on to our children that Ctrl-C is to be ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Child processes must run this checkout, wherever they start.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(CHECKOUT), os.getenv("PYTHONPATH")]))


def pytest_runtest_setup(item):
    for marker, (name, find) in TOOLS.items():
        if item.get_closest_marker(marker) and not find():
            missing = pytest.fail if os.environ.get("CI") else pytest.skip
            missing(f"{name} is not installed")


@pytest.fixture
def ros_domain(monkeypatch):
    """Puts this test, and the processes that it starts, in a loopback domain of their own."""
    with private_domain() as variables:
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        yield int(variables["ROS_DOMAIN_ID"])


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in a scratch folder, and holds that it shows no traceback."""

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "esc_seeker", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def cli_runs(cli):
    """The `runs` that a command prints with --json."""
    return lambda *arguments: json.loads(cli(*arguments, "--json").stdout)["runs"]
