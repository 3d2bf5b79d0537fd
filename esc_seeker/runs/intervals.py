"""Estimates with 95% confidence intervals that assume nothing of the distribution."""

import importlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

TAIL = 0.025


@dataclass(frozen=True)
class Estimate:
    """Infinite where censoring hides the value, or where too few runs leave a side unbounded."""

    value: float
    low: float
    high: float


def proportion(hits: int, count: int) -> Estimate:
    """With the exact interval of Clopper and Pearson."""
    low = _special().betaincinv(hits, count - hits + 1, TAIL) if hits else 0.0
    high = _special().betaincinv(hits + 1, count - hits, 1 - TAIL) if hits < count else 1.0
    return Estimate(hits / count, float(low), float(high))


def percentile(values: Iterable[float], percent: int, least: float = -math.inf) -> Estimate:
    """From order statistics, so a censored value takes part as infinity. None is below `least`."""
    ranked = [least, *sorted(values), math.inf]
    count = len(ranked) - 2
    rank, remainder = divmod(count * percent, 100)
    # Where the distribution is flat at this level, take the middle, as a median usually does.
    below, above = ranked[rank + bool(remainder)], ranked[rank + 1]
    value = 0.0 if below == -above else (below + above) / 2
    # The number of values under the true percentile is binomial.
    at_most = _special().bdtr(np.arange(count + 1), count, percent / 100)
    low = int(np.searchsorted(at_most, TAIL, side="right"))
    high = int(np.searchsorted(at_most, 1 - TAIL)) + 1
    return Estimate(value, ranked[low], ranked[high])


def paired_proportion(gained: int, lost: int, count: int) -> Estimate:
    """A difference of two rates on the same starts, with Bonett and Price's adjusted interval."""
    up, down = (gained + 1) / (count + 2), (lost + 1) / (count + 2)
    spread = math.sqrt((up + down - (up - down) ** 2) / (count + 2))
    margin = float(_special().ndtri(1 - TAIL)) * spread
    low, high = max(up - down - margin, -1.0), min(up - down + margin, 1.0)
    return Estimate((gained - lost) / count, low, high)


def sign_test(wins: int, losses: int) -> float:
    """The exact two-sided p-value of so uneven a split, if either side were as likely to win."""
    return min(2 * float(_special().bdtr(min(wins, losses), wins + losses, 0.5)), 1.0)


def _special() -> Any:
    """Imported late: it would add a quarter to the time of a short `simulate`, which needs none."""
    return importlib.import_module("scipy.special")
