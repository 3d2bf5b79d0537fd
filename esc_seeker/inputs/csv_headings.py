"""Where a table begins, below a preamble that may hold anything, lists of numbers included."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from esc_seeker.inputs.csv_numbers import is_number, looks_numeric
from esc_seeker.inputs.csv_rows import Row
from esc_seeker.inputs.quantities import UNIT, Quantity

MAX_PREAMBLE_ROWS = 1000


class Headings(NamedTuple):
    cells: list[str]  # empty if the table has none
    start: int  # the index of the first row of data
    is_comment: bool = False

    def count_named(self, wanted: Sequence[Quantity]) -> int:
        """How many of the quantities have a column."""
        return sum(any(each.unit_in(cell) for cell in self.cells) for each in wanted)


def find_headings(rows: Sequence[Row], separator: str, wanted: Sequence[Quantity]) -> Headings:
    """Of the rows of words that stand above numbers, the one that names the most that is wanted.

    A tie goes to the first, so that words among the data are refused and hide nothing above them.
    """
    width = next(row.width() for row in reversed(rows) if row.is_data())
    first = next(index for index, row in enumerate(rows) if row.is_data())
    candidates = [
        each
        for each in _candidates(rows[:MAX_PREAMBLE_ROWS], separator)
        if not each.is_comment or each.start <= first or each.count_named(wanted)
    ]

    def merit(each: Headings) -> tuple[int, bool, bool]:
        return each.count_named(wanted), not each.is_comment, Row(0, each.cells).width() == width

    if candidates:
        return max(candidates, key=merit)
    starts = (index for index, row in enumerate(rows) if _could_be_data(row, width))
    return Headings([], next(starts, first))


def _candidates(rows: Sequence[Row], separator: str) -> Iterator[Headings]:
    """Above each block of numbers, the last row of words, and the last comment that is as wide."""
    gap_start = 0
    for index, first in enumerate(rows):
        if not first.is_data():
            continue
        gap = {i: _unquoted(rows[i], separator, first.width()) for i in range(gap_start, index)}
        gap_start = index + 1
        wordy = [i for i, row in gap.items() if not row.count_numbers() and row.width() > 1]
        plain = [i for i in wordy if not gap[i].is_comment]
        comments = [i for i in wordy if gap[i].is_comment and len(gap[i].cells) == len(first.cells)]
        for group in filter(None, (plain, comments)):
            cells = gap[group[-1]].cells
            if len(group) > 1 and _is_row_of_units(cells):
                pairs = zip_longest(gap[group[-2]].cells, cells, fillvalue="")
                cells = [_with_unit(*pair) for pair in pairs]
            yield Headings(cells, group[-1] + 1, group is comments)


def _unquoted(row: Row, separator: str, width: int) -> Row:
    """A program that writes its headings as one string gets one pair of quotes around them all."""
    inner = [cell.strip(' "') for cell in row.cells[0].split(separator)]
    is_wrapped = row.width() == 1 and Row(0, inner).width() == width
    return row._replace(cells=inner) if is_wrapped else row


def _could_be_data(row: Row, width: int) -> bool:
    """With no headings, data with a fault must not pass for a title."""
    if row.is_comment or row.width() < 2:
        return False
    filled = [cell for cell in row.cells if cell]
    is_as_wide = row.width() == width and any(map(is_number, filled))
    return is_as_wide or is_number(filled[0]) or all(map(looks_numeric, filled))


def _is_row_of_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    return 2 * sum(bool(UNIT.fullmatch(cell)) for cell in filled) > len(filled) or not filled


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-")
    return name if not unit or name.endswith((f"({unit})", f"[{unit}]")) else f"{name} ({unit})"
