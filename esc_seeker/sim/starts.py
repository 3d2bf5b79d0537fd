"""Random starts, the same for every seeker that is compared."""

import math
import random
from dataclasses import replace

from esc_seeker.errors import InputError
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.room import least_sides, room_of
from esc_seeker.robot.arm import arm_path
from esc_seeker.robot.burger import BODY_RADIUS
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.scenario import MAX_SEED
from esc_seeker.settings.schema import Value

PAPER_HEADINGS_DEG = (45.0, 0.0, -45.0, -90.0, -135.0)
SOURCE_DISTANCES = (1.5, 3.5)
_ATTEMPTS = 1000


def random_start(settings: Settings, index: int) -> dict[str, Value]:
    """The settings that change for start number `index`, drawn from run.seed and the index.

    It is drawn again while a source or the arm would be inside an obstacle or a wall.
    """
    start, obstacles = settings.start, Shapes(settings.obstacles.values())
    if obstacles.clearance(start.x, start.y) <= BODY_RADIUS:
        raise InputError(
            f"{settings.run.scenario}: the robot starts inside an obstacle, at ({start.x:g},"
            f" {start.y:g}). Move the obstacle, or start.x and start.y."
        )
    draw = random.Random(f"start {settings.run.seed} {index}")
    for _ in range(_ATTEMPTS):
        distance, bearing = draw.uniform(*SOURCE_DISTANCES), draw.uniform(-math.pi, math.pi)
        x, y = start.x + distance * math.cos(bearing), start.y + distance * math.sin(bearing)
        heading_deg = draw.uniform(-180.0, 180.0)
        values: dict[str, Value] = {
            "source.x": x,
            "source.y": y,
            "start.heading_deg": heading_deg,
            "run.seed": int(draw.random() * MAX_SEED),
        }
        moved = replace(settings, source=replace(settings.source, x=x, y=y))
        if (
            obstacles.clearance(x, y) > settings.source.radius
            and _is_arm_free(settings, heading_deg)
            and _is_in_room(moved, values)
        ):
            return values
    raise InputError(
        f"{settings.run.scenario}: no place {SOURCE_DISTANCES[0]} to {SOURCE_DISTANCES[1]} m from"
        " the start is free, with every source inside the walls. Raise room.size, or move the"
        " obstacles."
    )


def _is_arm_free(settings: Settings, heading_deg: float) -> bool:
    arm, start = settings.arm, settings.start
    tall = Shapes(each for each in settings.obstacles.values() if each.height >= arm.height)
    axis = math.radians(heading_deg) + arm_path(arm)(0.0)
    return not tall.blocks(
        start.x, start.y, arm.length * math.cos(axis), arm.length * math.sin(axis)
    )


def _is_in_room(moved: Settings, values: dict[str, Value]) -> bool:
    """The walls go with the source, so they may not fit round it, or may shut another out."""
    if moved.draw.world or moved.sources:
        try:
            moved = updated(moved, values)
        except InputError:
            return False
    size, (length, width) = moved.room.size, least_sides(moved)
    if size and (size < length or (moved.room.width or size) < width):
        return False
    room = room_of(moved)
    return room is None or all(
        room.clearance(each.x, each.y) > each.radius for each in moved.sources.values()
    )
