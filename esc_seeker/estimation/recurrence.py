"""How much of a record is whole periods. A part of one biases every average."""

import numpy as np

from esc_seeker.estimation.checks import Array

_MOST_POINTS = 1 << 16


def repeats_after(times: Array, rows: Array) -> float:
    """One step after the record's end, or at its end if the last row is the first again."""
    step = np.minimum(np.abs(rows[1] - rows[0]), np.abs(rows[-1] - rows[-2]))
    is_closed = (np.abs(rows[-1] - rows[0]) <= 0.1 * step + 1e-12 * np.ptp(rows, axis=0)).all()
    return float(times[-1] - times[0] + (0.0 if is_closed else np.median(np.diff(times))))


def whole_duration(times: Array, rows: Array) -> float | None:
    """The longest stretch from the start that is whole periods. None if not even one is there.

    A period is a delay by which the record matches itself. A record of just one period has no such
    delay, and is known by its end, which leads back to its start.
    """
    grid = np.linspace(times[0], times[-1], min(len(times), _MOST_POINTS))
    moving = [np.interp(grid, times, column) for column in rows.T if np.ptp(column)]
    if not moving:
        return None
    points = np.column_stack([(each - each.mean()) / (np.ptp(each) or 1.0) for each in moving])
    points /= np.sqrt(points.var(axis=0).sum()) or 1.0
    steps, count = np.diff(points, axis=0), len(points)
    mismatch = _mismatch(points)
    allowed = min(0.03**2 + 0.5 * (steps**2).sum(axis=1).mean(), 0.3**2)
    inner = mismatch[1:-1]
    has_left = np.maximum.accumulate(inner) > 1.0
    is_dip = (inner < mismatch[:-2]) & (inner <= mismatch[2:])
    delays = 1 + np.flatnonzero(has_left & is_dip & (inner < allowed))
    if (np.abs(points[-1] - points[0]) <= 1.5 * np.abs(steps).max(axis=0)).all():
        # The two ends of one period can match too, where they are flat.
        if not len(delays) or points[delays[0] :].var(axis=0).sum() < 0.1:
            return repeats_after(times, rows)
        if mismatch[count - delays[0] - 1 : count - delays[0] + 1].min() < allowed:
            return repeats_after(times, rows)
    if not len(delays):
        return None
    before, at, after = mismatch[delays[-1] - 1 : delays[-1] + 2]
    delay = delays[-1] + (before - after) / (2 * (before - 2 * at + after))  # the parabola's foot
    return float(delay * (grid[1] - grid[0]))


def _mismatch(points: Array) -> Array:
    """For each delay, the mean squared distance between the record and its delayed self."""
    count = len(points)
    power = (np.abs(np.fft.rfft(points, 2 * count, axis=0)) ** 2).sum(axis=1)
    squares = (points**2).sum(axis=1)
    both = np.cumsum(squares)[::-1] + np.cumsum(squares[::-1])[::-1]
    return np.asarray((both - 2 * np.fft.irfft(power)[:count]) / np.arange(count, 0, -1))
