"""Seekers side by side on the suite: the tables, and the files that hold them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TextIO

from esc_seeker.experiments.benchmark.suite import SEEDS, TIME_LIMIT, VERSION, SuiteRun
from esc_seeker.experiments.result_files import write_json
from esc_seeker.report.comparison_tables import legend_of, paired_table, with_interval
from esc_seeker.report.exports import plain, write_csv
from esc_seeker.report.latex import latex_table
from esc_seeker.report.tables import UNKNOWN, Table, number
from esc_seeker.runs.comparison import compare
from esc_seeker.runs.trace import Trace


class Standings:
    """Differences are taken against the first seeker."""

    def __init__(self, runs: Mapping[str, Sequence[SuiteRun]]) -> None:
        self.overall = compare(runs)
        self.by_scenario = {
            scenario: compare(
                {
                    name: [run for run in own if run.scenario == scenario]
                    for name, own in runs.items()
                }
            ).summary
            for scenario in SEEDS
        }
        self.starts = self.overall.summary[0].runs // len(SEEDS)

    def description(self) -> str:
        return (
            f"Suite {VERSION}: {self.starts} starts in each of {len(SEEDS)} scenarios, with fixed"
            f" seeds and a time limit of {TIME_LIMIT:g} s."
        )

    def tables(self) -> dict[str, tuple[str, Table]]:
        """By the name of its file, each with its title."""
        return {
            "table": ("All scenarios", self._overall_table()),
            "success": ("Success (%)", self._scenario_table("success_rate", 0, 100)),
            "floor_ratio": (
                "Median time over the floor",
                self._scenario_table("median_floor_ratio", 1),
            ),
            "paired": ("Differences, start by start", paired_table(self.overall)),
        }

    def write_json(self, file: TextIO) -> None:
        scenarios = {name: plain(each) for name, each in self.by_scenario.items()}
        write_json(file, self.overall, suite=VERSION, starts=self.starts, scenarios=scenarios)

    def save(self, folder: Path, traces: Sequence[Trace]) -> Path:
        from esc_seeker.report import comparison_plots  # matplotlib is slow to load
        from esc_seeker.report.page import write_report

        with (folder / "results.json").open("w", encoding="utf-8") as file:
            self.write_json(file)
        write_csv(folder / "runs.csv", (run for own in self.overall.runs.values() for run in own))
        legend, tables = legend_of(self.overall), self.tables()
        for name, (title, table) in tables.items():
            text = latex_table(table, f"{title}. {self.description()} {legend}")
            (folder / f"{name}.tex").write_text(text, encoding="utf-8")
        comparison_plots.write_figures(folder, self.overall)
        return write_report(
            folder,
            traces,
            title=f"{self.overall.summary[0].seeker} on suite {VERSION}",
            remark=f"{self.description()} Paths and replays show its first run in each.",
            tables=list(tables.values()),
            legend=legend,
            figures=comparison_plots.titled_figures(self.overall),
        )

    def _overall_table(self) -> Table:
        header = ["seeker", "success (%)", "median / floor", "collisions"]
        return [*header, "found (%)", "false arrivals"], [
            [
                each.seeker,
                with_interval(each.success_rate, 1, 100),
                with_interval(each.median_floor_ratio, 2),
                str(each.collisions),
                UNKNOWN if each.found is None else with_interval(each.found_rate, 1, 100),
                number(each.false_arrivals, 0),
            ]
            for each in self.overall.summary
        ]

    def _scenario_table(self, figure: str, decimals: int, scale: float = 1.0) -> Table:
        return ["seeker", *SEEDS], [
            [
                row[0].seeker,
                *(with_interval(getattr(each, figure), decimals, scale) for each in row),
            ]
            for row in zip(*self.by_scenario.values(), strict=True)
        ]
