"""The rotating seeker with RMSProp's gains, which take the field's steepness out of its speed."""

import math
from dataclasses import dataclass

from esc_seeker.seekers.base import Command, Observation
from esc_seeker.seekers.swept_gradient import SweptGradient, SweptGradientSettings
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class RmsPropSettings(SweptGradientSettings):
    smoothing: float = setting(
        REQUIRED, "Cut-off of the gradient's low-pass filter, rad/s.", low=0.001, high=100
    )
    forgetting: float = setting(
        REQUIRED, "Cut-off of the squared gradient's filter, rad/s.", low=0.001, high=100
    )
    epsilon: float = setting(
        REQUIRED, "A gradient below this is not scaled up, in cost per m.", low=1e-9, high=1000
    )


class RmsProp(SweptGradient):
    """It follows G_i / (√V_i + ε) on each axis of the odometry, where V_i filters G_i²."""

    settings: RmsPropSettings

    def reset(self) -> None:
        super().reset()
        self._slope = self._squares = 0j

    def step(self, observation: Observation) -> Command:
        gains, dt = self.settings, observation.dt
        sample = self._demodulated(self._cost(observation), observation)
        self._slope -= math.expm1(-gains.smoothing * dt) * (sample - self._slope)
        x, y = self._slope.real, self._slope.imag
        self._squares -= math.expm1(-gains.forgetting * dt) * (
            complex(x * x, y * y) - self._squares
        )
        scaled = complex(
            x / (math.sqrt(self._squares.real) + gains.epsilon),
            y / (math.sqrt(self._squares.imag) + gains.epsilon),
        )
        return self._command(scaled, observation)
