"""Any seeker, steered around obstacles. The law inside sees every sample as before."""

import math

import numpy as np

from esc_seeker.seekers.base import Command, Observation, Seeker
from esc_seeker.seekers.detour import Detour, Points, free_runs
from esc_seeker.seekers.steering import Point, direction_to, point_at, seen_from, steer, wrapped
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.avoidance import AvoidSettings

_TURN_GAIN = 3.0
_BRAKING_TIME = 1.0
# A law that names no goal is left alone until it is this near to an obstacle, m. It is then taken
# toward a point further along its line, for a limited way, and handed back facing as it was.
_TAKE_OVER_AT = 0.15
_ERRAND_AHEAD, _ERRAND_LIMIT = 2.0, 1.5
_ALIGNED = math.radians(10.0)


class Avoiding(Seeker):
    def __init__(self, law: Seeker, avoid: AvoidSettings, reach: float) -> None:
        """`reach` is the radius of the robot with its arm."""
        self.needs_odometry = True
        self._law, self._avoid = law, avoid
        self._radius = reach + avoid.margin
        self._detour = Detour(self._radius, avoid.look_ahead)
        shared = getattr(law, "surroundings", None)
        self._around = shared if isinstance(shared, Surroundings) else Surroundings()
        self._way: tuple[float, float] | None = None
        self._errand: tuple[Point, Point, float] | None = None  # from, to, and -1 if in reverse
        super().__init__(law.settings, law.robot)
        self.logged_signals = law.logged_signals

    def step(self, observation: Observation) -> Command:
        law, scan = self._law, observation.scan
        command = law.step(observation)
        self.state, self.gradient, self.estimate = law.state, law.gradient, law.estimate
        # A command that is not finite goes on to the guard, which names the fault.
        if scan is None or not math.isfinite(command.speed + command.yaw_rate):
            return command
        if self._around.update(observation):
            self._way = self._plan(observation, command)
        wants_to_stay = law.goal == (0.0, 0.0) or not (command.speed or command.yaw_rate)
        if self._way is None or wants_to_stay:
            return command
        self.state = "avoiding"
        direction, free_run = self._way
        return steer(
            wrapped(direction - observation.yaw),
            gain=_TURN_GAIN,
            speed=max(min(self._avoid.speed, self.settings.max_speed, free_run / _BRAKING_TIME), 0),
            max_yaw_rate=self.settings.max_yaw_rate,
            wheel_limit=self.robot.wheel_limit,
        )

    def _plan(self, observation: Observation, command: Command) -> tuple[float, float] | None:
        points = self._around.obstacles - (observation.x, observation.y)
        if self._law.goal is None:
            return self._plan_errand(observation, points, command.speed)
        self._errand = None
        ahead, left = self._law.goal
        if not ahead and not left:
            return None
        direction = observation.yaw + math.atan2(left, ahead)
        return self._detour.plan(points, direction, math.hypot(ahead, left))

    def _plan_errand(
        self, observation: Observation, points: Points, speed: float
    ) -> tuple[float, float] | None:
        here = observation.x, observation.y
        if self._errand is None:
            travel = observation.yaw + (math.pi if speed < 0.0 else 0.0)
            if not speed or free_runs(points, np.array([travel]), self._radius)[0] > _TAKE_OVER_AT:
                return None
            self._errand = here, point_at(here, travel, _ERRAND_AHEAD), speed
            self._detour = Detour(self._radius, self._avoid.look_ahead)
        origin, goal, first_speed = self._errand
        if math.dist(origin, here) < _ERRAND_LIMIT:
            direction = direction_to(goal, here)
            way = self._detour.plan(points, direction, seen_from(observation, goal)[1])
            if way is not None:
                return way
            facing = direction + (math.pi if first_speed < 0.0 else 0.0)
            if abs(wrapped(facing - observation.yaw)) > _ALIGNED:
                return facing, 0.0
        self._errand = None
        return None
