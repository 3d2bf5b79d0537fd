"""The physical model of one lamp, fitted to what a moving sensor read."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from esc_seeker.fields.base import World
from esc_seeker.fields.optics import Lamp, response
from esc_seeker.fields.reflections import Reflections
from esc_seeker.fields.room import Room
from esc_seeker.runs.trace import Column
from esc_seeker.settings.scenario import SensorSettings

# A reading this far off counts half, so that shadows and passers-by do not bend the fit.
_HALF_WEIGHT_ERROR = 0.15
# For each unknown: its least, its usual value, how far from that it usually is, and its most.
_UNKNOWNS = {
    "log_candela": (math.log(1e-3), 0.0, math.inf, math.log(1e5)),
    "log_ambient": (math.log(1e-4), 0.0, math.inf, math.log(1e5)),
    "rise": (0.0, 0.1, 0.5, 1.5),
    "directivity": (0.1, 1.0, 1.0, 20.0),
    "leak": (0.0, 0.1, 0.3, 1.0),
    "contrast": (0.2, 1.0, 0.2, 5.0),
    "delay": (-0.3, 0.05, 0.1, 1.0),
    "zero": (-0.8, 0.0, 0.15, 0.8),
    "wall_reflectance": (0.0, 0.5, 0.5, 0.9),
}
# Neighbouring samples share their errors, so all of them weigh as this many against the usual.
_EFFECTIVE_SAMPLES = 200
_REFLECTANCES = (0.0, 0.3, 0.55, 0.75, 0.9)
_ROUNDS_IN_A_ROOM = 3


@dataclass(frozen=True, eq=False)
class Track:
    """Where the sensor was, and what it read."""

    time: Column
    x: Column
    y: Column
    axis: Column  # unwrapped
    lux: Column
    height: float

    def poses(self, time: Column) -> list[Column]:
        return [np.interp(time, self.time, each) for each in (self.x, self.y, self.axis)]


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
    wall_reflectance: float  # means nothing without a room


def fit_run(track: Track, used: Column, lamp: tuple[float, float], room: Room | None) -> RunFit:
    """To the track's readings at the times `used`. In a room, its reflections are fitted too."""
    problem = _Problem(track, used, lamp)
    fit = problem.first_guess()
    if room is None:
        return problem.solved(fit)
    # The reflections are slow to work out, so they follow the other unknowns a round behind.
    for _ in range(_ROUNDS_IN_A_ROOM):
        problem.reflect(fit, room)
        fit = problem.solved(fit)
    return fit


class _Problem:
    def __init__(self, track: Track, used: Column, lamp: tuple[float, float]) -> None:
        self._track, self._used, self._lamp = track, used, lamp
        self._lux = np.interp(used, track.time, track.lux)
        self._reflected: PchipInterpolator | None = None  # lux per candela, by reflectance
        self._lowest, self._usual, self._spread, self._highest = np.array([*_UNKNOWNS.values()]).T

    def first_guess(self) -> RunFit:
        usual = RunFit(*self._usual.tolist())
        candela = np.quantile(self._lux, 0.95) / np.quantile(self._per_candela(usual), 0.95)
        ambient = np.quantile(self._lux, 0.05) / 2
        return replace(usual, log_candela=math.log(candela), log_ambient=math.log(ambient))

    def reflect(self, fit: RunFit, room: Room) -> None:
        height = self._track.height
        lamp = Lamp(*self._lamp, height + fit.rise, 1.0, 0.0, None)
        sensor = SensorSettings(directivity=fit.directivity, leak=fit.leak)
        x, y, axis = self._track.poses(self._used - fit.delay)
        poses, rows = np.column_stack([x, y, axis + fit.zero]).tolist(), []
        for share in _REFLECTANCES:
            painted = replace(room, settings=replace(room.settings, wall_reflectance=share))
            light = Reflections(
                World((), (), painted, sensor), painted, [lamp], height, lights_on=False
            )
            rows.append([light.at(*pose) for pose in poses])
        self._reflected = PchipInterpolator(_REFLECTANCES, rows)

    def solved(self, first: RunFit) -> RunFit:
        solution = least_squares(
            self._errors,
            np.clip([*vars(first).values()], self._lowest + 1e-3, self._highest - 1e-3),
            bounds=(self._lowest, self._highest),
            x_scale=np.minimum(self._spread, 1.0),
            loss="cauchy",
            f_scale=_HALF_WEIGHT_ERROR,
            ftol=1e-5,
            max_nfev=60,
        )
        return RunFit(*solution.x.tolist())

    def _per_candela(self, fit: RunFit) -> Column:
        x, y, axis = self._track.poses(self._used - fit.delay)
        dx, dy, yaw = self._lamp[0] - x, self._lamp[1] - y, axis + fit.zero
        squares = np.maximum(dx * dx + dy * dy + fit.rise**2, 1e-4)
        facing = (dx * np.cos(yaw) + dy * np.sin(yaw)) / np.sqrt(squares)
        lux: Column = response(facing, fit.directivity, fit.leak) / squares
        return lux if self._reflected is None else lux + self._reflected(fit.wall_reflectance)

    def _errors(self, unknowns: Column) -> Column:
        fit = RunFit(*unknowns.tolist())
        lux = math.exp(fit.log_candela) * self._per_candela(fit) + math.exp(fit.log_ambient)
        off = fit.contrast * np.log(lux / 10.0) - np.log(self._lux / 10.0)
        # As many small terms, so that the robust loss leaves the pull toward the usual whole.
        copies = math.ceil(25 * len(off) / _EFFECTIVE_SAMPLES)
        weight = _HALF_WEIGHT_ERROR * math.sqrt(len(off) / _EFFECTIVE_SAMPLES / copies)
        return np.append(off, np.tile(weight * (unknowns - self._usual) / self._spread, copies))
