"""From a bag of a parked robot's sweep to the settings servo.centre_deg and photoresistor.lag."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from esc_seeker.bags.files import find_bags
from esc_seeker.bags.sweep import read_sweep
from esc_seeker.calibration.parked import while_parked
from esc_seeker.calibration.sweep_fit import SweepFit, fit_sweep
from esc_seeker.errors import InputError
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot import topics
from esc_seeker.settings import Settings
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.settings.yaml_file import Entry

_LARGE_OFFSET_DEG = 20.0
_NOISE_OF_LAG = 0.01
# Written too, so that the file describes the whole robot and can stand alone.
_CARRIED = (
    *("servo.id", "servo.baud", "servo.reversed", "photoresistor.dark_lux"),
    *("sensor.divider_ohms", "sensor.ohms_at_10_lux", "sensor.exponent"),
)


@dataclass(frozen=True)
class ArmCalibration:
    fit: SweepFit
    before: Settings  # in force during the recording
    after: Settings
    warnings: list[str]

    def params_yaml(self) -> str:
        keys = ["servo.centre_deg", "photoresistor.lag", *_CARRIED]
        # Not the passing path of a virtual robot's servo.
        if self.after.servo.port.startswith("/dev/"):
            keys.append("servo.port")
        values = self.after.flat()
        heading = "# From `esc-seeker calibrate`. Give it to robot.launch.py as params_file.\n"
        return heading + settings_yaml({key: values[key] for key in keys})

    def summary(self) -> dict[str, Any]:
        return {
            "centre_deg": self.after.servo.centre_deg,
            "lag": self.after.photoresistor.lag,
            "centre_error_deg": math.degrees(self.fit.peak_angle_error),
            "lag_error": self.fit.lag_error,
            "recorded_centre_deg": self.before.servo.centre_deg,
            "recorded_lag": self.before.photoresistor.lag,
            "strokes": self.fit.strokes,
        }


def calibrate_arm(path: Path, params_file: Path | None = None) -> ArmCalibration:
    """`params_file` gives the settings that were in force, for a bag that does not hold them."""
    bag, *others = find_bags([path])
    if others:
        raise InputError(f"{path}: holds {1 + len(others)} bags. Name one, such as {others[-1]}.")
    sweep = read_sweep(bag)
    if not len(sweep.lux):
        raise InputError(f"{bag}: has no messages on {topics.ILLUMINANCE.name}. Record it too.")
    fit = fit_sweep(while_parked(sweep, str(bag)), str(bag))
    before = sweep.settings or resolve(robot_scenarios(), params_file=params_file)
    # The recorded angles and stamps have the old values in them already.
    offset_deg = math.degrees(fit.peak_angle)
    centre_deg = before.servo.centre_deg + (-offset_deg if before.servo.reversed else offset_deg)
    lag = before.photoresistor.lag + fit.lag
    values = {
        "servo.centre_deg": round(centre_deg % 360.0, 1),
        "photoresistor.lag": max(0.0, round(lag, 3)),
    }
    origin = f"{bag}: the result is out of range"
    after = updated(before, {key: Entry(value, origin) for key, value in values.items()})
    doubts = {
        f"The bag has no {topics.ODOM.name}, so the robot was taken to stand still.": (
            len(sweep.odom_time) < 2
        ),
        "The bag holds no settings, so the defaults were taken to be in force. If they were not,"
        " give --params-file.": not sweep.settings and not params_file,
        "The bag holds its own settings, so --params-file was not used.": bool(
            sweep.settings and params_file
        ),
        f"The light peaks {abs(offset_deg):.0f}° from the arm's zero. That is the arm's error only"
        " if the lamp stood straight ahead.": abs(offset_deg) > _LARGE_OFFSET_DEG,
        f"The light is stamped {-1000 * lag:.0f} ms before the arm gets there, so the lag was set"
        " to 0. Check the stamps with `esc-seeker doctor graph`.": lag < -_NOISE_OF_LAG,
    }
    warnings = [*sweep.warnings, *(text for text, holds in doubts.items() if holds)]
    return ArmCalibration(fit, before, after, warnings)
