"""Where to go to see behind things, when nothing shows from here."""

import math

import numpy as np

from esc_seeker.seekers.base import Observation
from esc_seeker.seekers.steering import Point, point_at

_SECTORS = 120
# An edge is where the range jumps by this much. Far walls make false ones as they fade out.
_JUMP, _FARTHEST_EDGE = 0.6, 2.5
# A lookout stands this far past an edge and beside it.
_PAST, _BESIDE = 0.3, 0.5


def lookouts_of(observation: Observation) -> list[Point]:
    """A place just past each edge that the lidar sees."""
    if observation.scan is None:
        return []
    ahead, left = observation.scan.points.T
    sectors = min(_SECTORS, len(observation.scan.ranges) // 2)
    width = math.tau / sectors
    nearest = np.full(sectors, np.inf)
    sector_of = np.floor(np.arctan2(left, ahead) / width).astype(int) % sectors
    np.minimum.at(nearest, sector_of, np.hypot(ahead, left))

    here = observation.x, observation.y
    lookouts = []
    for side in (1, -1):
        is_edge = (nearest < _FARTHEST_EDGE) & (np.roll(nearest, -side) > nearest + _JUMP)
        for sector in np.flatnonzero(is_edge).tolist():
            direction = observation.yaw + (sector + 0.5) * width
            past = point_at(here, direction, float(nearest[sector]) + _PAST)
            lookouts.append(point_at(past, direction + side * math.pi / 2, _BESIDE))
    return lookouts
