"""Reading a field at a pose, and the programs that fields are checked against."""

import importlib
import math
import os

import numpy as np
import pytest

from esc_seeker.fields import View
from esc_seeker.fields.geometry import Shapes
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.fields import field_of


class Meter:
    """A perfect sensor that can be put anywhere in a scenario."""

    def __init__(self, scenario, values=None):
        self.settings = resolve(scenario, values=values)
        self.field = field_of(self.settings)
        self.world = self.field.world
        self.places = tuple((each.x, each.y) for each in self.world.sources)

    def __call__(self, x, y, yaw=0.0, time=0.0):
        def sightlines():
            return [
                (
                    math.hypot(sx - x, sy - y),
                    abs(math.remainder(math.atan2(sy - y, sx - x) - yaw, math.tau)),
                    True,
                )
                for sx, sy in self.places
            ]

        height = self.settings.arm.height
        return self.field.read(View(time, x, y, height, yaw, self.places, sightlines))

    def poses(self, count, seed=0):
        """Anywhere in the room that the arm could bring the sensor."""
        room, obstacles = self.world.room, Shapes(self.world.obstacles)
        draw, found = np.random.default_rng(seed), []
        while len(found) < count:
            east, north, turn = draw.uniform(-0.5, 0.5, 3).tolist()
            x, y = room.x + east * room.length, room.y + north * room.width
            gaps = [math.dist((x, y), place) for place in self.places]
            if min(room.clearance(x, y), obstacles.clearance(x, y), *gaps) > 0.1:
                found.append((x, y, turn * math.tau))
        return found


def reference(name):
    """CI must have it. Elsewhere there may be no wheel for the machine."""
    return importlib.import_module(name) if os.environ.get("CI") else pytest.importorskip(name)
