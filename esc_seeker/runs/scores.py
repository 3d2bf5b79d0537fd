"""The figures of one run. Every backend, and `analyze`, takes them from here."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.robot.burger import WHEEL_LIMIT
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.scenario import RunSettings


@dataclass(frozen=True)
class RunResult:
    """What is not known is None. The names are the keys of the JSON output."""

    seeker: str | None
    heading_deg: float | None
    start_distance: float | None
    reached: bool | None
    reach_time: float | None
    path_length: float
    final_distance: float | None
    collided: bool | None
    duration: float
    bag: str | None
    seed: int | None = None
    floor_time: float | None = None  # of a straight drive at the Burger's wheel limit
    arrival_time: float | None = None  # when the seeker first said that it had arrived
    arrival_distance: float | None = None


def score(trace: Trace, radius: float | None = None) -> RunResult:
    """Reach time is the first time that the robot's centre is within `radius` of a source."""
    settings = trace.settings
    radius = reach_radius(trace, radius)
    arrival_time = next((time for time, state in trace.states if state == "arrived"), None)
    start = final = reached = reach_time = floor_time = arrival_distance = None
    distance = trace.distance()
    if distance is not None:
        start, final = float(distance[0]), float(distance[-1])
        floor_time = max(start - radius, 0.0) / WHEEL_LIMIT
        within = np.flatnonzero(distance <= radius)
        reached = bool(len(within))
        reach_time = float(trace.time[within[0]]) if reached else None
        if arrival_time is not None:
            arrival_distance = float(np.interp(arrival_time, trace.time, distance))
    return RunResult(
        seeker=settings.seeker.name if settings else None,
        heading_deg=_heading_deg(float(trace.yaw[0])),
        start_distance=start,
        reached=reached,
        reach_time=reach_time,
        path_length=float(np.hypot(np.diff(trace.x), np.diff(trace.y)).sum()),
        final_distance=final,
        collided=trace.collided,
        duration=float(trace.time[-1]),
        bag=None if trace.bag is None else str(trace.bag),
        seed=settings.run.seed if settings else None,
        floor_time=floor_time,
        arrival_time=arrival_time,
        arrival_distance=arrival_distance,
    )


def reach_radius(trace: Trace, asked: float | None = None) -> float:
    """The one asked for, or else the run's own."""
    own = (trace.settings.run if trace.settings else RunSettings()).reach_radius
    return own if asked is None else asked


def _heading_deg(yaw: float) -> float | None:
    # Rounded so that 45° reads as 45 after its trip through a quaternion.
    return round(math.degrees(yaw), 6) + 0.0 if math.isfinite(yaw) else None
