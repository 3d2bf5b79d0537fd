"""RMSProp and heavy-ball, on the bench and in fields that show what each is for."""

import cmath
import math

import pytest

from esc_seeker.api import simulate
from esc_seeker.fields import Field
from esc_seeker.robot.arm import arm_path
from esc_seeker.seekers import Observation, Robot
from esc_seeker.seekers.registry import load_law
from esc_seeker.settings.resolve import resolve

PLAIN = {"k_v": -1, "k_omega": -2, "washout": 0, "cost": "paper"}


def standing(preset, slope, yaw, seconds, **gains):
    """The mean command over the last sweep, held still on a cost with this slope in the room."""
    settings = resolve("paper", preset, {f"seeker.{k}": v for k, v in (PLAIN | gains).items()})
    law = load_law(preset)(settings.seeker, Robot(settings.arm, 0.2))
    commands = []
    for index in range(round(seconds * 20)):
        angle = arm_path(settings.arm)(index / 20)
        cost = (cmath.rect(settings.arm.length, yaw + angle) * slope.conjugate()).real
        command = law.step(Observation(index / 20, 0.05, 1.0, cost, angle, 0.0, 0.0, yaw))
        commands.append(complex(command.speed, command.yaw_rate))
    return sum(commands[-60:]) / 60


@pytest.mark.parametrize("steepness", [1, 1000])
def test_rmsprop_takes_the_steepness_out_of_each_axis_of_the_room(steepness):
    filters = {"smoothing": 0.05, "forgetting": 0.2, "epsilon": 1e-9}
    # Facing along y, so x is to the right.
    mean = standing("rmsprop", steepness * (3 - 1j), math.pi / 2, 120, **filters)
    assert mean == pytest.approx(1 + 2j, abs=0.02)


def test_rmsprop_leaves_a_slope_below_epsilon_small():
    filters = {"smoothing": 0.05, "forgetting": 0.2, "epsilon": 9}
    assert standing("rmsprop", -1 + 0j, 0.0, 120, **filters) == pytest.approx(0.1, abs=0.003)


def test_the_heavy_ball_gathers_speed_at_its_damping():
    mean = standing("heavy_ball", 3 - 1j, math.pi / 2, 21.5, damping=0.05, fill_height=0)
    assert mean == pytest.approx((1 + 6j) * (1 - math.exp(-1)), rel=0.04)


class TwoHills(Field):
    """In dB: a slope up to the source, with a hump by the start."""

    def read(self, view):
        distance = math.dist((view.x, view.y), view.sources[0])
        return 6 * math.exp(-(view.x**2 + view.y**2) / 0.18) - 3 * distance


@pytest.mark.parametrize(("height", "reaches"), [(0, False), (2, True)])
def test_a_fill_gets_the_heavy_ball_off_a_local_optimum(height, reaches):
    gains = {"k_v": -0.1, "k_omega": -0.5, "washout": 0.5, "damping": 1, "fill_height": height}
    gains |= {"fill_width": 0.4, "stall_time": 10, "stall_radius": 0.3, "max_yaw_rate": 1}
    settings = {f"seeker.{key}": value for key, value in gains.items()}
    settings |= {"source.x": 2, "source.y": 0, "sensor.rate_hz": 20, "run.time_limit": 120}
    result = simulate("paper", "heavy_ball", settings, field=TwoHills).result
    assert result.reached == reaches
    assert reaches or result.final_distance == pytest.approx(2, abs=0.3)


def test_a_fill_is_a_gaussian_about_the_stall():
    gains = {"damping": 1, "fill_height": 2, "fill_width": 0.5, "stall_time": 1, "stall_radius": 1}
    settings = resolve(
        "paper", "heavy_ball", {f"seeker.{k}": v for k, v in (PLAIN | gains).items()}
    )
    law = load_law("heavy_ball")(settings.seeker, Robot(settings.arm, 0.2))
    for time in (0.0, 1.0):
        law.step(Observation(time, 0.0, 1.0, 0.0, 0.0, 3.0, 4.0, 0.0))
    # A long step leaves the last sample alone, which is the fill at a sensor one width away.
    plain = load_law("heavy_ball")(settings.seeker, Robot(settings.arm, 0.2))
    place = 3.0, 4.5 - settings.arm.length, math.pi / 2 - 0.4
    filled = law.step(Observation(1.5, 99.0, 1.0, 0.0, 0.4, *place))
    alike = plain.step(Observation(1.5, 99.0, 1.0, 2 * math.exp(-0.5), 0.4, *place))
    assert filled.speed == pytest.approx(alike.speed) != 0
