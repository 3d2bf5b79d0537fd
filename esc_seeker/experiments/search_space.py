"""Which settings are tuned, and over what ranges."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.robot import burger
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.schema import Spec
from esc_seeker.settings.yaml_file import Entry

# The robot's own settings. Tuning any other would change the task, not the seeker.
TUNABLE_SECTIONS = ("seeker", "arm", "avoid")
# A declared range can span a million, so the preset's value gives the scale.
FACTOR = 30.0
CLIP_FACTOR = 5.0
# A range that holds zero is searched by magnitude, down to this share of its width.
FINEST_SHARE = 1e-5
DIGITS = 4
MAX_DIMENSIONS = 50
_CLIPS = {"seeker.max_speed": burger.MAX_SPEED, "seeker.max_yaw_rate": burger.MAX_YAW_RATE}


@dataclass(frozen=True)
class Dimension:
    """One setting, spread over the positions 0 to 1 by the logarithm of its magnitude."""

    key: str
    low: float
    high: float
    whole: bool = False

    def value_at(self, position: float) -> float:
        """Rounded, so that the value which is scored is the one which is written."""
        first, last = self._stretched(self.low), self._stretched(self.high)
        value = self._knee * math.sinh(first + position * (last - first))
        rounded = round(value) if self.whole else float(f"{value:.{DIGITS}g}")
        if position == self.position_of(0.0) and self.low <= 0 <= self.high:
            rounded = 0
        within = min(max(rounded, self.low), self.high)
        return int(within) if self.whole else float(within)

    def position_of(self, value: float) -> float:
        first, last = self._stretched(self.low), self._stretched(self.high)
        return min(max((self._stretched(value) - first) / (last - first), 0.0), 1.0)

    @property
    def _knee(self) -> float:
        """Below this magnitude, the scale is linear."""
        if self.low <= 0 <= self.high:
            return 1.0 if self.whole else FINEST_SHARE * (self.high - self.low)
        return min(abs(self.low), abs(self.high)) / 10

    def _stretched(self, value: float) -> float:
        return math.asinh(value / self._knee)


def search_space(
    settings: Settings, ranges: Mapping[str, tuple[Entry, Entry]], held: Collection[str]
) -> list[Dimension]:
    """The seeker's numeric settings but those `held`, and whatever `ranges` names."""
    given = {key: _given_range(settings, key, ends) for key, ends in ranges.items()}
    space = []
    for key, spec, value in settings.described():
        if key in given:
            space.append(Dimension(key, *given[key], whole=spec.kind is int))
        elif key.startswith("seeker.") and key not in held and spec.kind in (int, float):
            low, high = _default_range(key, spec, float(value))
            if low < high:
                space.append(Dimension(key, low, high, whole=spec.kind is int))
    if not 1 <= len(space) <= MAX_DIMENSIONS:
        raise InputError(
            f"{settings.seeker.name} has {len(space)} settings to tune, but must have 1 to"
            f" {MAX_DIMENSIONS}. Use --set to fix a setting, or --range to search one more."
        )
    return space


def _default_range(key: str, spec: Spec, value: float) -> tuple[float, float]:
    if key in _CLIPS:
        top = max(value, _CLIPS[key])
        low, high = min(value or top, _CLIPS[key]) / CLIP_FACTOR, top
    elif value:
        low, high = sorted((value / FACTOR, value * FACTOR))
    else:  # zero gives neither a scale nor a sign
        low = -FACTOR if spec.low is None else spec.low
        high = FACTOR if spec.high is None else spec.high
    low = low if spec.low is None else max(low, spec.low)
    high = high if spec.high is None else min(high, spec.high)
    return (math.ceil(low), math.floor(high)) if spec.kind is int else (low, high)


def _given_range(settings: Settings, key: str, ends: tuple[Entry, Entry]) -> tuple[float, float]:
    origin = ends[0].origin
    low, high = (updated(settings, {key: end}).flat().get(key) for end in ends)
    is_tunable = key.partition(".")[0] in TUNABLE_SECTIONS and not isinstance(low, bool)
    if not (is_tunable and isinstance(low, int | float) and isinstance(high, int | float)):
        raise InputError(
            f"{origin}: {key} cannot be tuned. Name a number under {', '.join(TUNABLE_SECTIONS)}."
        )
    if low == high:
        raise InputError(f"{origin}: {key} has one value at both ends. Use --set to hold it.")
    return min(low, high), max(low, high)
