"""Taking a campaign to its end, and the files that it leaves."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TextIO

from esc_seeker.experiments.campaign import Campaign, CampaignRun, Cell, run_cells
from esc_seeker.experiments.journal import Journal
from esc_seeker.experiments.workers import Workers
from esc_seeker.report.comparison_tables import LEGEND, paired_table, summary_table
from esc_seeker.report.exports import latex_table, plain, write_csv
from esc_seeker.report.tables import MOST_RUNS_DRAWN, Table, heading_table
from esc_seeker.runs.comparison import Comparison, compare
from esc_seeker.runs.trace import Trace

FORMAT = 1
REPORT = "report.html"
MAX_REPORTED_STARTS = 5


def complete(
    campaign: Campaign,
    workers: Workers,
    journal: Journal | None,
    on_run: Callable[[], Any],
    *,
    by_heading: bool = False,
) -> Comparison:
    """Make the runs that the journal lacks, and write the results beside it."""
    runs = dict(journal.runs) if journal else {}
    reported = _reported(campaign) if journal and not (journal.folder / REPORT).exists() else []

    def keep(cell: Cell, run: CampaignRun) -> None:
        if cell in runs:
            return
        if journal:
            journal.add(cell, run)
        runs[cell] = run
        on_run()

    # A resumed campaign repeats the few runs that its report shows, unless they left bags.
    traces = _recorded({cell: runs[cell] for cell in reported if cell in runs})
    traced = [cell for cell in reported if cell not in traces]
    cells = [cell for cell in campaign.cells() if cell not in runs or cell in traced]
    bag_of = journal.new_bag if journal else None
    traces |= run_cells(campaign, cells, workers, keep, traced=traced, bag_of=bag_of)
    starts = range(len(campaign.starts))
    comparison = compare(
        {name: [runs[row, start] for start in starts] for row, name in enumerate(campaign.names)}
    )
    if journal:
        with journal.staging() as folder:
            _write_tables(folder, comparison, by_heading=by_heading)
            _write_pictures(folder, comparison, traces, by_heading=by_heading)
    return comparison


def main_table(comparison: Comparison, *, by_heading: bool) -> Table:
    if by_heading:
        return heading_table(run for runs in comparison.runs.values() for run in runs)
    return summary_table(comparison)


def write_json(file: TextIO, comparison: Comparison, **more: Any) -> None:
    record = {
        "format": FORMAT,
        "runs": [plain(run) for runs in comparison.runs.values() for run in runs],
        "summary": plain(comparison.summary),
        "paired": plain(comparison.paired),
    }
    json.dump(record | more, file, indent=2, allow_nan=False)
    file.write("\n")


def _reported(campaign: Campaign) -> list[Cell]:
    """Every seeker from the first starts, which are not picked for how they went."""
    seekers = len(campaign.seekers)
    starts = min(max(MOST_RUNS_DRAWN // seekers, 1), MAX_REPORTED_STARTS)
    return campaign.cells()[: min(seekers * starts, MOST_RUNS_DRAWN)]


def _recorded(runs: Mapping[Cell, CampaignRun]) -> dict[Cell, Trace]:
    bags = {cell: Path(run.bag) for cell, run in runs.items() if run.bag and Path(run.bag).exists()}
    if not bags:
        return {}
    from esc_seeker.bags import read_trace

    return {cell: read_trace(bag) for cell, bag in bags.items()}


def _write_tables(folder: Path, comparison: Comparison, *, by_heading: bool) -> None:
    with (folder / "results.json").open("w", encoding="utf-8") as file:
        write_json(file, comparison)
    write_csv(folder / "runs.csv", (run for runs in comparison.runs.values() for run in runs))
    write_csv(folder / "summary.csv", comparison.summary)
    remark = "Reach time in seconds." if by_heading else LEGEND
    table = latex_table(main_table(comparison, by_heading=by_heading), remark)
    (folder / "table.tex").write_text(table, encoding="utf-8")
    if comparison.paired:
        write_csv(folder / "paired.csv", comparison.paired)
        table = latex_table(paired_table(comparison), LEGEND)
        (folder / "paired.tex").write_text(table, encoding="utf-8")


def _write_pictures(
    folder: Path, comparison: Comparison, traces: Mapping[Cell, Trace], *, by_heading: bool
) -> None:
    from esc_seeker.report.comparison_plots import write_figures  # matplotlib is slow to load

    write_figures(folder, comparison)
    if traces:
        from esc_seeker.report.page import write_report
        from esc_seeker.report.plots import save_run_figures

        tables = [("Reach time", main_table(comparison, by_heading=by_heading))]
        if comparison.paired and not by_heading:
            tables.append(("Differences, start by start", paired_table(comparison)))
        total = sum(summary.runs for summary in comparison.summary)
        remarks = [] if by_heading else [LEGEND]
        if len(traces) < total:
            remarks.append(f"The plots show the first {len(traces)} of {total:,} runs.")
        shown = [traces[cell] for cell in sorted(traces)]
        save_run_figures(folder, shown)
        write_report(folder, shown, tables=tables, remark=" ".join(remarks))
