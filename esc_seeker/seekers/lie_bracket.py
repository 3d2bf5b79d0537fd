"""The Lie-bracket seeker: drive in circles, and turn less while the cost improves."""

from dataclasses import dataclass

from esc_seeker.estimation.filters import Washout
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.cost import CostSettings, cost_reader, warn_if_fleeing
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class LieBracketSettings(CostSettings):
    speed: float = setting(REQUIRED, "The constant v, m/s.", low=-10, high=10)
    omega: float = setting(REQUIRED, "Yaw rate ω of the circles, rad/s.", low=-10, high=10)
    k: float = setting(REQUIRED, "Factor k of the growing gain k μ ω t.", low=-1e6, high=1e6)
    mu: float = setting(REQUIRED, "Factor μ of the growing gain. 0 turns it off.", low=0, high=100)
    constant_gain: float = setting(0.0, "Added to the growing gain.", low=-1e6, high=1e6)
    washout: float = setting(
        REQUIRED,
        "Changes in the reading slower than this are filtered out, rad/s.",
        low=0,
        high=100,
    )


class LieBracket(Seeker):
    """Ω = ω − g ξ, with g = constant_gain + k μ ω t"""

    settings: LieBracketSettings
    needs_odometry = False

    def reset(self) -> None:
        gains = self.settings
        warn_if_fleeing(
            self.settings,
            self.robot,
            k=gains.k * gains.mu,
            constant_gain=gains.constant_gain * gains.omega,
        )
        self._cost = cost_reader(self.settings, self.robot)
        self._washout = Washout(self.settings.washout)

    def step(self, observation: Observation) -> Command:
        gains = self.settings
        xi = self._washout.step(self._cost(observation), observation.dt)
        gain = gains.constant_gain + gains.k * gains.mu * gains.omega * observation.time
        return Command(gains.speed, gains.omega - gain * xi)
