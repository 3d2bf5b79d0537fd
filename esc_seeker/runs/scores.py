"""The figures of one run. Every backend, and `analyze`, takes them from here."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.robot.burger import WHEEL_LIMIT
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.scenario import RunSettings


@dataclass(frozen=True)
class RunResult:
    """What is not known is None. The names are the keys of the JSON output.

    Examples
    --------
    >>> from esc_seeker.runs.scores import score
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.loop import simulate
    >>> result = score(simulate(resolve("paper", "rotating", {"run.time_limit": 1})))
    >>> result.reached, result.reach_time
    (False, None)
    """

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
    # The rest are None for a seeker that neither declares arrival nor is run until it does.
    found: bool | None = None  # it came to rest, arrived, by a true source, and touched nothing
    found_time: float | None = None  # when it came to rest there
    false_arrival: bool | None = None  # it came to rest, arrived, anywhere else


def score(trace: Trace, radius: float | None = None) -> RunResult:
    """Reach time is the first time that the robot's centre is within `radius` of a source.

    Parameters
    ----------
    trace
        From `simulate` or `read_trace`.
    radius
        In metres. By default the run's own, or 0.5.

    Returns
    -------
    RunResult
        The run's figures.

    Examples
    --------
    >>> from esc_seeker.runs.scores import score
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.loop import simulate
    >>> trace = simulate(resolve("paper", "rotating", {"start.heading_deg": 45}))
    >>> round(score(trace).reach_time)
    68
    """
    settings = trace.settings
    radius = reach_radius(trace, radius)
    arrival_time = next((time for time, state in trace.states if state == "arrived"), None)
    start = final = reached = reach_time = floor_time = arrival_distance = None
    found = found_time = false_arrival = None
    distance = trace.distance()
    if distance is not None:
        start, final = float(distance[0]), float(distance[-1])
        floor_time = max(start - radius, 0.0) / WHEEL_LIMIT
        within = np.flatnonzero(distance <= radius)
        reached = bool(len(within))
        reach_time = float(trace.time[within[0]]) if reached else None
        if arrival_time is not None:
            arrival_distance = float(np.interp(arrival_time, trace.time, distance))
        if arrival_time is not None or (settings and settings.run.until == "arrived"):
            rest = _first_rest_on_arrival(trace)
            is_near = rest is not None and bool(distance[rest][-1] <= radius)
            found, false_arrival = is_near and not trace.collided, rest is not None and not is_near
            found_time = float(trace.time[rest][0]) if found else None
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
        found=found,
        found_time=found_time,
        false_arrival=false_arrival,
    )


def _first_rest_on_arrival(trace: Trace) -> slice | None:
    """The first stretch of samples in which the seeker says "arrived" and commands no motion.

    The robot has rolled to its stop by the end of it. Only the first counts, since whoever waits
    for the robot believes that one.
    """
    begins = np.searchsorted(trace.time, [time - 1e-6 for time, _ in trace.states])
    has_arrived = np.zeros(len(trace.time), dtype=bool)
    for begin, (_, state) in zip(begins, trace.states, strict=True):
        has_arrived[min(begin, len(has_arrived) - 1) :] = state == "arrived"
    # A command that is not known, as after the guard has fallen silent, is no motion.
    rests = has_arrived & ~(np.abs(trace.speed) + np.abs(trace.yaw_rate) > 0.0)
    if not rests.any():
        return None
    first = int(rests.argmax())
    return slice(first, first + int(np.append(rests[first:], False).argmin()))


def reach_radius(trace: Trace, asked: float | None = None) -> float:
    """The one asked for, or else the run's own."""
    own = (trace.settings.run if trace.settings else RunSettings()).reach_radius
    return own if asked is None else asked


def _heading_deg(yaw: float) -> float | None:
    # Rounded so that 45° reads as 45 after its trip through a quaternion.
    return round(math.degrees(yaw), 6) + 0.0 if math.isfinite(yaw) else None
