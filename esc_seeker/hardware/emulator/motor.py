"""A servo's shaft: a trapezoidal profile, followed with a lag and a top speed."""

import math
from dataclasses import dataclass

_LAG = 0.025  # s, of the position loop: an assumption, not a measurement
_MAX_STEP = 0.001


@dataclass(frozen=True)
class Goal:
    """A position to stop at, or with none a speed to hold. Radians and seconds."""

    position: float | None
    speed: float
    acceleration: float


@dataclass
class Motor:
    angle: float
    top_speed: float
    speed: float = 0.0
    jammed: bool = False

    def __post_init__(self) -> None:
        self.halt()

    def halt(self) -> None:
        self.speed = self._profile_speed = 0.0
        self._profile_angle = self.angle

    def advance(self, goal: Goal, duration: float) -> None:
        steps = math.ceil(duration / _MAX_STEP)
        for _ in range(steps):
            self._step(goal, duration / steps)

    def _step(self, goal: Goal, dt: float) -> None:
        change = self._wanted_speed(goal, dt) - self._profile_speed
        self._profile_speed += _clip(change, goal.acceleration * dt)
        self._profile_angle += self._profile_speed * dt
        following = _clip((self._profile_angle - self.angle) / _LAG, self.top_speed)
        self.speed = 0.0 if self.jammed else following
        self.angle += self.speed * dt

    def _wanted_speed(self, goal: Goal, dt: float) -> float:
        if goal.position is None:
            return goal.speed
        to_go = goal.position - self._profile_angle
        braking_speed = math.sqrt(2 * goal.acceleration * abs(to_go))
        return _clip(to_go / dt, min(goal.speed, braking_speed))


def _clip(value: float, bound: float) -> float:
    return max(-bound, min(bound, value))
