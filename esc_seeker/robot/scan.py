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
    """As sensor_msgs/LaserScan. A beam that met nothing is infinite, NaN or zero.

    Examples
    --------
    >>> import numpy as np
    >>> from esc_seeker.seekers import Scan
    >>> scan = Scan(0.0, 0.0, np.pi / 2, np.array([np.inf, 2.0], np.float32))
    >>> scan.points[:, 1].round(3).tolist()  # one thing, 2 m to the left
    [2.0]
    """

    stamp: float
    angle_min: float
    angle_increment: float
    ranges: NDArray[np.float32]
    # The beams were taken in order over this long, ending at the stamp, s. Negative if the lidar
    # turns against their order, and 0 if they were taken at once or it is not known.
    sweep_time: float = 0.0
    # The lidar's place on the robot, (ahead, left) in metres. Angles are from the robot's front.
    origin: tuple[float, float] = (burger.LIDAR_X, 0.0)

    @property
    def points(self) -> NDArray[np.float64]:
        """What was hit, as rows of (ahead, left) in metres from the robot's centre."""
        return self._returns[0]

    @property
    def ages(self) -> NDArray[np.float64]:
        """How long before the stamp each of the points was taken, s."""
        share = (self._returns[1] + 1.0) / max(len(self.ranges), 1)
        return self.sweep_time * (1.0 - share if self.sweep_time > 0.0 else -share)

    @cached_property
    def _returns(self) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
        ranges = self.ranges.astype(float)
        hit = np.flatnonzero(np.isfinite(ranges) & (ranges > 0.0))
        angles = self.angle_min + self.angle_increment * hit
        ahead = self.origin[0] + ranges[hit] * np.cos(angles)
        left = self.origin[1] + ranges[hit] * np.sin(angles)
        outside = np.hypot(ahead, left) > OWN_RADIUS
        return np.column_stack([ahead[outside], left[outside]]), hit[outside]
