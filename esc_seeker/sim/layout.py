"""What stands where at the start of a run. Both simulators are built from it."""

import math
from dataclasses import dataclass

from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import Obstacle, SourceSettings
from esc_seeker.sim.room import drawn_obstacles, walls_of


@dataclass(frozen=True)
class Layout:
    x: float
    y: float
    yaw: float
    sources: tuple[SourceSettings, ...]
    walls: tuple[Obstacle, ...]
    obstacles: tuple[Obstacle, ...]


def layout_of(settings: Settings) -> Layout:
    """The same settings, seed included, always give the same layout."""
    start = settings.start
    walls, given = walls_of(settings), tuple(settings.obstacles.values())
    return Layout(
        start.x,
        start.y,
        math.radians(start.heading_deg),
        (settings.source, *settings.sources.values()),
        walls,
        given + drawn_obstacles(settings, walls + given),
    )
