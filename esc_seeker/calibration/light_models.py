"""The models that a table of readings can be turned into, and how well each predicts it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from esc_seeker.calibration.light_fit import LightFit, quadratic_terms, robust_weights
from esc_seeker.errors import InputError
from esc_seeker.fields.lamp_fit import fit_lamp
from esc_seeker.fields.readings import MIN_OHMS, Column, Readings, Sides
from esc_seeker.fields.table import Surface
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.scenario import SensorSettings
from esc_seeker.settings.schema import Value

TABLE_COPY = "readings.csv"
_FOLDS = 5
# A table is chosen over a formula only if its error is under this share of the formula's.
_TABLE_ADVANTAGE = 0.8


@dataclass(frozen=True)
class Model:
    ohms: Callable[[Column, Column], Column]  # from distance and angle
    values: dict[str, Value]  # the settings that simulate it


def _weighted(weights: Column) -> Model:
    return Model(
        lambda *poses: np.maximum(quadratic_terms(*poses) @ weights, MIN_OHMS),
        {f"field.w{number}": float(weight) for number, weight in enumerate(weights, 1)},
    )


def _quadratic(readings: Readings, sides: Sides) -> Model:
    used = readings.take(sides == 0)
    return _weighted(robust_weights(quadratic_terms(used.distance, used.angle_deg), used.ohms))


def _paper(readings: Readings, sides: Sides) -> Model:
    """As the paper fitted it: in ohms, and to every reading, saturated or not."""
    terms = quadratic_terms(readings.distance, readings.angle_deg)
    return _weighted(nnls(terms, readings.ohms, maxiter=200)[0])


def _physical(readings: Readings, sides: Sides) -> Model:
    fit = fit_lamp(readings, sides, SensorSettings().ohms_at_10_lux)
    values: dict[str, Value] = {
        "field.model": "lamps",
        "field.ambient_lux": round(fit.ambient_lux, 6),
        "source.candela": fit.candela,
        "source.height": round(ArmSettings().height + fit.rise, 3),
        "sensor.exponent": fit.exponent,
        "sensor.directivity": fit.directivity,
        "sensor.leak": round(fit.leak, 4),
    }
    return Model(fit.ohms, values)


def _table(readings: Readings, sides: Sides) -> Model:
    ohms = np.vectorize(Surface(readings, sides).ohms, otypes=[float])
    return Model(ohms, {"field.model": "table", "field.table": TABLE_COPY})


FITTERS = {"quadratic": _quadratic, "physical": _physical, "table": _table, "paper": _paper}


def sides_of(readings: Readings, fit: LightFit) -> Sides:
    is_dark = readings.ohms > np.median(readings.ohms[fit.used])
    return np.where(fit.used, 0, np.where(is_dark, 1, -1))


def held_out_errors(readings: Readings, sides: Sides) -> dict[str, float]:
    """Each model's median error on unsaturated readings that it was not fitted to.

    A model that cannot be fitted without some of them is left out.
    """
    folds = np.random.RandomState(0).permutation(len(sides)) % _FOLDS
    found = {}
    for name, fitter in FITTERS.items():
        errors = []
        try:
            for fold in range(_FOLDS):
                model = fitter(readings.take(folds != fold), sides[folds != fold])
                tested = readings.take((folds == fold) & (sides == 0))
                errors.append(model.ohms(tested.distance, tested.angle_deg) / tested.ohms - 1)
        except InputError:
            continue
        found[name] = float(np.median(np.abs(np.concatenate(errors))))
    return found


def best_formula(errors: dict[str, float]) -> str:
    return min(("quadratic", "physical"), key=errors.__getitem__)


def best_model(errors: dict[str, float]) -> str:
    """The paper's way of fitting is there to be compared with, and is never chosen."""
    formula = best_formula(errors)
    return "table" if errors.get("table", np.inf) < _TABLE_ADVANTAGE * errors[formula] else formula
