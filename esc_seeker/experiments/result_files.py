"""The files that a campaign leaves: results, tables, figures and the report."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from esc_seeker.experiments.campaign import Campaign, Cell
from esc_seeker.report.comparison_tables import legend_of, main_table, paired_table
from esc_seeker.report.exports import plain, write_csv
from esc_seeker.report.latex import latex_table
from esc_seeker.runs.comparison import Comparison
from esc_seeker.runs.trace import Trace

if TYPE_CHECKING:
    from esc_seeker.experiments.survey import Survey

FORMAT = 1


def write_json(file: TextIO, comparison: Comparison, **more: Any) -> None:
    record = {
        "format": FORMAT,
        "runs": [plain(run) for runs in comparison.runs.values() for run in runs],
        "summary": plain(comparison.summary),
        "paired": plain(comparison.paired),
    }
    json.dump(record | more, file, indent=2, allow_nan=False)
    file.write("\n")


def write_tables(folder: Path, comparison: Comparison, *, by_heading: bool) -> None:
    with (folder / "results.json").open("w", encoding="utf-8") as file:
        write_json(file, comparison)
    write_csv(folder / "runs.csv", (run for runs in comparison.runs.values() for run in runs))
    write_csv(folder / "summary.csv", comparison.summary)
    remark = "Reach time in seconds." if by_heading else legend_of(comparison)
    table = latex_table(main_table(comparison, by_heading=by_heading), remark)
    (folder / "table.tex").write_text(table, encoding="utf-8")
    if comparison.paired:
        write_csv(folder / "paired.csv", comparison.paired)
        table = latex_table(paired_table(comparison), legend_of(comparison))
        (folder / "paired.tex").write_text(table, encoding="utf-8")


def write_pictures(
    folder: Path,
    campaign: Campaign,
    comparison: Comparison,
    traces: Mapping[Cell, Trace],
    *,
    by_heading: bool,
    notes: Sequence[str] = (),
) -> None:
    """The report needs at least one trace."""
    from esc_seeker.report import comparison_plots  # matplotlib is slow to load
    from esc_seeker.report.page import write_report
    from esc_seeker.report.plots import save_run_figures

    comparison_plots.write_figures(folder, comparison)
    if not traces:
        return
    tables = [("Reach time", main_table(comparison, by_heading=by_heading))]
    if comparison.paired and not by_heading:
        tables.append(("Differences, start by start", paired_table(comparison)))
    remarks = [campaign.description(), *notes]
    if len(traces) < (total := len(campaign.cells())):
        remarks.append(f"Paths and replays show the first {len(traces)} of {total:,} runs.")
    shown = [traces[cell] for cell in sorted(traces)]
    save_run_figures(folder, shown)
    write_report(
        folder,
        shown,
        remark=" ".join(remarks),
        tables=tables,
        legend="" if by_heading else legend_of(comparison),
        figures=comparison_plots.titled_figures(comparison),
    )


def write_survey(folder: Path, survey: "Survey") -> Path:
    """The figures and the report of recorded bags."""
    from esc_seeker.report.page import write_report
    from esc_seeker.report.plots import save_run_figures

    save_run_figures(folder, survey.traces, survey.radius)
    return write_report(
        folder,
        survey.traces,
        tables=survey.summaries(),
        notes=[*survey.accounts(), *survey.warnings()],
        radius=survey.radius,
        results=survey.results,
    )
