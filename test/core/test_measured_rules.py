"""The rules and flaws that every published figure rests on, each against a value worked by hand."""

import numpy as np
import pytest

from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant

# Straight along the x axis at 0.1 m/s, toward a lamp at 2 m.
STRAIGHT = {"seeker.omega": 0, "seeker.speed": 0.1, "source.x": 2, "source.y": 0}


def straight(values):
    return simulate(resolve("paper", "lie_bracket", STRAIGHT | {"run.time_limit": 25} | values))


def test_touching_the_lamp_is_a_collision_and_ends_the_run():
    result = score(straight({"source.radius": 0.05, "run.until": "time_limit"}))
    assert result.collided
    assert result.final_distance == pytest.approx(0.05 + 0.154, abs=0.003)
    assert not score(straight({"source.radius": 0, "run.until": "time_limit"})).collided


def test_the_floor_is_a_drive_to_the_reach_radius_at_the_wheel_limit():
    trace = straight({"run.reach_radius": 0.8})
    assert (score(trace).floor_time, score(trace).reach_time) == pytest.approx((6, 12), abs=0.021)
    assert score(trace, 1.5).floor_time == pytest.approx(2.5)
    assert score(trace, 3).floor_time == 0


def test_a_samples_age_is_even_up_to_its_limit():
    short = {"run.time_limit": 12}
    fresh, aged = straight(short), straight(short | {"sensor.max_age": 0.2})
    ages = (aged.time - np.interp(aged.signal, fresh.signal, fresh.time))[20:]
    assert np.percentile(ages, [0, 25, 50, 75, 100]) == pytest.approx(
        [0, 0.05, 0.1, 0.15, 0.2], abs=0.012
    )


def test_the_lidars_ranges_have_their_noise():
    def ranges(noise):
        walls = {"room.size": 4, "source.x": 1, "source.y": 0, "lidar.enabled": True}
        settings = resolve("paper", values=walls | {"lidar.noise": noise})
        return Plant(settings, KinematicBody(settings, layout_of(settings))).scan.ranges

    errors = ranges(0.03) - ranges(0)
    assert (errors.mean(), errors.std()) == pytest.approx((0, 0.03), abs=0.004)
