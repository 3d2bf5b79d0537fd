"""Where the source is, and in which frame the run is shown."""

import math
from dataclasses import replace
from typing import Any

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
    return (
        settings if settings and (settings.graph.lockstep or trace.collided is not None) else None
    )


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
            source = _from_frame(source, trace.x[0], trace.y[0], trace.yaw[0])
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


def _from_frame(point: tuple[Any, Any], x: float, y: float, yaw: float) -> tuple[Any, Any]:
    cos, sin = math.cos(yaw), math.sin(yaw)
    return x + cos * point[0] - sin * point[1], y + sin * point[0] + cos * point[1]


def _starting_at(trace: Trace, x: float, y: float, yaw: float) -> Trace:
    """The whole run, turned and shifted so that its first pose is this one."""
    turn = yaw - float(trace.yaw[0])

    def moved(old_x: Any, old_y: Any) -> tuple[Any, Any]:
        return _from_frame((old_x - trace.x[0], old_y - trace.y[0]), x, y, turn)

    new_x, new_y = moved(trace.x, trace.y)
    sources = [(t, tuple(moved(*each) for each in positions)) for t, positions in trace.sources]
    return replace(trace, x=new_x, y=new_y, yaw=trace.yaw + turn, sources=sources)
