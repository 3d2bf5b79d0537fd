import dataclasses
import json
import math
import random

import pytest

from esc_seeker.experiments import tuning
from esc_seeker.experiments.presets import preset_text
from esc_seeker.experiments.search_space import search_space
from esc_seeker.experiments.tuning import penalised_cost, tuning_starts
from esc_seeker.experiments.workers import Workers
from esc_seeker.runs.scores import RunResult
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.sim.starts import random_start

PAPER_SEEKERS = ("rotating", "angular_tuning", "lie_bracket", "forward_tuning")
# It drives where the arm saw most light, far too slowly, and fails under some gains.
OWN_SEEKER = """
import math
from dataclasses import dataclass
from esc_seeker.seekers import Command, Seeker, SeekerSettings, setting

@dataclass(frozen=True)
class Gains(SeekerSettings):
    speed: float = setting(0.03, "m/s", low=0, high=1)
    turns: int = setting(2, "Steering gain, in halves.", low=1, high=5)
    bias: float = 0.0
    label: str = "mine"

class Own(Seeker):
    settings: Gains

    def reset(self):
        self.best, self.bearing = 0.0, 0.0

    def step(self, observation):
        math.sqrt(10 - self.settings.bias)
        self.best *= 0.99
        if observation.signal > self.best:
            self.best, self.bearing = observation.signal, observation.yaw + observation.arm_angle
        error = math.remainder(self.bearing - observation.yaw, math.tau)
        return Command(self.settings.speed, self.settings.turns * error / 2)
"""
BUDGET = ("--generations", 3, "--starts", 2, "--test-starts", 8, "--time-limit", 60)
COARSE = ("--set", "sensor.rate_hz=5")


def test_a_users_seeker_is_improved_and_its_preset_repeats_the_score(cli, cli_runs, tmp_path):
    (tmp_path / "own.py").write_text(OWN_SEEKER)
    command = ("tune", "--seeker", "own.py", *BUDGET, *COARSE, "--set", "seeker.max_yaw_rate=2")
    result = json.loads(cli(*command, "--jobs", 2, "--out", "two", "--json").stdout)
    before, after = result["summary"]
    assert after["successes"] > before["successes"]
    tuned = {key.removeprefix("seeker.") for key in result["gains"]}
    assert tuned == {"max_speed", "speed", "turns", "bias"}

    preset = tmp_path / "two/own_tuned.yaml"
    assert result["preset"] == str(preset)
    assert resolve(seeker=preset).seeker.max_yaw_rate == 2
    again = cli_runs("compare", "--seeker", preset, "--random", 8, *BUDGET[-2:], *COARSE)
    assert again == result["runs"][8:]

    cli(*command, "--jobs", 1, "--out", "one")
    assert (tmp_path / "one/own_tuned.yaml").read_text() == preset.read_text()
    assert "never overwritten" in cli(*command, "--out", "one", status=2).stderr


def test_no_comparison_uses_a_start_that_was_tuned_on():
    settings = resolve("lab")
    compared = {random_start(settings, index)["source.x"] for index in range(1000)}
    assert not compared & {start["source.x"] for start in tuning_starts(settings, 1000)}


@pytest.mark.parametrize("seeker", [*PAPER_SEEKERS, "homing"])
def test_the_search_space_is_valid_everywhere_and_holds_the_preset(seeker):
    settings = resolve("lab", seeker)
    draw = random.Random(0)
    for dimension in search_space(settings, {}, ()):
        present = settings.flat()[dimension.key]
        assert dimension.value_at(dimension.position_of(present)) == pytest.approx(present, 1e-3)
        values = [
            dimension.value_at(each) for each in (0, *sorted(draw.random() for _ in "abc"), 1)
        ]
        assert values == sorted(values)
        for value in values:
            assert updated(settings, {dimension.key: value}).flat()[dimension.key] == value


def test_a_nearer_miss_costs_less_but_more_than_any_success():
    slow = RunResult("a", 0.0, 3.0, True, 100.0, 3.0, 0.5, False, 100.0, None)
    near = dataclasses.replace(slow, reached=False, reach_time=None, final_distance=0.6)
    crash = dataclasses.replace(near, collided=True, duration=5.0)
    far = dataclasses.replace(near, final_distance=9.0)
    costs = [penalised_cost(run, 100.0) for run in (slow, near, crash, far)]
    assert costs == sorted(set(costs))


@pytest.mark.parametrize("scenario", ["lab", "acoustic"])
def test_a_preset_gives_back_the_robots_settings(tmp_path, scenario):
    tuned = resolve(scenario, "rotating_full", {"arm.speed_rpm": 33, "seeker.name": "best"})
    path = tmp_path / "best.yaml"
    path.write_text(preset_text(tuned, scenario, (), ["a remark\nguard: {max_speed: 9}"]))
    assert resolve(scenario, path) == tuned


@pytest.mark.parametrize("seeker", PAPER_SEEKERS)
def test_tuned_presets_change_nothing_but_gains(seeker):
    published, tuned = resolve("lab", seeker), resolve("lab", f"{seeker}_tuned")
    assert dataclasses.replace(tuned, seeker=published.seeker) == published
    assert tuned.seeker.law == published.seeker.law


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--range seeker.k_v=3", "KEY=LOW:HIGH"),
        ("--range seeker.kv=1:2", "Did you mean seeker.k_v?"),
        ("--range seeker.washout=-1:2", "from 0 to 100"),
        ("--range source.brightness=1:2", "cannot be tuned"),
        ("--set source.x=1", "anew for each start"),
        ("--generations 10000 --starts 10000", "pass the limit"),
    ],
)
def test_bad_input_is_refused(cli, tmp_path, options, message):
    assert message in cli("tune", *options.split(), status=2).stderr
    assert not (tmp_path / "runs").exists()


@pytest.fixture
def searched(monkeypatch):
    """What `tune` asks to have run, where a run costs the gain's distance from -0.3."""
    asked = []

    def cost_of(values):
        asked.append((values["seeker.k_v"], values["source.x"]))
        return abs(math.log(values["seeker.k_v"] / -0.3))

    monkeypatch.setattr(tuning, "_cost_of", cost_of)
    settings = resolve("lab", "rotating")
    space = [each for each in search_space(settings, {}, ()) if each.key == "seeker.k_v"]
    budget = tuning.Budget(generations=6, starts=4, time_limit=10)
    best = tuning.tune(settings, space, budget, Workers(None, 1), lambda _: None)
    assert len(asked) == budget.runs
    return best, asked


def test_the_search_never_runs_from_a_test_start(searched):
    used = {source for _, source in searched[1]}
    assert len(used) == 4 * 5
    assert not used & {random_start(resolve("lab"), index)["source.x"] for index in range(200)}


def test_the_best_of_a_generation_are_the_ones_promoted(searched):
    best, asked = searched
    assert best["seeker.k_v"] == pytest.approx(-0.3, rel=0.1)
    second = [gain for gain, _ in asked[24 * 4 :]]
    screened, promoted = second[:24], second[24 : 24 + 8 * 3 : 3]
    assert promoted == sorted(screened, key=lambda gain: abs(math.log(gain / -0.3)))[:8]
