"""Runs for the homing tests, some with a world that changes or a robot that reports oddly."""

import math
from dataclasses import dataclass, field

from esc_seeker.runs.scores import score
from esc_seeker.safety.guard import Guard
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.starts import random_start

SEED = 7
SOUND = {"sensor.noise": 1, "source.radius": 0.05}


def settings_of(scenario, values=(), seeker="homing"):
    return resolve(scenario, seeker, {"run.time_limit": 120, "run.seed": SEED, **dict(values)})


def random_runs(scenario, count, values=()):
    base = settings_of(scenario, values)
    return [score(simulate(updated(base, random_start(base, index)))) for index in range(count)]


def states_of(trace):
    return [state for _, state in trace.states]


def box(name, x, y, length, width, height=0.2, **more):
    given = {"x": x, "y": y, "length": length, "width": width, "height": height, **more}
    return {f"obstacles.{name}.{key}": value for key, value in given.items()}


@dataclass
class Rig:
    """The loop of sim/loop.py, opened up so that a test can step in between two samples."""

    settings: object
    gain: float = 1.0  # of the signal
    odometry_origin: tuple = (0.0, 0.0, 0.0)
    stamp_of: object = float
    nearest: float = math.inf
    states: list = field(default_factory=list)

    def __post_init__(self):
        self.body = KinematicBody(self.settings, layout_of(self.settings))
        self.plant = Plant(self.settings, self.body)
        self.pilot = Pilot(self.settings)
        self._guard = Guard(self.settings.guard, self.settings.arm)

    @property
    def distance(self):
        return math.dist(self.body.sources[0], (self.body.x, self.body.y))

    def run(self, seconds, until=None):
        plant, end = self.plant, self.plant.time + seconds
        while plant.time < end:
            command = self.pilot.step(
                self.stamp_of(plant.time),
                plant.signal * self.gain,
                self.body.arm_angle,
                *self._pose(),
                plant.scan,
            )
            plant.advance(*self._guard.limit(*command))
            self.nearest = min(self.nearest, self.distance)
            if self.states[-1:] != [self.pilot.seeker.state]:
                self.states.append(self.pilot.seeker.state)
            if self.states[-1] == until:
                break
        return self.states[-1]

    def _pose(self):
        x, y, turn = self.odometry_origin
        pose, cos, sin = self.plant.odometry, math.cos(turn), math.sin(turn)
        yaw = math.remainder(pose.yaw + turn, math.tau)
        return x + cos * pose.x - sin * pose.y, y + sin * pose.x + cos * pose.y, yaw
