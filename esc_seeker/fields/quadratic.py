"""The paper's light: a resistance that is quadratic in the distance and the angle."""

import math
from collections.abc import Sequence

from esc_seeker.fields.base import Field, Sightline, View
from esc_seeker.fields.schedule import Schedule
from esc_seeker.robot.photocell import Photocell


def light_terms(distance: float, angle_deg: float) -> tuple[float, ...]:
    """What the weights w1 to w6 multiply, for fitting them."""
    return distance**2, angle_deg**2, distance * angle_deg, distance, angle_deg, 1.0


class Quadratic(Field):
    """The paper's resistance model for each lamp in view. Their light and the ambient add up."""

    kind = "light"

    def setup(self) -> None:
        field = self.settings
        self._weights = field.w1, field.w2, field.w3, field.w4, field.w5, field.w6
        self._brightnesses = Schedule(self.world).at
        self._lux_from_ohms = Photocell(self.world.sensor).lux_from_ohms
        self._ambient = field.ambient_lux
        self._darkest = self._lux_from_ohms(field.max_ohms)
        self._brightest = self._lux_from_ohms(field.min_ohms)

    def read(self, view: View) -> float:
        return self.signal(view.sightlines(), view.time)

    def signal(self, sightlines: Sequence[Sightline], time: float = 0.0) -> float:
        """In lux."""
        w1, w2, w3, w4, w5, w6 = self._weights
        brightnesses = self._brightnesses(time)
        lux = self._ambient
        for index, (distance, off_axis, visible) in enumerate(sightlines):
            brightness = brightnesses.get(index, 1.0)
            if visible and brightness:
                beta = math.degrees(off_axis)
                ohms = (w1 * distance + w3 * beta + w4) * distance + (w2 * beta + w5) * beta + w6
                lux += self._lux_from_ohms(ohms / brightness + 1e-12)
        if lux < self._darkest:
            return self._darkest
        return lux if lux < self._brightest else self._brightest
