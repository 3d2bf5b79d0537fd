"""Results as JSON, CSV and LaTeX. A user's names stay text in each."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from esc_seeker.report.tables import Table

# A spreadsheet takes text that starts so for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LATEX = str.maketrans(
    {
        **{each: f"\\{each}" for each in "#$%&_{}"},
        # After \\ or a rule, a bare [ or * would be read as an argument.
        **{each: f"{{{each}}}" for each in "[]*`"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "°": r"$^\circ$",
    }
)


def plain(value: Any) -> Any:
    """Dataclasses and lists of them as JSON values. A number that is not finite becomes None."""
    if is_dataclass(value):
        return {key: plain(each) for key, each in vars(value).items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_csv(path: Path, records: Iterable[Any]) -> None:
    """One dataclass a row. An estimate takes three columns, and what is unknown is empty."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for index, record in enumerate(records):
            cells = _cells(plain(record))
            if index == 0:
                writer.writerow(cells)
            writer.writerow(map(_inert, cells.values()))


def latex_table(table: Table, remark: str = "") -> str:
    """A tabular for \\input, in booktabs style."""
    header, rows = table
    lines = [
        f"% Needs \\usepackage{{booktabs}}. {remark}".rstrip(),
        f"\\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
        r"\toprule",
        _latex_row(header),
        r"\midrule",
        *map(_latex_row, rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _cells(record: Mapping[str, Any]) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in record.items():
        parts = value if isinstance(value, dict) else {"value": value}
        cells |= {key if part == "value" else f"{key}_{part}": parts[part] for part in parts}
    return cells


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def _latex_row(cells: Sequence[str]) -> str:
    # TeX would join two hyphens into a dash.
    escaped = (cell.translate(_LATEX).replace("--", "{-}{-}") for cell in cells)
    return " & ".join(escaped) + r" \\"
