"""The simulated lidar: what it sees, when each beam is taken, and what it loses."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot import burger
from esc_seeker.robot.scan import Scan
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import LidarSettings, Obstacle
from esc_seeker.sim.body import Body, KinematicBody

Array = NDArray[np.float64]


class Lidar:
    """Noise, the limits of range, and lost beams."""

    def __init__(self, settings: LidarSettings, seed: int) -> None:
        self._settings = settings
        self._random = np.random.default_rng(seed)

    def next_beam_count(self) -> int:
        beams, spread = self._settings.beams, self._settings.beam_spread
        return beams + int(self._random.integers(-spread, spread + 1)) if spread else beams

    def scan(self, stamp: float, true_ranges: Array, sweep_time: float = 0.0) -> Scan:
        settings = self._settings
        ranges = true_ranges + self._random.normal(0.0, settings.noise, len(true_ranges))
        ranges[(ranges < settings.min_range) | (ranges > settings.max_range)] = np.inf
        if settings.dropout:
            ranges[self._random.random(len(ranges)) < settings.dropout] = np.nan
        # A LaserScan holds 32-bit floats. Rounding here keeps the backends equal.
        increment = float(np.float32(math.tau / len(ranges)))
        sweep_time = float(np.float32(sweep_time / len(ranges))) * len(ranges)
        return Scan(stamp, 0.0, increment, ranges.astype(np.float32), sweep_time=sweep_time)


class Scanner:
    """A lidar on a body. It adds the sources' own bodies, so that they show in any simulator."""

    def __init__(self, settings: Settings, body: Body) -> None:
        self._body = body
        self._lidar = Lidar(settings.lidar, settings.run.seed)
        self._is_swept = settings.lidar.swept
        sources = (settings.source, *settings.sources.values())
        self._radii = {
            index: each.radius for index, each in enumerate(sources) if each.seen_by_lidar
        }
        self._is_plain = not (self._is_swept or self._radii or settings.lidar.beam_spread)
        self._last_stamp = 0.0
        self._places: object = None
        self._source_bodies = Shapes([])
        self._poses: list[tuple[float, float, float]] = []

    def follow(self) -> None:
        """Call it at even steps of time."""
        if self._is_swept:
            body = self._body
            last_yaw = self._poses[-1][2] if self._poses else body.yaw
            yaw = last_yaw + math.remainder(body.yaw - last_yaw, math.tau)
            self._poses.append((body.x, body.y, yaw))

    def scan(self, stamp: float) -> Scan:
        """A swept turn began at the last scan, and ends now."""
        body = self._body
        if self._is_plain:
            return self._lidar.scan(stamp, body.ranges())
        count = self._lidar.next_beam_count()
        poses = np.array(self._poses or [(body.x, body.y, body.yaw)]).T
        del self._poses[:-1]
        steps = np.arange(poses.shape[1])
        moments = np.arange(1, count + 1) * (steps[-1] / count)
        x, y, yaw = (np.interp(moments, steps, each) for each in poses)
        x, y = x + burger.LIDAR_X * np.cos(yaw), y + burger.LIDAR_X * np.sin(yaw)
        angles = yaw + np.arange(count) * (math.tau / count)
        if isinstance(body, KinematicBody):
            ranges = body.seen_by_lidar.ranges(x, y, angles)
        else:
            ranges = _from_one_scan(body, x, y, angles)
        if self._radii:
            ranges = np.minimum(ranges, self._sources().ranges(x, y, angles))
        sweep_time, self._last_stamp = stamp - self._last_stamp, stamp
        return self._lidar.scan(stamp, ranges, sweep_time if self._is_swept else 0.0)

    def _sources(self) -> Shapes:
        places = self._body.sources
        if places is not self._places:
            self._places = places
            self._source_bodies = Shapes(
                Obstacle(shape="pillar", x=places[index][0], y=places[index][1], length=2 * radius)
                for index, radius in self._radii.items()
            )
        return self._source_bodies


def _from_one_scan(body: Body, x: Array, y: Array, angles: Array) -> Array:
    """For a body that only scans all at once: its nearest beam, less the way gone along it."""
    ranges = body.ranges()
    nearest = np.rint((angles - body.yaw) * (len(ranges) / math.tau)).astype(int) % len(ranges)
    swept: Array = ranges[nearest] + (x[-1] - x) * np.cos(angles) + (y[-1] - y) * np.sin(angles)
    return swept
