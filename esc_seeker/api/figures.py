"""The report's plots on pyplot's figures, which a notebook shows and `pyplot.show` opens."""

from collections.abc import Sequence

from matplotlib import pyplot
from matplotlib.axes import Axes

from esc_seeker.report import plots
from esc_seeker.report.comparison_plots import draw_reach_times, draw_success
from esc_seeker.report.plot_style import label, styled
from esc_seeker.report.scene import scenes_of
from esc_seeker.report.signal_plots import draw_panels, panels_of
from esc_seeker.runs.comparison import Comparison
from esc_seeker.runs.scores import reach_radius
from esc_seeker.runs.trace import Trace


def plot_run(trace: Trace) -> Sequence[Axes]:
    radius, styles = reach_radius(trace), plots.styles_of([trace])
    panels = panels_of(trace)
    figure = pyplot.figure(figsize=(10, max(4.6, 1.1 * len(panels))), constrained_layout=True)
    with styled():
        grid = figure.add_gridspec(len(panels), 2)
        floor = figure.add_subplot(grid[:, 0])
        scene = next(scenes_of([trace], radius))
        plots.draw_paths(floor, scene, radius, styles)
        floor.set_title(f"{label(plots.name_of(trace))} in {plots.paths_title(scene)}")
        column = grid[:, 1].subgridspec(len(panels), 1).subplots(sharex=True, squeeze=False)[:, 0]
        draw_panels(list(column), trace, panels, styles[plots.name_of(trace)]["color"])
    return [floor, *column]


def plot_runs(traces: Sequence[Trace], asked_radius: float | None) -> Sequence[Axes]:
    radius, styles = reach_radius(traces[0], asked_radius), plots.styles_of(traces)
    has_source = any(trace.sources for trace in traces)
    figure = pyplot.figure(figsize=(5 + 5 * has_source, 4.6), constrained_layout=True)
    with styled():
        row = figure.subplots(1, 1 + has_source, squeeze=False)[0]
        scene = next(scenes_of(traces, radius))
        plots.draw_paths(row[0], scene, radius, styles)
        row[0].set_title(plots.paths_title(scene))
        if has_source:
            plots.draw_distances(row[1], traces, radius, styles)
        row[-1].legend(*plots.legend_entries(traces, styles))
    return list(row)


def plot_comparison(comparison: Comparison) -> Sequence[Axes]:
    heights = [3.0, 0.7 + 0.36 * len(comparison.summary)]
    figure = pyplot.figure(figsize=(9, sum(heights) + 0.5), constrained_layout=True)
    with styled():
        success, times = figure.subplots(2, gridspec_kw={"height_ratios": heights})
        draw_success(success, comparison)
        draw_reach_times(times, comparison)
    return [success, times]
