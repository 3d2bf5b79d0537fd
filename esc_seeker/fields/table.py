"""Measured light: a field interpolated from a table of the cell's resistance."""

import math
from bisect import bisect
from functools import lru_cache
from pathlib import Path

import numpy as np
from scipy.interpolate import griddata
from scipy.spatial import QhullError

from esc_seeker.errors import InputError
from esc_seeker.fields.base import Field, View
from esc_seeker.fields.lamp_fit import fit_lamp
from esc_seeker.fields.readings import Column, Readings, Sides, read_readings, saturated_sides
from esc_seeker.fields.schedule import Schedule
from esc_seeker.robot.photocell import Photocell
from esc_seeker.settings.scenario import SensorSettings

MIN_READINGS = 9
# The grid holds these, and the table's own distances and angles unless they are too many.
_DISTANCES = np.geomspace(0.02, 100.0, 90)
_ANGLES_DEG = np.arange(0.0, 181.0, 3.0)
_MOST_OWN = 100
_NEAR_OR_FAR = 45.0  # a factor of e in distance is as far apart as this many degrees


class Surface:
    """Resistance against distance and angle, through every unsaturated reading.

    What is interpolated is the readings' ratio to the physical model. So the surface keeps that
    model's shape between the readings, past their ends, and where they are only bounds.
    """

    def __init__(self, readings: Readings, sides: Sides) -> None:
        if np.count_nonzero(sides == 0) < MIN_READINGS:
            raise InputError(
                f"{readings.name}: has {np.count_nonzero(sides == 0)} unsaturated readings. Give"
                f" {MIN_READINGS} or more."
            )
        trend = fit_lamp(readings, sides, SensorSettings().ohms_at_10_lux).ohms
        distance = np.clip(readings.distance, _DISTANCES[0], None)
        places = _places(distance, readings.angle_deg)
        ratios = np.log(readings.ohms / trend(distance, readings.angle_deg))
        expected = _interpolated(places[sides == 0], ratios[sides == 0], places)
        ratios = np.where(sides * (expected - ratios) > 0.0, expected, ratios)

        distances, angles = _axis(_DISTANCES, distance), _axis(_ANGLES_DEG, readings.angle_deg)
        grid = [each.ravel() for each in np.meshgrid(distances, angles, indexing="ij")]
        within = [
            np.clip(each, own.min(), own.max())
            for each, own in zip(grid, (distance, readings.angle_deg), strict=True)
        ]
        log_ohms = np.log(trend(*grid)) + _interpolated(places, ratios, _places(*within))
        self._log_distances, self._angles = np.log(distances).tolist(), angles.tolist()
        self._log_ohms = log_ohms.reshape(len(distances), -1).tolist()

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
        self._ohms = _surface(path, changed, settings.min_ohms, settings.max_ohms).ohms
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
def _surface(path: Path, changed: int, floor: float, ceiling: float) -> Surface:
    """Kept for a campaign's next run, until the file changes."""
    readings = read_readings(path)
    return Surface(readings, saturated_sides(readings, floor, ceiling))


def _places(distance: Column, angle_deg: Column) -> Column:
    return np.column_stack([np.log(distance), angle_deg / _NEAR_OR_FAR])


def _axis(regular: Column, own: Column) -> Column:
    own = np.unique(own)
    return np.union1d(regular, own) if len(own) <= _MOST_OWN else regular


def _interpolated(places: Column, values: Column, wanted: Column) -> Column:
    """Linear among the places, and the nearest one's outside them. Repeats are averaged."""
    places, groups = np.unique(places, axis=0, return_inverse=True)
    values = np.bincount(groups.ravel(), values) / np.bincount(groups.ravel())
    nearest: Column = griddata(places, values, wanted, method="nearest")
    try:
        linear = griddata(places, values, wanted, method="linear")
    except QhullError:  # they all lie on one line
        return nearest
    return np.where(np.isnan(linear), nearest, linear)


def _between(axis: list[float], value: float) -> tuple[int, float]:
    """The interval that holds the value, and how far along it the value is."""
    index = min(max(bisect(axis, value) - 1, 0), len(axis) - 2)
    share = (value - axis[index]) / (axis[index + 1] - axis[index] or 1.0)
    return index, min(max(share, 0.0), 1.0)
