"""From the bag of any run, and the lamp's place, to a scenario with that light."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from esc_seeker.bags import find_bags, read_trace
from esc_seeker.bags.placement import placed
from esc_seeker.calibration.light import BASE_SCENARIO, rounded
from esc_seeker.calibration.run_fit import RunFit, Samples, fit_run
from esc_seeker.errors import InputError
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.robot.photocell import Photocell
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve
from esc_seeker.settings.schema import Value
from esc_seeker.settings.yaml_file import Entry

MIN_READINGS = 100
_MOST_FITTED = 4000
_POOR_FIT = 0.15  # median error
_LEAST_DISTANCE_RATIO = 1.5
_LEAST_LAMP_SHARE = 0.1
_CARRIED = ("sensor.divider_ohms", "sensor.ohms_at_10_lux", "sensor.exponent")


@dataclass(frozen=True, eq=False)
class RunCalibration:
    track: Samples
    time: Column  # of the readings that were fitted
    lux: Column
    fit: RunFit
    values: dict[str, Value]

    @property
    def median_error(self) -> float:
        return float(np.median(np.abs(self.fit.lux(self.track, self.time) / self.lux - 1)))

    @property
    def distances(self) -> tuple[float, float]:
        """The least and the most from the sensor to the lamp."""
        distance = np.hypot(self.track.x, self.track.y)
        return float(distance.min()), float(distance.max())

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
        lamp = np.quantile(self.fit.lamp_lux(self.track, self.time), 0.95)
        if self.median_error > _POOR_FIT or lamp < _LEAST_LAMP_SHARE * math.exp(
            self.fit.log_ambient
        ):
            found.append(
                "One lamp at that place explains these readings poorly. Check --source and --frame,"
                " and that no other light was near."
            )
        if farthest < _LEAST_DISTANCE_RATIO * nearest:
            found.append(
                f"The sensor stayed {nearest:.2f} to {farthest:.2f} m from the lamp, so the field"
                " elsewhere is a guess. Record a run that goes up to the lamp."
            )
        return found


def calibrate_run(
    path: Path, source: tuple[float, float], frame: str = "bag", params_file: Path | None = None
) -> RunCalibration:
    """`params_file` gives the settings that were in force, for a bag that does not hold them."""
    bag, *others = find_bags([path])
    if others:
        raise InputError(f"{path}: holds {1 + len(others)} bags. Name one, such as {others[-1]}.")
    trace, _ = placed(read_trace(bag), source, frame)
    if trace.settings and params_file:
        raise InputError(f"{bag}: holds its own settings. Drop --params-file.")
    settings = trace.settings or resolve(robot_scenarios(), params_file=params_file)
    if settings.field.kind != "light":
        raise InputError(f"{bag}: its field.kind is {settings.field.kind}. Only light is fitted.")
    track = _track(trace, settings)
    # A reading at a rail of the ADC is only a bound.
    darkest, brightest = map(Photocell(settings.sensor).lux_from_counts, (1, ADC_FULL_SCALE - 1))
    usable = np.flatnonzero((track.lux > darkest) & (track.lux < brightest))
    if len(usable) < MIN_READINGS:
        raise InputError(
            f"{bag}: has {len(usable)} readings of light that are within the ADC's range and have"
            f" a pose and an arm angle. Record {MIN_READINGS} or more, on illuminance,"
            " arm/joint_states and odom."
        )
    if len(usable) > _MOST_FITTED:  # at random, since every nth might keep step with the arm
        usable = np.sort(np.random.RandomState(0).choice(usable, _MOST_FITTED, replace=False))
    time, lux = track.time[usable], track.lux[usable]
    fit = fit_run(track, time, lux)
    values = _values(fit, trace, settings)
    origin = f"{bag}: the fit cannot be simulated. Check --source"
    resolve(BASE_SCENARIO, values={key: Entry(value, origin) for key, value in values.items()})
    return RunCalibration(track, time, lux, fit, values)


def _track(trace: Trace, settings: Settings) -> Samples:
    arm_angle = trace.arm_angle
    if settings.arm.motion == "parked":
        arm_angle = np.nan_to_num(arm_angle)
    known = np.isfinite(trace.x + trace.y + trace.yaw + arm_angle + trace.signal)
    axis = np.unwrap((trace.yaw + arm_angle)[known])
    lamp_x, lamp_y = trace.sources[0][1][0]
    x = trace.x[known] + settings.arm.length * np.cos(axis) - lamp_x
    y = trace.y[known] + settings.arm.length * np.sin(axis) - lamp_y
    return Samples(trace.time[known], x, y, axis, trace.signal[known])


def _values(fit: RunFit, trace: Trace, settings: Settings) -> dict[str, Value]:
    """The scenario starts where the run did, in the same frame."""
    lamp_x, lamp_y = trace.sources[0][1][0]
    flat = settings.flat()
    values: dict[str, Value] = {
        "field.model": "lamps",
        "field.ambient_lux": math.exp(fit.log_ambient),
        "field.contrast": fit.contrast,
        "source.x": float(lamp_x),
        "source.y": float(lamp_y),
        "source.candela": math.exp(fit.log_candela),
        "source.height": round(settings.arm.height + fit.rise, 3),
        "start.x": round(float(trace.x[0]), 3),
        "start.y": round(float(trace.y[0]), 3),
        "start.heading_deg": round(math.degrees(math.remainder(trace.yaw[0], math.tau)), 1),
        "sensor.directivity": fit.directivity,
        "sensor.leak": round(fit.leak, 4),
        "sensor.zero_deg": round(math.degrees(fit.zero), 1),
        # The base scenario's samples are a little old as it is.
        "sensor.lag": round(max(fit.delay - resolve(BASE_SCENARIO).sensor.max_age / 2, 0.0), 3),
        "arm.length": settings.arm.length,
        "arm.height": settings.arm.height,
    }
    return rounded(values) | {key: flat[key] for key in _CARRIED}
