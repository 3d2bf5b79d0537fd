"""The paper's sound: sources in free air."""

import math
from collections.abc import Sequence

from esc_seeker.fields.base import Field, Sightline, View
from esc_seeker.fields.schedule import Schedule
from esc_seeker.robot.photocell import pascals

SOUND_MIN_DISTANCE = 0.01


class Monopole(Field):
    """Monopoles whose powers add. Sound bends around obstacles, so there are no shadows."""

    kind = "sound"

    def setup(self) -> None:
        self._pressure_at_1_m = pascals(self.settings.level_db)
        self._brightnesses = Schedule(self.world).at

    def read(self, view: View) -> float:
        return self.signal(view.sightlines(), view.time)

    def signal(self, sightlines: Sequence[Sightline], time: float = 0.0) -> float:
        """In RMS pascals."""
        brightnesses = self._brightnesses(time)
        power = 0.0
        for index, (distance, _, _) in enumerate(sightlines):
            power += brightnesses.get(index, 1.0) / max(distance, SOUND_MIN_DISTANCE) ** 2
        return self._pressure_at_1_m * math.sqrt(power)
