"""A table of the cell's resistance at known distances and angles."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_table import Quantity, Table, read_table

Column = NDArray[np.float64]
# For each reading: 1 if it means "this dark or darker", -1 for "this bright or brighter", or 0.
Sides = NDArray[np.int_]

MAX_READINGS = 20_000
MAX_DISTANCE = 20.0
MIN_OHMS, MAX_OHMS = 0.01, 1e9
_LEAST_CONTRAST = 1.2
# The same extreme reading at this many different poses is the instrument's limit.
_LEAST_PILE = 4


def _spelt(*groups: tuple[str, float]) -> dict[str, float]:
    return {spelling: factor for spellings, factor in groups for spelling in spellings.split()}


DISTANCE = Quantity(
    ("distance", "distances", "dist", "range", "d"),
    _spelt(
        ("m metre metres meter meters", 1.0),
        ("cm", 0.01),
        ("mm", 0.001),
        ("in inch inches", 0.0254),
        ("ft feet", 0.3048),
    ),
)
ANGLE = Quantity(
    ("angle", "angles", "beta", "β", "bearing"),
    # Excel's plain CSV writes ° as one byte of a code page, which is read as U+FFFD.
    _spelt(("deg degree degrees ° o \ufffd", 1.0), ("rad radian radians", math.degrees(1.0))),
)
RESISTANCE = Quantity(
    ("resistance", "res", "r"),
    # No cell has milliohms, so m is mega in either case.
    _spelt(("ohm ohms ω", 1.0), ("kohm kohms kω kiloohm kilohm k", 1e3), ("mohm mohms mω", 1e6)),
)


@dataclass(frozen=True, eq=False)
class Readings:
    name: str
    lines: NDArray[np.int_]
    distance: Column
    angle_deg: Column  # off the cell's axis, 0 to 180
    ohms: Column

    def take(self, chosen: NDArray[np.bool_]) -> "Readings":
        columns = self.lines, self.distance, self.angle_deg, self.ohms
        return Readings(self.name, *(each[chosen] for each in columns))  # type: ignore[arg-type]


def read_readings(path: Path) -> Readings:
    table = read_table(path, DISTANCE, ANGLE, RESISTANCE)
    if len(table.rows) > MAX_READINGS:
        raise InputError(f"{path}: is over the limit of {MAX_READINGS:,} readings. Thin it out.")
    distance = _within(table, DISTANCE, 0.0, MAX_DISTANCE, "cm")
    angle_deg = _within(table, ANGLE, -360.0, 360.0, "deg")
    ohms = _within(table, RESISTANCE, MIN_OHMS, MAX_OHMS, "kohm")
    if np.abs(angle_deg).max() < 7.0:
        raise InputError(
            f"{path}: no angle is over {np.abs(angle_deg).max():.3g}°. If they are radians, head"
            " the column 'angle (rad)'. If not, measure out to 60° or more."
        )
    if ohms.max() < _LEAST_CONTRAST * ohms.min():
        raise InputError(
            f"{path}: the resistance hardly changes, from {ohms.min():g} to {ohms.max():g} ohm."
            " Check the cell's wires, and that the lamp is on and the room dim."
        )
    lines = np.array([row.line for row in table.rows])
    return Readings(str(path), lines, distance, np.abs((angle_deg + 180.0) % 360.0 - 180.0), ohms)


def piled_limits(readings: Readings) -> tuple[float | None, float | None]:
    """The least and the most resistance, each only if readings pile up at it."""

    def piled(level: float) -> float | None:
        at_level = readings.take(readings.ohms == level)
        poses = set(zip(at_level.distance, at_level.angle_deg, strict=True))
        return level if len(poses) >= _LEAST_PILE else None

    return piled(float(readings.ohms.min())), piled(float(readings.ohms.max()))


def saturated_sides(readings: Readings, floor: float, ceiling: float) -> Sides:
    """Readings at or past these limits are saturated, and so is a pile at either end."""
    least, most = piled_limits(readings)
    dark = readings.ohms >= min(ceiling, most or math.inf)
    sides: Sides = dark.astype(int) - (readings.ohms <= max(floor, least or 0.0))
    return sides


def _within(table: Table, quantity: Quantity, low: float, high: float, other_unit: str) -> Column:
    values = table.measure(quantity)
    outside = np.flatnonzero((values < low) | (values > high))
    if len(outside):
        name, unit = quantity.names[0], next(iter(quantity.units))
        raise InputError(
            f"{table.where(int(outside[0]))}: the {name} is {values[outside[0]]:g} {unit}, but must"
            f" be from {low:g} to {high:g}. Correct it, or put the unit in the heading, as in"
            f" '{name} ({other_unit})'."
        )
    return values
