"""The example of docs/own-seeker.md, loaded in each of the ways that the page gives."""

import os
import shutil
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
EXAMPLE = CHECKOUT / "examples" / "my_seeker.py"


def put_on_path(folder, monkeypatch):
    folder.mkdir()
    shutil.copy(EXAMPLE, folder)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


def test_the_page_shows_the_example_which_is_under_30_lines():
    assert len(EXAMPLE.read_text().splitlines()) < 30
    assert EXAMPLE.read_text() in (CHECKOUT / "docs" / "own-seeker.md").read_text(encoding="utf-8")


def test_by_file_beside_a_built_in_seeker(cli_runs):
    runs = cli_runs("compare", "lab", "--seekers", f"{EXAMPLE},homing", "--jobs", 1)
    assert len(runs) == 10
    assert all(run["reach_time"] < 40 for run in runs)


def test_by_module_and_class_with_its_own_gain(cli_runs, tmp_path, monkeypatch):
    put_on_path(tmp_path / "site", monkeypatch)
    arguments = "simulate", "lab", "--seeker", "my_seeker:MySeeker", "--time-limit", 60
    assert cli_runs(*arguments)[0]["reached"]
    assert not cli_runs(*arguments, "--set", "seeker.gain=0")[0]["reached"]


def test_by_entry_point(cli_runs, tmp_path, monkeypatch):
    put_on_path(tmp_path / "site", monkeypatch)
    metadata = tmp_path / "site" / "mine-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[esc_seeker.seekers]\nmine = my_seeker:MySeeker\n")
    (run,) = cli_runs("simulate", "lab", "--seeker", "mine")
    assert (run["seeker"], run["reached"]) == ("mine", True)


def test_by_a_preset_that_adds_the_avoidance(cli_runs, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    preset = "format: 1\nseeker:\n  law: my_seeker.py\n  gain: 1.5\navoid:\n  enabled: true\n"
    (tmp_path / "mine.yaml").write_text(preset)
    (run,) = cli_runs("simulate", "room", "--seeker", "mine.yaml", "--time-limit", 120)
    assert run["reached"]
    assert not run["collided"]


@pytest.mark.ros
@pytest.mark.usefixtures("ros_domain")
def test_as_a_ros_node(cli_runs):
    assert cli_runs("simulate", "lab", "--seeker", EXAMPLE, "--backend", "ros")[0]["reached"]
