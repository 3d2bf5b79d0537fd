"""A ROS workspace has none of the libraries that only pip offers."""

import json
import os

import numpy as np
import pytest
from bag_making import drive, write_bag

from esc_seeker.bags import read_trace
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

pytestmark = pytest.mark.ros


@pytest.fixture(autouse=True)
def no_pip_libraries_in_children(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("site")
    hide = "import sys; sys.modules.update(rosbags=None, mcap=None, zstandard=None, lz4=None)"
    (folder / "sitecustomize.py").write_text(hide)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


@pytest.mark.parametrize("backend", ["direct", "ros"])
def test_a_run_is_recorded_and_read(cli_runs, tmp_path, backend):
    options = "--seeker", "homing", "--set", "run.time_limit=4", "--backend", backend
    (run,) = cli_runs("simulate", "lab", *options, "--out", "run")
    direct = simulate(resolve("lab", "homing", {"run.time_limit": 4}))
    assert "RIHS01" not in (tmp_path / "run/bag/metadata.yaml").read_text()  # so rclpy wrote it
    read = read_trace(tmp_path / "run/bag")  # by rosbags
    assert np.array([read.x, read.signal]) == pytest.approx(np.array([direct.x, direct.signal]))
    assert cli_runs("analyze", run["bag"]) == [run]


def test_another_tools_bag_reads_or_names_what_to_install(cli, tmp_path):
    write_bag(tmp_path / "plain", drive())
    assert json.loads(cli("analyze", "plain", "--json").stdout)["runs"][0]["duration"] == 20
    for storage, compression in (("mcap", "none"), ("sqlite3", "message")):
        bag = write_bag(tmp_path / storage, drive(), storage, compression)
        assert "pip install rosbags mcap" in cli("analyze", bag, status=1).stderr
