"""Where the source is, and in which frame the run is shown."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from esc_seeker.errors import InputError
from esc_seeker.runs.trace import Trace
from esc_seeker.settings import Settings

FRAMES = ("bag", "start", "settings")
Point = tuple[float, float]


def world_of(trace: Trace) -> Settings | None:
    """The settings, if they describe where the run took place.

    A real robot's have a field and a source too, but only as unused defaults. Only a simulator
    runs in lockstep, or knows of collisions.
    """
    settings = trace.settings
    is_simulated = settings and (settings.graph.lockstep or trace.collided is not None)
    return settings if is_simulated else None


def placed(trace: Trace, source: Point | None, frame: str) -> tuple[Trace, str | None]:
    """The trace with its source, and a phrase that says where that came from."""
    settings = trace.settings
    is_simulated = world_of(trace) is not None
    if frame != "bag" and not math.isfinite(trace.yaw[0]):
        raise InputError(f"{trace.bag}: the first pose has no orientation. Use --frame bag.")
    if frame == "settings":
        if settings is None:
            raise InputError(f"{trace.bag}: holds no settings. Use --frame bag or --frame start.")
        start = settings.start
        trace = _starting_at(trace, start.x, start.y, math.radians(start.heading_deg))
    elif frame == "start" and not is_simulated:
        trace = _starting_at(trace, 0.0, 0.0, 0.0)
    if source is not None:
        where = f"({source[0]:g}, {source[1]:g}) from --source"
        if frame == "start":  # a simulated run stays in its world, among its obstacles
            source = _moved((*source, 0.0), (0, 0, 0), (trace.x[0], trace.y[0], trace.yaw[0]))[:2]
            where += ", as (ahead, left) of the first pose"
        return replace(trace, sources=[(0.0, (source,))]), where
    if trace.sources:
        return trace, "from the sources topic"
    if settings is not None and (is_simulated or frame == "settings"):
        return _with_stored_sources(trace, settings), "from the stored settings"
    return trace, None


def _with_stored_sources(trace: Trace, settings: Settings) -> Trace:
    sources = (settings.source, *settings.sources.values())
    moves = any(each.velocity_x or each.velocity_y for each in sources)
    track = [
        (t, tuple((each.x + each.velocity_x * t, each.y + each.velocity_y * t) for each in sources))
        for t in (trace.time.tolist() if moves else [0.0])
    ]
    return replace(trace, sources=track)


def without_leaps(trace: Trace, is_odometry: bool, warn: Callable[[str], None]) -> Trace:
    """Odometry never leaps unless it is reset, so its path is joined up. Others may be right."""
    moves, steps = np.hypot(np.diff(trace.x), np.diff(trace.y)), np.diff(trace.time)
    if len(steps) < 3 or not (usual := np.median(steps)):
        return trace
    steps = np.maximum(steps, usual)
    nearby = np.median(sliding_window_view(np.pad(moves / steps, 2, "reflect"), 5), axis=1)
    speeds = np.maximum(nearby, np.quantile(moves / steps, 0.9))
    leaps = np.flatnonzero(moves > 0.1 + steps * np.maximum(3 * speeds, 0.5))
    if len(leaps):
        done = (
            "Odometry was reset, and its path was joined up"
            if is_odometry
            else "The leap is included in the path's length"
        )
        warn(f"The pose leaps {moves[leaps[0]]:.2f} m at {trace.time[leaps[0]]:.1f} s. {done}.")
    poses = np.array([trace.x, trace.y, trace.yaw])
    for last in leaps.tolist() if is_odometry else ():
        old, new = poses[:, last + 1].copy(), 2 * poses[:, last] - poses[:, max(last - 1, 0)]
        poses[:, last + 1 :] = _moved(poses[:, last + 1 :], old, new)
    return replace(trace, x=poses[0], y=poses[1], yaw=poses[2])


def _moved(pose: Any, old: Any, new: Any) -> tuple[Any, Any, Any]:
    """In the frame where the pose (x, y, yaw) that was `old` is `new`."""
    turn = np.nan_to_num(new[2] - old[2])
    cos, sin, dx, dy = math.cos(turn), math.sin(turn), pose[0] - old[0], pose[1] - old[1]
    return new[0] + cos * dx - sin * dy, new[1] + sin * dx + cos * dy, pose[2] + turn


def _starting_at(trace: Trace, *new: float) -> Trace:
    """The whole run, turned and shifted so that its first pose is this one."""
    old: Any = trace.x[0], trace.y[0], trace.yaw[0]
    x, y, yaw = _moved((trace.x, trace.y, trace.yaw), old, new)
    sources = [
        (time, tuple(_moved((*each, 0.0), old, new)[:2] for each in positions))
        for time, positions in trace.sources
    ]
    return replace(trace, x=x, y=y, yaw=yaw, sources=sources)
