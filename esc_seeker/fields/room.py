"""Where a room's walls stand."""

from collections.abc import Iterable
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import RoomSettings, SourceSettings

# Start and source keep this far from the walls.
WALL_CLEARANCE = 0.3


@dataclass(frozen=True)
class Room:
    """The inside of the walls, which run along x and y."""

    x: float  # of its centre
    y: float
    length: float  # along x
    width: float  # along y
    settings: RoomSettings

    def clearance(self, x: float, y: float) -> float:
        """From the point to the nearest wall. Less than zero is outside."""
        return min(self.length / 2 - abs(x - self.x), self.width / 2 - abs(y - self.y))

    def check_heights(self, sources: Iterable[SourceSettings]) -> None:
        highest, ceiling = max(each.height for each in sources), self.settings.height
        if highest >= ceiling:
            raise InputError(
                f"A source's height is {highest:g}, but must be below room.height ({ceiling:g})."
            )


def least_sides(settings: Settings) -> tuple[float, float]:
    """Of a room that holds the start and the source, along x and along y."""
    start, source = settings.start, settings.source
    return (
        abs(start.x - source.x) + 2 * WALL_CLEARANCE,
        abs(start.y - source.y) + 2 * WALL_CLEARANCE,
    )


def room_of(settings: Settings) -> Room | None:
    """Unless it is shifted, its centre is midway between the start and the source."""
    room, start, source = settings.room, settings.start, settings.source
    if not room.size:
        return None
    length, width = room.size, room.width or room.size
    least_length, least_width = least_sides(settings)
    needs = {"size": least_length, "width": least_width}
    if not room.width:
        needs = {"size": max(least_length, least_width)}
    for key, least in needs.items():
        if getattr(room, key) < least:
            raise InputError(
                f"{settings.run.scenario}: room.{key} is {getattr(room, key):g}, but must be at"
                f" least {least:.2f} to hold the start and the source."
            )
    return Room(
        start.x + 0.5 * (source.x - start.x) + room.shift_x * (length - least_length) / 2,
        start.y + 0.5 * (source.y - start.y) + room.shift_y * (width - least_width) / 2,
        length,
        width,
        room,
    )
