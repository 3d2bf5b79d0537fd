"""Measured light: a field interpolated from a table of the cell's resistance."""

import math
from bisect import bisect
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
from scipy.interpolate import griddata
from scipy.spatial import QhullError

from esc_seeker.errors import InputError
from esc_seeker.fields.base import Field, View
from esc_seeker.fields.lamp_fit import LampFit, fit_lamp
from esc_seeker.fields.readings import Column, Readings, Sides, read_readings, saturated_sides
from esc_seeker.fields.schedule import Schedule
from esc_seeker.robot.photocell import Photocell

MIN_READINGS = 9
# The grid holds these, and the table's own distances and angles unless they are too many.
_DISTANCES = np.geomspace(0.02, 100.0, 90)
_ANGLES_DEG = np.arange(0.0, 181.0, 3.0)
_MOST_OWN = 100
_NEAR_OR_FAR = 45.0  # a factor of e in distance is as far apart as this many degrees


class Surface:
    """Resistance against distance and angle, through every unsaturated reading.

    The physical model, scaled to the readings nearby, takes over where the table says nothing:
    past its ends, and beyond the bound that a saturated reading sets.
    """

    def __init__(self, readings: Readings, sides: Sides, trend: LampFit) -> None:
        exact = sides == 0
        self._trend = trend.ohms
        self.poses = np.maximum(readings.distance, _DISTANCES[0]), readings.angle_deg
        places, log_trend = _places(*self.poses), np.log(self._trend(*self.poses))
        read = np.log(readings.ohms)
        expected = log_trend + griddata(places[exact], (read - log_trend)[exact], places, "nearest")
        taken = np.where(sides * (expected - read) > 0.0, expected, read)
        self._places, groups = np.unique(places, axis=0, return_inverse=True)
        self._log_ohms, self._log_ratios = (  # repeated readings are averaged
            np.bincount(groups.ravel(), each) / np.bincount(groups.ravel())
            for each in (taken, taken - log_trend)
        )

    def ohms(self, distance: Column, angle_deg: Column) -> Column:
        within = [
            np.clip(each, own.min(), own.max())
            for each, own in zip((distance, angle_deg), self.poses, strict=True)
        ]
        wanted = _places(*within)
        log_ratios = griddata(self._places, self._log_ratios, wanted, "nearest")
        with suppress(QhullError):  # the readings all lie on one line
            among = griddata(self._places, self._log_ohms, wanted) - np.log(self._trend(*within))
            log_ratios = np.where(np.isnan(among), log_ratios, among)
        ohms: Column = self._trend(distance, angle_deg) * np.exp(log_ratios)
        return ohms


class _Grid:
    """A surface, made quick to read at one pose."""

    def __init__(self, surface: Surface) -> None:
        distances, angles = map(_axis, (_DISTANCES, _ANGLES_DEG), surface.poses)
        poses = (each.ravel() for each in np.meshgrid(distances, angles, indexing="ij"))
        self._log_distances, self._angles = np.log(distances).tolist(), angles.tolist()
        self._log_ohms = np.log(surface.ohms(*poses)).reshape(len(distances), -1).tolist()

    def ohms(self, distance: float, angle_deg: float) -> float:
        row, down = _between(self._log_distances, math.log(distance or 1e-9))
        column, across = _between(self._angles, angle_deg)
        near, far = (
            line[column] + across * (line[column + 1] - line[column])
            for line in self._log_ohms[row : row + 2]
        )
        return math.exp(near + down * (far - near))


class Table(Field):
    """Each lamp in view gives the table's resistance. Their light and the ambient add up."""

    kind = "light"

    def setup(self) -> None:
        settings = self.settings
        if not settings.table:
            raise InputError("field.model is table. Name the file of readings in field.table.")
        path = Path(settings.table)
        changed = path.stat().st_mtime_ns if path.is_file() else 0
        self._ohms = _grid(path, changed, settings.min_ohms, settings.max_ohms).ohms
        self._lux_from_ohms = Photocell(self.world.sensor).lux_from_ohms
        self._brightnesses = Schedule(self.world).at

    def read(self, view: View) -> float:
        """In lux."""
        brightnesses = self._brightnesses(view.time)
        lux = self.settings.ambient_lux
        for index, (distance, off_axis, visible) in enumerate(view.sightlines()):
            if visible:
                ohms = self._ohms(distance, math.degrees(off_axis))
                lux += brightnesses.get(index, 1.0) * self._lux_from_ohms(ohms)
        return lux


@lru_cache(maxsize=4)
def _grid(path: Path, changed: int, floor: float, ceiling: float) -> _Grid:
    """Kept for a campaign's next run, until the file changes."""
    readings = read_readings(path)
    sides = saturated_sides(readings, floor, ceiling)
    if (count := np.count_nonzero(sides == 0)) < MIN_READINGS:
        raise InputError(f"{path}: has {count} unsaturated readings. Give {MIN_READINGS} or more.")
    return _Grid(Surface(readings, sides, fit_lamp(readings, sides)))


def _places(distance: Column, angle_deg: Column) -> Column:
    return np.column_stack([np.log(distance), angle_deg / _NEAR_OR_FAR])


def _axis(regular: Column, own: Column) -> Column:
    own = np.unique(own)
    return np.union1d(regular, own) if len(own) <= _MOST_OWN else regular


def _between(axis: list[float], value: float) -> tuple[int, float]:
    """The interval that holds the value, and how far along it the value is."""
    index = min(max(bisect(axis, value) - 1, 0), len(axis) - 2)
    share = (value - axis[index]) / (axis[index + 1] - axis[index] or 1.0)
    return index, min(max(share, 0.0), 1.0)
