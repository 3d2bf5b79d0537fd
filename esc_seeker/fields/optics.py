"""How a lamp gives light, and how a cell takes it. The functions take numbers or arrays."""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

from numpy.typing import NDArray

from esc_seeker.settings.scenario import SourceSettings

Numbers = TypeVar("Numbers", float, NDArray[Any])

# A shade's edge is soft over this much of the cosine to each side: about 6°.
_SHADE_EDGE = 0.1


@dataclass(frozen=True, slots=True)
class Lamp:
    x: float
    y: float
    z: float
    candela: float
    radius: float  # of the bulb
    shade: tuple[float, float] | None  # the cosine of its opening, and what it lets through

    @staticmethod
    def of(source: SourceSettings, place: tuple[float, float], brightness: float) -> "Lamp":
        shade = None
        if source.shade_deg < 180.0:
            shade = math.cos(math.radians(source.shade_deg)), source.shade_transmission
        return Lamp(*place, source.height, source.candela * brightness, source.bulb_radius, shade)


def response(facing: Numbers, directivity: float, leak: float) -> Numbers:
    """The share of the light that a cell takes, from the cosine of the angle off its axis."""
    ahead = (facing + abs(facing)) * 0.5
    if directivity != 1.0:
        ahead = ahead**directivity
    share: Numbers = (1.0 - leak) * ahead + (0.5 * leak) * (1.0 + facing)
    return share


def response_total(directivity: float, leak: float) -> float:
    """The integral of `response` over all directions, in steradians."""
    return math.tau * ((1.0 - leak) / (directivity + 1.0) + leak)


def shade_share(downward: Numbers, shade: tuple[float, float]) -> Numbers:
    """The share of a lamp's candela in a direction, from the cosine of its angle to the floor."""
    opening, transmission = shade
    inside = (downward - opening) / _SHADE_EDGE
    clipped = (abs(inside + 1.0) - abs(inside - 1.0)) * 0.5
    share: Numbers = transmission + (1.0 - transmission) * (0.5 + 0.5 * clipped)
    return share
