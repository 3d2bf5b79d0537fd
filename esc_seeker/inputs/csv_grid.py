"""A grid, with one quantity down, one across and a third in the cells, as three columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_headings import MAX_PREAMBLE_ROWS
from esc_seeker.inputs.csv_numbers import looks_numeric
from esc_seeker.inputs.csv_rows import MAX_ROWS, Row
from esc_seeker.inputs.quantities import Quantity
from esc_seeker.inputs.text import shown

_NUMBER_AND_UNIT = re.compile(r"(.*\d)(\D*)", re.DOTALL)
_CAPTION_ROWS = 2


def unfolded_grid(
    rows: Sequence[Row], wanted: Sequence[Quantity], name: str
) -> tuple[list[str], list[Row]] | None:
    """Headings, and a row for each filled cell. None if the rows are no grid.

    The corner names the quantity that runs down: one of the first two that are wanted.
    """
    *axes, inside = wanted
    tops = [
        index
        for index, (row, below) in enumerate(pairwise(rows[:MAX_PREAMBLE_ROWS]))
        if _is_top(row) and looks_numeric(below.cells[0]) and below.is_data()
    ]
    for index in tops:
        top = rows[index]
        corner = _parts_of_corner(top.cells[0], wanted)
        down = next((axis for part in corner for axis in axes if axis.unit_in(part)), None)
        if down is None:
            continue
        across = axes[1] if down is axes[0] else axes[0]
        captions = [cell for row in rows[:index][-_CAPTION_ROWS:] for cell in row.cells]
        labels, unit = _across_labels(top, name)
        own = [f"{across.names[0]} ({unit})"] if unit else []
        headings = [
            _heading(down, corner, captions),
            _heading(across, [*own, *corner], captions),
            _heading(inside, corner, captions),
        ]
        return headings, _cells_as_rows(rows[index + 1 :], labels, name)
    if tops and (not rows[tops[0]].cells[0] or inside.unit_in(rows[tops[0]].cells[0])):
        raise InputError(
            f"{name}, line {rows[tops[0]].line}: begins a grid, but does not say what runs down it."
            f" Write {axes[0].example} or {axes[1].example} in its first cell."
        )
    return None


def _is_top(row: Row) -> bool:
    return not looks_numeric(row.cells[0]) and row.count_numbers() > 1


def _parts_of_corner(corner: str, wanted: Sequence[Quantity]) -> list[str]:
    """Two for "distance / angle", but one for "distance / cm"."""
    parts: list[str] = []
    for part in re.split(r"[\\/|,]| vs\.? | by ", corner[:200]):
        if parts and not any(each.unit_in(part) for each in wanted):
            parts[-1] += f" {part}"
        else:
            parts.append(part)
    return parts


def _across_labels(top: Row, name: str) -> tuple[list[str], str]:
    """The numbers along the top, and the unit that they carry, as in 10°."""
    for cell in top.cells[1 : top.width()]:
        if not looks_numeric(cell):
            raise InputError(
                f"{name}, line {top.line}: {shown(cell)} heads a grid's column, but is no number."
            )
    parts = [_NUMBER_AND_UNIT.fullmatch(cell) for cell in top.cells[1 : top.width()]]
    pairs = [(part[1], part[2].strip(" .")) for part in parts if part]
    units = {unit for _, unit in pairs if unit}
    if len(units) > 1:
        raise InputError(f"{name}, line {top.line}: mixes units along the grid's top. Use one.")
    return [number for number, _ in pairs], "".join(units)


def _heading(quantity: Quantity, labels: Sequence[str], captions: Sequence[str]) -> str:
    """With the first unit that is stated. A caption may be prose, so only a known one counts."""
    units = [unit for unit in map(quantity.stated_unit, labels) if unit]
    units += [
        unit for unit in map(quantity.stated_unit, captions) if unit and unit in quantity.units
    ]
    return f"{quantity.names[0]} ({units[0]})" if units else quantity.names[0]


def _cells_as_rows(body: Sequence[Row], labels: Sequence[str], name: str) -> list[Row]:
    unfolded = []
    for row in (row for row in body if not row.is_comment):
        row.check(name)
        if row.width() > len(labels) + 1:
            raise InputError(
                f"{name}, line {row.line}: has more cells than the top of the grid. If a number"
                " has a comma in it, separate the cells with semicolons."
            )
        pairs = zip(labels, row.cells[1:], strict=False)
        unfolded += [Row(row.line, [row.cells[0], label, cell]) for label, cell in pairs if cell]
        if len(unfolded) > MAX_ROWS:
            raise InputError(f"{name}: is over the limit of {MAX_ROWS:,} cells. Shorten it.")
    return unfolded
