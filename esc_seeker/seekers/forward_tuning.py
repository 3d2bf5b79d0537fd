"""Forward velocity tuning: turn steadily, and dither the speed."""

import math
from dataclasses import dataclass

from esc_seeker.estimation.filters import Washout
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.cost import CostSettings, cost_reader, warn_if_fleeing
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class ForwardTuningSettings(CostSettings):
    omega: float = setting(REQUIRED, "Dither frequency ω, rad/s.", low=0.01, high=30)
    alpha: float = setting(REQUIRED, "Dither amplitude α, m.", low=0, high=5)
    c: float = setting(
        REQUIRED,
        "Weight of the filtered reading in the speed. Negative minimises the cost.",
        low=-1e6,
        high=1e6,
    )
    washout: float = setting(
        REQUIRED,
        "Changes in the reading slower than this are filtered out, rad/s.",
        low=0,
        high=100,
    )
    yaw_rate: float = setting(REQUIRED, "The constant Ω, rad/s.", low=-10, high=10)


class ForwardTuning(Seeker):
    """v = αω cos ωt + c ξ sin ωt"""

    settings: ForwardTuningSettings
    needs_odometry = False

    def reset(self) -> None:
        warn_if_fleeing(self.settings, self.robot, c=self.settings.c)
        self._cost = cost_reader(self.settings, self.robot)
        self._washout = Washout(self.settings.washout)

    def step(self, observation: Observation) -> Command:
        gains = self.settings
        xi = self._washout.step(self._cost(observation), observation.dt)
        phase = gains.omega * observation.time
        speed = gains.alpha * gains.omega * math.cos(phase) + gains.c * xi * math.sin(phase)
        return Command(speed, gains.yaw_rate)
