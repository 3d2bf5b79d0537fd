import json
import math
from dataclasses import replace

import numpy as np
import pytest
from bag_making import drive, write_bag

from esc_seeker.bags.writer import write_trace
from esc_seeker.experiments.survey import Survey
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate


def test_a_simulated_run_needs_no_other_argument(cli_runs):
    (run,) = cli_runs("simulate", "lab", "--heading", 45, "--out", "first")
    assert run["reached"]
    assert cli_runs("analyze", run["bag"]) == [run]


def test_a_score_without_the_signals_still_knows_when_the_robot_came_to_rest(tmp_path):
    run = simulate(resolve("lab", "homing", {"run.time_limit": 2}))
    speed = np.where(run.time < 1.5, 0.1, 0.0)
    states = [(0.0, "seeking"), (1.0, "arrived")]
    write_trace(tmp_path / "bag", replace(run, states=states, speed=speed, yaw_rate=0 * speed))
    survey = Survey(source=(0.0, 0.0), radius=1.0)
    survey.add(tmp_path / "bag")
    assert survey.results[0].found_time == 1.5


def test_a_folder_gives_the_papers_table_despite_a_bad_bag(cli, tmp_path):
    times = {}
    for seeker in ("rotating", "angular_tuning"):
        for heading in (-135, 45):
            values = {"source.x": 0.6, "source.y": 0.6, "run.time_limit": 25}
            trace = simulate(resolve("paper", seeker, values | {"start.heading_deg": heading}))
            write_trace(tmp_path / "runs" / f"{seeker}{heading}" / "bag", trace)
            times[seeker, heading] = f"{trace.time[-1]:.1f}"
    (tmp_path / "runs" / "broken.mcap").write_text("no")
    done = cli("analyze", "runs", "--out", "out")
    lines = [line.split() for line in done.stdout.splitlines()]
    assert ["reach", "time", "(s)", "45°", "-135°"] in lines
    assert ["rotating", times["rotating", 45], "not", "reached"] in lines
    assert "/ground_truth in frame world" in done.stdout
    assert "Skipped runs/broken.mcap" in done.stderr
    assert "Skipped runs/broken.mcap" in (tmp_path / "out" / "report.html").read_text()
    assert (tmp_path / "out" / "paths.pdf").read_bytes().startswith(b"%PDF")


def test_json_says_how_each_bag_was_read(cli, tmp_path):
    write_bag(tmp_path / "bag", drive(start=(3, 4, math.pi)))
    options = "--source", -1.505, "-0", "--frame", "start", "--radius", 2, "--json"
    done = cli("analyze", "bag", *options)
    printed = json.loads(done.stdout)
    assert printed["runs"][0]["reach_time"] == 0
    assert printed["runs"][0]["final_distance"] == pytest.approx(3.505)
    assert (printed["bags"][0]["topic"], printed["skipped"]) == ("/odom", [])
    assert "header stamps" in done.stderr


def test_headings_placed_by_hand_share_a_column(tmp_path):
    survey = Survey(source=(1.0, 1.0))
    for heading in (43, 46.5, 22, 179, -178):
        survey.add(write_bag(tmp_path / str(heading), drive(start=(0, 0, math.radians(heading)))))
    ((_, (header, (row,))),) = survey.summaries()
    assert header[1:] == ["180°", "45°", "22°"]
    assert row[1] == "not reached (0/2)"
    assert row[2].endswith("(2/2)")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing"], "missing: cannot be read"),
        (["empty"], "holds no .db3, .mcap or .bag"),
        (["bag", "--source", "nan", "0"], "--source"),
        (["bag", "--radius", "0,5"], "decimal comma"),
        (["bag", "--topic", "/nope", "--out", "out"], "--topic /odom"),
        (["bag", "--out", "bag"], "never overwritten"),
    ],
)
def test_bad_input(cli, tmp_path, arguments, words):
    write_bag(tmp_path / "bag", drive(count=2))
    (tmp_path / "empty").mkdir()
    done = cli("analyze", *arguments, status=2)
    assert words in done.stderr
    assert not done.stdout
    assert not (tmp_path / "out").exists()
