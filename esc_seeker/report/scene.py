"""What is drawn around a path: sources, obstacles, the field, and how much floor to show."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError, RunError
from esc_seeker.fields.base import Field, Sightline, View
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.registry import FIELDS, model_of
from esc_seeker.runs.placement import world_of
from esc_seeker.runs.trace import Positions, Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.scenario import Obstacle
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.layout import layout_of

FIELD_PIXELS = 150
_MOST_FACED = 4  # sources that the sensor is turned to, at each pixel
_LEAST_MARGIN = 0.35
# A run that drives off for ever is followed this far, in start distances from the source.
_FARTHEST_SHOWN = 1.35
_DIM_TO_BRIGHT = np.array([(255, 255, 255), (255, 248, 225), (255, 232, 170), (255, 200, 87)])


@dataclass(frozen=True)
class Outline:
    corners: Sequence[tuple[float, float]]
    is_tall: bool  # it casts a shadow


@dataclass(frozen=True, eq=False)
class Scene:
    """A square of floor, and the runs that took place on it."""

    traces: Sequence[Trace]
    sources: Positions  # at the start
    outlines: Sequence[Outline]
    extent: tuple[float, float, float, float]  # left, right, bottom, top
    field: NDArray[np.uint8] | None  # RGB, with the top row first


def scenes_of(traces: Iterable[Trace], radius: float) -> Iterator[Scene]:
    """Runs with the same sources, obstacles and field share a scene."""
    groups: dict[object, list[Trace]] = {}
    for trace in traces:
        world = world_of(trace)
        places = tuple((round(x, 3), round(y, 3)) for x, y in _first_sources(trace))
        key = (places, _obstacles_of(world), world and _field_key(world))
        groups.setdefault(key, []).append(trace)
    return (_scene(group, radius) for group in groups.values())


def sources_move(trace: Trace) -> bool:
    return len(trace.sources) > 1


def _scene(traces: Sequence[Trace], radius: float) -> Scene:
    world, sources = world_of(traces[0]), _first_sources(traces[0])
    obstacles = _obstacles_of(world)
    tall = [each for each in obstacles if world and each.height > world.arm.height]
    outlines = [Outline(_corners(each), each in tall) for each in obstacles]
    extent = _extent(traces, outlines, radius)
    picture = None
    is_still = not any(map(sources_move, traces))
    if world and sources and is_still and (field := _field_of(traces[0], world)):
        picture = _field_picture(_readings(field, world.arm.height, sources, extent), field.kind)
    return Scene(traces, sources, outlines, extent, picture)


def _field_key(world: Settings) -> object:
    """All that the field depends on, but for where things stand."""
    sources = tuple(replace(each, x=0.0, y=0.0) for each in (world.source, *world.sources.values()))
    return world.field, sources, world.room


def _first_sources(trace: Trace) -> Positions:
    return trace.sources[0][1] if trace.sources else ()


def _obstacles_of(world: Settings | None) -> tuple[Obstacle, ...]:
    if world is None:
        return ()
    layout = layout_of(world)
    return (*layout.walls, *layout.obstacles)


def _corners(obstacle: Obstacle) -> list[tuple[float, float]]:
    if obstacle.shape == "pillar":
        points = obstacle.length / 2 * np.exp(1j * np.linspace(0, math.tau, 36, endpoint=False))
    else:
        corner = complex(obstacle.length, obstacle.width) / 2
        points = np.array([corner, -corner.conjugate(), -corner, corner.conjugate()])
    points = points * np.exp(1j * math.radians(obstacle.yaw_deg)) + complex(obstacle.x, obstacle.y)
    return [(round(point.real, 3), round(point.imag, 3)) for point in points.tolist()]


def _extent(
    traces: Sequence[Trace], outlines: Sequence[Outline], radius: float
) -> tuple[float, float, float, float]:
    points = [np.array(each.corners) for each in outlines]
    for trace in traces:
        path, distance = np.column_stack([trace.x, trace.y]), trace.distance()
        if distance is not None and distance.min() > radius and world_of(trace):
            path = path[distance <= _FARTHEST_SHOWN * distance[0]]
        places = np.array([place for _, places in trace.sources for place in places])
        points += [path, places.reshape(-1, 2) - radius, places.reshape(-1, 2) + radius]
    every = np.vstack(points)
    low, high = every.min(axis=0), every.max(axis=0)
    (x, y), span = ((low + high) / 2).tolist(), float((high - low).max())
    half = span / 2 + max(_LEAST_MARGIN, 0.05 * span)
    return x - half, x + half, y - half, y + half


def _field_of(trace: Trace, world: Settings) -> Field | None:
    """None if it cannot be had here. Opening a result never runs a user's code that it names."""
    try:
        if not FIELDS.is_at_hand(model_of(world.field)):
            return None
        used = trace.settings_used or {}
        own = {key: value for key, value in used.items() if key.startswith("field.")}
        # The scenario's own obstacles are all that a picture can know of.
        values = {**own, "field.model": world.field.model, "run.simulator": "builtin"}
        return field_of(updated(world, values))
    except InputError:
        return None


def _readings(
    field: Field, height: float, sources: Positions, extent: tuple[float, float, float, float]
) -> NDArray[np.float64]:
    """At the start, by a sensor that faces whichever source gives most. NaN where it cannot be."""
    room, tall = field.world.room, Shapes(e for e in field.world.obstacles if e.height >= height)

    def sightlines() -> list[Sightline]:
        return [
            (
                math.hypot(x - view.x, y - view.y),
                abs(math.remainder(math.atan2(y - view.y, x - view.x) - view.yaw, math.tau)),
                not tall.blocks(view.x, view.y, x - view.x, y - view.y),
            )
            for x, y in sources
        ]

    def facing(x: float, y: float) -> float:
        view.yaw = math.atan2(y - view.y, x - view.x)
        return field.read(view)

    view = View(0.0, 0.0, 0.0, height, 0.0, sources, sightlines)
    left, right, bottom, top = extent
    centres = (np.arange(FIELD_PIXELS) + 0.5) / FIELD_PIXELS
    readings = np.full((FIELD_PIXELS, FIELD_PIXELS), np.nan)
    for row, view.y in enumerate((top - centres * (top - bottom)).tolist()):
        for column, view.x in enumerate((left + centres * (right - left)).tolist()):
            in_room = room is None or room.clearance(view.x, view.y) > 0.0
            if in_room and tall.clearance(view.x, view.y) > 0.0:
                with suppress(RunError):  # a user's field need not hold where no robot went
                    readings[row, column] = max(facing(*each) for each in sources[:_MOST_FACED])
    return readings


def _field_picture(readings: NDArray[np.float64], kind: str) -> NDArray[np.uint8] | None:
    """On a log scale, but for a scalar, which may be in decibels already."""
    known = ~np.isnan(readings)
    if not known.any():
        return None
    level = readings
    if kind != "scalar":
        level = np.log(np.maximum(readings, readings[readings > 0.0].min(initial=1e30)))
    level = np.where(known, level, level[known].min())
    dim, bright = level.min(), np.percentile(level, 99.7)
    share = (level - dim) / (bright - dim) if bright > dim else np.zeros_like(level)
    steps = np.linspace(0, 1, len(_DIM_TO_BRIGHT))
    return np.dstack([np.interp(share, steps, each) for each in _DIM_TO_BRIGHT.T]).astype(np.uint8)
