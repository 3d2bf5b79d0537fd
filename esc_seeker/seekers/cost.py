"""The cost that an extremum-seeking law works on, and which way along it is better."""

import logging
import math
import multiprocessing
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from operator import attrgetter

from esc_seeker.seekers.base import Observation, Robot
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import setting

_DARKEST_LUX = 1e-9
_NEPERS_A_DECIBEL = math.log(10.0) / 10.0  # of power


@dataclass(frozen=True, kw_only=True)
class CostSettings(SeekerSettings):
    cost: str = setting(
        "paper",
        "The paper's J, which falls toward a light but rises toward a sound. Or minus the"
        " logarithm of the intensity, which falls toward both, whatever the source's strength.",
        choices=("paper", "log"),
    )


def cost_reader(settings: CostSettings, robot: Robot) -> Callable[[Observation], float]:
    if settings.cost == "paper":
        return attrgetter("cost")
    if robot.signal_kind == "light":
        return lambda seen: -math.log(max(seen.signal, _DARKEST_LUX))
    return lambda seen: -_NEPERS_A_DECIBEL * seen.cost  # a scalar is taken for decibels too


def warn_if_fleeing(settings: CostSettings, robot: Robot, **gains: float) -> None:
    """Each of `gains` is negative where it makes the law minimise its cost."""
    should_rise = robot.maximize and settings.cost == "paper"
    acting = {name: gain for name, gain in gains.items() if gain}
    is_fleeing = acting and all((gain > 0) != should_rise for gain in acting.values())
    # A campaign builds each seeker once before it starts its workers.
    if is_fleeing and multiprocessing.parent_process() is None:
        _warn_once(
            f"{settings.name or settings.law} will drive away from the source: here the cost"
            f" {'rises' if should_rise else 'falls'} toward it. Change the sign of"
            f" {' and '.join(f'seeker.{name}' for name in acting)}, or tune for this signal."
        )


@cache
def _warn_once(text: str) -> None:
    logging.getLogger(__name__).warning("Warning: %s", text)
