"""The physical model of one lamp and a cell, fitted to a table of resistances."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from esc_seeker.fields.optics import response
from esc_seeker.fields.readings import Column, Readings, Sides

# A reading this far off counts half, so that a slip of the pen does not bend the fit.
_HALF_WEIGHT_ERROR = 0.2
# The unknowns: ln candela, exponent, directivity, leak, rise, and ambient lux for each candela.
_LOWEST = (math.log(1e-3), 0.2, 0.1, 0.0, 0.0, 0.0)
_HIGHEST = (math.log(1e5), 2.0, 20.0, 1.0, 2.0, 1.0)
# A slight pull toward no rise and no ambient light, which a table may be unable to tell.
_PULL = np.array([0.0, 0.0, 0.0, 0.0, 0.1, 1.0])
_DARKEST_LUX = 1e-9


@dataclass(frozen=True)
class LampFit:
    candela: float  # for a cell of `ohms_at_10_lux`: a table cannot tell the two apart
    exponent: float
    directivity: float
    leak: float
    rise: float  # of the bulb above the cell, m
    ambient_lux: float
    ohms_at_10_lux: float

    def ohms(self, distance: Column, angle_deg: Column) -> Column:
        squares = np.maximum(distance**2 + self.rise**2, 1e-6)
        facing = np.cos(np.radians(angle_deg)) * distance / np.sqrt(squares)
        lux = self.candela * response(facing, self.directivity, self.leak) / squares
        ohms: Column = (
            self.ohms_at_10_lux * (10.0 / (lux + self.ambient_lux + _DARKEST_LUX)) ** self.exponent
        )
        return ohms


def fit_lamp(readings: Readings, sides: Sides, ohms_at_10_lux: float) -> LampFit:
    """A saturated reading is a bound: the model may go past it at no cost."""

    def model(unknowns: Column) -> LampFit:
        log_candela, exponent, directivity, leak, rise, ambient = unknowns.tolist()
        candela = math.exp(log_candela)
        return LampFit(
            candela, exponent, directivity, leak, rise, ambient * candela, ohms_at_10_lux
        )

    def errors(unknowns: Column) -> Column:
        off = np.log(model(unknowns).ohms(readings.distance, readings.angle_deg) / readings.ohms)
        return np.append(np.where(sides * off > 0.0, 0.0, off), _PULL * unknowns)

    first = np.array([0.0, 0.8, 1.0, 0.1, 0.1, 1e-3])
    at_1_candela = model(first).ohms(readings.distance, readings.angle_deg)
    needed = np.median(np.log(at_1_candela / readings.ohms)[sides == 0]) / first[1]
    first[0] = np.clip(needed, _LOWEST[0] + 1, _HIGHEST[0] - 1)
    solution = least_squares(
        errors,
        first,
        bounds=(_LOWEST, _HIGHEST),
        x_scale=(1.0, 0.2, 1.0, 0.1, 0.2, 0.01),
        loss="cauchy",
        f_scale=_HALF_WEIGHT_ERROR,
        max_nfev=100,
    )
    return model(solution.x)
