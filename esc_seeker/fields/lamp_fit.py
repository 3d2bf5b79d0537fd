"""The physical model of one lamp and a cell, fitted to a table of resistances."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from esc_seeker.fields.optics import response
from esc_seeker.fields.readings import Column, Readings, Sides
from esc_seeker.settings.scenario import SensorSettings

# A reading this far off counts half, so that a slip of the pen does not bend the fit.
_HALF_WEIGHT_ERROR = 0.2
# The unknowns: ln candela, exponent, directivity, leak, rise, and ambient lux for each candela.
_LOWEST = (math.log(1e-3), 0.2, 0.1, 0.0, 0.0, 0.0)
_HIGHEST = (math.log(1e5), 2.0, 20.0, 1.0, 2.0, 1.0)
# A slight pull toward no rise and no ambient light, which a table may be unable to tell.
_PULL = np.array([0.0, 0.0, 0.0, 0.0, 0.1, 1.0])
_DARKEST_LUX = 1e-9
_WIDEST_STEP = 2.0  # from one count to two
_OHMS_AT_10_LUX = SensorSettings().ohms_at_10_lux


@dataclass(frozen=True)
class LampFit:
    candela: float  # for the default sensor.ohms_at_10_lux: a table cannot tell the two apart
    exponent: float
    directivity: float
    leak: float
    rise: float  # of the bulb above the cell, m
    ambient_lux: float

    def ohms(self, distance: Column, angle_deg: Column) -> Column:
        squares = np.maximum(distance**2 + self.rise**2, 1e-6)
        facing = np.cos(np.radians(angle_deg)) * distance / np.sqrt(squares)
        lux = self.candela * response(facing, self.directivity, self.leak) / squares
        ohms: Column = (
            _OHMS_AT_10_LUX * (10.0 / (lux + self.ambient_lux + _DARKEST_LUX)) ** self.exponent
        )
        return ohms


def fit_lamp(readings: Readings, sides: Sides) -> LampFit:
    """A saturated reading is a bound: the model may go past it at no cost."""

    # An ADC rounds, so its last step begins midway from the step before.
    exact = readings.ohms[sides == 0]
    step = np.where(sides > 0, exact.max(), exact.min()) / readings.ohms
    given_way = np.sqrt(np.clip(step, 1 / _WIDEST_STEP, _WIDEST_STEP))
    targets = np.where(sides * np.log(step) < 0.0, given_way, 1.0) * readings.ohms

    def model(unknowns: Column) -> LampFit:
        log_candela, exponent, directivity, leak, rise, ambient = unknowns.tolist()
        candela = math.exp(log_candela)
        return LampFit(candela, exponent, directivity, leak, rise, ambient * candela)

    def errors(unknowns: Column) -> Column:
        off = np.log(model(unknowns).ohms(readings.distance, readings.angle_deg) / targets)
        return np.append(np.where(sides * off > 0.0, 0.0, off), _PULL * unknowns)

    first = np.array([0.0, 0.8, 1.0, 0.1, 0.1, 1e-3])
    at_1_candela = model(first).ohms(readings.distance, readings.angle_deg)
    needed = np.median(np.log(at_1_candela / readings.ohms)) / first[1]
    first[0] = np.clip(needed, _LOWEST[0] + 1, _HIGHEST[0] - 1)
    solution = least_squares(
        errors,
        first,
        bounds=(_LOWEST, _HIGHEST),
        x_scale=(1.0, 0.2, 1.0, 0.1, 0.2, 0.01),
        loss="cauchy",
        f_scale=_HALF_WEIGHT_ERROR,
        ftol=1e-4,
        max_nfev=50,
    )
    return model(solution.x)
