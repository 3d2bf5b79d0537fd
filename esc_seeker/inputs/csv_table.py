"""Tables of numbers, as spreadsheets and loggers save them.

Only the columns that are asked for must hold numbers. What is ambiguous is refused, by its line.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_grid import unfolded_grid
from esc_seeker.inputs.csv_headings import find_headings
from esc_seeker.inputs.csv_numbers import COMMA, POINT, looks_numeric, number_in, proven_marks
from esc_seeker.inputs.csv_rows import Row, split_rows
from esc_seeker.inputs.quantities import Quantity
from esc_seeker.inputs.text import read_text, shown

__all__ = ["Quantity", "Table", "read_table"]

MAX_BYTES = 16 * 1024 * 1024
_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    name: str
    headings: tuple[str, ...]  # one for each column; all empty if the file has none
    rows: Sequence[Row]
    separator: str

    def where(self, row: int) -> str:
        """The file and line of a row, to begin a message."""
        return f"{self.name}, line {self.rows[row].line}"

    def filled_columns(self) -> list[int]:
        """The columns with at least one number."""
        columns = range(len(self.headings))
        return [each for each in columns if any(map(looks_numeric, self._cells(each)))]

    def find(self, quantity: Quantity) -> int | None:
        """The column whose heading names the quantity, if there is one."""
        units = {index: quantity.unit_in(text) for index, text in enumerate(self.headings)}
        named = [index for index, unit in units.items() if unit is not None]
        named = [index for index in named if units[index] in quantity.units] or named
        if len(named) > 1:
            first, second = (shown(self.headings[index]) for index in named[:2])
            raise InputError(
                f"{self.name}: both {first} and {second} could be the {quantity.names[0]}."
                " Rename one."
            )
        return named[0] if named else None

    def measure(self, quantity: Quantity) -> NDArray[np.float64]:
        """The quantity's column, times the factor of the unit in its heading."""
        column = self.find(quantity)
        example = quantity.example
        if column is None:
            found = shown([each for each in self.headings if each], 200)
            found = f"Its headings are {found}" if any(self.headings) else "It has no headings"
            raise InputError(
                f"{self.name}: has no column of {quantity.names[0]}. {found}. Head one {example}."
            )
        heading = self.headings[column]
        factor = quantity.units.get(quantity.unit_in(heading) or "")
        if factor is None:
            lost = " A letter was lost in saving." if re.search("[?\ufffd]", heading) else ""
            raise InputError(
                f"{self.name}: the heading {shown(heading)} has no unit that is known here.{lost}"
                f" Write it as {example}, with one of:"
                f" {', '.join(each for each in quantity.units if each.isascii())}."
            )
        with np.errstate(over="ignore"):
            return self.numbers(column) * factor

    def numbers(self, column: int) -> NDArray[np.float64]:
        """The column as it is written. Every cell must hold a finite number."""
        cells = self._cells(column)
        own = proven_marks(cells)
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            values[row] = self._value(cell, own, row, column)
        return values

    def _cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    @cached_property
    def _marks(self) -> set[str]:
        proven = proven_marks(cell for row in self.rows for cell in row.cells)
        return proven or ({POINT} if self.separator in ", " else set())

    def _value(self, cell: str, own_marks: set[str], row: int, column: int) -> float:
        by_point, by_comma = number_in(cell, POINT), number_in(cell, COMMA)
        value = by_comma if by_point is None else by_point
        if value is None or not math.isfinite(value):
            problem = f"is {shown(cell)}, not a plain number" if cell else "is empty"
            raise InputError(
                f"{self.where(row)}: {self._label(column)} {problem}. Write a number alone, with"
                " any unit in the heading, or delete the row."
            )
        if by_comma is None or by_comma == value:
            return value
        # 1,234 or 1.234. Other columns may show that the mark is decimal, but only the cell's own
        # can show that it groups thousands: columns are often pasted from different sources.
        mark = COMMA if COMMA in cell else POINT
        if len(own_marks) == 1:
            return by_comma if COMMA in own_marks else value
        if not own_marks and self._marks == {mark}:
            return by_comma if mark == COMMA else value
        raise InputError(
            f"{self.where(row)}: {self._label(column)} is {shown(cell)}, which could be"
            f" {min(value, by_comma, key=abs):g} or {max(value, by_comma, key=abs):g}. Save the"
            " column with no thousands separator, and with two or four decimals."
        )

    def _label(self, column: int) -> str:
        return shown(self.headings[column]) if self.headings[column] else f"column {column + 1}"


def read_table(path: Path, *wanted: Quantity) -> Table:
    """The rows of data in a file, and the headings above them. A preamble and comments are skipped.

    The quantities that are `wanted` tell the headings from the preamble. With three, the file may
    also be a grid of the third against the first two.
    """
    name = str(path)
    if path.suffix.lower() in _WORKBOOKS:
        raise InputError(f"{name}: is a workbook. Save its sheet as CSV.")
    rows, separator = split_rows(read_text(path, MAX_BYTES), name)
    if not any(row.is_data() for row in rows):
        for row in rows:
            row.check(name)
        raise InputError(f"{name}: has no row with two or more numbers. Is it the right file?")
    found = find_headings(rows, separator, wanted)
    may_be_grid = len(wanted) == 3 and found.count_named(wanted) < 3
    headings, data = (may_be_grid and unfolded_grid(rows, wanted, name)) or (
        found.cells,
        [row for row in rows[found.start :] if not row.is_comment],
    )
    if not data:
        raise InputError(f"{name}: has no readings under its headings. Is it the right file?")
    headings = headings or [""] * len(next(row for row in data if row.is_data()).cells)
    _check_shape(data, headings, name)
    return Table(name, tuple(headings), data, separator)


def _check_shape(data: Sequence[Row], headings: Sequence[str], name: str) -> None:
    named = max((index + 1 for index, text in enumerate(headings) if text), default=len(headings))
    for row in data:
        row.check(name)
        line, cells = row.line, row.cells
        if any(cells[len(headings) :]) or any(map(looks_numeric, cells[named:])):
            raise InputError(
                f"{name}, line {line}: has more cells than the {named} columns. If a number has a"
                " comma in it, separate the cells with semicolons; otherwise head every column."
            )
        if _SUMMARY.fullmatch(next(filter(None, cells))):
            raise InputError(f"{name}, line {line}: is a summary, not a reading. Delete the row.")
