"""The rotating law gives the paper's signals, and its presets reach the source."""

from math import cos, inf, pi, sin

import numpy as np
import pytest

from esc_seeker.errors import InputError
from esc_seeker.robot.arm import arm_path
from esc_seeker.runs.scores import score
from esc_seeker.seekers.base import Observation, Robot
from esc_seeker.seekers.rotating import Rotating
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

PRESETS = ("rotating_centred", "rotating_cross", "rotating_full")
HEADINGS = (45, 0, -45, -90, -135)
A = 0.154
UNIT_GAINS = {"seeker.k_v": 1, "seeker.k_omega": 1, "seeker.washout": 0}


def commands(preset, cost, values=None, seconds=12):
    """The seeker, and its commands while the robot stands still in the field cost(x, y)."""
    settings = resolve("paper", preset, UNIT_GAINS | (values or {}))
    seeker, path = Rotating(settings.seeker, Robot(settings.arm, inf)), arm_path(settings.arm)
    rows = []
    for time in np.arange(0, seconds, 0.005):
        angle = path(time)
        level = cost(A * cos(angle), A * sin(angle))
        command = seeker.step(Observation(time, 0.005 * (time > 0), 1.0, level, angle, 0, 0, 0))
        rows.append((time, angle, command.speed, command.yaw_rate))
    return seeker, np.transpose(rows)


def test_printed_h_q():
    _, (_, angle, speed, yaw_rate) = commands("rotating", lambda x, y: 1.0)
    assert speed == pytest.approx(2 * np.cos(angle) / (A * (1 - 8 / pi**2)))
    assert yaw_rate == pytest.approx(2 * np.sin(angle) / A)


def test_h_r_takes_its_phase_from_the_angle():
    _, (time, _, speed, yaw_rate) = commands("rotating_cross", lambda x, y: 1.0)
    tau = time / 1.5
    assert speed == pytest.approx(-3 * pi / (2 * A) * np.cos(2 * pi * tau), abs=1e-9)
    assert yaw_rate == pytest.approx(-2 / A * np.cos(pi * tau), abs=1e-9)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("range_deg", [45, 90, 180])
def test_mean_command_is_the_gradient(preset, range_deg):
    _, rows = commands(preset, lambda x, y: 0.1 + 2 * x - 3 * y, {"arm.range_deg": range_deg})
    assert rows[2:].mean(axis=1) == pytest.approx([2, -3], abs=0.01)


@pytest.mark.parametrize("preset", ["rotating", *PRESETS])
def test_displayed_gradient_points_to_the_lamp(preset):
    lamp_ahead_left = {"seeker.k_v": -1, "seeker.k_omega": -1}
    seeker, _ = commands(preset, lambda x, y: -5 - x - y, lamp_ahead_left, seconds=30)
    ahead, left = seeker.gradient
    assert np.arctan2(left, ahead) == pytest.approx(pi / 4, abs=0.2)


@pytest.mark.parametrize("scenario", ["paper", "acoustic"])
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("heading", HEADINGS)
def test_presets_reach_the_source(scenario, preset, heading):
    settings = resolve(scenario, preset, {"start.heading_deg": heading, "run.time_limit": 200})
    assert score(simulate(settings)).reached


def test_a_parked_arm_is_refused():
    with pytest.raises(InputError, match=r"arm\.motion"):
        simulate(resolve("paper", "rotating", {"arm.motion": "parked"}))
