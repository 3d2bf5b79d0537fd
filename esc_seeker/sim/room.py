"""The walls of a room, and the boxes and pillars that its seed puts in it."""

import math
import random
from collections.abc import Sequence

from esc_seeker.errors import InputError
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.room import WALL_CLEARANCE, room_of
from esc_seeker.safety.guard import reach_of
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import Obstacle

__all__ = ["WALL_CLEARANCE", "drawn_obstacles", "walls_of"]

WALL_THICKNESS = 0.1
# A low obstacle is above the lidar's top (0.191 m) and below any arm (0.21 m at least).
LOW_HEIGHT = 0.2
TALL_HEIGHT = 0.6
# Beyond the robot's own circle: in any gap, around the start, and around a source.
GAP_MARGIN = 0.3
START_MARGIN = 0.25
SOURCE_MARGIN = 0.4
# Where there are no walls, obstacles are drawn in a square of this side.
OPEN_FLOOR_SIZE = 6.0
_ATTEMPTS = 300
_ATTEMPTS_IN_THE_WAY = 100


def walls_of(settings: Settings) -> tuple[Obstacle, ...]:
    """As the lidar meets them. For light and sound they reach the ceiling."""
    room = room_of(settings)
    if room is None:
        return ()
    return tuple(
        Obstacle(
            x=room.x + (room.length + WALL_THICKNESS) / 2 * east,
            y=room.y + (room.width + WALL_THICKNESS) / 2 * north,
            length=(room.width if east else room.length) + 2 * WALL_THICKNESS,
            width=WALL_THICKNESS,
            yaw_deg=90.0 if east else 0.0,
            height=TALL_HEIGHT,
        )
        for east, north in ((1, 0), (0, 1), (-1, 0), (0, -1))
    )


def drawn_obstacles(settings: Settings, fixed: Sequence[Obstacle]) -> tuple[Obstacle, ...]:
    """The first stands across the straight way to the source, if there is space for it.

    Each is convex and leaves the robot a gap to all else, so it never closes a path.
    """
    room = settings.room
    # Only random() is used: Python keeps its sequence, and no other method's, across versions.
    draw = random.Random(f"room {settings.run.seed}")
    count = room.min_obstacles + int(draw.random() * (room.max_obstacles - room.min_obstacles + 1))
    drawn: list[Obstacle] = []
    for index in range(count):
        others = Shapes([*fixed, *drawn])
        for attempt in range(_ATTEMPTS):
            in_the_way = index == 0 and attempt < _ATTEMPTS_IN_THE_WAY
            candidate = _candidate(settings, draw, in_the_way=in_the_way)
            if _fits(candidate, others, settings):
                drawn.append(candidate)
                break
    if len(drawn) < room.min_obstacles:
        raise InputError(
            f"{settings.run.scenario}: only {len(drawn)} obstacles fit with a way between them."
            f" Lower room.min_obstacles ({room.min_obstacles}), or raise room.size."
        )
    return tuple(drawn)


def _between(settings: Settings, share: float) -> tuple[float, float]:
    start, source = settings.start, settings.source
    return start.x + share * (source.x - start.x), start.y + share * (source.y - start.y)


def _candidate(settings: Settings, draw: random.Random, *, in_the_way: bool) -> Obstacle:
    def uniform(low: float, high: float) -> float:
        return low + (high - low) * draw.random()

    x, y = _between(settings, uniform(0.2, 0.8) if in_the_way else 0.5)
    east = north = 0.1 if in_the_way else OPEN_FLOOR_SIZE / 2
    if not in_the_way and (room := room_of(settings)):
        x, y, east, north = room.x, room.y, room.length / 2, room.width / 2
    is_box = draw.random() < 0.6
    return Obstacle(
        shape="box" if is_box else "pillar",
        x=x + uniform(-east, east),
        y=y + uniform(-north, north),
        length=uniform(0.4, 1.2) if is_box else uniform(0.2, 0.6),
        width=uniform(0.2, 0.6),
        yaw_deg=uniform(-90.0, 90.0),
        height=TALL_HEIGHT if draw.random() < 0.5 else LOW_HEIGHT,
    )


def _fits(candidate: Obstacle, others: Shapes, settings: Settings) -> bool:
    reach, shape = reach_of(settings.arm), Shapes([candidate])
    across = math.hypot(candidate.length, candidate.width if candidate.shape == "box" else 0.0)
    return (
        others.clearance(candidate.x, candidate.y) >= across / 2 + 2 * reach + GAP_MARGIN
        and shape.clearance(settings.start.x, settings.start.y) >= reach + START_MARGIN
        and all(
            shape.clearance(source.x, source.y) >= reach + SOURCE_MARGIN
            for source in (settings.source, *settings.sources.values())
        )
    )
