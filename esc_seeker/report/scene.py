"""What is drawn around a path: sources, obstacles, the field, and how much floor to show."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esc_seeker.bags.placement import world_of
from esc_seeker.fields.geometry import Shapes
from esc_seeker.runs.trace import Positions, Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import Obstacle
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.layout import layout_of

FIELD_PIXELS = 150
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
        key = (places, _obstacles_of(world), world and (world.field, world.source.brightness))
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
    field = None
    if world and sources and not any(map(sources_move, traces)):
        field = _field_picture(world, sources, Shapes(tall), extent)
    return Scene(traces, sources, outlines, extent, field)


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


def _field_picture(
    world: Settings, sources: Positions, tall: Shapes, extent: tuple[float, float, float, float]
) -> NDArray[np.uint8]:
    """What a sensor that faces the source would read, on a log scale."""
    signal = field_of(world).signal
    left, right, bottom, top = extent
    centres = (np.arange(FIELD_PIXELS) + 0.5) / FIELD_PIXELS
    readings = [
        signal(
            [
                (math.hypot(sx - x, sy - y), 0.0, not tall.blocks(x, y, sx - x, sy - y))
                for sx, sy in sources
            ]
        )
        for y in (top - centres * (top - bottom)).tolist()
        for x in (left + centres * (right - left)).tolist()
    ]
    level = np.log(np.maximum(readings, 1e-30)).reshape(FIELD_PIXELS, FIELD_PIXELS)
    dim, bright = level.min(), np.percentile(level, 99.7)
    share = (level - dim) / (bright - dim) if bright > dim else np.zeros_like(level)
    steps = np.linspace(0, 1, len(_DIM_TO_BRIGHT))
    return np.dstack([np.interp(share, steps, each) for each in _DIM_TO_BRIGHT.T]).astype(np.uint8)
