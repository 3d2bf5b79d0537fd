"""From the bag of any run, and the lamp's place, to a scenario with that light."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from esc_seeker.bags import read_trace
from esc_seeker.bags.files import find_bags
from esc_seeker.calibration.light import BASE_SCENARIO, rounded
from esc_seeker.calibration.run_fit import RunFit, Track, fit_run
from esc_seeker.errors import InputError
from esc_seeker.fields.base import View
from esc_seeker.fields.room import WALL_CLEARANCE, least_sides, room_of
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.robot.photocell import Photocell
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve
from esc_seeker.settings.schema import Value
from esc_seeker.settings.yaml_file import Entry
from esc_seeker.sim.fields import field_of

Walls = tuple[float, float, float, float]  # the least and the most x, then y

MIN_READINGS = 100
_MOST_FITTED = 3000
_SQUARE = 0.5  # m
_POOR_FIT = 0.15  # median error
# The lamp's fall-off shows only if the run came this many times nearer than it once was.
_LEAST_DISTANCE_RATIO = 2.5
_CARRIED = (
    *("sensor.divider_ohms", "sensor.ohms_at_10_lux", "sensor.exponent"),
    *("arm.length", "arm.height"),
)


@dataclass(frozen=True, eq=False)
class RunCalibration:
    time: Column  # of the readings that were fitted
    lux: Column
    modelled: Column
    distances: tuple[float, float]  # the least and the most from the sensor to the lamp
    values: dict[str, Value]

    @property
    def median_error(self) -> float:
        return float(np.median(np.abs(self.modelled / self.lux - 1)))

    def scenario_yaml(self) -> str:
        heading = "# A light field fitted to a recorded run by `esc-seeker calibrate`.\n"
        return heading + settings_yaml({"extends": BASE_SCENARIO, **self.values})

    def summary(self) -> dict[str, Any]:
        return {
            "settings": self.values,
            "readings": len(self.lux),
            "median_error": self.median_error,
            "distances": self.distances,
        }

    def warnings(self) -> list[str]:
        found = []
        nearest, farthest = self.distances
        left_over = np.std(np.log(self.modelled / self.lux))
        if self.median_error > _POOR_FIT or left_over > np.std(np.log(self.lux)) / 2:
            found.append(
                "One lamp at that place explains these readings poorly. Check --source and --frame,"
                " and that no other light was near."
            )
        if farthest < _LEAST_DISTANCE_RATIO * nearest:
            found.append(
                f"The sensor stayed {nearest:.2f} to {farthest:.2f} m from the lamp, so the field"
                " elsewhere is a guess. Record a run that goes up to the lamp"
                + ("." if "room.size" in self.values else ", or give --walls.")
            )
        return found


def calibrate_run(
    path: Path,
    source: tuple[float, float],
    frame: str = "bag",
    walls: Walls | None = None,
    params_file: Path | None = None,
) -> RunCalibration:
    """`params_file` gives the settings that were in force, for a bag that does not hold them.

    Of the settings in a bag, only those of the arm and the cell's wiring are used.
    """
    bag, *others = find_bags([path])
    if others:
        raise InputError(f"{path}: holds {1 + len(others)} bags. Name one, such as {others[-1]}.")
    trace = read_trace(bag)
    if trace.settings and params_file:
        raise InputError(f"{bag}: holds its own settings. Drop --params-file.")
    robot = trace.settings or resolve(robot_scenarios(), params_file=params_file)
    if robot.field.kind != "light":
        raise InputError(f"{bag}: its field.kind is {robot.field.kind}. Only light is fitted.")
    if frame == "start":
        trace = _from_its_start(trace)
    track = track_of(trace, robot)
    used = _usable(track, robot, bag)

    flat = robot.flat()
    values = _places(trace, source) | {key: flat[key] for key in _CARRIED}
    if walls is not None:
        values |= _room(walls, _scenario(values, "--source"))
    fit = fit_run(track, track.time[used], source, room_of(_scenario(values, "--walls")))
    values = _light(fit, robot, has_walls=walls is not None) | values
    fitted = _scenario(values, f"{bag}: the fit cannot be simulated. Check --source")
    distance = np.hypot(track.x - source[0], track.y - source[1])
    return RunCalibration(
        track.time[used],
        track.lux[used],
        predicted(fitted, track, track.time[used]),
        (float(distance.min()), float(distance.max())),
        dict(sorted(values.items())),
    )


def track_of(trace: Trace, robot: Settings) -> Track:
    arm_angle = trace.arm_angle
    if robot.arm.motion == "parked":
        arm_angle = np.nan_to_num(arm_angle)
    known = np.isfinite(trace.x + trace.y + trace.yaw + arm_angle + trace.signal)
    axis = np.unwrap((trace.yaw + arm_angle)[known])
    x = trace.x[known] + robot.arm.length * np.cos(axis)
    y = trace.y[known] + robot.arm.length * np.sin(axis)
    return Track(trace.time[known], x, y, axis, trace.signal[known], robot.arm.height)


def predicted(scenario: Settings, track: Track, time: Column) -> Column:
    """What a fitted scenario's sensor would read along a track, with its lag as a delay."""
    sensor, places = scenario.sensor, ((scenario.source.x, scenario.source.y),)
    read, zero = field_of(scenario).read, math.radians(sensor.zero_deg)
    poses = np.column_stack(track.poses(time - sensor.lag - sensor.max_age / 2)).tolist()
    return np.array(
        [read(View(0.0, x, y, track.height, axis + zero, places, list)) for x, y, axis in poses]
    )


def _usable(track: Track, robot: Settings, bag: Path) -> Any:
    """The indices of the readings to fit. One at a rail of the ADC is only a bound."""
    darkest, brightest = map(Photocell(robot.sensor).lux_from_counts, (1, ADC_FULL_SCALE - 1))
    usable = np.flatnonzero((track.lux > darkest) & (track.lux < brightest))
    if len(usable) < MIN_READINGS:
        raise InputError(
            f"{bag}: has {len(usable)} readings of light that are within the ADC's range and have"
            f" a pose and an arm angle. Record {MIN_READINGS} or more, on illuminance,"
            " arm/joint_states and odom."
        )
    # At random, since every nth reading might keep step with the arm.
    usable = np.random.RandomState(0).permutation(usable)
    squares = np.floor(np.column_stack([track.x, track.y])[usable] / _SQUARE)
    _, square, counts = np.unique(squares, axis=0, return_inverse=True, return_counts=True)
    # A long stand, as at a wall or at the lamp, must not outweigh the rest of the room.
    most = max(2 * int(np.median(counts)), MIN_READINGS)
    kept = [np.flatnonzero(square.ravel() == each)[:most] for each in range(len(counts))]
    return np.sort(usable[np.sort(np.concatenate(kept))[:_MOST_FITTED]])


def _from_its_start(trace: Trace) -> Trace:
    way = (trace.x - trace.x[0] + 1j * (trace.y - trace.y[0])) * np.exp(-1j * trace.yaw[0])
    return replace(trace, x=way.real, y=way.imag, yaw=trace.yaw - trace.yaw[0])


def _scenario(values: dict[str, Value], origin: str) -> Settings:
    return resolve(BASE_SCENARIO, values={key: Entry(each, origin) for key, each in values.items()})


def _places(trace: Trace, source: tuple[float, float]) -> dict[str, Value]:
    """The scenario starts where the run did, in the same frame."""
    heading = math.remainder(np.nan_to_num(trace.yaw[0]), math.tau)
    return {
        "source.x": source[0],
        "source.y": source[1],
        "start.x": round(float(trace.x[0]), 3) + 0.0,
        "start.y": round(float(trace.y[0]), 3) + 0.0,
        "start.heading_deg": round(math.degrees(heading), 1),
    }


def _room(walls: Walls, scenario: Settings) -> dict[str, Value]:
    start, source = scenario.start, scenario.source
    values: dict[str, Value] = {}
    for axis, side, (low, high), ends, least in zip(
        "xy",
        ("size", "width"),
        (sorted(walls[:2]), sorted(walls[2:])),
        ((start.x, source.x), (start.y, source.y)),
        least_sides(scenario),
        strict=True,
    ):
        if min(min(ends) - low, high - max(ends)) <= WALL_CLEARANCE:
            raise InputError(
                f"--walls: {axis} runs from {low:g} to {high:g}, but the start ({ends[0]:g}) and"
                f" the lamp ({ends[1]:g}) must be over {WALL_CLEARANCE} m inside. Check --frame."
            )
        values[f"room.{side}"] = high - low
        values[f"room.shift_{axis}"] = (low + high - sum(ends)) / (high - low - least)
    return rounded(values)


def _light(fit: RunFit, robot: Settings, *, has_walls: bool) -> dict[str, Value]:
    # The base scenario's samples are a little old as it is.
    lag = max(fit.delay - resolve(BASE_SCENARIO).sensor.max_age / 2, 0.0)
    values = {
        "field.model": "lamps",
        "field.ambient_lux": math.exp(fit.log_ambient),
        "field.contrast": fit.contrast,
        "source.candela": math.exp(fit.log_candela),
        "source.height": round(robot.arm.height + fit.rise, 3),
        "sensor.directivity": fit.directivity,
        "sensor.leak": round(fit.leak, 4),
        "sensor.zero_deg": round(math.degrees(fit.zero), 1) + 0.0,
        "sensor.lag": round(lag, 3),
    }
    if has_walls:
        values["room.wall_reflectance"] = round(fit.wall_reflectance, 3)
    return rounded(values)
