"""The paper's quadratic resistance model, fitted with non-negative weights.

Errors are taken as ratios, since resistance spans decades and the seeker works at the low end.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls
from scipy.special import exprel

from esc_seeker.errors import InputError
from esc_seeker.fields.quadratic import light_terms
from esc_seeker.fields.readings import MIN_OHMS, Readings, piled_limits
from esc_seeker.runs.trace import Column

Mask = NDArray[np.bool_]

MIN_READINGS = 9
# A reading this far off counts half, so that a slip of the pen does not bend the fit.
_HALF_WEIGHT_ERROR = 0.2
# A better fit than this proves nothing: meters and tables round.
_FINEST_ERROR = 1e-3
# Twice the log-likelihood that a plateau must gain. Noise alone rarely gives half of it.
_PLATEAU_EVIDENCE = 16.0
_PLATEAU_SHARES = (0.0, 0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.8)
_REWEIGHTINGS = 8
_REGROUPINGS = 6


@dataclass(frozen=True, eq=False)
class LightFit:
    weights: Column  # w1 to w6
    floor: float  # ohms at which the cell saturates in bright light; 0 if the table never does
    ceiling: float  # and in the dark; infinite if the table never does
    used: Mask  # not saturated
    log_errors: Column  # of every reading against the model

    @property
    def rms_error(self) -> float:
        """As a share of the reading."""
        return float(np.sqrt(np.mean(self.log_errors[self.used] ** 2)))

    def ohms(self, distance: Column, angle_deg: Column) -> Column:
        return _clipped(
            quadratic_terms(distance, angle_deg) @ self.weights, self.floor, self.ceiling
        )

    def outliers(self) -> list[int]:
        return outliers(self.log_errors)


def outliers(log_errors: Column) -> list[int]:
    """The readings that are far further off than the rest, worst first."""
    sizes = np.abs(log_errors)
    limit = max(2 * _HALF_WEIGHT_ERROR, 8 * float(np.median(sizes)))
    return [int(index) for index in np.argsort(-sizes) if sizes[index] > limit]


def fit_light(
    readings: Readings, floor: float | None = None, ceiling: float | None = None
) -> LightFit:
    """Readings at or past `floor` and `ceiling` are left out. One not given is looked for."""
    least, most = piled_limits(readings)
    floor, ceiling = floor or least, ceiling or most
    search = _Search(readings, floor, ceiling)
    best = search.settled(0.0, math.inf)
    if best is None:
        raise InputError(
            f"{readings.name}: its {search.allowed.sum()} unsaturated readings cannot fix six"
            f" weights. Give {MIN_READINGS} or more, with three or more angles at each of three or"
            " more distances."
        )
    # Twice round, since one plateau can hide the other.
    for _ in range(2):
        if ceiling is None:
            best = search.with_plateau(best, dark=True)
        if floor is None:
            best = search.with_plateau(best, dark=False)
    return best


class _Search:
    """Looks for plateaus: readings that stay level where the quadratic goes on."""

    def __init__(self, readings: Readings, floor: float | None, ceiling: float | None) -> None:
        self._terms = quadratic_terms(readings.distance, readings.angle_deg)
        self._ohms = readings.ohms
        self._floor, self._ceiling = floor, ceiling
        self.allowed = (self._ohms > (floor or 0.0)) & (self._ohms < (ceiling or math.inf))

    def with_plateau(self, best: LightFit, dark: bool) -> LightFit:
        """The best fit with a plateau at this end, or with none, whichever the table supports."""
        shares = np.array(_PLATEAU_SHARES)
        levels = np.unique(np.quantile(self._ohms, 1.0 - shares if dark else shares))
        if dark:
            starts = [(best.floor, level) for level in (math.inf, *levels)]
        else:
            starts = [(level, best.ceiling) for level in (0.0, *levels)]
        fits = [fit for start in starts if (fit := self.settled(*start))]
        return min([best, *fits], key=_cost)

    def settled(self, floor: float, ceiling: float) -> LightFit | None:
        """From a guess at the plateaus, fit and regroup the readings in turn."""
        bright, dark = self._ohms <= floor, self._ohms >= ceiling
        fit = None
        for _ in range(_REGROUPINGS):
            used = self.allowed & ~bright & ~dark
            if not _fixes_every_weight(self._terms[used]):
                break
            weights = robust_weights(self._terms[used], self._ohms[used])
            floor = self._floor or (float(np.median(self._ohms[bright])) if bright.any() else 0.0)
            ceiling = self._ceiling or (
                float(np.median(self._ohms[dark])) if dark.any() else math.inf
            )
            quadratic = self._terms @ weights
            log_errors = np.log(self._ohms / _clipped(quadratic, floor, ceiling))
            fit = LightFit(weights, floor, ceiling, used, log_errors)
            # The quadratic may be far off, so it alone makes no reading saturated.
            is_level = np.abs(log_errors) < _HALF_WEIGHT_ERROR
            bright, dark = is_level & (quadratic < floor), is_level & (quadratic > ceiling)
            if np.array_equal(used, self.allowed & ~bright & ~dark):
                break
        return fit


def quadratic_terms(distance: Column, angle_deg: Column) -> Column:
    pairs = zip(distance.tolist(), angle_deg.tolist(), strict=True)
    return np.array([light_terms(*pair) for pair in pairs]).reshape(-1, 6)


def _clipped(ohms: Column, floor: float, ceiling: float) -> Column:
    return np.clip(ohms, max(floor, MIN_OHMS), ceiling)


def _fixes_every_weight(terms: Column) -> bool:
    if len(terms) < MIN_READINGS or not terms.any(axis=0).all():
        return False
    return bool(np.linalg.cond(terms / np.linalg.norm(terms, axis=0)) < 1e6)


def robust_weights(terms: Column, ohms: Column) -> Column:
    """Reweighted least squares that settles on the least Cauchy loss of the log errors."""
    scales = np.maximum(terms.max(axis=0), 1e-9)
    trust = 1.0 / np.maximum(ohms, np.quantile(ohms, 0.1))
    for _ in range(_REWEIGHTINGS):
        scaled, _ = nnls(terms / scales * trust[:, None], ohms * trust, maxiter=200)
        model = _clipped(terms @ (scaled / scales), 0.0, math.inf)
        errors = np.log(ohms / model)
        trust = 1.0 / (model * np.sqrt(exprel(errors) * (1 + (errors / _HALF_WEIGHT_ERROR) ** 2)))
    weights: Column = scaled / scales
    return weights


def _cost(fit: LightFit) -> float:
    loss = _HALF_WEIGHT_ERROR**2 * np.log1p((fit.log_errors / _HALF_WEIGHT_ERROR) ** 2).mean()
    plateaus = (fit.floor > 0.0) + math.isfinite(fit.ceiling)
    return len(fit.used) * math.log(loss + _FINEST_ERROR**2) + _PLATEAU_EVIDENCE * plateaus
