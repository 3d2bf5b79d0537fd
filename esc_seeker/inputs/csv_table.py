"""Tables of numbers, as spreadsheets and loggers save them.

Only the columns that are asked for must hold numbers. What is ambiguous is refused, by its line.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_numbers import COMMA, POINT, looks_numeric, number_in, proven_marks
from esc_seeker.inputs.csv_rows import Row, split_rows
from esc_seeker.inputs.text import read_text, shown

MAX_BYTES = 16 * 1024 * 1024
_WORKBOOKS = (".xlsx", ".xls", ".ods", ".numbers")
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[cm]?m|(milli|centi)?met(er|re)s?|in|inch(es)?|ft|[mμnu]?s|sec(ond)?s?|°|\ufffd"
    r"|deg(ree)?s?|rad(ian)?s?|[km]? ?(ω|ohms?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Quantity:
    """What a column may be called, and the factor of each of its units, all in lower case.

    The first name is the one in messages. The first unit holds where the heading gives none.
    """

    names: tuple[str, ...]
    units: Mapping[str, float]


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
        units = {index: _unit_in(text, quantity) for index, text in enumerate(self.headings)}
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
        example = f"'{quantity.names[0]} ({next(iter(quantity.units))})'"
        if column is None:
            found = shown([each for each in self.headings if each], 200)
            found = f"Its headings are {found}" if any(self.headings) else "It has no headings"
            raise InputError(
                f"{self.name}: has no column of {quantity.names[0]}. {found}. Head one {example}."
            )
        heading = self.headings[column]
        factor = quantity.units.get(_unit_in(heading, quantity) or "")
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


def read_table(path: Path) -> Table:
    """The rows of data in a file, and the headings above them. Titles and comments are skipped."""
    name = str(path)
    if path.suffix.lower() in _WORKBOOKS:
        raise InputError(f"{name}: is a workbook. Save its sheet as CSV.")
    rows, separator = split_rows(read_text(path, MAX_BYTES), name)
    numeric = (i for i, row in enumerate(rows) if not row.is_comment and row.count_numbers() >= 2)
    first = next(numeric, None)
    if first is None:
        raise InputError(f"{name}: has no row with two or more numbers. Is it the right file?")
    headings, start = _headings(rows[:first], rows[first])
    data = [row for row in rows[start:] if not row.is_comment]
    headings = headings or [""] * len(rows[first].cells)
    _check_shape(data, headings, name)
    return Table(name, tuple(headings), data, separator)


def _headings(above: Sequence[Row], first: Row) -> tuple[list[str], int]:
    """The last row of words above the data, joined to any row of units, and where data starts."""
    wordy = [i for i, row in enumerate(above) if not row.count_numbers() and any(row.cells[1:])]
    wordy = [i for i in wordy if not above[i].is_comment] or [
        i for i in wordy if len(above[i].cells) == len(first.cells)
    ]
    if not wordy:
        # A row as wide as the data is data with a fault, which must not pass for a title.
        faulty = (i for i, row in enumerate(above) if row.count_numbers() and any(row.cells[1:]))
        return [], next(faulty, len(above))
    last = above[wordy[-1]].cells
    if len(wordy) > 1 and _is_row_of_units(last):
        last = [
            _with_unit(*pair) for pair in zip_longest(above[wordy[-2]].cells, last, fillvalue="")
        ]
    return last, wordy[-1] + 1


def _is_row_of_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled) or not filled


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-")
    return name if not unit or name.endswith((f"({unit})", f"[{unit}]")) else f"{name} ({unit})"


def _check_shape(data: Sequence[Row], headings: Sequence[str], name: str) -> None:
    named = max((index + 1 for index, text in enumerate(headings) if text), default=len(headings))
    for line, cells, _ in data:
        if any(cells[len(headings) :]) or any(map(looks_numeric, cells[named:])):
            raise InputError(
                f"{name}, line {line}: has more cells than the {named} columns. If a number has a"
                " comma in it, separate the cells with semicolons; otherwise head every column."
            )
        if _SUMMARY.fullmatch(next(filter(None, cells))):
            raise InputError(f"{name}, line {line}: is a summary, not a reading. Delete the row.")


def _unit_in(heading: str, quantity: Quantity) -> str | None:
    """None if the heading is not the quantity's. "Lamp distance [cm]" and "d_cm" both give cm."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|M$)", " ", heading).lower()
    name, *bracketed = re.split(r"[(\[]", spaced, maxsplit=1)
    words = re.findall(r"[^\s_/,:.-]+", name)
    # A single letter is a name only at the start: "t_s" is a time, "lamp d" is no distance.
    known = [i for i, word in enumerate(words) if word in quantity.names and (word[1:] or not i)]
    if not known:
        return None
    after = words[known[0] + 1 :]
    after = after[1:] if after[:1] == ["in"] and after[1:] else after
    before = [word for word in words[: known[0]] if word in quantity.units]
    unit = re.sub(r"[\s)\]]", "", "".join(bracketed or after or before))
    return unit or next(iter(quantity.units))
