"""Splitting a table's text into rows of cells, whichever separator it has."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice, takewhile
from typing import NamedTuple

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_numbers import looks_numeric

MAX_ROWS = 200_000
MAX_COLUMNS = 256
# A comma or a space may also stand inside a number, so they come last.
_SEPARATORS = "\t;|, "
_LINES_TO_JUDGE = 200
_MOST_FAULTS = 1000
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
# Not #DIV/0!, #N/A or ####, which are cells that went wrong.
_COMMENT = re.compile(r"#(?![A-Z¡¿]{2}|N/|###)")
_TOO_WIDE = f"is over the limit of {MAX_COLUMNS} columns. Keep only those that are needed."
_UNENDED = "has a cell that does not end. Check its quotation marks."


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False
    fault: str = ""  # harmless in a preamble

    def count_numbers(self) -> int:
        return sum(map(looks_numeric, self.cells))

    def is_data(self) -> bool:
        return not self.is_comment and self.count_numbers() >= 2

    def width(self) -> int:
        """Without the empty cells at its end."""
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    def check(self, name: str) -> None:
        if self.fault:
            raise InputError(f"{name}, line {self.line}: {self.fault}")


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
    rows, faults = [], 0
    for row in _rows(lines, separator):
        faults += bool(row.fault)
        if faults > _MOST_FAULTS:
            row.check(name)
        rows.append(row)
    return rows, separator


def _likeliest_separator(lines: Sequence[str]) -> str:
    """By the last block of numbers, since a preamble may have others."""

    def fitting(line: str) -> list[str]:
        """The separators that find two or more numbers in it."""
        split = {each: line[:2000].split(each) for each in _SEPARATORS if each in line}
        rows = {each: Row(0, [cell.strip('" \t') for cell in split[each]]) for each in split}
        return [each for each, row in rows.items() if row.is_data()]

    filled = (line for line in reversed(lines) if line.strip(_SEPARATORS))
    fits = (fitting(line) for line in filled if not _COMMENT.match(line))
    block = list(islice(takewhile(bool, dropwhile(lambda fit: not fit, fits)), _LINES_TO_JUDGE))
    counts = {each: sum(each in fit for fit in block) for each in _SEPARATORS}
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))


def _rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    comments = {index for index, line in enumerate(lines) if _COMMENT.match(line)}
    # A comment is split too, since numpy.savetxt writes the headings in one.
    bare = [
        (line.lstrip("# ").replace('"', "") if index in comments else line) + "\n"
        for index, line in enumerate(lines)
    ]
    done = 0
    while done < len(bare):
        start, rest = done, (bare[index] for index in range(done, len(bare)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                kept = [cell.strip() for cell in cells[:MAX_COLUMNS]]
                is_too_wide = any(cell.strip() for cell in cells[MAX_COLUMNS:])
                if any(kept) or is_too_wide:
                    yield Row(done + 1, kept, done in comments, _TOO_WIDE * is_too_wide)
                done = start + reader.line_num
        except csv.Error:
            cells = [cell.strip() for cell in lines[done].split(separator)[:MAX_COLUMNS]]
            yield Row(done + 1, cells, done in comments, _UNENDED)
            done += 1
