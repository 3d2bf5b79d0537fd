"""What the rotating seeker's descendants share: a gradient that is kept in the odometry's frame."""

import cmath
import math
from dataclasses import dataclass

from esc_seeker.estimation.filters import Washout
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.cost import CostSettings, cost_reader, warn_if_fleeing
from esc_seeker.seekers.rotating import arm_demodulator
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class SweptGradientSettings(CostSettings):
    k_v: float = setting(
        REQUIRED, "Gain of speed. Negative minimises the cost.", low=-1e6, high=1e6
    )
    k_omega: float = setting(REQUIRED, "Gain of yaw rate, of the same sign.", low=-1e6, high=1e6)
    washout: float = setting(
        REQUIRED,
        "Changes in the reading slower than this are filtered out, rad/s. 0 is none.",
        low=0,
        high=100,
    )


class SweptGradient(Seeker):
    """A vector of the plane is a complex number here, x + iy."""

    settings: SweptGradientSettings

    def reset(self) -> None:
        self._cost = cost_reader(self.settings, self.robot)
        self._washout = Washout(self.settings.washout)
        self._h = arm_demodulator(self.robot.arm, "centred")
        gains = self.settings
        warn_if_fleeing(gains, self.robot, k_v=gains.k_v, k_omega=gains.k_omega)

    def _demodulated(self, cost: float, seen: Observation) -> complex:
        """h ξ, whose mean over a sweep is the cost's gradient."""
        h, angle = self._h, seen.arm_angle
        on_board = complex(
            h.ahead_scale * (math.cos(angle) - h.removed), h.left_scale * math.sin(angle)
        )
        return on_board * self._washout.step(cost, seen.dt) * cmath.rect(1.0, seen.yaw)

    def _command(self, slope: complex, seen: Observation) -> Command:
        on_board = slope * cmath.rect(1.0, -seen.yaw)
        uphill = on_board * math.copysign(1.0, self.settings.k_omega)
        self.gradient = uphill.real, uphill.imag
        return Command(self.settings.k_v * on_board.real, self.settings.k_omega * on_board.imag)
