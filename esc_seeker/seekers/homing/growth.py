"""The curve through a run of sightings: how a source of unknown strength grows on approach.

Some power of the faintness is a straight line in the distance driven toward the source. Which
power, and whether the source is itself drawing away, is left to the sightings to show.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from esc_seeker.seekers.homing.sighting import FALL_OFF

# The χ² by which a model must beat the default one. Noise can mimic the inverse square's bend,
# though seldom closely, so what that model leaves unexplained also counts more.
_INVERSE_SQUARE_PENALTY, _RECEDING_PENALTY = 1.0, 8.0
_INVERSE_SQUARE_WEIGHT = 3.0
_MARKS_TO_CHOOSE = 4
_FASTEST_SOURCE = 0.12


@dataclass(frozen=True)
class Mark:
    time: float
    closed: float  # driven toward the source so far, m
    faintness: float
    error: float  # σ of the faintness, as a share of itself


@dataclass(frozen=True)
class Growth:
    """faintness ** power = rise × (distance + behind)"""

    power: float
    rise: float
    behind: float
    is_receding: bool
    distance: float  # at the last mark
    misfit: float  # χ²
    worst_miss: float  # in σ
    doubt: float = 0.0  # another model, which fits nearly as well, puts the source this much nearer

    def distance_at(self, faintness: float) -> float:
        return float(faintness**self.power) / self.rise - self.behind


def fit_growth(marks: Sequence[Mark], behind: float) -> Growth | None:
    """None unless the source grew. `behind` is for a peak that narrows on approach.

    The mean over such a peak's core stays finite at the source, so its line ends behind it. A peak
    that keeps its shape follows the inverse square, and its line ends at the source.
    """
    if len(marks) < 2:
        return None
    models = [(1.0, behind, 1.0, 0.0)]
    if len(marks) >= _MARKS_TO_CHOOSE:
        models.append((FALL_OFF / 2.0, 0.0, _INVERSE_SQUARE_WEIGHT, _INVERSE_SQUARE_PENALTY))
    motions = (False, True) if len(marks) >= _MARKS_TO_CHOOSE else (False,)
    scored = [
        (weight * growth.misfit + penalty + _RECEDING_PENALTY * is_receding, growth)
        for power, end, weight, penalty in models
        for is_receding in motions
        if (growth := _fit(marks, power, end, is_receding=is_receding))
    ]
    if not scored:
        return None
    best = min(scored, key=lambda each: each[0])[1]
    rivals = (each for _, each in scored if each.misfit <= best.misfit and not each.is_receding)
    return replace(best, doubt=max((best.distance - each.distance for each in rivals), default=0.0))


def _fit(marks: Sequence[Mark], power: float, behind: float, *, is_receding: bool) -> Growth | None:
    last = marks[-1]
    terms = np.array([(1.0, last.closed - mark.closed, mark.time - last.time) for mark in marks])
    values = np.array([mark.faintness / last.faintness for mark in marks]) ** power
    errors = power * values * [mark.error for mark in marks]
    weighted = terms[:, : 3 if is_receding else 2] / errors[:, None]
    solution = np.linalg.lstsq(weighted, values / errors, rcond=1e-6)[0]
    value, rise, *drift = solution.tolist()
    # An approaching source needs no model: it reads nearer than it is, which is the safe side.
    if rise <= 1e-6 or not all(0.0 < each < _FASTEST_SOURCE * rise for each in drift):
        return None
    misses = weighted @ solution - values / errors
    return Growth(
        power=power,
        rise=rise * last.faintness**power,
        behind=behind,
        is_receding=is_receding,
        distance=value / rise - behind,
        misfit=float(misses @ misses),
        worst_miss=float(np.abs(misses).max()),
    )
