"""A learnt policy as a seeker. The Gymnasium environment shows it the very same observations."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot.scan import Scan
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import setting

SECTORS = 12
# Each sector's level, its freshness and its clearance; then the trend, the arm and the last action.
OBSERVATION_SIZE = 3 * SECTORS + 5
_NEPERS_A_DECIBEL = math.log(10.0) / 10.0
_FRESH_FOR = 3.0  # s
_TREND_OVER = 3.0  # s
_FAR = 2.0  # m
_DARKEST_LUX = 1e-9

Vector = NDArray[np.float32]


@dataclass(frozen=True)
class PolicySettings(SeekerSettings):
    period: float = setting(0.2, "The policy decides this often, s.", low=0.001, high=10)


class Policy(Seeker):
    """A seeker that asks `act` what to do, at every `seeker.period`.

    Subclass it, and load the weights in `setup`. An action takes effect at the next sample.

    Examples
    --------
    >>> from esc_seeker import simulate
    >>> from esc_seeker.seekers.policy import Policy
    >>> class Ahead(Policy):
    ...     def act(self, observation):
    ...         return [0.5, 0.0]
    >>> round(simulate("paper", Ahead, {"start.heading_deg": 45}).result.reach_time)
    28
    """

    settings: PolicySettings

    def reset(self) -> None:
        self._levels = np.zeros(SECTORS)  # by direction in the odometry's frame
        self._seen_at = np.full(SECTORS, -np.inf)
        self._mean: float | None = None
        self._action = 0.0, 0.0
        self._decisions = 0
        self.setup()

    def setup(self) -> None:
        """Called before the first step."""

    @abstractmethod
    def act(self, observation: Vector) -> Any:
        """Speed and yaw rate, each from -1 to 1 of its limit, for an observation of the env."""

    def step(self, observation: Observation) -> Command:
        speed, yaw_rate = self._action
        self._remember(observation)
        period = self.settings.period
        if observation.time + 1e-6 >= self._decisions * period:
            self._decisions = math.floor((observation.time + 1e-6) / period) + 1
            self.action = self.act(self.observation())
        return Command(speed * self.settings.max_speed, yaw_rate * self.settings.max_yaw_rate)

    @property
    def action(self) -> Any:
        """The one in force. NaN is passed on, for the guard to refuse."""
        return self._action

    @action.setter
    def action(self, action: Any) -> None:
        values = np.asarray(action, dtype=float).ravel()
        if len(values) != 2:
            raise ValueError(f"An action is two numbers, speed and yaw rate, not {action!r:.80}")
        speed, yaw_rate = np.clip(values, -1.0, 1.0).tolist()
        self._action = speed, yaw_rate

    def _remember(self, seen: Observation) -> None:
        if self.robot.signal_kind == "light":
            level = math.log(max(seen.signal, _DARKEST_LUX))
        else:
            level = _NEPERS_A_DECIBEL * seen.cost
        sector = _sector_of(seen.yaw + seen.arm_angle)
        self._levels[sector], self._seen_at[sector] = level, seen.time
        mean = level if self._mean is None else self._mean
        self._mean = mean - math.expm1(-seen.dt / _TREND_OVER) * (level - mean)
        self._trend, self._latest = level - self._mean, seen

    def observation(self) -> Vector:
        """What `act` is given, at the latest sample."""
        seen = self._latest
        order = (np.arange(SECTORS) + _sector_of(seen.yaw)) % SECTORS
        freshness = np.exp((self._seen_at[order] - seen.time) / _FRESH_FOR)
        levels = self._levels[order]
        contrast = np.tanh(levels - levels @ freshness / freshness.sum()) * freshness
        rest = math.tanh(self._trend), math.cos(seen.arm_angle), math.sin(seen.arm_angle)
        parts = contrast, freshness, _clearances(seen.scan), rest, self._action
        return np.nan_to_num(np.concatenate(parts)).astype(np.float32)


def _sector_of(direction: float) -> int:
    return round(direction / math.tau * SECTORS) % SECTORS


def _clearances(scan: Scan | None) -> NDArray[np.float64]:
    nearest = np.ones(SECTORS)
    if scan is not None:
        ahead, left = scan.points.T
        sectors = np.rint(np.arctan2(left, ahead) / math.tau * SECTORS).astype(int) % SECTORS
        np.minimum.at(nearest, sectors, np.hypot(ahead, left) / _FAR)
    return nearest
