"""Whether the drivers stamp by one clock. Samples are paired with angles and poses by stamp."""

import itertools
import statistics
from collections import deque
from collections.abc import Iterator, Mapping

_KEPT = 10
_ENOUGH = 3
_STEADY = 0.25
THIS_COMPUTER = "this computer"


class Clocks:
    def __init__(self, allowed_ages: Mapping[str, float], tolerance: float) -> None:
        """An input's stamps may be older than the others' by its allowed age, and the tolerance."""
        self._allowed_ages = allowed_ages
        self._tolerance = tolerance
        self._heard: dict[str, deque[tuple[float, float]]] = {}

    def heard(self, name: str, now: float, stamp: float) -> None:
        if name not in self._heard:
            self._heard[name] = deque(maxlen=_KEPT)
        self._heard[name].append((now, stamp))

    def has_heard(self, name: str) -> bool:
        return name in self._heard

    def unstamped(self) -> list[str]:
        """One stamp of 0 is only the start of a simulation."""
        return [name for name, heard in self._settled() if not any(stamp for _, stamp in heard)]

    def period(self, name: str) -> float:
        """The usual time between its stamps, or 0 while that is not known."""
        stamps = [stamp for _, stamp in self._heard.get(name, ())]
        steps = [later - earlier for earlier, later in itertools.pairwise(stamps)]
        return statistics.median(steps) if len(steps) >= _ENOUGH else 0.0

    def strays(self, now: float, own_offset: float | None) -> Iterator[tuple[str, str, float]]:
        """Inputs on another clock, each with an input that it differs from, and its lead on that.

        Of two that differ, the stray is the one that fewer agree with. `own_offset` is this
        computer's time less `now`. It only gets a vote, since the nodes may run on a second one.
        """
        offsets = {}
        for name, heard in self._settled():
            each = [stamp - arrival for arrival, stamp in heard]
            # A clock that has just jumped is not judged: the others may be about to follow.
            if heard[-1][1] and now - heard[-1][0] < 1.0 and max(each) - min(each) < _STEADY:
                offsets[name] = max(each)  # of the message that was delayed least
        voters = offsets if own_offset is None else {**offsets, THIS_COMPUTER: own_offset}

        def agree(one: str, other: str) -> bool:
            lead = voters[one] - voters[other]
            behind = one if lead < 0 else other
            return abs(lead) <= self._tolerance + self._allowed_ages.get(behind, 0.0)

        def backing(name: str) -> tuple[int, float]:
            distance = 0.0 if own_offset is None else abs(offsets[name] - own_offset)
            return sum(agree(name, other) for other in voters), -distance

        if len(offsets) > 1:
            best = max(offsets, key=backing)
            for name, offset in offsets.items():
                if not agree(name, best):
                    yield name, best, offset - offsets[best]

    def _settled(self) -> Iterator[tuple[str, deque[tuple[float, float]]]]:
        return ((name, heard) for name, heard in self._heard.items() if len(heard) >= _ENOUGH)
