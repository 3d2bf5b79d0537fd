"""What release 0.1.0 stored must open whole. It wrote the files in first/: never remake them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from esc_seeker.bags import read_trace
from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

FIRST = Path(__file__).parent / "first"
COMPARE = ("compare", "paper", "--headings=45,0", "--source", 0.8, 0.3, "--jobs", 1, "--resume")
PAPERS_FOUR = "rotating,lie_bracket,angular_tuning,forward_tuning"


def stored_values(name):
    def flat(tree, prefix):
        for key, value in tree.items():
            if isinstance(value, dict):
                yield from flat(value, f"{prefix}{key}.")
            elif prefix:
                yield prefix + key, value

    return dict(flat(yaml.safe_load((FIRST / name).read_text()), ""))


def assert_kept(stored, now):
    """A later release may add keys, but drops and changes none."""
    assert {key: now.get(key, "missing") for key in stored} == pytest.approx(stored)


@pytest.mark.parametrize(
    ("name", "role", "count"),
    [
        ("settings.yaml", "scenario", 70),
        ("rotating_tuned.yaml", "seeker", 7),
        ("light_calibration.yaml", "scenario", 9),
        ("arm_calibration.yaml", "params_file", 9),
    ],
)
def test_settings_keep_every_value_and_run(name, role, count):
    stored, given = stored_values(name), {role: FIRST / name}
    assert len(stored) >= count
    assert_kept(stored, resolve(**given).flat())
    assert simulate(resolve(**given, values={"run.time_limit": 0.5})).time[-1] == 0.5


def test_the_bag_gives_its_scores_signals_and_settings():
    trace = read_trace(FIRST / "bag")
    (stored,) = json.loads((FIRST / "analyze.json").read_text())["runs"]
    assert_kept(stored | {"bag": str(FIRST / "bag")}, vars(score(trace)))
    assert len(trace.time) == 31
    assert np.isfinite([trace.arm_angle, trace.signal, trace.speed, trace.yaw_rate]).all()
    assert len(trace.states) == 4
    as_text = {key: str(value) for key, value in trace.settings_used.items()}
    assert_kept({key: str(value) for key, value in stored_values("settings.yaml").items()}, as_text)


@pytest.mark.parametrize(
    ("name", "seekers", "kept_runs"),
    [("campaign", PAPERS_FOUR, 3), ("homing_campaign", "rotating,lie_bracket,homing", 6)],
)
def test_a_campaign_resumes_to_its_results(cli_runs, tmp_path, name, seekers, kept_runs):
    """The first was cut short. The second is whole, since homing may have changed since."""
    lines = (FIRST / name / "campaign.jsonl").read_text().splitlines(keepends=True)
    shutil.copytree(FIRST / name, tmp_path / name, ignore=shutil.ignore_patterns("results.json"))
    (tmp_path / name / "campaign.jsonl").write_text("".join(lines[: 1 + kept_runs]))
    runs = cli_runs(*COMPARE, "--set", "run.time_limit=20", "--seekers", seekers, "--out", name)
    stored = json.loads((FIRST / name / "results.json").read_text())["runs"]
    for before, now in zip(stored, runs, strict=True):
        assert_kept(before, now)
