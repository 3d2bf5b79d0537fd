"""What happened in one run, whether it was simulated just now or read from a bag."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.settings import Settings
from esc_seeker.settings.schema import Value

Column = NDArray[np.float64]
Positions = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class Trace:
    """Every column has one value for each time. What is not known is NaN.

    Examples
    --------
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.loop import simulate
    >>> trace = simulate(resolve("paper", "rotating", {"run.time_limit": 1}))
    >>> float(trace.time[-1]), round(float(trace.distance()[0]), 2)
    (1.0, 3.54)
    """

    time: Column  # s since the seeker started
    x: Column  # the true pose where it is known
    y: Column
    yaw: Column
    arm_angle: Column
    signal: Column  # lux, pascals, or a scalar field's own unit
    speed: Column  # as sent to the base
    yaw_rate: Column
    gradient_ahead: Column  # the seeker's estimate, in the robot's frame
    gradient_left: Column
    sources: Sequence[tuple[float, Positions]] = ()  # (time, positions) at each change
    states: Sequence[tuple[float, str]] = ()  # (time, state) at each change
    collided: bool | None = None
    settings: Settings | None = None
    settings_used: Mapping[str, Value] | None = None  # by dotted key, with the law's own gains
    bag: Path | None = None
    # (time, where the seeker put the source) at each change, in the frame of x and y.
    estimates: Sequence[tuple[float, SourceEstimate | None]] = ()
    logged: Mapping[str, Column] = field(default_factory=dict)  # the seeker's own signals, by name

    @property
    def decoys(self) -> list[int]:
        """Which of the positions in `sources` are those of decoys."""
        others = self.settings.sources.values() if self.settings else ()
        return [index for index, each in enumerate(others, 1) if each.decoy]

    def distance(self) -> Column | None:
        """From the robot's centre to the nearest source that is no decoy, at each time."""
        if not self.sources:
            return None
        count = max(len(positions) for _, positions in self.sources)
        absent = ((np.inf, np.inf),) * count
        track = np.array([(positions + absent)[:count] for _, positions in self.sources])
        track[:, [index for index in self.decoys if index < count]] = np.inf
        changes = [time for time, _ in self.sources]
        current = track[np.maximum(np.searchsorted(changes, self.time, side="right") - 1, 0)]
        each = np.hypot(current[..., 0] - self.x[:, None], current[..., 1] - self.y[:, None])
        nearest: Column = each.min(axis=1, initial=np.inf)
        return nearest
