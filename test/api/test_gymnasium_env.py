import math

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from esc_seeker.api import simulate
from esc_seeker.errors import RunError
from esc_seeker.seekers.policy import SECTORS, Policy

DIRECTIONS = np.exp(1j * np.arange(SECTORS) * math.tau / SECTORS)


class Uphill(Policy):
    def act(self, observation):
        return uphill(observation)


def uphill(observation):
    bearing = np.angle(observation[:SECTORS] @ DIRECTIONS)
    return [math.cos(bearing), 0.3 * bearing]


def make(scenario, **settings):
    return gymnasium.make("esc_seeker.learning:EscSeeker-v0", scenario=scenario, **settings)


def episode(env, policy, seed):
    observation, first = env.reset(seed=seed)
    total, ended = 0.0, False
    while not ended:
        assert env.observation_space.contains(observation)
        observation, reward, terminated, truncated, last = env.step(policy(observation))
        total, ended = total + reward, terminated or truncated
    return first, last, total, terminated


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scenario", ["any_room", "echo"])
def test_it_passes_gymnasiums_checks(scenario):
    check_env(make(scenario).unwrapped)


@pytest.mark.parametrize(("scenario", "avoids"), [("lab", False), ("room", True)])
def test_a_policy_does_as_a_seeker_what_it_did_in_the_environment(scenario, avoids):
    settings = {"avoid.enabled": avoids, "run.time_limit": 60}
    first, last, total, terminated = episode(make(scenario, settings=settings), uphill, seed=1)
    result = simulate(scenario, Uphill, settings | first["start"]).result
    assert terminated and last["is_success"]
    assert (last["time"], last["distance"]) == (
        result.reach_time,
        pytest.approx(result.final_distance),
    )
    assert total == pytest.approx(first["distance"] - last["distance"] - 0.02 * last["time"] + 2)


def test_the_limit_truncates_and_a_collision_terminates():
    _, last, total, terminated = episode(
        make("lab", settings={"run.time_limit": 1}), lambda _: [0, 0], 0
    )
    assert (last["time"], total, terminated) == (1, pytest.approx(-0.02), False)
    blind = make(
        "lab", settings={"room.size": 6, "source.x": 2, "source.y": 0, "start.heading_deg": 180}
    )
    first, last, total, terminated = episode(blind, lambda _: [1, 0], 0)
    assert terminated and last["collided"] and not last["is_success"]
    assert total == pytest.approx(first["distance"] - last["distance"] - 0.02 * last["time"] - 2)


def test_the_lidar_shows_in_its_sector():
    box = {"obstacles.a.x": 0, "obstacles.a.y": 1, "lidar.enabled": True, "lidar.noise": 0}
    start = {"start.heading_deg": 0, "source.x": 2, "source.y": 0}
    observation, _ = make("paper", settings=box | start).reset(seed=0)
    clearances = observation[2 * SECTORS : 3 * SECTORS]
    assert clearances[3] == pytest.approx(0.8 / 2, abs=0.005)
    assert np.delete(clearances, [2, 3, 4]).tolist() == [1] * 9


def test_a_bad_action_is_named():
    class Three(Policy):
        def act(self, observation):
            return [1, 2, 3]

    with pytest.raises(RunError, match="An action is two numbers"):
        simulate(seeker=Three)
