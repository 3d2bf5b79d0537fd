"""Runs for the homing tests, some with a world that changes or a robot that reports oddly."""

import math
from dataclasses import dataclass, field

import numpy as np

from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot.burger import LIDAR_X
from esc_seeker.runs.scores import score
from esc_seeker.safety.guard import Guard
from esc_seeker.seekers import Observation, Scan
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.settings.scenario import Obstacle
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.starts import random_start

SEED = 7
SOUND = {"sensor.noise": 1, "source.radius": 0.05}
BEAMS = np.arange(360) * math.tau / 360
WALLS = [
    Obstacle(x=x, y=y, length=5.2, width=0.1, yaw_deg=90.0 if x else 0.0)
    for x, y in ((2.55, 0), (-2.55, 0), (0, 2.55), (0, -0.55))
]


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


def pillar(x, y, diameter):
    return Obstacle(shape="pillar", x=x, y=y, length=diameter)


def at(time, scan=None, yaw=0.0):
    return Observation(time, 0.05, 1.0, 0.0, 0.0, 0.0, 0.0, yaw, scan)


def seen(things, dropout=0.0, seed=0):
    ranges = Shapes(things).ranges(LIDAR_X, 0.0, BEAMS)
    ranges[np.random.default_rng(seed).random(360) < dropout] = np.nan
    around = Surroundings()
    for time in (-0.2, 0.0):
        around.update(at(time, Scan(time, 0.0, math.tau / 360, ranges.astype("f4"))))
    return around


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
