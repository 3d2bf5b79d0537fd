"""Results as JSON and CSV. A user's names stay text in each."""

import csv
import math
from collections.abc import Iterable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from esc_seeker.report.latex import latex_table as latex_table

# A spreadsheet takes text that starts so for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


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
            cells = flat_record(record)
            if index == 0:
                writer.writerow(cells)
            writer.writerow(map(_inert, cells.values()))


def flat_record(record: Any) -> dict[str, Any]:
    """A dataclass as the cells of one row."""
    cells: dict[str, Any] = {}
    for key, value in plain(record).items():
        parts = value if isinstance(value, dict) else {"value": value}
        cells |= {key if part == "value" else f"{key}_{part}": parts[part] for part in parts}
    return cells


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
