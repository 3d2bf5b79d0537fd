"""How much of a round bulb can be seen past boxes and pillars."""

import math
from collections.abc import Iterable

from esc_seeker.settings.scenario import Obstacle

Point = tuple[float, float]

_NEAREST = 1e-3  # what is nearer the sensor than this is cut off, m


class Shadows:
    def __init__(self, obstacles: Iterable[Obstacle]) -> None:
        self._solids = [
            (each.x, each.y, _outer_radius(each), each.height, _corners(each)) for each in obstacles
        ]

    def lit_share(
        self, x: float, y: float, z: float, dx: float, dy: float, dz: float, radius: float
    ) -> float:
        """Of a bulb of this radius at (x + dx, y + dy, z + dz), seen from (x, y, z)."""
        distance = math.hypot(dx, dy)
        if distance <= _NEAREST:
            return 1.0
        cos, sin = dx / distance, dy / distance
        lowest = z + min(dz - radius, 0.0)
        lit = 1.0
        for centre_x, centre_y, outer, height, corners in self._solids:
            to_x, to_y = centre_x - x, centre_y - y
            left = to_y * cos - to_x * sin
            if abs(left) > outer + radius or height <= lowest:
                continue
            ahead = to_x * cos + to_y * sin
            if not -outer < ahead < distance + outer:
                continue
            outline = [
                ((cx - x) * cos + (cy - y) * sin, (cy - y) * cos - (cx - x) * sin)
                for cx, cy in corners
            ]
            lit *= 1.0 - _covered(outline, distance, height - z, dz, radius)
        return lit


def _covered(outline: list[Point], distance: float, top: float, dz: float, radius: float) -> float:
    """The outline, as (ahead, left) of the sensor, is projected on the plane of the bulb."""
    right_edge, left_edge = math.inf, -math.inf
    crossings = []  # how far ahead the line to the bulb enters and leaves
    closest = (math.inf, distance)
    a0, l0 = outline[-1]
    for a1, l1 in outline:
        if l0 * l1 < 0.0:
            crossings.append(a0 + (a1 - a0) * l0 / (l0 - l1))
        ends = [(a1, l1)] if _NEAREST <= a1 <= distance else []
        for cut in (_NEAREST, distance):
            if (a0 - cut) * (a1 - cut) < 0.0:
                ends.append((cut, l0 + (l1 - l0) * (cut - a0) / (a1 - a0)))
        for ahead, left in ends:
            across = left * distance / ahead
            right_edge, left_edge = min(right_edge, across), max(left_edge, across)
            closest = min(closest, (abs(across), ahead))
        a0, l0 = a1, l1
    if right_edge >= radius or left_edge <= -radius:
        return 0.0
    aheads = [each for each in crossings if _NEAREST < each < distance] or [closest[1]]
    rise = max(top * distance / ahead for ahead in aheads) - dz
    sideways = _disc_below(left_edge / radius) - _disc_below(right_edge / radius)
    return sideways * _disc_below(rise / radius)


def _disc_below(level: float) -> float:
    """The share of a unit disc that lies below a line at this level."""
    if abs(level) >= 1.0:
        return 1.0 if level > 0.0 else 0.0
    return 0.5 + (math.asin(level) + level * math.sqrt(1.0 - level * level)) / math.pi


def _outer_radius(obstacle: Obstacle) -> float:
    return max(math.dist((obstacle.x, obstacle.y), corner) for corner in _corners(obstacle))


def _corners(obstacle: Obstacle) -> list[Point]:
    if obstacle.shape == "pillar":
        sides = 12
        # A polygon with the circle's mean width.
        radius = obstacle.length / 2 * (math.pi / sides) / math.sin(math.pi / sides)
        angles = [math.tau * index / sides for index in range(sides)]
        points = [radius * complex(math.cos(angle), math.sin(angle)) for angle in angles]
    else:
        corner, yaw = complex(obstacle.length, obstacle.width) / 2, math.radians(obstacle.yaw_deg)
        turn = complex(math.cos(yaw), math.sin(yaw))
        points = [
            turn * each for each in (corner, -corner.conjugate(), -corner, corner.conjugate())
        ]
    return [(obstacle.x + point.real, obstacle.y + point.imag) for point in points]
