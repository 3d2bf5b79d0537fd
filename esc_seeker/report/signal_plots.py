"""A run's commands, its sensor and the seeker's own signals, against time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from esc_seeker.report.estimates import estimate_errors
from esc_seeker.report.plot_style import FAINT, INK, label, styled
from esc_seeker.robot.photocell import decibels
from esc_seeker.runs.trace import Column, Trace

WIDTH_INCHES = 4.8
# The axes span this much of their figure's width; the report lays a cursor over them.
TIME_AXIS_SPAN = (0.15, 0.97)
_TIME_BINS = 500
_LOG_RATIO = 30


class Panel(NamedTuple):
    title: str
    values: Column
    may_be_log: bool = False
    dashed: Column | None = None


@styled()
def commands_figure(trace: Trace, colour: str = INK) -> Figure | None:
    """None if the run has nothing to show."""
    panels = panels_of(trace)
    if not panels:
        return None
    height = 0.45 + 1.25 * len(panels)
    figure = Figure(figsize=(WIDTH_INCHES, height))
    left, right = TIME_AXIS_SPAN
    margins = {"left": left, "right": right, "bottom": 0.48 / height, "top": 1 - 0.24 / height}
    grid = {**margins, "hspace": 0.45}
    column = figure.subplots(len(panels), sharex=True, squeeze=False, gridspec_kw=grid)[:, 0]
    draw_panels(list(column), trace, panels, colour)
    return figure


def panels_of(trace: Trace) -> list[Panel]:
    errors, half_axes = estimate_errors(trace)
    panels = [
        Panel("speed (m/s)", trace.speed),
        Panel("yaw rate (rad/s)", trace.yaw_rate),
        _sensor_panel(trace),
        Panel(
            "estimate's error (m); dashed: its ellipse's long half axis", errors, True, half_axes
        ),
        *(Panel(label(name), values) for name, values in trace.logged.items()),
    ]
    return [panel for panel in panels if np.isfinite(panel.values).any()]


def draw_panels(column: Sequence[Axes], trace: Trace, panels: Sequence[Panel], colour: str) -> None:
    for axes, (title, values, may_be_log, dashed) in zip(column, panels, strict=True):
        axes.plot(*thinned(trace.time, values), color=colour, linewidth=0.7)
        if dashed is not None:
            axes.plot(*thinned(trace.time, dashed), color=FAINT, linewidth=0.7, linestyle="--")
        axes.set_title(title, loc="left", pad=3)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        if may_be_log and 0 < _LOG_RATIO * np.nanmin(values) < np.nanmax(values):
            axes.set_yscale("log")
            axes.minorticks_off()
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:.4g}"))
        axes.grid()
    column[-1].set(xlabel="time (s)", xlim=(0, float(trace.time[-1]) or 1.0))


def _sensor_panel(trace: Trace) -> Panel:
    field = trace.settings.field if trace.settings else None
    if field is None or field.kind == "light":
        return Panel("sensor (lux)", trace.signal, may_be_log=True)
    if field.kind == "sound":
        return Panel("sensor (dB)", np.array([decibels(each) for each in trace.signal.tolist()]))
    return Panel(label(f"sensor ({field.unit})" if field.unit else "sensor"), trace.signal)


def thinned(time: Column, values: Column) -> tuple[Column, Column]:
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
