"""The robot's true physics. Whatever is a flaw of its sensors or drives belongs to the plant."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from esc_seeker.fields.base import Sightline
from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot import burger
from esc_seeker.robot.arm import arm_path
from esc_seeker.runs.trace import Positions
from esc_seeker.settings import Settings
from esc_seeker.sim.layout import Layout

__all__ = ["Body", "KinematicBody", "Sightline"]


class Body(Protocol):
    x: float
    y: float
    yaw: float  # wrapped or not
    arm_angle: float  # starts where arm_path starts
    collided: bool  # has touched a wall or an obstacle
    sources: Positions  # those of the layout first, in its order

    def advance(self, speed: float, yaw_rate: float, arm_goal: float, dt: float) -> None:
        """Drive for dt, with the arm moving to reach its goal at the end."""

    def sightlines(self) -> Sequence[Sightline]:
        """One for each source."""

    def ranges(self) -> NDArray[np.float64]:
        """lidar.beams true ranges, anticlockwise from ahead. Infinite where nothing is met."""

    def close(self) -> None: ...


class KinematicBody:
    """A unicycle that does exactly as it is told, until it touches something."""

    def __init__(self, settings: Settings, layout: Layout) -> None:
        self.x, self.y, self.yaw = layout.x, layout.y, layout.yaw
        self.arm_angle = arm_path(settings.arm)(0.0)
        self.collided = False
        self.sources: Positions = tuple((each.x, each.y) for each in layout.sources)
        self._velocities = [(each.velocity_x, each.velocity_y) for each in layout.sources]
        self._sources_move = any(map(any, self._velocities))
        self._arm_length = settings.arm.length
        solids = (*layout.walls, *layout.obstacles)
        self._solid = Shapes(solids) if solids else None
        tall = [each for each in solids if each.height >= settings.arm.height]
        self._tall = Shapes(tall) if tall else None
        self.seen_by_lidar = Shapes(each for each in solids if each.height >= burger.LIDAR_HEIGHT)
        self._beams = np.linspace(0.0, math.tau, settings.lidar.beams, endpoint=False)
        self._free_travel = 0.0

    def advance(self, speed: float, yaw_rate: float, arm_goal: float, dt: float) -> None:
        if not self.collided:
            turn, travel = yaw_rate * dt, speed * dt
            midway = self.yaw + 0.5 * turn
            self.x += travel * math.cos(midway)
            self.y += travel * math.sin(midway)
            self.yaw += turn
            if self._solid is not None:
                self._free_travel -= abs(travel)
                if self._free_travel <= 0.0:
                    self._check_contact(self._solid, self.yaw + arm_goal)
        self.arm_angle = arm_goal
        if self._sources_move:
            self.sources = tuple(
                (x + velocity_x * dt, y + velocity_y * dt)
                for (x, y), (velocity_x, velocity_y) in zip(
                    self.sources, self._velocities, strict=True
                )
            )

    def sightlines(self) -> Sequence[Sightline]:
        axis = self.yaw + self.arm_angle
        cos, sin = math.cos(axis), math.sin(axis)
        x, y = self.x + self._arm_length * cos, self.y + self._arm_length * sin
        lines = []
        for source_x, source_y in self.sources:
            dx, dy = source_x - x, source_y - y
            off_axis = abs(math.atan2(dy * cos - dx * sin, dx * cos + dy * sin))
            visible = self._tall is None or not self._tall.blocks(x, y, dx, dy)
            lines.append((math.hypot(dx, dy), off_axis, visible))
        return lines

    def ranges(self) -> NDArray[np.float64]:
        x = self.x + burger.LIDAR_X * math.cos(self.yaw)
        y = self.y + burger.LIDAR_X * math.sin(self.yaw)
        return self.seen_by_lidar.ranges(x, y, self.yaw + self._beams)

    def close(self) -> None:
        pass

    def _check_contact(self, solid: Shapes, arm_axis: float) -> None:
        clearance = solid.clearance(self.x, self.y)
        # Nothing can be touched before the robot has driven this far, so the checks can wait.
        self._free_travel = clearance - max(burger.BODY_RADIUS, self._arm_length)
        arm = self._arm_length * math.cos(arm_axis), self._arm_length * math.sin(arm_axis)
        self.collided = clearance <= burger.BODY_RADIUS or (
            self._tall is not None and self._tall.blocks(self.x, self.y, *arm)
        )
