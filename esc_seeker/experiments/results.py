"""Taking a campaign to its end."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from esc_seeker.experiments.campaign import Campaign, CampaignRun, Cell, run_cells
from esc_seeker.experiments.journal import Journal
from esc_seeker.experiments.result_files import write_json as write_json
from esc_seeker.experiments.result_files import write_pictures, write_tables
from esc_seeker.experiments.workers import Workers
from esc_seeker.report.comparison_tables import main_table as main_table
from esc_seeker.report.tables import MOST_RUNS_DRAWN
from esc_seeker.runs.comparison import Comparison, compare
from esc_seeker.runs.trace import Trace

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
    reported = []
    if journal and not (journal.folder / REPORT).exists():
        # Today's law cannot repeat the runs of an earlier one.
        cells = reported_cells(campaign)
        reported = [cell for cell in cells if campaign.names[cell[0]] not in journal.revised]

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
    comparison = comparison_of(campaign, runs)
    if journal:
        with journal.staging() as folder:
            write_tables(folder, comparison, by_heading=by_heading)
            write_pictures(
                folder, campaign, comparison, traces, by_heading=by_heading, notes=journal.notes()
            )
    return comparison


def comparison_of(campaign: Campaign, runs: Mapping[Cell, CampaignRun]) -> Comparison:
    starts = range(len(campaign.starts))
    return compare(
        {name: [runs[row, start] for start in starts] for row, name in enumerate(campaign.names)}
    )


def reported_cells(campaign: Campaign) -> list[Cell]:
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
