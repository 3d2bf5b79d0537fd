"""The recent values of a stamped signal, to be read at another signal's stamp."""

import math
from collections import deque

Values = tuple[float, ...]

# Two samples closer than this give a slope that is mostly jitter.
_MIN_SLOPE_SPAN = 0.005


class History:
    """The last of the values is an angle, and is followed the short way round."""

    def __init__(self, max_gap: float) -> None:
        self._max_gap = max_gap
        self._samples: deque[tuple[float, Values]] = deque(maxlen=200)

    @property
    def latest_stamp(self) -> float:
        return self._samples[-1][0] if self._samples else -math.inf

    def clear(self) -> None:
        self._samples.clear()

    def add(self, stamp: float, values: Values) -> None:
        if stamp < self.latest_stamp:  # the clock went back
            self._samples.clear()
        elif stamp == self.latest_stamp:
            self._samples.pop()
        self._samples.append((stamp, values))

    def at(self, stamp: float) -> Values | None:
        """Interpolated, or carried on past the newest sample. None if no sample is near enough."""
        samples = self._samples
        if not samples or not samples[0][0] - self._max_gap <= stamp:
            return None
        index = len(samples) - 1
        while index > 0 and samples[index - 1][0] >= stamp:
            index -= 1
        after, newer = samples[index]
        if abs(stamp - after) > self._max_gap:
            return None
        before, older = samples[max(index - 1, 0)]
        if stamp == after or not _MIN_SLOPE_SPAN <= after - before <= self._max_gap:
            return newer
        changes = [new - old for new, old in zip(newer, older, strict=True)]
        if math.isfinite(changes[-1]):
            changes[-1] = math.remainder(changes[-1], math.tau)
        share = (stamp - after) / (after - before)
        return tuple(new + share * change for new, change in zip(newer, changes, strict=True))
