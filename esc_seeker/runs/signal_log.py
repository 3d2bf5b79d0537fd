"""The signals that a seeker logs, gathered into columns."""

from array import array
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray


class SignalLog:
    """Once a signal has a value it has one at every sample, so the columns end together."""

    def __init__(self) -> None:
        self._values: dict[str, array[float]] = defaultdict(lambda: array("d"))

    def add(self, latest: Mapping[str, float]) -> None:
        for name, value in latest.items():
            self._values[name].append(value)

    def columns(self, samples: int) -> dict[str, NDArray[np.float64]]:
        """Each is NaN until its signal was first logged."""
        return {
            name: np.concatenate([np.full(samples - len(values), np.nan), values])
            for name, values in self._values.items()
        }
