"""The environment's spaces, starts and reward."""

from pathlib import Path
from typing import Any

import gymnasium
import numpy as np

from esc_seeker.api.choices import FieldChoice, Values, checked_values, settings_of
from esc_seeker.errors import InputError
from esc_seeker.experiments.starts import DRAWN_KEYS
from esc_seeker.learning.episode import Episode, Learner
from esc_seeker.seekers.policy import OBSERVATION_SIZE, Vector
from esc_seeker.settings.resolve import updated
from esc_seeker.sim.starts import random_start

TIME_LIMIT = 120.0
COST_OF_A_SECOND = 0.02
REWARD_OF_REACHING, COST_OF_COLLIDING = 2.0, 2.0


class SourceSeekingEnv(gymnasium.Env[Vector, Vector]):
    """Reach the source from a random start, on the plant that `compare` uses.

    The reward is the metres gained on the source, less 0.02 a second. Reaching it adds 2, and a
    collision takes 2. Both end the episode.

    Parameters
    ----------
    scenario, settings, field
        As for `esc_seeker.simulate`. ``run.time_limit`` is 120 s unless given, and
        ``seeker.period`` is the length of a step.

    Examples
    --------
    >>> import gymnasium
    >>> env = gymnasium.make("esc_seeker.learning:EscSeeker-v0", scenario="lab")
    >>> observation, info = env.reset(seed=0)
    >>> observation, reward, terminated, truncated, info = env.step([1.0, 0.0])
    >>> observation.shape, info["time"]
    ((41,), 0.2)
    """

    def __init__(
        self,
        scenario: str | Path = "any_room",
        settings: Values | None = None,
        *,
        field: FieldChoice | None = None,
    ) -> None:
        given = checked_values(settings)
        values = {"run.time_limit": TIME_LIMIT, **given, "run.until": "reached"}
        self._settings = settings_of(scenario, Learner, values, field)
        if self._settings.run.simulator != "builtin":
            raise InputError("The environment uses the built-in simulator. Drop run.simulator.")
        self._held = {key: given[key] for key in DRAWN_KEYS if key in given}
        self.observation_space = gymnasium.spaces.Box(-1.0, 1.0, (OBSERVATION_SIZE,), np.float32)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (2,), np.float32)
        self._episode: Episode | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """``info["start"]`` holds the settings that let `simulate` repeat the start."""
        super().reset(seed=seed)
        # Comparisons number their starts from zero up, so none of theirs is ever trained on.
        index = -1 - int(self.np_random.integers(2**62))
        start = random_start(self._settings, index) | self._held
        self._episode = Episode(updated(self._settings, start))
        return self._episode.observation, {**_info(self._episode), "start": start}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """The action is speed and yaw rate, each from -1 to 1 of its limit."""
        episode = self._episode
        if episode is None:
            raise gymnasium.error.ResetNeeded("Call reset before step.")
        before, was_over = _info(episode), episode.is_over
        episode.advance(action)
        info = _info(episode)
        reward = before["distance"] - info["distance"]
        reward -= COST_OF_A_SECOND * (info["time"] - before["time"])
        if not was_over:
            reward += REWARD_OF_REACHING * info["is_success"] - COST_OF_COLLIDING * info["collided"]
        terminated = info["is_success"] or info["collided"]
        return episode.observation, reward, terminated, episode.is_over and not terminated, info


def _info(episode: Episode) -> dict[str, Any]:
    collided = bool(episode.referee.collided)
    return {
        "time": episode.plant.time,
        "distance": episode.distance,
        "collided": collided,
        "is_success": episode.referee.reach_time is not None and not collided,
    }
