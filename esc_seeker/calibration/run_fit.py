"""The physical model of one lamp, fitted to what a moving sensor read."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from esc_seeker.fields.optics import response
from esc_seeker.runs.trace import Column

# A reading this far off counts half, so that shadows and passers-by do not bend the fit.
_HALF_WEIGHT_ERROR = 0.15
# For each unknown: its least, its usual value, how far from that it usually is, and its most.
_UNKNOWNS = {
    "log_candela": (math.log(1e-3), 0.0, math.inf, math.log(1e5)),
    "log_ambient": (math.log(1e-4), 0.0, math.inf, math.log(1e5)),
    "rise": (0.0, 0.05, 0.5, 2.0),
    "directivity": (0.1, 1.0, 1.0, 20.0),
    "leak": (0.0, 0.1, 0.3, 1.0),
    "contrast": (0.2, 1.0, 0.2, 5.0),
    "delay": (-0.3, 0.05, 0.1, 1.0),
    "zero": (-0.8, 0.0, 0.15, 0.8),
}
# Neighbouring samples share their errors, so all of them weigh as this many against the usual.
_EFFECTIVE_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Samples:
    """The sensor's track, with the lamp at the origin."""

    time: Column
    x: Column
    y: Column
    axis: Column  # unwrapped
    lux: Column


@dataclass(frozen=True)
class RunFit:
    log_candela: float
    log_ambient: float
    rise: float  # of the bulb above the cell, m
    directivity: float
    leak: float
    contrast: float
    delay: float  # of a reading after its pose, s
    zero: float  # how far left of the arm's line the cell looks

    def lamp_lux(self, track: Samples, time: Column) -> Column:
        x, y, axis = (
            np.interp(time - self.delay, track.time, each)
            for each in (track.x, track.y, track.axis)
        )
        squares = np.maximum(x * x + y * y + self.rise**2, 1e-4)
        facing = -(x * np.cos(axis + self.zero) + y * np.sin(axis + self.zero)) / np.sqrt(squares)
        lux: Column = (
            math.exp(self.log_candela) * response(facing, self.directivity, self.leak) / squares
        )
        return lux

    def lux(self, track: Samples, time: Column) -> Column:
        true_lux = self.lamp_lux(track, time) + math.exp(self.log_ambient)
        lux: Column = 10.0 * (true_lux / 10.0) ** self.contrast
        return lux


def fit_run(track: Samples, time: Column, lux: Column) -> RunFit:
    """To the readings `lux` at `time`, which may be some of the track's."""
    lowest, usual, spread, highest = np.array(list(_UNKNOWNS.values())).T
    weight = _HALF_WEIGHT_ERROR * math.sqrt(len(lux) / _EFFECTIVE_SAMPLES)
    # Many small terms, so that the robust loss leaves the pull toward the usual values whole.
    copies = math.ceil(25 * len(lux) / _EFFECTIVE_SAMPLES)

    def errors(unknowns: Column) -> Column:
        off = np.log(RunFit(*unknowns.tolist()).lux(track, time) / lux)
        return np.append(off, np.tile(weight * (unknowns - usual) / spread / copies**0.5, copies))

    first = usual.copy()
    at_1_candela = RunFit(*usual.tolist()).lamp_lux(track, time)
    first[0] = math.log(np.quantile(lux, 0.95) / np.quantile(at_1_candela, 0.95))
    first[1] = math.log(np.quantile(lux, 0.05) / 2)
    solution = least_squares(
        errors,
        np.clip(first, lowest + 1e-3, highest - 1e-3),
        bounds=(lowest, highest),
        x_scale=np.minimum(spread, 1.0),
        loss="cauchy",
        f_scale=_HALF_WEIGHT_ERROR,
        max_nfev=60,
    )
    return RunFit(*solution.x.tolist())
