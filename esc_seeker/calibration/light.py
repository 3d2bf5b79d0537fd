"""From a table of readings to a scenario's light field, and a divider to suit it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from esc_seeker.calibration.divider import Divider, recommend_divider
from esc_seeker.calibration.light_fit import LightFit, fit_light, outliers
from esc_seeker.calibration.light_models import (
    Model,
    best_formula,
    best_model,
    fit_models,
    held_out_errors,
    sides_of,
)
from esc_seeker.fields.readings import Readings, read_readings
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve
from esc_seeker.settings.scenario import FieldSettings
from esc_seeker.settings.schema import Value
from esc_seeker.settings.yaml_file import Entry

BASE_SCENARIO = "lab"
_POOR_FIT = 0.125  # median error
_FEW_READINGS = 15
_MOST_OUTLIERS_NAMED = 5
# A typical cell stays above this in any room's light, so the column is more likely in kΩ.
_SUSPICIOUS_OHMS = 1000.0


@dataclass(frozen=True)
class LightCalibration:
    readings: Readings
    fit: LightFit  # the quadratic, and which readings are saturated
    field: dict[str, float]  # w1 to w6, min_ohms and max_ohms
    divider: Divider
    models: dict[str, Model]
    errors: dict[str, float]  # of each model, at the median, on readings that were held out
    chosen: str  # the model that the scenario has

    def values(self) -> dict[str, Value]:
        """The quadratic's weights are there with any model, for field.model quadratic."""
        field = {f"field.{key}": value for key, value in self.field.items()}
        chosen = rounded(self.models[self.chosen].values)
        return {**chosen, **field, "sensor.divider_ohms": self.divider.ohms}

    def scenario_yaml(self) -> str:
        heading = "# A light field fitted by `esc-seeker calibrate`, with the divider to suit it.\n"
        return heading + settings_yaml({"extends": BASE_SCENARIO, **self.values()})

    def summary(self) -> dict[str, Any]:
        used = self.fit.used
        return {
            "weights": [self.field[f"w{number}"] for number in range(1, 7)],
            "min_ohms": self.field["min_ohms"],
            "max_ohms": self.field["max_ohms"],
            "readings": len(used),
            "saturated_lines": self.readings.lines[~used].tolist(),
            "rms_error": self.fit.rms_error,
            "divider_ohms": self.divider.ohms,
            "model": self.chosen,
            "median_errors": self.errors,
            "settings": self.values(),
        }

    def warnings(self) -> list[str]:
        readings, fit = self.readings, self.fit
        used = readings.take(fit.used)
        # A table goes through its slips, so only a formula can show them.
        model = self.models[best_formula(self.errors)].ohms(used.distance, used.angle_deg)
        log_errors = np.log(used.ohms / np.clip(model, fit.floor, fit.ceiling))
        found = [
            f"{readings.name}, line {used.lines[index]}: {used.ohms[index]:g} ohm is far from the"
            f" fit's {model[index]:.0f}. Check that reading."
            for index in outliers(log_errors)[:_MOST_OUTLIERS_NAMED]
        ]
        if np.median(np.abs(log_errors)) > _POOR_FIT:
            found.append(
                "The model fits these readings poorly. Check that the angle is 0 when the cell"
                " faces the lamp, and that there is one lamp in a dim room."
            )
        if len(fit.used) < _FEW_READINGS:
            found.append(
                f"With only {len(fit.used)} readings, saturation or a slip can pass unseen. Measure"
                " more, or give --max-ohms."
            )
        if readings.ohms.max() < _SUSPICIOUS_OHMS:
            found.append(
                f"No resistance is over {readings.ohms.max():g} ohm. If they are kilohms, head the"
                " column 'resistance (kohm)'."
            )
        return found


def rounded(values: Mapping[str, Any]) -> dict[str, Any]:
    """With each number to six figures."""
    return {
        key: value if isinstance(value, str) else float(f"{value:.6g}")
        for key, value in values.items()
    }


def calibrate_light(
    path: Path, floor: float | None = None, ceiling: float | None = None, model: str = "best"
) -> LightCalibration:
    """`model` is quadratic, physical, table, paper, or whichever predicts the readings best."""
    readings = read_readings(path)
    fit = fit_light(readings, floor, ceiling)
    sides = sides_of(readings, fit)
    models = fit_models(readings, sides)
    errors = held_out_errors(readings, sides)
    chosen = best_model(errors) if model == "best" else model
    weights = models["paper" if chosen == "paper" else "quadratic"].values
    field = {key.removeprefix("field."): float(weight) for key, weight in weights.items()}
    # Where the table shows no plateau the paper's limit stays, unless a reading is beyond it.
    paper, ohms = FieldSettings(), readings.ohms
    field["min_ohms"] = max(1.0, fit.floor or min(paper.min_ohms, ohms.min()))
    field["max_ohms"] = fit.ceiling if fit.ceiling < math.inf else max(paper.max_ohms, ohms.max())
    divider = recommend_divider(ohms[fit.used])
    result = LightCalibration(readings, fit, rounded(field), divider, models, errors, chosen)
    origin = f"{path}: the fit cannot be simulated. Check the table's units"
    resolve(BASE_SCENARIO, values={k: Entry(v, origin) for k, v in result.values().items()})
    return result
