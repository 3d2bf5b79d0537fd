"""One HTML file that needs no network: tables, figures, the replay and the settings."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from esc_seeker import __version__
from esc_seeker.errors import InputError, RunError
from esc_seeker.report import plots
from esc_seeker.report.estimates import has_estimates
from esc_seeker.report.plot_style import figure_bytes, state_colour
from esc_seeker.report.replay import data_url, run_data, scene_data
from esc_seeker.report.scene import scenes_of
from esc_seeker.report.signal_plots import TIME_AXIS_SPAN, commands_figure
from esc_seeker.report.tables import MOST_RUNS_DRAWN, Table, bags_table, number, runs_table
from esc_seeker.runs.placement import world_of
from esc_seeker.runs.scores import RunResult, reach_radius, score
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.files import settings_yaml

__all__ = ["write_report"]

FILE_NAME = "report.html"
_TEMPLATES = Path(__file__).parent / "templates"


def write_report(
    folder: Path,
    traces: Sequence[Trace],
    *,
    title: str = "",
    remark: str = "",
    tables: Sequence[tuple[str, Table]] = (),
    notes: Sequence[str] = (),
    radius: float | None = None,
    results: Sequence[RunResult] = (),
    figures: Sequence[tuple[str, Figure]] = (),
    legend: str = "",
) -> Path:
    """Write report.html into a folder that exists, and return its path.

    `tables`, their `legend` and titled `figures` stand before the table of runs, and `notes` after
    it. The first MOST_RUNS_DRAWN traces are drawn. `results`, if given, fill the table of runs, by
    bag: the traces', then any others.
    """
    if not traces:
        raise InputError("A report needs at least one run.")
    listed = bags_table(results) if results else None
    results = results or [score(trace, radius) for trace in traces]
    traces = traces[:MOST_RUNS_DRAWN]
    page = (
        _environment()
        .get_template(FILE_NAME)
        .render(
            title=title or _title(traces),
            remark=remark,
            tables=tables,
            legend=legend,
            figures=[(name, _picture(figure, bbox_inches="tight")) for name, figure in figures],
            notes=notes,
            version=__version__,
            runs_table=listed or runs_table(results),
            **_pictures(traces, results, radius),
        )
    )
    path = folder / FILE_NAME
    try:
        with path.open("x", encoding="utf-8", errors="replace") as file:
            file.write(page)
    except FileExistsError:
        raise InputError(f"{path} already exists and is never overwritten.") from None
    except OSError as error:
        raise RunError(f"{path} cannot be written ({error.strerror}).") from None
    return path


def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _pictures(
    traces: Sequence[Trace], results: Sequence[RunResult], asked_radius: float | None
) -> dict[str, Any]:
    radius = reach_radius(traces[0], asked_radius)
    styles = plots.styles_of(traces)
    scenes = list(scenes_of(traces, radius))
    has_source = any(trace.sources for trace in traces)
    runs = [
        _run(index, trace, results[index], styles[plots.name_of(trace)])
        for index, trace in enumerate(traces)
    ]
    replays = [
        {
            **run_data(trace),
            "scene": next(index for index, each in enumerate(scenes) if trace in each.traces),
            "colour": run["colour"],
            "decoys": trace.decoys,
            "radius": reach_radius(trace, asked_radius),
        }
        for trace, run in zip(traces, runs, strict=True)
    ]
    colours = {"tall": plots.TALL_COLOUR, "low": plots.LOW_COLOUR, "source": plots.SOURCE_COLOUR}
    states = sorted({state for each in replays for _, state in each["states"]})
    return {
        "radius": f"{radius:g}",
        "has_decoys": any(trace.decoys for trace in traces),
        "has_estimates": any(map(has_estimates, traces)),
        "paths": [_picture(plots.paths_figure(scene, radius, styles)) for scene in scenes],
        "has_field": any(scene.field is not None for scene in scenes),
        "has_obstacles": any(scene.outlines for scene in scenes),
        "distance": _picture(plots.distance_figure(traces, radius, styles) if has_source else None),
        "runs": runs,
        "replay": {
            "runs": replays,
            "scenes": [scene_data(scene) for scene in scenes],
            "colours": colours,
            "stateColours": [(state, state_colour(state)) for state in states],
            "timeAxis": TIME_AXIS_SPAN,
        },
    }


def _run(index: int, trace: Trace, result: RunResult, style: Mapping[str, Any]) -> dict[str, Any]:
    parts = [plots.name_of(trace)]
    if result.heading_deg is not None:
        parts.append(f"{number(result.heading_deg, 0)}°")
    if result.collided:
        parts.append("collided")
    elif result.reached is not None:
        parts.append(f"{number(result.reach_time, 1)} s" if result.reached else "not reached")
    return {
        "label": f"{index + 1}. {', '.join(parts)}",
        "colour": style["color"],
        "commands": _picture(commands_figure(trace, style["color"])),
        "panels": ["commands", "sensor", *trace.logged],
        "settings": settings_yaml(trace.settings_used) if trace.settings_used else "",
    }


def _picture(figure: Figure | None, **options: Any) -> str | None:
    """As an image, an SVG can neither run a script nor clash with another's names."""
    if figure is None:
        return None
    return data_url("image/svg+xml", figure_bytes(figure, "svg", **options))


def _title(traces: Sequence[Trace]) -> str:
    names = list(plots.styles_of(traces))
    scenarios = {trace.settings.run.scenario if trace.settings else "" for trace in traces}
    noun = "seekers" if all(trace.settings for trace in traces) else "runs"
    who = " and ".join(names) if len(names) <= 2 else f"{len(names)} {noun}"
    scenario = scenarios.pop() if len(scenarios) == 1 else ""
    if scenario == "robot":
        return f"{who} on the {'virtual ' if any(map(world_of, traces)) else ''}robot"
    return f"{who} in {scenario}" if scenario else who
