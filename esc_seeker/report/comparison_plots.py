"""The figures of a comparison, sized for a paper's page."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from esc_seeker.report.plot_style import label, line_style, save_figure, styled
from esc_seeker.runs.comparison import Comparison, censored_time

WIDTH_INCHES = 7.0
# A log axis cannot show a run that started within reach.
LEAST_TIME = 0.1


@styled()
def write_figures(folder: Path, comparison: Comparison) -> None:
    save_figure(success_figure(comparison), folder, "success")
    save_figure(reach_times_figure(comparison), folder, "reach_times")


def titled_figures(comparison: Comparison) -> list[tuple[str, Figure]]:
    return [
        ("Runs that have reached, by time", success_figure(comparison)),
        ("Every reach time", reach_times_figure(comparison)),
    ]


@styled()
def success_figure(comparison: Comparison) -> Figure:
    figure = Figure(figsize=(WIDTH_INCHES, 3.2))
    draw_success(figure.subplots(), comparison)
    return figure


@styled()
def reach_times_figure(comparison: Comparison) -> Figure:
    figure = Figure(figsize=(WIDTH_INCHES, 0.8 + 0.36 * len(comparison.summary)))
    draw_reach_times(figure.subplots(), comparison)
    return figure


def draw_success(axes: Axes, comparison: Comparison) -> None:
    first, last = _time_span(comparison)
    lines = []
    for index, runs in enumerate(comparison.runs.values()):
        times = sorted(filter(math.isfinite, map(censored_time, runs)))
        share = 100 * np.r_[0 : len(times) + 1, len(times)] / len(runs)
        edges = np.maximum([first, *times, last], first)
        lines += axes.step(edges, share, where="post", **line_style(index))
    axes.set(xlabel="time (s)", ylabel="runs that have reached (%)", ylim=(-2, 102))
    _log_time_axis(axes, first, last)
    labels = [label(name) for name in comparison.runs]
    axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5))


def draw_reach_times(axes: Axes, comparison: Comparison) -> None:
    count = len(comparison.summary)
    first, last = _time_span(comparison)
    halo = [withStroke(linewidth=3, foreground="white")]
    for row, summary in enumerate(comparison.summary):
        times = np.array([censored_time(run) for run in comparison.runs[summary.seeker]])
        shown = np.isfinite(times)
        # A start has the same height within each row.
        heights = row + 0.6 * ((np.arange(len(times)) + 0.5) / len(times) - 0.5)
        axes.plot(
            np.maximum(times[shown], first),
            heights[shown],
            ".",
            color=line_style(row)["color"],
            markersize=6 if len(times) <= 50 else 2,
            rasterized=len(times) > 2000,
        )
        median = summary.median_time
        if math.isfinite(median.value):
            ends = np.clip([median.low, median.high], first, last)
            axes.plot(ends, [row, row], "k-", lw=1, path_effects=halo)
            axes.plot(max(median.value, first), row, "k|", markersize=14, path_effects=halo)
        tally = f"{summary.successes} of {summary.runs}"
        axes.text(1.01, row, tally, transform=axes.get_yaxis_transform(), va="center")
    axes.set_yticks(range(count))
    axes.set_yticklabels([label(name) for name in comparison.runs])
    axes.set(
        xlabel="reach time (s), with the median and its 95% interval", ylim=(count - 0.5, -0.5)
    )
    _log_time_axis(axes, first, last)


def _time_span(comparison: Comparison) -> tuple[float, float]:
    runs = [run for own in comparison.runs.values() for run in own]
    last = max(1.0, *(run.duration for run in runs))
    first = min(last / 4, *map(censored_time, runs))
    return max(first * 0.8, LEAST_TIME), last * 1.1


def _log_time_axis(axes: Axes, first: float, last: float) -> None:
    axes.set(xscale="log", xlim=(first, last))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
