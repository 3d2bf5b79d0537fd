"""A seeker's estimates of the source, as 95% ellipses."""

import math
from typing import NamedTuple

import numpy as np

from esc_seeker.runs.trace import Column, Trace

# A 2-D normal distribution holds 95% within this many standard deviations.
SIGMAS_95 = math.sqrt(-2.0 * math.log(0.05))


class Ellipses(NamedTuple):
    """One for each time that was asked for. NaN where the seeker had no estimate."""

    x: Column
    y: Column
    major: Column  # half axes, m
    minor: Column
    angle: Column  # of the major axis


def ellipses_at(trace: Trace, times: Column) -> Ellipses:
    rows = np.full((len(trace.estimates) + 1, 5), np.nan)
    for row, (_, each) in zip(rows[1:], trace.estimates, strict=True):
        if each is not None:
            row[:] = each.x, each.y, each.variance_x, each.covariance_xy, each.variance_y
    rows[~(np.abs(rows) < 1e100).all(axis=1)] = np.nan
    latest = np.searchsorted([time for time, _ in trace.estimates], times + 1e-9)
    x, y, xx, xy, yy = rows[latest].T
    mean, spread = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    major, minor = SIGMAS_95 * np.sqrt(np.maximum([mean + spread, mean - spread], 0.0))
    return Ellipses(x, y, major, minor, np.arctan2(2 * xy, xx - yy) / 2)


def estimate_errors(trace: Trace) -> tuple[Column, Column]:
    """At each time, the way from the estimate to the nearest source, and the long half axis."""
    ellipses = ellipses_at(trace, trace.time)
    errors = np.full(len(trace.time), np.nan)
    firsts = np.searchsorted(trace.time, [time for time, _ in trace.sources[1:]]).tolist()
    spans = map(slice, [0, *firsts], [*firsts, None])
    for span, (_, places) in zip(spans, trace.sources, strict=False):
        for x, y in places:
            each = np.hypot(ellipses.x[span] - x, ellipses.y[span] - y)
            errors[span] = np.fmin(errors[span], each)
    return errors, ellipses.major


def has_estimates(trace: Trace) -> bool:
    return any(each is not None for _, each in trace.estimates)
