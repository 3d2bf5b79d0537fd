"""One opinion on where the source is."""

import math
from dataclasses import dataclass

from esc_seeker.seekers.steering import Point

# No distance is put beyond the first. The second stands in while only a direction is known.
FARTHEST, UNKNOWN_DISTANCE = 4.0, 2.0


@dataclass(frozen=True)
class Fix:
    time: float
    point: Point  # in the odometry's frame
    error: float = 0.0  # σ of the direction, rad
    evidence: float = math.inf  # as Slope.evidence
    doubt: float = 0.0  # it may be this much nearer, m
    is_ranged: bool = False  # the distance was measured just now, and measured well
