"""Figures of runs. None needs pyplot or a screen."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Ellipse, Polygon
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from esc_seeker.report.estimates import ellipses_at, has_estimates
from esc_seeker.report.plot_style import FAINT, INK, label, line_style, save_figure, styled
from esc_seeker.report.scene import Scene, scenes_of, sources_move
from esc_seeker.report.signal_plots import commands_figure as commands_figure
from esc_seeker.report.signal_plots import thinned
from esc_seeker.report.tables import number
from esc_seeker.runs.scores import reach_radius
from esc_seeker.runs.trace import Trace

Styles = Mapping[str, Mapping[str, Any]]

SIZE_INCHES = (4.8, 4.8)
TALL_COLOUR, LOW_COLOUR, SOURCE_COLOUR = "#52606d", "#bcc5cf", "#f5a300"
_MOST_PATH_POINTS = 6000
# A run that has its figure to itself also shows this many of its earlier estimates.
_EARLIER_ESTIMATES = 5
# Seekers' times that differ by more than this are shown on a log axis.
_LOG_TIME_RATIO = 10


def name_of(trace: Trace) -> str:
    """The seeker, or else the bag."""
    if trace.settings and trace.settings.seeker.name:
        return trace.settings.seeker.name
    return trace.bag.resolve().name if trace.bag else "run"


def styles_of(traces: Sequence[Trace]) -> Styles:
    """One colour a seeker, in the order of first appearance."""
    names = dict.fromkeys(map(name_of, traces))
    return {name: line_style(index) for index, name in enumerate(names)}


@styled()
def paths_figure(scene: Scene, radius: float, styles: Styles | None = None) -> Figure:
    styles = styles or styles_of(scene.traces)
    figure, axes = _figure_with_legend(scene.traces, styles, paths_title(scene))
    draw_paths(axes, scene, radius, styles)
    return figure


def draw_paths(axes: Axes, scene: Scene, radius: float, styles: Styles) -> None:
    if scene.field is not None:
        axes.imshow(scene.field, extent=scene.extent, interpolation="bilinear")
    for outline in scene.outlines:
        axes.add_patch(Polygon(outline.corners, fc=TALL_COLOUR if outline.is_tall else LOW_COLOUR))
    _draw_sources(axes, scene, radius)
    # The most winding go underneath, and thinner, or their loops would hide the rest.
    for trace in sorted(scene.traces, key=_winding, reverse=True):
        _draw_path(axes, trace, styles[name_of(trace)])
        _draw_estimates(axes, trace, styles[name_of(trace)], with_earlier=len(scene.traces) == 1)
    axes.set(xlim=scene.extent[:2], ylim=scene.extent[2:], xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal")
    axes.spines[:].set_visible(True)


@styled()
def distance_figure(traces: Sequence[Trace], radius: float, styles: Styles | None = None) -> Figure:
    """Of the runs whose source is known, of which there must be one."""
    styles = styles or styles_of(traces)
    placed = [trace for trace in traces if trace.sources]
    figure, axes = _figure_with_legend(placed, styles, "Distance to the source")
    draw_distances(axes, placed, radius, styles)
    return figure


def draw_distances(axes: Axes, traces: Sequence[Trace], radius: float, styles: Styles) -> None:
    runs = [(trace, distance) for trace in traces if (distance := trace.distance()) is not None]
    durations = [max(float(trace.time[-1]), 1.0) for trace, _ in runs]
    top = max(radius, *(d.max() if d.min() <= radius else min(d.max(), 2 * d[0]) for _, d in runs))
    for trace, distance in runs:
        style = styles[name_of(trace)]
        axes.plot(*thinned(trace.time, distance), linewidth=1.2, **style)
        within = np.flatnonzero(distance <= radius)[:1]
        axes.plot(trace.time[within], distance[within], "o", ms=4, color=style["color"], zorder=3)
    axes.axhline(radius, color=FAINT, linewidth=0.8, linestyle="--")
    axes.set(xlabel="time (s)", ylabel="distance to the source (m)", ylim=(0, 1.08 * top))
    if max(durations) > _LOG_TIME_RATIO * min(durations):
        axes.set(xscale="log", xlim=(min(durations) / 10, 1.1 * max(durations)))
        axes.set_xlabel("time (s), on a log scale")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_xlim(0, 1.03 * max(durations))
    axes.grid()


def save_run_figures(folder: Path, traces: Sequence[Trace], radius: float | None = None) -> None:
    """paths and distance, as PDF and PNG. The paths are those on the first run's floor."""
    radius, styles = reach_radius(traces[0], radius), styles_of(traces)
    save_figure(paths_figure(next(scenes_of(traces, radius)), radius, styles), folder, "paths")
    if any(trace.sources for trace in traces):
        save_figure(distance_figure(traces, radius, styles), folder, "distance")


def paths_title(scene: Scene) -> str:
    """What tells this floor from those of the other starts."""
    title = "paths"
    if scene.sources:
        title += " to ({}, {})".format(*(number(at, 1) for at in scene.sources[0]))
    seeds = {trace.settings.run.seed if trace.settings else 0 for trace in scene.traces}
    title += f", seed {min(seeds)}" if len(seeds) == 1 and any(seeds) else ""
    settings = scene.traces[0].settings
    return f"{label(settings.run.scenario)}: {title}" if settings else title


def legend_entries(traces: Sequence[Trace], styles: Styles) -> tuple[list[Line2D], list[str]]:
    names = dict.fromkeys(map(name_of, traces))
    return [Line2D([], [], linewidth=2, **styles[name]) for name in names], list(map(label, names))


def _figure_with_legend(traces: Sequence[Trace], styles: Styles, title: str) -> tuple[Figure, Axes]:
    """The legend stands above the axes, which have the same size in every figure."""
    handles, labels = legend_entries(traces, styles)
    rows = math.ceil(len(labels) / (62 // (max(map(len, labels)) + 5)))
    columns = math.ceil(len(labels) / rows)
    width, side = SIZE_INCHES[0], 4.0
    height = side + 0.92 + 0.19 * rows
    figure = Figure(figsize=(width, height))
    figure.suptitle(title, x=(0.66 + side / 2) / width, y=1 - 0.06 / height, size=9, weight="bold")
    axes = figure.add_axes((0.66 / width, 0.5 / height, side / width, side / height))
    spacing = {"handlelength": 1.3, "columnspacing": 1.2, "handletextpad": 0.5, "borderpad": 0}
    axes.legend(
        handles, labels, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=columns, **spacing
    )
    return figure, axes


def _draw_sources(axes: Axes, scene: Scene, radius: float) -> None:
    """Where they were at the end of the longest run, with the way there."""
    longest = max(scene.traces, key=lambda each: each.time[-1])
    if sources_move(longest):
        for track in zip(*(places for _, places in longest.sources), strict=False):
            axes.plot(*np.array(track).T, color=SOURCE_COLOUR, linewidth=1, linestyle=":")
    decoys = longest.decoys
    for index, place in enumerate(longest.sources[-1][1] if longest.sources else ()):
        if index in decoys:
            axes.plot(*place, "*", ms=11, mfc="white", mec=INK, mew=0.6, zorder=5)
            continue
        axes.add_patch(Circle(place, radius, fill=False, ec=FAINT, linestyle="--", linewidth=0.8))
        axes.plot(*place, "*", ms=13, color=SOURCE_COLOUR, mec=INK, mew=0.6, zorder=5)


def _winding(trace: Trace) -> float:
    """The path's length, in diagonals of the box around it."""
    length = np.hypot(np.diff(trace.x), np.diff(trace.y)).sum()
    return float(length / (np.hypot(np.ptp(trace.x), np.ptp(trace.y)) or 1.0))


def _draw_path(axes: Axes, trace: Trace, style: Mapping[str, Any]) -> None:
    count = len(trace.time)
    kept = np.linspace(0, count - 1, min(count, _MOST_PATH_POINTS)).round().astype(int)
    x, y = trace.x[kept], trace.y[kept]
    winding = _winding(trace)
    width = 1.7 if winding < 3 else 0.9 if winding < 12 else 0.35
    axes.plot(x, y, linewidth=width, alpha=1.0 if winding < 12 else 0.75, **style)
    end: Any = {"marker": "X", "ms": 8} if trace.collided else {"marker": "o", "ms": 5}
    axes.plot(x[-1], y[-1], color=style["color"], mec="white", mew=0.6, zorder=4, **end)
    axes.plot(x[0], y[0], "o", ms=6, mfc="white", mec=INK, zorder=5)
    if math.isfinite(trace.yaw[0]):
        way = 20 * math.cos(trace.yaw[0]), 20 * math.sin(trace.yaw[0])
        arrow = {"arrowstyle": "<|-", "color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 3}
        axes.annotate("", (x[0], y[0]), way, textcoords="offset points", arrowprops=arrow, zorder=5)


def _draw_estimates(
    axes: Axes, trace: Trace, style: Mapping[str, Any], *, with_earlier: bool
) -> None:
    """The last estimate with its 95% ellipse, and faint ones from evenly spread times."""
    if not has_estimates(trace):
        return
    times = [time for time, estimate in trace.estimates if estimate is not None]
    ellipses = ellipses_at(
        trace, np.linspace(times[-1], times[0], 1 + with_earlier * _EARLIER_ESTIMATES)
    )
    for age, (x, y, major, minor, angle) in enumerate(zip(*ellipses, strict=True)):
        if math.isfinite(x):
            look: Any = {"color": style["color"], "alpha": 0.35 if age else 1.0, "zorder": 6}
            shape = Ellipse((x, y), 2 * major, 2 * minor, angle=math.degrees(angle), **look)
            shape.set(fill=False, linewidth=0.8)
            axes.add_patch(shape)
            axes.plot(x, y, "+", ms=4 if age else 7, **look)
