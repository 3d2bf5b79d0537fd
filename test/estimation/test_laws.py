"""The extremum-seeking laws, held to their equations and to the way that they seek."""

import math

import pytest

from esc_seeker.runs.scores import score
from esc_seeker.seekers import Observation, Robot
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.seekers.registry import load_law
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

BASELINES = ("angular_tuning", "forward_tuning", "lie_bracket")


def law(preset, kind="light", **gains):
    settings = resolve("paper", preset, {f"seeker.{key}": value for key, value in gains.items()})
    return load_law(settings.seeker.law)(settings.seeker, Robot(settings.arm, 0.2, kind))


def command(seeker, time, cost, signal=1.0, arm_angle=0.0):
    given = seeker.step(Observation(time, 0.1, signal, cost, arm_angle, 0.0, 0.0, 0.0))
    return given.speed, given.yaw_rate


def test_angular_tuning_follows_its_equation():
    seeker = law("angular_tuning", speed=0.1, omega=2, alpha=0.3, c=-5, d=7, washout=0)
    turn = 0.6 * math.cos(0.8) + (-5 + 7 * 0.5) * 0.5 * math.sin(0.8)
    assert command(seeker, 0.4, 0.5) == pytest.approx((0.1, turn))


def test_forward_tuning_follows_its_equation():
    seeker = law("forward_tuning", omega=2, alpha=0.3, c=-5, washout=0, yaw_rate=0.2)
    speed = 0.6 * math.cos(0.8) - 5 * 0.5 * math.sin(0.8)
    assert command(seeker, 0.4, 0.5) == pytest.approx((speed, 0.2))


def test_the_lie_bracket_follows_its_equation():
    seeker = law("lie_bracket", speed=0.1, omega=2, k=-3, mu=0.25, constant_gain=-7, washout=0)
    assert command(seeker, 4.0, 0.5) == pytest.approx((0.1, 2 + (7 + 6) * 0.5))


@pytest.mark.parametrize(("kind", "cost"), [("light", -0.1), ("sound", 20.0), ("scalar", 20.0)])
def test_the_log_cost_falls_with_the_intensity_of_any_signal(kind, cost):
    seeker = law("lie_bracket", kind, cost="log", omega=0, constant_gain=-1, washout=0)
    assert command(seeker, 0.0, cost, signal=100.0)[1] == pytest.approx(-math.log(100))


@pytest.mark.parametrize("preset", BASELINES)
def test_the_papers_baselines_seek_a_sound_too(preset, caplog):
    near = {"source.x": 1.5, "source.y": 1.5, "sensor.rate_hz": 10, "run.time_limit": 600}
    assert score(simulate(resolve("acoustic", preset, near))).reached
    assert not caplog.text


@pytest.mark.parametrize("preset", [f"{each}_tuned" for each in (*BASELINES, "rotating")])
def test_gains_for_light_on_a_sound_give_a_warning(preset, caplog):
    law(preset)
    law(preset, "sound", cost="log")
    assert not caplog.text
    law(preset, "sound", name=f"{preset} here")
    assert f"{preset} here will drive away from the source: here the cost rises" in caplog.text


def test_a_law_is_told_which_way_is_better():
    told = {name: Pilot(resolve(name)).seeker.robot.maximize for name in ("paper", "acoustic")}
    assert told == {"paper": False, "acoustic": True}
