"""A map of all the light but the lamps' own: from walls, floor, ceiling, panels and a window."""

import math
from collections.abc import Sequence

import numpy as np

from esc_seeker.fields.base import World
from esc_seeker.fields.optics import Lamp, response, response_total
from esc_seeker.fields.radiosity import bounced, glow_light, lamp_light
from esc_seeker.fields.room import Room
from esc_seeker.fields.surfaces import Blocks, are_clear, glowing, tiled

_SPACING = 0.25  # of the map's points, m
_HEADINGS = 24
_GAP = 0.06  # a point keeps this far from a wall or an obstacle, m

_ANGLES = np.arange(_HEADINGS) * (math.tau / _HEADINGS)
_AXES = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).astype(np.float32)


class Reflections:
    """A point of the map is worked out when the sensor first comes near, so most never are."""

    def __init__(
        self, world: World, room: Room, lamps: Sequence[Lamp], height: float, *, lights_on: bool
    ) -> None:
        self.lamps = lamps
        self._room, self._height = room, height
        self._response = world.sensor.directivity, world.sensor.leak
        self._blocks = blocks = Blocks(world.obstacles, room)
        lit = [lamp for lamp in lamps if lamp.candela and room.clearance(lamp.x, lamp.y) > 0.0]
        places = np.array([(each.x - room.x, each.y - room.y, each.z) for each in lit], np.float32)
        tiles, reflectances, groups = tiled(room, blocks, places, height)
        glow, lumens = glowing(room, lights_on=lights_on)
        lux = glow_light(tiles, blocks, glow, lumens)
        for lamp, place in zip(lit, places, strict=True):
            lux += lamp_light(tiles, blocks, lamp, place)
        leaving = bounced(tiles, reflectances, groups, blocks, lux)

        # The glowing tiles come last. They lie over the others, and add to them.
        self._count = len(leaving)
        self._luminances = np.concatenate([leaving, lumens / glow.areas]) / np.float32(math.pi)
        centres = np.vstack([tiles.centres, glow.centres])
        self._local = blocks.local(centres)
        self._centres = centres.T.copy()
        self._normals = np.vstack([tiles.normals, glow.normals]).T.copy()
        self._areas = np.concatenate([tiles.areas, glow.areas])
        self._points: dict[tuple[int, int], list[float]] = {}
        self._cell: tuple[int, int] | None = None
        self._corners: list[list[float]] = []

    def at(self, x: float, y: float, yaw: float) -> float:
        """In lux, as the sensor's response weighs it."""
        east, north = (x - self._room.x) / _SPACING, (y - self._room.y) / _SPACING
        column, row = cell = math.floor(east), math.floor(north)
        if cell != self._cell:
            self._cell = cell
            self._corners = [self._point(column + i, row + j) for j in (0, 1) for i in (0, 1)]
        east -= column
        north -= row
        turn = yaw * (_HEADINGS / math.tau) % _HEADINGS
        k = int(turn)
        turn -= k
        a, b, c, d = self._corners
        wa, wb = (1.0 - east) * (1.0 - north), east * (1.0 - north)
        wc, wd = (1.0 - east) * north, east * north
        before = wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k]
        k += 1
        return before + turn * (wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k] - before)

    def _point(self, column: int, row: int) -> list[float]:
        if (column, row) not in self._points:
            x, y = self._blocks.pushed_out(column * _SPACING, row * _SPACING, self._height, _GAP)
            east, north = self._room.length / 2 - _GAP, self._room.width / 2 - _GAP
            lux = self._gathered(min(max(x, -east), east), min(max(y, -north), north))
            self._points[column, row] = lux + lux[:2]  # so that a heading can wrap round
        return self._points[column, row]

    def _gathered(self, x: float, y: float) -> list[float]:
        """For each heading."""
        point = np.array([[x, y, self._height]], dtype=np.float32)
        toward = self._centres - point.T
        squares = (toward * toward).sum(axis=0)
        toward /= np.sqrt(squares)
        facing = np.maximum(-(toward * self._normals).sum(axis=0), 0)
        steradians = facing * self._areas / (squares + self._areas * np.float32(1 / math.tau))
        if self._blocks.rows:
            steradians *= are_clear(self._blocks.local(point), self._local)
        # The sum is wrong mainly for the tiles that loom largest. What it misses of the whole
        # sphere, or adds to it, is put right at their luminance.
        solid = steradians.copy()
        solid[self._count :] = 0
        looming = solid * solid * solid
        weights = np.stack(
            [steradians * self._luminances, solid, looming * self._luminances, looming], axis=1
        )
        lux, seen, near_lux, near = (response(_AXES @ toward[:2], *self._response) @ weights).T
        missed = response_total(*self._response) - seen
        corrected = np.maximum(lux + missed * near_lux / (near + np.float32(1e-20)), lux / 2)
        values: list[float] = corrected.tolist()
        return values
