"""Filters on plain floats, fast enough to run at every sample."""

from math import exp


class Washout:
    """The high-pass filter s / (s + cutoff), with the cutoff in rad/s. A cutoff of 0 is no filter.

    The state starts at the first sample, so a constant offset never reaches the output.

    Parameters
    ----------
    cutoff
        Changes slower than this many rad/s are removed.

    Examples
    --------
    >>> from esc_seeker.estimation import Washout
    >>> washout = Washout(cutoff=1.0)
    >>> washout.step(100.0, 0.0), round(washout.step(101.0, 0.1), 3)
    (0.0, 0.905)
    """

    __slots__ = ("_cutoff", "_level")

    def __init__(self, cutoff: float) -> None:
        self._cutoff = cutoff
        self._level: float | None = None

    def step(self, value: float, dt: float) -> float:
        """Take a sample that comes `dt` seconds after the last one."""
        if not self._cutoff:
            return value
        level = self._level
        # The exact response to a held input: stable however long the gap between samples.
        passed = 0.0 if level is None else (value - level) * exp(-self._cutoff * dt)
        self._level = value - passed
        return passed
