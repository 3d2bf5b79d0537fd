"""Splitting a table's text into rows of cells, whichever separator it has."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_numbers import looks_numeric

MAX_ROWS = 200_000
MAX_COLUMNS = 256
# A comma or a space may also stand inside a number, so they come last.
_SEPARATORS = "\t;|, "
_LINES_TO_JUDGE = 200
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
# Not #DIV/0!, #N/A or ####, which are cells that went wrong.
_COMMENT = re.compile(r"#(?![A-Z¡¿]{2}|N/|###)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False

    def count_numbers(self) -> int:
        return sum(map(looks_numeric, self.cells))


def split_rows(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not blank, and the separator."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name}: is over the limit of {MAX_ROWS:,} lines. Shorten it.")
    lines = [line.strip(" ") for line in unicodedata.normalize("NFKC", text).split("\n")]
    lines = ["" if line.startswith("```") else line for line in lines]
    if stated := _STATED_SEPARATOR.fullmatch(lines[0]):
        separator, lines[0] = stated[1], ""
        if separator not in _SEPARATORS:
            raise InputError(f"{name}, line 1: {separator!r} cannot separate. Use ',' or ';'.")
    else:
        separator = _likeliest_separator(lines)
    return list(_rows(lines, separator, name)), separator


def _likeliest_separator(lines: Sequence[str]) -> str:
    with_digits = (line[:2000] for line in lines if re.search(r"\d", line))
    sample = list(islice(with_digits, _LINES_TO_JUDGE))

    def rows_of_numbers(separator: str) -> int:
        rows = ([cell.strip('" \t') for cell in line.split(separator)] for line in sample)
        return sum(Row(0, cells).count_numbers() >= 2 for cells in rows)

    counts = {separator: rows_of_numbers(separator) for separator in _SEPARATORS}
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))


def _rows(lines: Sequence[str], separator: str, name: str) -> Iterator[Row]:
    comments = {index + 1 for index, line in enumerate(lines) if _COMMENT.match(line)}
    # A comment is split too, since numpy.savetxt writes the headings in one.
    bare = (
        (line.lstrip("# ").replace('"', "") if number in comments else line) + "\n"
        for number, line in enumerate(lines, 1)
    )
    reader = csv.reader(bare, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[MAX_COLUMNS:]):
                raise InputError(
                    f"{name}, line {line}: is over the limit of {MAX_COLUMNS} columns."
                    " Keep only those that are needed."
                )
            stripped = [cell.strip() for cell in cells[:MAX_COLUMNS]]
            if any(stripped):
                yield Row(line, stripped, line in comments)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: has a cell that does not end. Check its quotation marks."
        ) from None
