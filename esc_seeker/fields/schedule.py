"""Sources and lights that switch on and off during a run."""

import math

from esc_seeker.fields.base import World


def is_on(on_at: float, off_at: float, time: float) -> bool:
    """Of something that is switched at these times. An `off_at` of 0 is never."""
    if 0.0 < off_at < on_at:
        return not off_at <= time < on_at
    return on_at <= time < (off_at or math.inf)


class Schedule:
    """The sources' brightnesses, worked out again only when something switches."""

    def __init__(self, world: World) -> None:
        self._sources = world.sources
        self._switches = [moment for each in world.sources for moment in (each.on_at, each.off_at)]
        if world.room is not None:
            self._switches += world.room.settings.lights_on_at, world.room.settings.lights_off_at
        self._since, self._until = math.inf, -math.inf
        self._brightnesses: dict[int, float] = {}

    def at(self, time: float) -> dict[int, float]:
        """By index, with 0 for a source that is off. The same object until the next switch."""
        if not self._since <= time < self._until:
            self._since = max((each for each in self._switches if each <= time), default=-math.inf)
            self._until = min((each for each in self._switches if each > time), default=math.inf)
            self._brightnesses = {
                index: each.brightness if is_on(each.on_at, each.off_at, time) else 0.0
                for index, each in enumerate(self._sources)
            }
        return self._brightnesses
