"""The robot's true physics, from Gazebo."""

import math
import os
import sys
import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import RunError
from esc_seeker.gazebo.server import Server
from esc_seeker.robot.arm import arm_path
from esc_seeker.runs.trace import Positions
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Sightline
from esc_seeker.sim.layout import Layout

# As in gazebo/lockstep.hh.
ADVANCE, SCAN = 1.0, 2.0
ROBOT_FIELDS, LAMP_FIELDS = 7, 5

SETTLING_TIME = 1.0
FALLEN_HEIGHT = -0.5
WINDOW_TIMEOUT = 40.0


class GazeboBody:
    """A `Body` in a Gazebo server of its own, in which time passes only during `advance`."""

    def __init__(self, settings: Settings, layout: Layout) -> None:
        self.x, self.y, self.yaw = layout.x, layout.y, layout.yaw
        self.arm_angle = 0.0
        self.collided = False
        self.sources: Positions = ()
        self._settings = settings
        self._sightlines: list[Sightline] = []
        self._velocities: list[float] = []  # the lamps wait until the run begins
        self._watched = False
        window = settings.gazebo.gui and _has_display()
        self.server = Server(settings, layout, headless=not window)
        try:
            self._take(self.server.receive())
            self.advance(0.0, 0.0, arm_path(settings.arm)(0.0), SETTLING_TIME)
            if window:
                self._wait_for_window()
        except BaseException:
            self.close()
            raise
        for source in layout.sources:
            self._velocities += source.velocity_x, source.velocity_y

    def advance(self, speed: float, yaw_rate: float, arm_goal: float, dt: float) -> None:
        if self.collided:  # as in the built-in simulator, a robot that has crashed stays put
            speed = yaw_rate = 0.0
        steps = math.ceil(dt / self._settings.gazebo.max_step - 1e-9)
        shifts = [velocity * dt for velocity in self._velocities]
        self._take(self.server.ask([ADVANCE, dt, steps, speed, yaw_rate, arm_goal, *shifts]))

    def sightlines(self) -> Sequence[Sightline]:
        return self._sightlines

    def ranges(self) -> NDArray[np.float64]:
        lidar = self._settings.lidar
        return np.array(self.server.ask([SCAN, lidar.beams, lidar.max_range]))

    def close(self) -> None:
        self.server.close()

    def _take(self, state: Sequence[float]) -> None:
        self.x, self.y, height, self.yaw, self.arm_angle, touched, watched = state[:ROBOT_FIELDS]
        if not height > FALLEN_HEIGHT:
            raise RunError(
                f"The robot fell out of the world {self._settings.gazebo.world}. Give it a floor at"
                " height 0: <include><uri>model://esc_seeker_floor</uri></include>"
            )
        self.collided = self.collided or bool(touched)
        self._watched = bool(watched)
        lamps = [
            state[at : at + LAMP_FIELDS] for at in range(ROBOT_FIELDS, len(state), LAMP_FIELDS)
        ]
        self._sightlines = [(distance, angle, bool(seen)) for _, _, distance, angle, seen in lamps]
        positions = tuple((x, y) for x, y, *_ in lamps)
        if positions != self.sources:  # a new tuple is how the loop learns that a lamp has moved
            self.sources = positions

    def _wait_for_window(self) -> None:
        """Stand still until the window shows the world, or the user would miss the start."""
        client = self.server.open_window()
        deadline = time.monotonic() + WINDOW_TIMEOUT
        while not self._watched and time.monotonic() < deadline:
            # The server answers the window only between steps.
            self.advance(0.0, 0.0, self.arm_angle, self._settings.gazebo.max_step)
            if ending := client.ending(wait=0.02):
                last_line = client.output().strip().rpartition("\n")[2]
                name = self.server.gazebo.client_name
                _note(f"{name} {ending}, so the run goes on without a window. {last_line}")
                return


def _has_display() -> bool:
    if not os.environ.get("DISPLAY"):
        _note("There is no DISPLAY, so Gazebo runs without its window.")
    return bool(os.environ.get("DISPLAY"))


def _note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
