"""Distances to obstacles, and rays among them, in the plane."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from esc_seeker.settings.scenario import Obstacle

Array = NDArray[np.float64]


class Shapes:
    """Obstacles made ready for many queries."""

    def __init__(self, obstacles: Iterable[Obstacle]) -> None:
        self._pillars: list[tuple[float, float, float]] = []
        self._boxes: list[tuple[float, float, float, float, float, float]] = []
        for each in obstacles:
            if each.shape == "pillar":
                self._pillars.append((each.x, each.y, each.length / 2))
            else:
                yaw = math.radians(each.yaw_deg)
                self._boxes.append(
                    (each.x, each.y, math.cos(yaw), math.sin(yaw), each.length / 2, each.width / 2)
                )

    @cached_property
    def _columns(self) -> tuple[Array, Array]:
        pillars, boxes = np.reshape(self._pillars, (-1, 3)), np.reshape(self._boxes, (-1, 6))
        return pillars.T[:, :, None], boxes.T[:, :, None]

    def clearance(self, x: float, y: float) -> float:
        """From the point to the nearest obstacle. Zero or less is inside one."""
        nearest = math.inf
        for centre_x, centre_y, radius in self._pillars:
            nearest = min(nearest, math.hypot(x - centre_x, y - centre_y) - radius)
        for centre_x, centre_y, cos, sin, half_length, half_width in self._boxes:
            dx, dy = x - centre_x, y - centre_y
            along = abs(dx * cos + dy * sin) - half_length
            across = abs(dy * cos - dx * sin) - half_width
            nearest = min(nearest, math.hypot(max(along, 0.0), max(across, 0.0)))
        return nearest

    def blocks(self, x: float, y: float, dx: float, dy: float) -> bool:
        """Whether the segment from (x, y) to (x + dx, y + dy) meets an obstacle."""
        for centre_x, centre_y, radius in self._pillars:
            to_x, to_y = centre_x - x, centre_y - y
            share = min(max((to_x * dx + to_y * dy) / (dx * dx + dy * dy or 1.0), 0.0), 1.0)
            if math.hypot(to_x - share * dx, to_y - share * dy) <= radius:
                return True
        for centre_x, centre_y, cos, sin, half_length, half_width in self._boxes:
            # They meet unless an axis of the box, or the segment's normal, separates them.
            mid_x, mid_y = x + dx / 2 - centre_x, y + dy / 2 - centre_y
            along, across = mid_x * cos + mid_y * sin, mid_y * cos - mid_x * sin
            span_along, span_across = (dx * cos + dy * sin) / 2, (dy * cos - dx * sin) / 2
            if (
                abs(along) <= half_length + abs(span_along)
                and abs(across) <= half_width + abs(span_across)
                and abs(along * span_across - across * span_along)
                <= half_length * abs(span_across) + half_width * abs(span_along)
            ):
                return True
        return False

    def ranges(self, x: float | Array, y: float | Array, angles: Array) -> Array:
        """How far each ray goes, from one (x, y) or from its own. Infinite if it meets nothing."""
        ray_x, ray_y = np.cos(angles), np.sin(angles)
        nearest = np.full(len(angles), np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            if self._pillars:
                centre_x, centre_y, radius = self._columns[0]
                to_x, to_y = centre_x - x, centre_y - y
                half_chord = np.sqrt(radius**2 - (to_x * ray_y - to_y * ray_x) ** 2)
                entry = to_x * ray_x + to_y * ray_y - half_chord
                nearest = np.minimum(nearest, np.where(entry >= 0, entry, np.inf).min(axis=0))
            if self._boxes:
                centre_x, centre_y, cos, sin, *halves = self._columns[1]
                entry, leave = np.zeros(1), np.full(1, np.inf)
                for half, (axis_x, axis_y) in zip(halves, ((cos, sin), (-sin, cos)), strict=True):
                    offset = (centre_x - x) * axis_x + (centre_y - y) * axis_y
                    pace = ray_x * axis_x + ray_y * axis_y
                    sides = (offset - half) / pace, (offset + half) / pace
                    entry = np.maximum(entry, np.minimum(*sides))
                    leave = np.minimum(leave, np.maximum(*sides))
                nearest = np.minimum(nearest, np.where(entry <= leave, entry, np.inf).min(axis=0))
        return nearest
