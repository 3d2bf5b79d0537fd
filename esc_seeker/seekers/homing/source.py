"""One guess at the source, and what a fit made of it."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.seekers.homing.model import HEIGHT, STRENGTH, VELOCITY_X, VELOCITY_Y
from esc_seeker.seekers.homing.samples import Array
from esc_seeker.seekers.steering import Point, direction_to

AFAR = 0.8  # m
_MAYBE_SOLID, _SURELY_SOLID = 1e3, 2e4


@dataclass(eq=False)
class Source:
    point: Point
    values: Array
    prior: Array
    has_body: bool = False  # it stands on something slim that the lidar sees
    estimate: SourceEstimate | None = None
    time: float = 0.0
    distance: float = 0.0  # from the robot at that time, m
    wall: float = math.inf  # how far the nearest wall is in its direction, m
    sigma: float = math.inf  # of its place, m
    doubt: float = math.inf  # σ of the logarithm of its distance
    shift: float = math.inf  # from the last fit's place, m
    significance: float = 0.0  # the square of its signal over that signal's σ
    contrast: float = 0.0  # its peak over the background
    is_checked: bool = False  # it has passed the check of an arrival
    is_moving: bool = False  # it moved during that check
    anchor: Point | None = None  # the surest of its places, once it is checked and stands still
    is_new: bool = True  # it is neither remembered, nor doubted, nor in a wall

    def seen_from(self, here: Point) -> Array:
        distance = math.log(max(math.dist(self.point, here), 0.16))
        return np.concatenate([(direction_to(self.point, here), distance), self.values[2:]])

    @property
    def is_hint(self) -> bool:
        return self.significance > 4.0 and self.contrast > 0.1

    @property
    def is_clear(self) -> bool:
        return self.significance > 25.0 and self.contrast > 0.15

    @property
    def is_credible(self) -> bool:
        """From nearby, a source stands out, and is not overhead."""
        is_low = self.values[HEIGHT] < math.log(0.8)
        return self.contrast > 0.3 if self.has_body else self.contrast > 0.6 and is_low

    @property
    def is_in_wall(self) -> bool:
        """As a window or a lit patch is. A lamp behind a low fence stands out far more."""
        least = max(self.distance * math.exp(-2.0 * self.doubt), min(self.distance, 0.6))
        least += 1.2 * math.exp(self.values[HEIGHT]) * (self.contrast < 3.2 and self.distance < 1.0)
        return least > self.wall - 0.15 and not self.has_body and self.contrast < 8.0

    @property
    def speed(self) -> float:
        return math.hypot(self.values[VELOCITY_X], self.values[VELOCITY_Y])

    @property
    def is_fast(self) -> bool:
        return self.speed > 0.025

    @property
    def solidity(self) -> float:
        """How well it stands out, if it stays where it was. The edge of a shadow does neither."""
        return self.significance * self.contrast if self.shift < 0.1 + 0.1 * self.distance else 0.0

    @property
    def is_glimpse(self) -> bool:
        return self.distance < AFAR and self.solidity < _SURELY_SOLID and not self.has_body

    @property
    def is_in_the_way(self) -> bool:
        least = _MAYBE_SOLID if self.distance < 0.55 else _SURELY_SOLID
        return self.distance < AFAR and self.solidity > least

    def is_same(self, other: "Source") -> bool:
        leeway = min(1.0 + 3.0 * max(self.doubt, other.doubt), 1.5)
        is_alike = abs(self.values[STRENGTH] - other.values[STRENGTH]) < leeway
        return is_alike and math.dist(self.point, other.point) < 0.15 + 0.3 * self.distance

    def may_outdo(self, best: "Source") -> bool:
        farther = min(math.log(self.wall / self.distance), self.doubt)
        is_stronger = self.values[STRENGTH] + 2.0 * farther > best.values[STRENGTH] + 0.2
        return (
            is_stronger and self.is_new and (self.has_body or self.contrast > 0.7 > best.has_body)
        )
