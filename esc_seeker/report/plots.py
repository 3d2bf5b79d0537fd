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
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from esc_seeker.report.estimates import ellipses_at, estimate_errors, has_estimates
from esc_seeker.report.plot_style import FAINT, INK, label, line_style, save_figure, styled
from esc_seeker.report.scene import Scene, scenes_of, sources_move
from esc_seeker.report.tables import number
from esc_seeker.robot.photocell import decibels
from esc_seeker.runs.scores import reach_radius
from esc_seeker.runs.trace import Column, Trace

Styles = Mapping[str, Mapping[str, Any]]

SIZE_INCHES = (4.8, 4.8)
# The commands' axes span this much of their figure's width; the report lays a cursor over them.
TIME_AXIS_SPAN = (0.15, 0.97)
TALL_COLOUR, LOW_COLOUR, SOURCE_COLOUR = "#52606d", "#bcc5cf", "#f5a300"
_MOST_PATH_POINTS = 6000
# A run that has its figure to itself also shows this many of its earlier estimates.
_EARLIER_ESTIMATES = 5
_TIME_BINS = 500
# Seekers' times that differ by more than this are shown on a log axis.
_LOG_TIME_RATIO = 10


def name_of(trace: Trace) -> str:
    """The seeker, or else the bag."""
    if trace.settings and trace.settings.seeker.name:
        return trace.settings.seeker.name
    return trace.bag.resolve().name if trace.bag else "run"


def decoys_of(trace: Trace) -> list[int]:
    """Their positions among the trace's sources."""
    others = trace.settings.sources.values() if trace.settings else ()
    return [index for index, source in enumerate(others, 1) if source.decoy]


def styles_of(traces: Sequence[Trace]) -> Styles:
    """One colour a seeker, in the order of first appearance."""
    names = dict.fromkeys(map(name_of, traces))
    return {name: line_style(index) for index, name in enumerate(names)}


@styled()
def paths_figure(scene: Scene, radius: float, styles: Styles | None = None) -> Figure:
    styles = styles or styles_of(scene.traces)
    figure, axes = _figure_with_legend(scene.traces, styles, _paths_title(scene))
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
    return figure


@styled()
def distance_figure(traces: Sequence[Trace], radius: float, styles: Styles | None = None) -> Figure:
    """Of the runs whose source is known, of which there must be one."""
    styles = styles or styles_of(traces)
    runs = [(trace, distance) for trace in traces if (distance := trace.distance()) is not None]
    figure, axes = _figure_with_legend(
        [trace for trace, _ in runs], styles, "Distance to the source"
    )
    durations = [max(float(trace.time[-1]), 1.0) for trace, _ in runs]
    top = max(radius, *(d.max() if d.min() <= radius else min(d.max(), 2 * d[0]) for _, d in runs))
    for trace, distance in runs:
        style = styles[name_of(trace)]
        axes.plot(*_thinned(trace.time, distance), linewidth=1.2, **style)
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
    return figure


@styled()
def commands_figure(trace: Trace, colour: str = INK) -> Figure | None:
    """The commands, the sensor and the seeker's own signals against time. None if it has none."""
    signal = "sensor (lux)", trace.signal
    if trace.settings and trace.settings.field.kind == "sound":
        signal = "sensor (dB)", np.array([decibels(each) for each in trace.signal.tolist()])
    elif trace.settings and trace.settings.field.kind == "scalar":
        unit = trace.settings.field.unit
        signal = label(f"sensor ({unit})" if unit else "sensor"), trace.signal
    panels = [("speed (m/s)", trace.speed), ("yaw rate (rad/s)", trace.yaw_rate), signal]
    errors, half_axes = estimate_errors(trace)
    panels.append(("estimate off (m)", errors))
    panels += [(label(name), values) for name, values in getattr(trace, "logged", {}).items()]
    panels = [(name, values) for name, values in panels if np.isfinite(values).any()]
    if not panels:
        return None
    height = 0.6 + 1.15 * len(panels)
    figure = Figure(figsize=(SIZE_INCHES[0], height))
    left, right = TIME_AXIS_SPAN
    margins = {"left": left, "right": right, "bottom": 0.48 / height, "top": 1 - 0.12 / height}
    column = figure.subplots(len(panels), sharex=True, squeeze=False, gridspec_kw=margins)[:, 0]
    for axes, (name, values) in zip(column, panels, strict=True):
        axes.plot(*_thinned(trace.time, values), color=colour, linewidth=0.7)
        axes.set_ylabel(name)
        axes.yaxis.set_label_coords(-0.135, 0.5)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        if values is errors:
            axes.plot(*_thinned(trace.time, half_axes), color=FAINT, linewidth=0.7, linestyle="--")
            axes.legend(axes.lines[1:], ["long half axis of the 95% ellipse"], fontsize=7)
        may_be_log = values is errors or name.endswith("(lux)")
        if may_be_log and 0 < 30 * np.nanmin(values) < np.nanmax(values):
            axes.set_yscale("log")
            axes.minorticks_off()
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:.4g}"))
        axes.grid()
    column[-1].set(xlabel="time (s)", xlim=(0, float(trace.time[-1]) or 1.0))
    return figure


def save_run_figures(folder: Path, traces: Sequence[Trace], radius: float | None = None) -> None:
    """paths and distance, as PDF and PNG. The paths are those on the first run's floor."""
    radius, styles = reach_radius(traces[0], radius), styles_of(traces)
    save_figure(paths_figure(next(scenes_of(traces, radius)), radius, styles), folder, "paths")
    if any(trace.sources for trace in traces):
        save_figure(distance_figure(traces, radius, styles), folder, "distance")


def _paths_title(scene: Scene) -> str:
    """What tells this floor from those of the other starts."""
    title = "Paths"
    if scene.sources:
        title += " to the source at ({}, {})".format(*(number(at, 1) for at in scene.sources[0]))
    seeds = {trace.settings.run.seed if trace.settings else 0 for trace in scene.traces}
    return f"{title}, seed {min(seeds)}" if len(seeds) == 1 and any(seeds) else title


def _figure_with_legend(traces: Sequence[Trace], styles: Styles, title: str) -> tuple[Figure, Axes]:
    """The legend stands above the axes, which have the same size in every figure."""
    names = list(dict.fromkeys(map(name_of, traces)))
    labels = [label(name) for name in names]
    rows = math.ceil(len(names) / (62 // (max(map(len, labels)) + 5)))
    columns = math.ceil(len(names) / rows)
    width, side = SIZE_INCHES[0], 4.0
    height = side + 0.92 + 0.19 * rows
    figure = Figure(figsize=(width, height))
    figure.suptitle(title, x=(0.66 + side / 2) / width, y=1 - 0.06 / height, size=9, weight="bold")
    axes = figure.add_axes((0.66 / width, 0.5 / height, side / width, side / height))
    handles = [Line2D([], [], linewidth=2, **styles[name]) for name in names]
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
    decoys = decoys_of(longest)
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


def _thinned(time: Column, values: Column) -> tuple[Column, Column]:
    """The lowest and highest sample of each short stretch, so that no peak is lost."""
    values = np.where(np.abs(values) < 1e100, values, np.nan)
    size = len(time) // _TIME_BINS
    if size <= 2:
        return time, values
    whole = len(time) // size * size
    bins = np.nan_to_num(values[:whole]).reshape(-1, size)
    starts = np.arange(0, whole, size)
    # The first samples are kept as they are, for a log axis of time.
    early = np.geomspace(1, len(time), 200).astype(int) - 1
    picks = [starts + bins.argmin(axis=1), starts + bins.argmax(axis=1), early]
    kept = np.unique(np.concatenate([*picks, np.arange(whole - 1, len(time))]))
    return time[kept], values[kept]
