"""Scoring many bags, of which some may be bad."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from textwrap import indent
from typing import Any

from esc_seeker.analysis.bags import Account, read_recording
from esc_seeker.analysis.bags.placement import Point
from esc_seeker.analysis.bags.storage import printable
from esc_seeker.analysis.metrics import RunResult, score
from esc_seeker.analysis.tables import MOST_RUNS_DRAWN, Table, heading_table
from esc_seeker.errors import InputError
from esc_seeker.trace import Trace


@dataclass(frozen=True)
class Skipped:
    bag: str
    error: str


@dataclass
class Survey:
    source: Point | None = None
    topic: str | None = None
    frame: str = "bag"
    radius: float | None = None
    keeps_traces: bool = False  # as many as a report draws
    results: list[RunResult] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    _accounts: dict[str, Account] = field(default_factory=dict)
    _scenarios: set[str] = field(default_factory=set)

    def add(self, bag: Path) -> None:
        is_kept = self.keeps_traces and len(self.traces) < MOST_RUNS_DRAWN
        try:
            trace, account = read_recording(
                bag, source=self.source, topic=self.topic, frame=self.frame, signals=is_kept
            )
        except InputError as error:
            self.skipped.append(Skipped(str(bag), str(error)))
            return
        self.results.append(score(trace, self.radius))
        self._accounts[str(bag)] = account
        if trace.settings:
            self._scenarios.add(trace.settings.run.scenario)
        if is_kept:
            self.traces.append(trace)

    def summaries(self) -> list[tuple[str, Table]]:
        """The paper's table, for several runs whose source is known."""
        if sum(result.reached is not None for result in self.results) < 2:
            return []
        # Headings on a real floor differ by fractions of a degree, and come in any order.
        ordered = sorted(self.results, key=lambda result: -(result.heading_deg or 0.0))
        header, rows = heading_table(ordered)
        return [("By seeker and heading", (header, sorted(rows)))]

    def accounts(self) -> list[str]:
        """How the bags were read. Those read alike share a line."""
        alike: dict[str, list[str]] = {}
        for bag, account in self._accounts.items():
            alike.setdefault(account.sentences(), []).append(printable(bag))
        if len(alike) == 1:
            return list(alike)
        return [f"{', '.join(bags)}:\n{indent(text, '  ')}" for text, bags in alike.items()]

    def warnings(self) -> list[str]:
        lines = [
            f"Warning: {printable(bag)}: {warning}"
            for bag, account in self._accounts.items()
            for warning in account.warnings
        ]
        if len(self._scenarios) > 1 and self.summaries():
            names = ", ".join(sorted(self._scenarios))
            lines.append(f"Warning: the table by seeker and heading mixes the scenarios {names}.")
        return lines + [f"Skipped {each.error}" for each in self.skipped]

    def as_json(self) -> dict[str, Any]:
        return {
            "bags": [{"bag": bag, **asdict(account)} for bag, account in self._accounts.items()],
            "skipped": [asdict(each) for each in self.skipped],
        }
