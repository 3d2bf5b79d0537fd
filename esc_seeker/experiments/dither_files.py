"""Dithers from files: a table of samples, or the arm's angle in a table or a bag."""

import math
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

from esc_seeker.errors import InputError
from esc_seeker.estimation import Dither, measured_arm
from esc_seeker.estimation.checks import Array
from esc_seeker.estimation.records import of_whole_periods
from esc_seeker.inputs.csv_table import Table, read_table
from esc_seeker.inputs.quantities import ANGLE_UNITS, TIME, Quantity
from esc_seeker.inputs.text import shown

BAG_SUFFIXES = (".db3", ".mcap", ".zstd", ".bag")
ANGLE = Quantity(("angle", "phi", "φ"), ANGLE_UNITS)


def read_dither(path: Path) -> tuple[Dither, str]:
    """The dither, and what its components were taken from."""
    if path.is_dir() or path.suffix.lower() in BAG_SUFFIXES or path.name == "metadata.yaml":
        from esc_seeker.bags.sweep import read_arm_angles

        dither = _made(measured_arm, path, *read_arm_angles(path))
        return dither, "cos and sin of the arm's angle"
    table = read_table(path, TIME, ANGLE)
    times, time_column = _times(table)
    # Beside headed columns, one with no heading is a row number or a note.
    columns = [
        column
        for column in table.filled_columns()
        if column != time_column and (table.headings[column] or not any(table.headings))
    ]
    if not columns:
        raise InputError(f"{path}: has times and nothing else. Add a column for each component.")
    names = {
        i: shown(table.headings[i]) if table.headings[i] else f"column {i + 1}" for i in columns
    }
    angles = [column for column in columns if ANGLE.unit_in(table.headings[column])]
    remark = "" if TIME.stated_unit(table.headings[time_column]) else " (time is taken as seconds)"
    if len(angles) == 1:
        dither = _made(measured_arm, path, times, _angles(table, angles[0]))
        if unused := [name for column, name in names.items() if column not in angles]:
            remark += f", without {', '.join(unused)}"
        return dither, f"cos and sin of {names[angles[0]]}{remark}"
    values = np.column_stack([table.numbers(column) for column in columns])
    return _made(of_whole_periods, path, times, values), ", ".join(names.values()) + remark


def _times(table: Table) -> tuple[Array, int]:
    """With no headings, the first column is the time."""
    if any(table.headings):
        times, column = table.measure(TIME), table.find(TIME) or 0
    else:
        column = table.filled_columns()[0]
        times = table.numbers(column)
    late = np.flatnonzero(np.diff(times) <= 0)
    if len(late):
        raise InputError(
            f"{table.where(int(late[0]) + 1)}: the time, in column {column + 1}, does not "
            "increase. Sort the rows by time, and remove repeats."
        )
    return times, column


def _angles(table: Table, column: int) -> Array:
    angles = table.measure(ANGLE)
    if ANGLE.stated_unit(table.headings[column]):
        return angles
    ask = "Head it 'angle (deg)' or 'angle (rad)'."
    steps = np.diff(angles)
    # In radians, only an arm that keeps turning passes 2π.
    is_turning = ((steps >= 0).all() or (steps <= 0).all()) and (np.abs(steps) < 0.5).all()
    if np.abs(angles).max() > 1.001 * math.tau and not is_turning:
        raise InputError(f"{table.name}: the angle has no unit, and looks like degrees. {ask}")
    warnings.warn(f"The angle has no unit, and was taken as radians. {ask}", stacklevel=2)
    return angles


def _made(make: Callable[[Array, Array], Dither], path: Path, times: Array, rows: Array) -> Dither:
    try:
        return make(times, rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
