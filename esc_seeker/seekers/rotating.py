"""The paper's seeker: the arm does the exploring, and the robot follows the estimated gradient."""

import math
from dataclasses import dataclass
from functools import lru_cache
from math import cos, sin
from typing import NamedTuple

from esc_seeker.errors import InputError
from esc_seeker.estimation import Washout, arm, circle, design, sine
from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.cost import CostSettings, cost_reader, warn_if_fleeing
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class RotatingSettings(CostSettings):
    k_v: float = setting(
        REQUIRED, "Gain of speed. Negative minimises the cost.", low=-1e6, high=1e6
    )
    k_omega: float = setting(REQUIRED, "Gain of yaw rate, of the same sign.", low=-1e6, high=1e6)
    demodulator: str = setting(
        REQUIRED,
        "h_Q as the paper prints it, h_Q with its mean removed, or the cross-variance h_R.",
        choices=("printed", "centred", "cross"),
    )
    washout: float = setting(
        REQUIRED,
        "Changes in the reading slower than this are filtered out, rad/s. 0 is none.",
        low=0,
        high=100,
    )


class Rotating(Seeker):
    """v = k_v h₁ ξ and Ω = k_ω h₂ ξ, where ξ is the cost after the washout."""

    settings: RotatingSettings
    needs_odometry = False

    def reset(self) -> None:
        warn_if_fleeing(
            self.settings, self.robot, k_v=self.settings.k_v, k_omega=self.settings.k_omega
        )
        self._cost = cost_reader(self.settings, self.robot)
        self._washout = Washout(self.settings.washout)
        self._h = arm_demodulator(self.robot.arm, self.settings.demodulator)
        # The gradient on display is smoothed over about two cycles of the arm.
        cycle_deg = 360.0 if self.robot.arm.motion == "rotate" else 4 * self.robot.arm.range_deg
        self._memory = 2 * cycle_deg / (6.0 * self.robot.arm.speed_rpm)
        self._uphill = math.copysign(1.0, self.settings.k_omega)
        self._level = self._ahead = self._left = 0.0

    def step(self, observation: Observation) -> Command:
        ahead_scale, ahead_harmonic, removed, left_scale, left_harmonic, ahead_mean = self._h
        angle, dt, gains = observation.arm_angle, observation.dt, self.settings
        xi = self._washout.step(self._cost(observation), dt)
        ahead = ahead_scale * (cos(ahead_harmonic * angle) - removed)
        left = left_scale * sin(left_harmonic * angle)

        # For display only. An offset in ξ would swamp the picture, though the law may rely on it.
        share = dt / (dt + self._memory)
        self._level += share * (xi - self._level) if observation.time else xi
        rise = self._uphill * (xi - self._level)
        self._ahead += share * ((ahead - ahead_mean) * rise - self._ahead)
        self._left += share * (left * rise - self._left)
        self.gradient = (self._ahead, self._left)

        return Command(gains.k_v * ahead * xi, gains.k_omega * left * xi)


class _Demodulator(NamedTuple):
    """h₁ = ahead_scale (cos(ahead_harmonic φ) - removed), h₂ = left_scale sin(left_harmonic φ)."""

    ahead_scale: float
    ahead_harmonic: float
    removed: float
    left_scale: float
    left_harmonic: float
    ahead_mean: float  # the mean that h₁ is left with


@lru_cache(maxsize=32)
def arm_demodulator(settings: ArmSettings, kind: str) -> _Demodulator:
    """h as a function of the measured angle. The arm's symmetry makes Q and R diagonal."""
    if settings.motion == "parked":
        raise InputError("The rotating law needs a moving arm. Set arm.motion to sweep or rotate.")
    half = math.radians(settings.range_deg)
    sweeps = settings.motion == "sweep"
    dither = arm(-half, half, period=2.0) if sweeps else circle()
    # On a full circle the natural reference is the dither itself, and h_R is h_Q.
    if kind == "cross" and sweeps:
        # The paper's r = (-cos 2πτ, -cos πτ) is (cos 2u, sin u) with u = πφ / (2 range), on the
        # way out and back alike. So the angle alone gives its phase.
        reference = sine([math.tau, math.pi], phases=-math.pi / 2)
        cross = design(dither, amplitude=settings.length, reference=reference)
        ahead, left = cross.h_at(cross.mean, [1.0, 1.0]).tolist()
        return _Demodulator(ahead, math.pi / half, 0.0, left, math.pi / half / 2, 0.0)
    centred = design(dither, amplitude=settings.length)
    ahead, left = centred.h_at(centred.mean + 1.0).tolist()
    mean = float(centred.mean[0])
    removed = 0.0 if kind == "printed" else mean
    return _Demodulator(ahead, 1.0, removed, left, 1.0, ahead * (mean - removed))
