"""A guess at the source, and what the last fit made of it. docs/homing.md defines the words."""

import math

import numpy as np

from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.seekers.homing.fit import Fit
from esc_seeker.seekers.homing.model import BACKGROUND, BEARING, HEIGHT, STRENGTH, VELOCITY
from esc_seeker.seekers.homing.samples import Array
from esc_seeker.seekers.steering import Point, direction_to

AFAR, NEAREST = 0.8, 0.16  # m


class Sighting:
    def __init__(self, point: Point, values: Array, prior: Array, has_body: bool) -> None:
        self.point, self.values, self.prior, self.has_body = point, values, prior, has_body
        self.speed, self.is_checked, self.is_moving = math.hypot(*values[VELOCITY]), False, False

    def seen_from(self, here: Point) -> Array:
        distance = math.log(max(math.dist(self.point, here), NEAREST))
        return np.concatenate([(direction_to(self.point, here), distance), self.values[2:]])

    def judge(self, fit: Fit, here: Point, time: float, wall: float, is_known: bool) -> None:
        x, y, spread = self.point[0] - here[0], self.point[1] - here[1], fit.polar_covariance
        self.distance, self.bearing, self.wall = math.hypot(x, y), self.values[BEARING], wall
        self.time, self.significance, self.contrast = time, fit.significance, fit.contrast
        self.strength, self.height = self.values[STRENGTH], math.exp(self.values[HEIGHT])
        own_error = 0.0 if self.has_body else 0.025 + 0.02 * self.distance  # no residual shows it
        to_plane = np.array([[-y, x], [x, y]])
        (xx, xy), (_, yy) = (to_plane @ spread @ to_plane.T + own_error**2 * np.eye(2)).tolist()
        self.estimate, self.sigma = SourceEstimate(*self.point, xx, xy, yy), abs(xx + yy) ** 0.5
        self.doubt = abs(spread[1, 1]) ** 0.5  # σ of the logarithm of its distance
        self.is_hint = fit.significance > 4.0 and fit.contrast > 0.1
        self.is_clear = fit.significance > 25.0 and fit.contrast > 0.15
        self.is_credible = fit.contrast > 0.5 and (self.has_body or self.height < 0.8)
        self.is_in_the_way = self.distance < AFAR and fit.significance * fit.contrast > 5e3
        # As a window or a lit patch is. A lamp behind a low fence stands out far more.
        least = max(self.distance * math.exp(-2.0 * self.doubt), min(self.distance, 0.6))
        least += 1.2 * self.height * (fit.contrast < 3.2 and self.distance < 1.0)
        self.is_in_wall = least > wall - 0.15 and not self.has_body and fit.contrast < 8.0
        self.is_new = not (self.is_in_wall or is_known)
        self.is_promising = fit.contrast > 1.2 or self.distance * math.exp(2.0 * self.doubt) < 2.0
        self.is_alone = self.strength > self.values[BACKGROUND] + 1.3  # it lights the room
        self.is_plain, self.is_fast = fit.contrast > 2.5 and self.doubt < 0.25, self.speed > 0.025

    def is_same(self, other: "Sighting") -> bool:
        is_alike = abs(self.strength - other.strength) < min(1.0 + 3.0 * other.doubt, 1.5)
        return is_alike and math.dist(self.point, other.point) < 0.15 + 0.3 * self.distance

    def may_be_outdone_by(self, other: "Sighting") -> bool:
        most = other.strength + 2.0 * min(math.log(other.wall / other.distance), other.doubt)
        is_likely = other.is_new and (other.has_body or other.contrast > 0.6)
        return bool(is_likely and most > self.strength + 0.2)
