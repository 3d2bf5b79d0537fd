"""Numbers as spreadsheets spell them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

import re
from collections.abc import Iterable

from esc_seeker.inputs.text import parse_number

POINT, COMMA = ".", ","
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}
_START = re.compile(r"[+-]?[.,]?\d")


def looks_numeric(cell: str) -> bool:
    """True also of "12 cm" or a date: enough to tell data from headings."""
    return _START.match(cell) is not None


def number_in(cell: str, decimal_mark: str) -> float | None:
    """The cell's value if this is its decimal mark. None if it cannot be."""
    if not _SPELLING[decimal_mark].fullmatch(cell):
        return None
    grouping = COMMA if decimal_mark == POINT else POINT
    return parse_number(re.sub(f"[{grouping} '’]", "", cell).replace(COMMA, POINT))


def is_number(cell: str) -> bool:
    return number_in(cell, POINT) is not None or number_in(cell, COMMA) is not None


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell demands. 0,5 and 1.234,5 demand a comma; 1,234 does not."""
    proven: set[str] = set()
    for cell in cells:
        for mark, other in ((POINT, COMMA), (COMMA, POINT)):
            if mark in proven or (mark not in cell and other not in cell):
                continue
            if number_in(cell, other) is None and number_in(cell, mark) is not None:
                proven.add(mark)
    return proven
