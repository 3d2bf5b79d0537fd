"""What stands where at the start of a run. Both simulators are built from it."""

import math
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import Obstacle, SourceSettings

WALL_THICKNESS = 0.1
WALL_HEIGHT = 0.6
# Start and source keep this far from the walls.
WALL_CLEARANCE = 0.3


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
    return Layout(
        start.x,
        start.y,
        math.radians(start.heading_deg),
        (settings.source, *settings.sources.values()),
        _walls(settings),
        tuple(settings.obstacles.values()),
    )


def _walls(settings: Settings) -> tuple[Obstacle, ...]:
    size, start, source = settings.room.size, settings.start, settings.source
    if not size:
        return ()
    needed = max(abs(start.x - source.x), abs(start.y - source.y)) + 2 * WALL_CLEARANCE
    if size < needed:
        raise InputError(
            f"{settings.run.scenario}: room.size is {size:g}, but must be at least {needed:.2f}"
            " to hold the start and the source."
        )
    x, y = (start.x + source.x) / 2, (start.y + source.y) / 2
    offset = (size + WALL_THICKNESS) / 2
    return tuple(
        Obstacle(
            x=x + offset * east,
            y=y + offset * north,
            length=size + 2 * WALL_THICKNESS,
            width=WALL_THICKNESS,
            yaw_deg=90.0 if east else 0.0,
            height=WALL_HEIGHT,
        )
        for east, north in ((1, 0), (0, 1), (-1, 0), (0, -1))
    )
