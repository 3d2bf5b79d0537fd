"""The models that a table of readings can be turned into, and how well each predicts it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from esc_seeker.calibration.light_fit import LightFit, quadratic_terms, robust_weights
from esc_seeker.fields.lamp_fit import LampFit, fit_lamp
from esc_seeker.fields.readings import MIN_OHMS, Column, Readings, Sides
from esc_seeker.fields.table import Surface
from esc_seeker.settings.control import ArmSettings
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


def _physical(fit: LampFit) -> Model:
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


def fit_models(readings: Readings, sides: Sides) -> dict[str, Model]:
    terms, exact = quadratic_terms(readings.distance, readings.angle_deg), sides == 0
    lamp = fit_lamp(readings, sides)
    table: dict[str, Value] = {"field.model": "table", "field.table": TABLE_COPY}
    return {
        "quadratic": _weighted(robust_weights(terms[exact], readings.ohms[exact])),
        "physical": _physical(lamp),
        "table": Model(Surface(readings, sides, lamp).ohms, table),
        # As the paper fitted it: in ohms, and to every reading, saturated or not.
        "paper": _weighted(nnls(terms, readings.ohms, maxiter=200)[0]),
    }


def sides_of(readings: Readings, fit: LightFit) -> Sides:
    is_dark = readings.ohms > np.median(readings.ohms[fit.used])
    return np.where(fit.used, 0, np.where(is_dark, 1, -1))


def held_out_errors(readings: Readings, sides: Sides) -> dict[str, float]:
    """Each model's median error on unsaturated readings that it was not fitted to."""
    exact = np.flatnonzero(sides == 0)
    folds = np.full(len(sides), -1)
    folds[exact] = np.random.RandomState(0).permutation(len(exact)) % _FOLDS
    errors = defaultdict(list)
    for fold in range(_FOLDS):
        tested = readings.take(folds == fold)
        for name, model in fit_models(readings.take(folds != fold), sides[folds != fold]).items():
            errors[name].append(model.ohms(tested.distance, tested.angle_deg) / tested.ohms - 1)
    return {name: float(np.median(np.abs(np.concatenate(each)))) for name, each in errors.items()}


def best_formula(errors: dict[str, float]) -> str:
    return min(("quadratic", "physical"), key=errors.__getitem__)


def best_model(errors: dict[str, float]) -> str:
    """The paper's way of fitting is there to be compared with, and is never chosen."""
    formula = best_formula(errors)
    return "table" if errors["table"] < _TABLE_ADVANTAGE * errors[formula] else formula
