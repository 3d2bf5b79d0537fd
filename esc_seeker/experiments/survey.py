"""Scoring many bags, of which some may be bad."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from textwrap import indent
from typing import Any

from esc_seeker.bags.recording import Account, read_recording
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import printable
from esc_seeker.report.tables import MOST_RUNS_DRAWN, Table, heading_table
from esc_seeker.runs.placement import Point, world_of
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.runs.trace import Trace

# With more than this, the headings were drawn at random, and a table by heading says nothing.
MOST_HEADINGS = 24


def _intended_heading(heading_deg: float) -> float:
    """A robot is put down by hand, so within 5° of a multiple of 15° counts as that."""
    nearest = 15.0 * round(heading_deg / 15.0)
    if abs(nearest - heading_deg) > 5.0:
        return round(heading_deg)
    return 180.0 if nearest == -180.0 else nearest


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
    _tabled: list[RunResult] = field(default_factory=list)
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
        result = score(trace, self.radius)
        self.results.append(result)
        if result.reached is not None:
            is_exact = world_of(trace) or result.heading_deg is None
            heading = (
                result.heading_deg if is_exact else _intended_heading(result.heading_deg or 0.0)
            )
            self._tabled.append(replace(result, heading_deg=heading))
        self._accounts[str(bag)] = account
        if trace.settings:
            self._scenarios.add(trace.settings.run.scenario)
        if is_kept:
            self.traces.append(trace)

    def summaries(self) -> list[tuple[str, Table]]:
        """The paper's table, for several runs whose source is known."""
        ordered = sorted(self._tabled, key=lambda result: -(result.heading_deg or 0.0))
        header, rows = heading_table(ordered)
        if len(ordered) < 2 or len(header) - 1 > MOST_HEADINGS:
            return []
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
