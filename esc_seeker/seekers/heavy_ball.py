"""The rotating seeker with momentum. Where it stalls, it fills the cost in so as to move on."""

import cmath
import math
from collections import deque
from dataclasses import dataclass

from esc_seeker.seekers.base import Command, Observation
from esc_seeker.seekers.swept_gradient import SweptGradient, SweptGradientSettings
from esc_seeker.settings.schema import REQUIRED, setting

_FILLS_KEPT = 50


@dataclass(frozen=True, kw_only=True)
class HeavyBallSettings(SweptGradientSettings):
    damping: float = setting(REQUIRED, "β: how fast momentum fades, 1/s.", low=0.001, high=100)
    fill_height: float = setting(
        REQUIRED,
        "Height of the bump added to the cost where the robot stalls. 0 adds none.",
        low=0,
        high=1000,
    )
    fill_width: float = setting(
        REQUIRED, "Width (standard deviation) of that bump, m.", low=0.05, high=5
    )
    stall_time: float = setting(
        REQUIRED, "Staying this long within stall_radius adds a bump, s.", low=1, high=120
    )
    stall_radius: float = setting(
        REQUIRED, "The robot has stalled if it stays within this distance, m.", low=0.02, high=2
    )


class HeavyBall(SweptGradient):
    """It follows m, with dm/dt = β (G − m), on the cost plus a Gaussian for each stall."""

    settings: HeavyBallSettings

    def reset(self) -> None:
        super().reset()
        self._momentum = 0j
        self._fills: deque[complex] = deque(maxlen=_FILLS_KEPT)
        self._stay: tuple[float, complex] | None = None  # since when, and around where

    def step(self, observation: Observation) -> Command:
        gains, place = self.settings, complex(observation.x, observation.y)
        self._fill_if_stalled(observation.time, place)
        sensor = place + cmath.rect(self.robot.arm.length, observation.yaw + observation.arm_angle)
        fill = sum(
            math.exp(-((abs(sensor - at) / gains.fill_width) ** 2) / 2) for at in self._fills
        )
        worse = math.copysign(gains.fill_height, -gains.k_omega) * fill
        sample = self._demodulated(self._cost(observation) + worse, observation)
        self._momentum -= math.expm1(-gains.damping * observation.dt) * (sample - self._momentum)
        return self._command(self._momentum, observation)

    def _fill_if_stalled(self, time: float, place: complex) -> None:
        if self._stay is None or abs(place - self._stay[1]) > self.settings.stall_radius:
            self._stay = time, place
        elif time - self._stay[0] >= self.settings.stall_time:
            self._fills.append(place)
            self._stay = time, place
