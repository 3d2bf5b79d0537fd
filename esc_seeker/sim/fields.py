"""What a perfect sensor would read. The only place for the light and sound formulas."""

import math
from collections.abc import Sequence

from esc_seeker.robot.photocell import Photocell, pascals
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Sightline

SOUND_MIN_DISTANCE = 0.01
# A lamp that a Gazebo world adds to those of the scenario.
_EXTRA_SOURCE_BRIGHTNESS = 1.0


def light_terms(distance: float, angle_deg: float) -> tuple[float, ...]:
    """What the weights w1 to w6 multiply, for fitting them."""
    return distance**2, angle_deg**2, distance * angle_deg, distance, angle_deg, 1.0


def _brightnesses(settings: Settings) -> dict[int, float]:
    sources = (settings.source, *settings.sources.values())
    return {index: source.brightness for index, source in enumerate(sources)}


class LightField:
    """The paper's resistance model for each lamp in view. Their light and the ambient add up."""

    def __init__(self, settings: Settings) -> None:
        field = settings.field
        self._weights = field.w1, field.w2, field.w3, field.w4, field.w5, field.w6
        self._brightness = _brightnesses(settings)
        self._lux_from_ohms = Photocell(settings.sensor).lux_from_ohms
        self._ambient = field.ambient_lux
        self._darkest = self._lux_from_ohms(field.max_ohms)
        self._brightest = self._lux_from_ohms(field.min_ohms)

    def signal(self, sightlines: Sequence[Sightline]) -> float:
        """In lux."""
        w1, w2, w3, w4, w5, w6 = self._weights
        lux = self._ambient
        for index, (distance, off_axis, visible) in enumerate(sightlines):
            brightness = self._brightness.get(index, _EXTRA_SOURCE_BRIGHTNESS)
            if visible and brightness:
                beta = math.degrees(off_axis)
                ohms = (w1 * distance + w3 * beta + w4) * distance + (w2 * beta + w5) * beta + w6
                lux += self._lux_from_ohms(ohms / brightness + 1e-12)
        if lux < self._darkest:
            return self._darkest
        return lux if lux < self._brightest else self._brightest


class SoundField:
    """Monopoles whose powers add. Sound bends around obstacles, so there are no shadows."""

    def __init__(self, settings: Settings) -> None:
        self._pressure_at_1_m = pascals(settings.field.level_db)
        self._brightness = _brightnesses(settings)

    def signal(self, sightlines: Sequence[Sightline]) -> float:
        """In RMS pascals."""
        power = 0.0
        for index, (distance, _, _) in enumerate(sightlines):
            brightness = self._brightness.get(index, _EXTRA_SOURCE_BRIGHTNESS)
            power += brightness / max(distance, SOUND_MIN_DISTANCE) ** 2
        return self._pressure_at_1_m * math.sqrt(power)


def field_of(settings: Settings) -> LightField | SoundField:
    return LightField(settings) if settings.field.kind == "light" else SoundField(settings)
