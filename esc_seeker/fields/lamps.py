"""Physical light: lamps in candela, their shadows, and what a room sends back."""

import math
from dataclasses import replace

from esc_seeker.fields.base import Field, View
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.optics import Lamp, response, shade_share
from esc_seeker.fields.reflections import Reflections
from esc_seeker.fields.schedule import Schedule, is_on
from esc_seeker.fields.shadows import Shadows

# The reflections are worked out again when a lamp has moved this far.
_LAMP_STEP = 0.1
# Gazebo may put the edge of an obstacle's shadow a little elsewhere, m.
_EDGE_DOUBT = 0.04


class Lamps(Field):
    """The direct light is worked out for each reading, and all other light comes from a map."""

    kind = "light"

    def setup(self) -> None:
        world = self.world
        if world.room is not None:
            world.room.check_heights(world.sources)
        self._brightnesses = Schedule(world).at
        self._shadows = Shadows(world.obstacles) if world.obstacles else None
        self._known = Shapes(
            replace(each, length=each.length + _EDGE_DOUBT, width=each.width + _EDGE_DOUBT)
            for each in world.obstacles
        )
        self._directivity, self._leak = world.sensor.directivity, world.sensor.leak
        self._lamps: list[Lamp] = []
        self._places: object = None
        self._switched: object = None
        self._reflections: Reflections | None = None

    def read(self, view: View) -> float:
        """In lux."""
        brightnesses = self._brightnesses(view.time)
        if view.sources is not self._places or brightnesses is not self._switched:
            self._follow(view, brightnesses)
        x, y, z = view.x, view.y, view.z
        cos, sin = math.cos(view.yaw), math.sin(view.yaw)
        lux = self.settings.ambient_lux
        for index, lamp in enumerate(self._lamps):
            if not lamp.candela or not (self.world.is_complete or self._is_in_view(view, index)):
                continue
            dx, dy, dz = lamp.x - x, lamp.y - y, lamp.z - z
            distance = max(math.sqrt(dx * dx + dy * dy + dz * dz), lamp.radius)
            facing = (dx * cos + dy * sin) / distance
            direct = lamp.candela * response(facing, self._directivity, self._leak) / distance**2
            if lamp.shade is not None:
                direct *= shade_share(dz / distance, lamp.shade)
            if self._shadows is not None:
                direct *= self._shadows.lit_share(x, y, z, dx, dy, dz, lamp.radius)
            lux += direct
        if self._reflections is not None:
            lux += self._reflections.at(x, y, view.yaw)
        contrast = self.settings.contrast
        return lux if contrast == 1.0 else 10.0 * math.pow(lux / 10.0, contrast)

    def _follow(self, view: View, brightnesses: dict[int, float]) -> None:
        world, has_switched = self.world, brightnesses is not self._switched
        self._places, self._switched = view.sources, brightnesses
        self._lamps = lamps = [
            Lamp.of(world.source(index), place, brightnesses.get(index, 1.0))
            for index, place in enumerate(view.sources)
        ]
        if world.room is None:
            return
        before = [] if self._reflections is None else self._reflections.lamps
        if (
            has_switched
            or len(before) != len(lamps)
            or any(
                math.hypot(new.x - old.x, new.y - old.y) > _LAMP_STEP
                for new, old in zip(lamps, before, strict=True)
            )
        ):
            room = world.room.settings
            lights_on = is_on(room.lights_on_at, room.lights_off_at, view.time)
            self._reflections = Reflections(world, world.room, lamps, view.z, lights_on=lights_on)

    def _is_in_view(self, view: View, index: int) -> bool:
        """Unless it is hidden by something that only Gazebo knows of, whose shadow is sharp."""
        if view.sightlines()[index][2]:
            return True
        x, y = view.sources[index]
        return self._known.blocks(view.x, view.y, x - view.x, y - view.y)
