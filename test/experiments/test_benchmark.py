import hashlib
import json
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import leaderboard
from esc_seeker.cli.main import main
from esc_seeker.experiments.benchmark import shipped, suite
from esc_seeker.experiments.workers import Workers

STANDS_STILL = """
from esc_seeker.seekers import Command, Seeker

class Still(Seeker):
    state = "arrived"

    def step(self, observation):
        return Command(0.0, 0.0)
"""


def test_the_suites_tasks_are_frozen():
    """If this fails, undo the change, or raise suite.VERSION and remake the leaderboard."""
    tasks = []
    for scenario, campaign in suite.campaigns_of("rotating", {}, 2).items():
        described = suite.task_of(scenario).described()
        given = [(key, value) for key, spec, value in described if value != spec.default]
        given = [each for each in given if not each[0].startswith(suite.FREE_KEYS)]
        for key, value in sorted([*given, *campaign.starts[1].items()]):
            tasks.append((scenario, key, f"{value:.6g}" if isinstance(value, float) else value))
    digest = hashlib.sha256(json.dumps(tasks).encode()).hexdigest()[:12]
    assert (suite.VERSION, digest) == (1, "5e3534d93439")


@pytest.mark.parametrize(
    ("seeker", "scenario"), list(zip(shipped.SEEKERS, suite.SEEDS, strict=True))
)
def test_a_stored_run_is_what_the_seeker_does_today(seeker, scenario):
    """If this fails, run benchmarks/leaderboard.py. A short run keeps rounding from growing."""
    stored = [run for run in shipped.stored_runs(seeker, suite.STARTS) if run.scenario == scenario]
    shortest = min(stored, key=lambda run: run.reach_time or suite.TIME_LIMIT)
    campaign = suite.campaigns_of(seeker, {}, shortest.start + 1)[scenario]
    alone = replace(campaign, starts=campaign.starts[-1:])
    (run,), _ = suite.run_suite({scenario: alone}, Workers(None, 1), lambda: None)
    figures = ("heading_deg", "floor_time", "reach_time")
    assert [getattr(run, each) for each in figures] == pytest.approx(
        [getattr(shortest, each) for each in figures], rel=0.03, abs=0.002
    )


def test_the_leaderboard_shows_the_stored_runs():
    assert leaderboard.markdown() in Path(leaderboard.PAGE).read_text(encoding="utf-8")


def test_a_seeker_gets_its_row_beside_the_shipped_ones(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(suite, "QUICK_STARTS", 2)
    (tmp_path / "still.py").write_text(STANDS_STILL)
    options = "--quick", "--jobs", "1", "--set", "run.until=arrived", "--set", "seeker.name=homing"
    assert (
        main(["bench", str(tmp_path / "still.py"), *options, "--out", str(tmp_path / "out")]) == 0
    )
    row = "homing (this run) 0.0 [0.0, 23.2] n/a 0 0.0 [0.0, 23.2] 14"
    assert row in " ".join(capsys.readouterr().out.split())
    results = json.loads((tmp_path / "out/results.json").read_text())
    assert (results["suite"], results["starts"]) == (1, 2)
    assert [each["seeker"] for each in results["summary"][1:]] == list(shipped.SEEKERS)
    starts = [(run["scenario"], round(run["heading_deg"], 3)) for run in results["runs"]]
    assert starts == starts[:14] * 8
    reached = [
        run for run in results["runs"][14:28] if run["scenario"] == "echo" and run["reached"]
    ]
    assert results["scenarios"]["echo"][1]["successes"] == len(reached)
    assert "homing (this run)" in (tmp_path / "out/table.tex").read_text()
    assert "Suite 1: 2 starts in each of 7" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    "key", ["run.seed=1", "sensor.noise=0", "guard.wheel_limit=1", "arm.length=0.3"]
)
def test_a_change_to_the_task_or_the_robot_is_refused(tmp_path, capsys, key):
    assert main(["bench", "rmsprop", "--set", key, "--out", str(tmp_path / "out")]) == 2
    assert f"would change {key.partition('=')[0]}, which the suite" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
