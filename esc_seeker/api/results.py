"""What the functions return. Each shows as a table, plots itself, and becomes a pandas frame."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from esc_seeker.errors import InputError
from esc_seeker.experiments.result_files import write_pictures, write_tables
from esc_seeker.extras import library
from esc_seeker.paths import new_output_dir
from esc_seeker.report.comparison_tables import legend_of, main_table, paired_table
from esc_seeker.report.exports import flat_record
from esc_seeker.report.tables import Table, bags_table, runs_table, text_table
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.runs.trace import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from esc_seeker.experiments.campaign import Campaign, Cell
    from esc_seeker.experiments.survey import Survey
    from esc_seeker.runs.comparison import Comparison


class _Shown(ABC):
    @abstractmethod
    def _contents(self) -> tuple[Sequence[Table], str]:
        """The tables, and a remark under them."""

    def __repr__(self) -> str:
        tables, remark = self._contents()
        return "\n\n".join(filter(None, [*map(text_table, tables), remark]))

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        tables, remark = self._contents()
        parts = [
            f"<table><thead>{row('th', header)}</thead>"
            f"<tbody>{''.join(row('td', each) for each in rows)}</tbody></table>"
            for header, rows in tables
        ]
        return f"{''.join(parts)}<p><small>{html.escape(remark)}</small></p>"


class Run(_Shown):
    """What `simulate` returns.

    Attributes
    ----------
    result : RunResult
        The run's figures, under the names of the command's JSON.
    trace : Trace
        Every sample, with the settings and the seeker's own signals.

    Examples
    --------
    >>> from esc_seeker import simulate
    >>> run = simulate("paper", "rotating", {"run.time_limit": 1})
    >>> run.result.reached, len(run.trace.time)
    (False, 51)
    """

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.result = score(trace)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each sample. A logged signal's column is logged.NAME."""
        trace = self.trace
        values = {each.name: getattr(trace, each.name) for each in fields(trace)}
        columns = {name: each for name, each in values.items() if isinstance(each, np.ndarray)}
        changes = np.searchsorted([time for time, _ in trace.states], trace.time, side="right")
        states = [trace.states[index - 1][1] for index in changes]
        logged = {f"logged.{name}": each for name, each in trace.logged.items()}
        return _frame({**columns, "distance": trace.distance(), "state": states, **logged})

    def plot(self) -> Sequence[Axes]:
        """Draw the path, the commands and the signals on a new pyplot figure. Gives its axes."""
        from esc_seeker.api.figures import plot_run

        return plot_run(self.trace)

    def save(self, folder: str | Path) -> Path:
        """Write the bag, the settings and the report into a new folder. Gives the report's path."""
        from esc_seeker.bags.writer import write_trace
        from esc_seeker.report.page import write_report
        from esc_seeker.settings.files import settings_yaml

        path = _new_folder(folder)
        text = settings_yaml(self.trace.settings_used or {})
        (path / "settings.yaml").write_text(text, encoding="utf-8")
        write_trace(path / "bag", self.trace)
        return write_report(path, [self.trace])

    def _contents(self) -> tuple[Sequence[Table], str]:
        return [runs_table([self.result])], ""


class Results(_Shown):
    """What `compare` returns. The names in each list are those of the command's JSON.

    Attributes
    ----------
    runs : list of RunResult
        Seeker by seeker, each in the order of the starts.
    summary : list of Summary
        One for each seeker.
    paired : list of Difference
        Each seeker minus each one before it.

    Examples
    --------
    >>> from esc_seeker import compare
    >>> results = compare("paper", ["rotating"], {"run.time_limit": 1}, headings=[0, 90], jobs=1)
    >>> [run.heading_deg for run in results.runs]
    [0.0, 90.0]
    """

    def __init__(
        self,
        campaign: Campaign,
        comparison: Comparison,
        traces: Mapping[Cell, Trace],
        *,
        by_heading: bool,
    ) -> None:
        self.runs = [run for runs in comparison.runs.values() for run in runs]
        self.summary = list(comparison.summary)
        self.paired = list(comparison.paired)
        self._campaign, self._comparison, self._traces = campaign, comparison, traces
        self._by_heading = by_heading

    def to_frame(self, table: str = "runs") -> Any:
        """A pandas frame of "runs", "summary" or "paired", with the columns of the CSV files."""
        if table not in ("runs", "summary", "paired"):
            raise InputError(f'table is {table!r}, but must be "runs", "summary" or "paired".')
        return _frame_of(getattr(self, table))

    def plot(self) -> Sequence[Axes]:
        """Draw success against time, and every reach time, on a new pyplot figure."""
        from esc_seeker.api.figures import plot_comparison

        return plot_comparison(self._comparison)

    def save(self, folder: str | Path) -> Path:
        """Write the tables, figures and report into a new folder. Gives the report's path."""
        path, by_heading = _new_folder(folder), self._by_heading
        write_tables(path, self._comparison, by_heading=by_heading)
        write_pictures(path, self._campaign, self._comparison, self._traces, by_heading=by_heading)
        return path / "report.html"

    def _contents(self) -> tuple[Sequence[Table], str]:
        comparison, description = self._comparison, self._campaign.description()
        tables = [main_table(comparison, by_heading=self._by_heading)]
        if self._by_heading:
            return tables, description
        tables += [paired_table(comparison)] if self.paired else []
        return tables, f"{description} {legend_of(comparison)}"


class Analysis(_Shown):
    """What `analyze` returns.

    Attributes
    ----------
    runs : list of RunResult
        One for each bag that could be read.
    traces : list of Trace
        Of the first 25.

    Examples
    --------
    >>> import tempfile
    >>> from esc_seeker import analyze, simulate
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = simulate("paper", "rotating", {"run.time_limit": 1}).save(folder)
    ...     analyze(folder, source=(0, 0.2)).runs[0].reached
    True
    """

    def __init__(self, survey: Survey) -> None:
        self.runs: list[RunResult] = survey.results
        self.traces: list[Trace] = survey.traces
        self._survey = survey

    def to_frame(self) -> Any:
        """A pandas frame with a row for each bag."""
        return _frame_of(self.runs)

    def plot(self) -> Sequence[Axes]:
        """Draw the paths on the first run's floor, and the distances, on a new pyplot figure."""
        from esc_seeker.api.figures import plot_runs

        return plot_runs(self.traces, self._survey.radius)

    def save(self, folder: str | Path) -> Path:
        """Write the figures and the report into a new folder. Gives the report's path."""
        from esc_seeker.experiments.result_files import write_survey

        return write_survey(_new_folder(folder), self._survey)

    def _contents(self) -> tuple[Sequence[Table], str]:
        tables = [bags_table(self.runs), *(table for _, table in self._survey.summaries())]
        return tables, "\n".join(self._survey.accounts())


def _new_folder(folder: str | Path) -> Path:
    return new_output_dir(Path(folder).expanduser())


def _frame_of(records: Iterable[Any]) -> Any:
    return _frame([flat_record(record) for record in records])


def _frame(data: Any) -> Any:
    return library("pandas", "to_frame", "Run: pip install pandas").DataFrame(data)
