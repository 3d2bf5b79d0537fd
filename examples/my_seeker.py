"""Run it with: esc-seeker simulate lab --seeker examples/my_seeker.py"""

import math
from dataclasses import dataclass

from esc_seeker.seekers import Command, Observation, Seeker, SeekerSettings, setting


@dataclass(frozen=True)
class MySettings(SeekerSettings):
    gain: float = setting(1.0, "Yaw rate for each radian to turn, 1/s.", low=0, high=5)


class MySeeker(Seeker):
    """Drives toward where the sensor lately saw the most."""

    settings: MySettings

    def reset(self) -> None:
        self.best = self.direction = 0.0

    def step(self, seen: Observation) -> Command:
        self.best *= math.exp(-0.2 * seen.dt)  # forget slowly
        if seen.signal >= self.best:
            self.best, self.direction = seen.signal, seen.yaw + seen.arm_angle
        if seen.time < 2.0:
            return Command(speed=0.0, yaw_rate=2.0)  # look around first
        error = math.remainder(self.direction - seen.yaw, math.tau)
        return Command(speed=0.15, yaw_rate=self.settings.gain * error)
