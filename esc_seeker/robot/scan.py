"""One turn of the lidar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot import burger

# Nearer the centre than this, a return is the robot's own mast or cable.
OWN_RADIUS = burger.BODY_RADIUS + 0.01


@dataclass(frozen=True, eq=False)
class Scan:
    """As sensor_msgs/LaserScan. A beam that met nothing is infinite, NaN or zero."""

    stamp: float
    angle_min: float
    angle_increment: float
    ranges: NDArray[np.float32]

    @cached_property
    def points(self) -> NDArray[np.float64]:
        """What was hit, as rows of (ahead, left) in metres from the robot's centre."""
        ranges = self.ranges.astype(float)
        hit = np.flatnonzero(np.isfinite(ranges) & (ranges > 0.0))
        angles = self.angle_min + self.angle_increment * hit
        ahead = burger.LIDAR_X + ranges[hit] * np.cos(angles)
        left = ranges[hit] * np.sin(angles)
        outside = np.hypot(ahead, left) > OWN_RADIUS
        return np.column_stack([ahead[outside], left[outside]])
