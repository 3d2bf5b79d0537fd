"""Poses in a text file, as motion capture and SLAM tools save them: TUM, EuRoC or plain CSV."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from esc_seeker.bags.series import Series, Stamps
from esc_seeker.bags.storage import Bag
from esc_seeker.errors import InputError
from esc_seeker.inputs.csv_table import Table, read_table
from esc_seeker.inputs.quantities import ANGLE_UNITS, LENGTH_UNITS, TIME, Quantity
from esc_seeker.inputs.text import printable
from esc_seeker.runs.trace import Column

SUFFIXES = (".csv", ".tsv", ".txt", ".tum", ".dat")
X, Y, Z = (Quantity((axis,), LENGTH_UNITS) for axis in "xyz")
YAW = Quantity(("yaw", "theta", "θ", "heading", "psi", "ψ"), ANGLE_UNITS)
QUATERNION = [Quantity((f"q{axis}",), {"1": 1.0}) for axis in "xyzw"]
# With no headings, the count of columns tells the format.
_UNHEADED = {3: ("time", "x", "y"), 8: ("time", "x", "y", "z", "qx", "qy", "qz", "qw")}
# tx, p_RS_R_x and pose.position.x are all x. q_RS_w and pose.orientation.w are qw.
_POSITION = re.compile(
    r"(?:[tp]|p_(?:\w+_)?|(?:.*\b|.*_)(?:pos|position|translation)[._ ]?)([xyz])\b", re.I
)
_ROTATION = re.compile(
    r"(?:q_?|q_\w+_|(?:.*\b|.*_)(?:orientation|rotation|quat)[._ ]?)([xyzw])\b", re.I
)
_LOST = ("", "nan", "-nan")
# Dates from 2001 to 2096 are this many seconds after 1970.
_DATES = 1e9, 4e9


def is_pose_log(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and path.is_file()


def read_pose_log(bag: Bag, topic: str | None) -> tuple[Series, str, str]:
    """The poses, and a phrase each for the columns and the clock that were used."""
    if topic is not None:
        raise InputError(f"{bag.path}: is a pose log, which has no topics. Leave out --topic.")
    table = _without_lost_poses(bag, _with_plain_headings(read_table(bag.path, TIME, X, Y)))
    x, y = table.measure(X), table.measure(Y)
    z = np.zeros(len(x)) if table.find(Z) is None else table.measure(Z)
    if np.ptp(z) > max(min(np.ptp(x), np.ptp(y)), 0.2):
        bag.warn(
            "It moves far along z, which is taken as up. Turn a camera's poses so that z is up."
        )
    stamps, unit = _stamps(table)
    turns, orientation = _quaternions(bag, table)
    poses = Series(np.zeros_like(stamps), stamps, np.column_stack([x, y, z, turns]))
    if not poses.is_stamped:
        raise InputError(f"{bag.path}: the time never changes. Check its column.")
    return poses, f"the columns x and y, with {orientation},", f"the column of time, in {unit}"


def _with_plain_headings(table: Table) -> Table:
    table = replace(table, headings=tuple(map(_plain_heading, table.headings)))
    if table.find(TIME) is not None:
        return table
    names = _UNHEADED.get(len(table.filled_columns()))
    # In TUM text, a comment as wide as the data can pass for headings.
    if names and (not any(table.headings) or (table.separator == " " and table.find(X) is None)):
        return replace(table, headings=names)
    raise InputError(
        f"{table.name}: has no column of time. Head the columns 'time,x,y', or save it as TUM"
        " text: time x y z qx qy qz qw."
    )


def _plain_heading(heading: str) -> str:
    if match := _ROTATION.match(heading[:200]):
        return f"q{match[1]}"
    if match := _POSITION.match(heading[:200]):
        return match[1] + heading[match.end() :]
    # rostopic echo -p writes the time of recording as %time, and the stamp as well.
    return "" if heading.startswith("field.header.") else heading


def _without_lost_poses(bag: Bag, table: Table) -> Table:
    """Motion capture writes nothing, or NaN, while the markers are hidden."""
    column = table.find(X)
    if column is None:
        return table
    seen = [
        row for row in table.rows if "".join(row.cells[column : column + 1]).lower() not in _LOST
    ]
    if seen and (lost := len(table.rows) - len(seen)):
        bag.warn(f"{lost:,} rows have no position, and were left out.")
    return replace(table, rows=seen or table.rows)


def _stamps(table: Table) -> tuple[Stamps, str]:
    """A time with no unit is in seconds, unless it is a date in a finer unit."""
    column = table.find(TIME) or 0
    seconds, unit = table.measure(TIME), TIME.unit_in(table.headings[column]) or ""
    if not TIME.stated_unit(table.headings[column]):
        for finer in ("ms", "us", "ns"):
            if _DATES[0] < seconds[0] * TIME.units[finer] < _DATES[1]:
                seconds, unit = seconds * TIME.units[finer], finer
    if np.abs(seconds).max() > _DATES[1]:
        raise InputError(f"{table.name}: the times are too large. Head them as in 'time (ms)'.")
    # A date in a float is good to a quarter of a microsecond.
    whole = math.floor(seconds[0])
    return whole * 10**9 + 1000 * np.rint((seconds - whole) * 1e6).astype(np.int64), printable(unit)


def _quaternions(bag: Bag, table: Table) -> tuple[Column, str]:
    """x, y, z and w in each row; zeros where there is no orientation."""
    if all(table.find(each) is not None for each in QUATERNION):
        return np.column_stack([table.measure(each) for each in QUATERNION]), "a quaternion"
    turns, column = np.zeros((len(table.rows), 4)), table.find(YAW)
    if column is None:
        return turns, "no orientation"
    yaw = table.measure(YAW)
    if not YAW.stated_unit(table.headings[column]):
        if np.abs(yaw).max() > 1.001 * math.tau:
            raise InputError(
                f"{table.name}: the yaw has no unit. Head it 'yaw (deg)' or 'yaw (rad)'."
            )
        bag.warn("The yaw has no unit, and was taken as radians. Head it 'yaw (deg)' if it is not.")
    turns[:, 2], turns[:, 3] = np.sin(yaw / 2), np.cos(yaw / 2)
    return turns, "a yaw"
