"""Dithers from files: a table of samples, or the arm's angle in a table or a bag."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from esc_seeker.errors import InputError
from esc_seeker.estimation import Dither, measured_arm, sampled
from esc_seeker.estimation.checks import Array
from esc_seeker.inputs.csv_table import Quantity, Table, read_table
from esc_seeker.inputs.text import shown

BAG_SUFFIXES = (".db3", ".mcap", ".zstd", ".bag")
TIME = Quantity(
    ("time", "t", "tau", "τ", "stamp", "timestamp"),
    {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9},
)
ANGLE = Quantity(
    ("angle", "phi", "φ"),
    dict.fromkeys(("rad", "radians"), 1.0) | dict.fromkeys(("deg", "degrees", "°"), math.pi / 180),
)


def read_dither(path: Path) -> tuple[Dither, str]:
    """The dither, and what its components were taken from."""
    if path.is_dir() or path.suffix.lower() in BAG_SUFFIXES or path.name == "metadata.yaml":
        from esc_seeker.bags import read_arm_angles

        return _made(measured_arm, path, *read_arm_angles(path)), "cos and sin of the arm's angle"
    table = read_table(path)
    times, time_column = _times(table)
    # Beside headed columns, one with no heading is a row number or a note.
    columns = [
        column
        for column in table.filled_columns()
        if column != time_column and (table.headings[column] or not any(table.headings))
    ]
    if not columns:
        raise InputError(f"{path}: has times and nothing else. Add a column for each component.")
    names = [shown(table.headings[i]) if table.headings[i] else f"column {i + 1}" for i in columns]
    if len(columns) == 1 and table.find(ANGLE) == columns[0]:
        return _made(measured_arm, path, times, _angles(table)), f"cos and sin of {names[0]}"
    values = np.column_stack([table.numbers(column) for column in columns])
    return _made(sampled, path, times, values), ", ".join(names)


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


def _angles(table: Table) -> Array:
    angles = table.measure(ANGLE)
    steps = np.abs(np.diff(np.unwrap(angles)))
    if np.abs(angles).max() > math.tau and np.median(steps) > 0.5:
        raise InputError(
            f"{table.name}: the angle moves too far between samples to be in radians. "
            "Head it 'angle (deg)', or sample it more often."
        )
    return angles


def _made(make: Callable[[Array, Array], Dither], path: Path, times: Array, rows: Array) -> Dither:
    try:
        return make(times, rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
