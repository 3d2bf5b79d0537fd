"""A room and its obstacles as small flat tiles, and which points can see each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esc_seeker.fields.room import Room
from esc_seeker.settings.scenario import Obstacle

# Single precision is ample for light, and twice as quick. Places count from the room's centre.
Array = NDArray[np.float32]

# Sides of tiles, m, in a room of up to _USUAL_AREA m². A larger room has larger ones.
_USUAL_AREA = 40.0
_LARGEST = 1.3
_AT_SENSOR_HEIGHT = 0.7
_SMALLEST = 0.12
# A tile's side is at most this many times its distance from a lamp.
_SIDE_PER_DISTANCE = 0.7
_MOST_TILES = 2000
_SKIN = 1e-3  # a tile lies this far outside its solid, so that the solid does not hide it

_PANEL_SIDE = 0.6
_WINDOW_WIDTH, _WINDOW_HEIGHT, _WINDOW_SILL = 1.5, 1.2, 0.9
_INWARD = {"east": (-1, 0), "north": (0, -1), "west": (1, 0), "south": (0, 1)}


@dataclass(frozen=True)
class Tiles:
    centres: Array
    normals: Array
    areas: Array


class Blocks:
    """The obstacles, for diffuse light. A pillar counts as a square of the same mean width."""

    def __init__(self, obstacles: Sequence[Obstacle], room: Room) -> None:
        self.rows = []
        for each in obstacles:
            yaw, sides = math.radians(each.yaw_deg), (each.length, each.width)
            if each.shape == "pillar":
                sides = (each.length * math.pi / 4,) * 2
            place = each.x - room.x, each.y - room.y
            height = min(each.height, room.settings.height)
            self.rows.append(
                (*place, math.cos(yaw), math.sin(yaw), sides[0] / 2, sides[1] / 2, height)
            )
        self._columns = np.array(self.rows, dtype=np.float32).reshape(-1, 7).T[:, :, None]

    def local(self, points: Array) -> Array:
        """As (axis, block, point), scaled so that each block is the cube from -1 to 1."""
        x, y, cos, sin, half_length, half_width, height = self._columns
        dx, dy = points[:, 0] - x, points[:, 1] - y
        along, across = (dx * cos + dy * sin) / half_length, (dy * cos - dx * sin) / half_width
        return np.stack([along, across, points[:, 2] * (2 / height) - 1])

    def hold(self, points: Array) -> NDArray[np.bool_]:
        inside: NDArray[np.bool_] = (np.abs(self.local(points)).max(axis=0) < 1).any(axis=0)
        return inside

    def pushed_out(self, x: float, y: float, z: float, gap: float) -> tuple[float, float]:
        """The point, moved to `gap` outside the nearest side of a block that it is in or by."""
        for centre_x, centre_y, cos, sin, half_length, half_width, height in self.rows:
            dx, dy = x - centre_x, y - centre_y
            along, across = dx * cos + dy * sin, dy * cos - dx * sin
            depths = half_length + gap - abs(along), half_width + gap - abs(across)
            if z < height and min(depths) > 0.0:
                if depths[0] < depths[1]:
                    along += math.copysign(depths[0], along)
                else:
                    across += math.copysign(depths[1], across)
                x, y = centre_x + along * cos - across * sin, centre_y + along * sin + across * cos
        return x, y


def are_clear(starts: Array, ends: Array) -> NDArray[np.bool_]:
    """Whether segments miss every block. Both are from `Blocks.local`, and are broadcast."""
    with np.errstate(divide="ignore", invalid="ignore"):
        pace = 1 / (ends - starts)
        middle, half = -starts * pace, np.abs(pace)
        entry = np.fmax.reduce(middle - half, axis=0, initial=0)
        leave = np.fmin.reduce(middle + half, axis=0, initial=1)
    # A segment that is level with a pair of sides gives NaN above, and is settled here.
    beside = ((np.abs(starts) > 1) & np.isinf(pace)).any(axis=0)
    clear: NDArray[np.bool_] = ((entry >= leave) | beside).all(axis=0)
    return clear


def tiled(
    room: Room, blocks: Blocks, lamps: Array, sensor_height: float
) -> tuple[Tiles, Array, NDArray[np.intp]]:
    """The open surfaces, finer near the lamps and the sensor's height.

    Returns the tiles, their reflectances, and the number of the large tile that each came from.
    """
    scale = max(1.0, math.sqrt(room.length * room.width / _USUAL_AREA))
    # A row: the centre, two half edges, the normal, the reflectance and the large tile's number.
    rows = np.array(
        [
            (*centre, *edges, *face[3], face[4], 0.0)
            for face in _faces(room, blocks)
            for centre, edges in _cut(face, _LARGEST * scale)
        ],
        dtype=np.float32,
    )
    rows[:, 13] = np.arange(len(rows))
    done, count = [], len(rows)
    while len(rows):
        centres = rows[:, :3]
        sides = 2 * np.sqrt((rows[:, 3:9].reshape(-1, 2, 3) ** 2).sum(axis=2))
        limit = np.maximum(_AT_SENSOR_HEIGHT * scale, 2 * np.abs(centres[:, 2] - sensor_height))
        for lamp in lamps:
            distance = np.sqrt(((centres - lamp) ** 2).sum(axis=1))
            limit = np.minimum(limit, np.maximum(_SIDE_PER_DISTANCE * distance, _SMALLEST))
        too_long = sides > limit[:, None]
        count += 3 * int(too_long.any(axis=1).sum())
        too_long &= count <= _MOST_TILES
        splits = too_long.any(axis=1)
        done.append(rows[~splits])
        rows, too_long = rows[splits], too_long[splits]
        for edge in (slice(3, 6), slice(6, 9)):
            halved = too_long[:, edge.start // 3 - 1]
            rows[halved, edge] /= 2
            twins = rows[halved]
            rows[halved, :3] -= twins[:, edge]
            twins[:, :3] += twins[:, edge]
            rows, too_long = np.vstack([rows, twins]), np.vstack([too_long, too_long[halved]])
    rows = np.vstack(done)
    half = room.length / 2, room.width / 2, room.settings.height
    rows = rows[(np.abs(rows[:, :3]) <= half).all(axis=1) & ~blocks.hold(rows[:, :3])]
    areas = 4 * np.sqrt((rows[:, 3:9].reshape(-1, 2, 3) ** 2).sum(axis=2).prod(axis=1))
    tiles = Tiles(rows[:, :3].copy(), rows[:, 9:12].copy(), areas)
    return tiles, rows[:, 12].copy(), rows[:, 13].astype(np.intp)


def glowing(room: Room, *, lights_on: bool) -> tuple[Tiles, Array]:
    """The ceiling's four panels and the window, with the lumens that each of their tiles gives."""
    settings, rows = room.settings, []
    if lights_on and settings.ceiling_lumens:
        for east, north in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            place = east * room.length / 4, north * room.width / 4, settings.height - 2 * _SKIN
            rows.append((*place, 0, 0, -1, _PANEL_SIDE**2, settings.ceiling_lumens / 4))
    if settings.window_lumens:
        east, north = _INWARD[settings.window_wall]
        x, y = -east * (room.length / 2 - 2 * _SKIN), -north * (room.width / 2 - 2 * _SKIN)
        width = min(_WINDOW_WIDTH, room.width if east else room.length)
        top = min(_WINDOW_SILL + _WINDOW_HEIGHT, settings.height)
        for side in (-width / 3, 0.0, width / 3):
            for z in (top - _WINDOW_HEIGHT * share for share in (0.25, 0.75)):
                place = x + north * side, y + east * side, z
                area = width * _WINDOW_HEIGHT / 6
                rows.append((*place, east, north, 0, area, settings.window_lumens / 6))
    table = np.array(rows, dtype=np.float32).reshape(-1, 8)
    return Tiles(table[:, :3], table[:, 3:6], table[:, 6]), table[:, 7]


Vector = tuple[float, float, float]
Face = tuple[Vector, Vector, Vector, Vector, float]  # centre, two half edges, normal, reflectance


def _faces(room: Room, blocks: Blocks) -> list[Face]:
    settings = room.settings
    shell = (0.0, 0.0, 1.0, 0.0, room.length / 2, room.width / 2, settings.height)
    floor: Face = (
        (0.0, 0.0, _SKIN),
        (room.length / 2, 0.0, 0.0),
        (0.0, room.width / 2, 0.0),
        (0.0, 0.0, 1.0),
        settings.floor_reflectance,
    )
    faces = [floor, *_sides(shell, -1.0, settings.wall_reflectance, settings.ceiling_reflectance)]
    for block in blocks.rows:
        faces += _sides(block, 1.0, settings.obstacle_reflectance, settings.obstacle_reflectance)
    return faces


def _sides(box: Sequence[float], outward: float, side_paint: float, top_paint: float) -> list[Face]:
    x, y, cos, sin, half_length, half_width, height = box
    along, across = (half_length * cos, half_length * sin), (-half_width * sin, half_width * cos)
    top = (x, y, height + outward * _SKIN)
    faces: list[Face] = [(top, (*along, 0.0), (*across, 0.0), (0.0, 0.0, outward), top_paint)]
    for (east, north), half, edge in (
        ((cos, sin), half_length, across),
        ((-sin, cos), half_width, along),
    ):
        for sign in (1.0, -1.0):
            offset = sign * (half + outward * _SKIN)
            centre = x + offset * east, y + offset * north, height / 2
            normal = outward * sign * east, outward * sign * north, 0.0
            faces.append((centre, (*edge, 0.0), (0.0, 0.0, height / 2), normal, side_paint))
    return faces


def _cut(face: Face, largest: float) -> list[tuple[Vector, tuple[float, ...]]]:
    (x, y, z), (ux, uy, uz), (vx, vy, vz) = face[:3]
    columns, rows = (math.ceil(2 * math.hypot(*edge) / largest) for edge in face[1:3])
    edges = ux / columns, uy / columns, uz / columns, vx / rows, vy / rows, vz / rows
    return [
        ((x + u * ux + v * vx, y + u * uy + v * vy, z + u * uz + v * vz), edges)
        for u in ((2 * column + 1) / columns - 1 for column in range(columns))
        for v in ((2 * row + 1) / rows - 1 for row in range(rows))
    ]
