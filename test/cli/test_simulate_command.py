import json
import os
import resource
import subprocess
import sys

import pytest

JSON_KEYS = {
    *("seeker", "heading_deg", "start_distance", "reached", "reach_time", "path_length"),
    *("final_distance", "collided", "duration", "bag"),
}


def test_the_default_run_prints_a_table_and_writes_nothing(cli, tmp_path):
    header, _, row = cli("simulate").stdout.splitlines()
    assert "reach time" in header
    assert row.split()[:2] == ["rotating", "0"]
    assert float(row.split()[2]) == pytest.approx(79, rel=0.05)
    assert not list(tmp_path.iterdir())


def test_a_run_that_does_not_reach_is_no_failure(cli_runs):
    (run,) = cli_runs("simulate", "--source", "-3", "-4", "--heading", "-45", "--time-limit", "5")
    assert set(run) >= JSON_KEYS
    assert (run["reached"], run["reach_time"], run["bag"]) == (False, None, None)
    assert (run["start_distance"], run["heading_deg"], run["duration"]) == (5, -45, 5)


def test_the_saved_settings_and_the_bag_both_repeat_the_run(cli_runs, tmp_path):
    (run,) = cli_runs("simulate", "lab", "--seed", "4", "--source", "1.5", "0", "--out", "one")
    (again,) = cli_runs("simulate", "one/settings.yaml")
    (analysed,) = cli_runs("analyze", run["bag"])
    assert run["reached"]
    assert again == {**run, "bag": None}
    assert analysed["reach_time"] == run["reach_time"]
    assert (tmp_path / "one" / "report.html").is_file()


def test_an_existing_folder_is_left_alone(cli, tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "report.html").write_text("mine")
    assert "never overwritten" in cli("simulate", "--out", "old", status=2).stderr
    assert [path.read_text() for path in (tmp_path / "old").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["papr"], "Did you mean paper?"),
        (["--seeker", "missing.yaml"], "neither a seeker nor a file"),
        (["--seeker", "no_such_module:Law"], "No module named"),
        (["--set", "source.brightnes=2"], "Did you mean source.brightness?"),
        (["--set", "sensor.noise"], "KEY=VALUE"),
        (["--heading", "nan"], "--heading: start.heading_deg"),
        (["--time-limit", "1e9"], "from 0.01 to 20000"),
        (["--seed", "-1"], "run.seed"),
        (["--set", "arm.motion=parked"], "needs a moving arm"),
        (["--set", "room.size=1"], "room.size"),
        (["--set", "run.simulator=gazebo"], "follows --backend"),
    ],
)
def test_bad_input_gives_one_line_and_makes_no_folder(cli, tmp_path, arguments, words):
    done = cli("simulate", *arguments, "--json", "--out", "new", status=2)
    assert words in done.stderr
    assert (done.stdout, len(done.stderr.splitlines())) == ("", 1)
    assert not (tmp_path / "new").exists()


def test_what_a_user_s_seeker_prints_stays_out_of_the_json(cli, tmp_path):
    (tmp_path / "chatty.py").write_text(
        "from esc_seeker.seekers import Command, Seeker\n"
        "print('loading')\n"
        "class Chatty(Seeker):\n"
        "    def step(self, observation):\n"
        "        print('stepping')\n"
        "        return Command(1, 0)\n"
    )
    done = cli("simulate", "--seeker", "chatty:Chatty", "--time-limit", "1", "--json")
    assert json.loads(done.stdout)["runs"][0]["path_length"] == pytest.approx(0.22)


@pytest.mark.parametrize(
    "command", ["", "simulate", "compare", "analyze", "tune", "design", "calibrate", "doctor"]
)
def test_help_shows_examples_and_imports_nothing_heavy(command):
    words = [sys.executable, "-X", "importtime", "-m", "esc_seeker", *command.split(), "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "examples:" in done.stdout
    assert "numpy" not in done.stderr


def test_a_negative_number_in_any_form_is_a_value(cli_runs):
    (run,) = cli_runs("simulate", "--source", "-3e0", "-4.", "--heading", "-.5", "--time-limit", 1)
    assert (run["start_distance"], run["heading_deg"]) == (5, -0.5)
    runs = cli_runs("compare", "--seeker", "rotating", "--headings", "-45,45", "--time-limit", 1)
    assert [run["heading_deg"] for run in runs] == [-45, 45]


def test_a_tilde_in_out_is_the_home_folder(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    cli("design", "arm", "--out=~/arm")
    assert (tmp_path / "home" / "arm" / "design.json").is_file()


def test_a_file_that_cannot_be_written_gives_one_line(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "esc_seeker", "design", "arm", "--out", tmp_path / "new"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1", "MPLCONFIGDIR": str(tmp_path / "mpl")},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    assert "File too large" in done.stderr
