"""The theory of extremum seeking as a library. It needs numpy and scipy, and no ROS.

>>> from esc_seeker.estimation import arm, design
>>> design(arm(), order=2).estimable
('J_x', 'J_y', 'J_xx - J_yy', 'J_xy')
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from esc_seeker.estimation.demodulator import Design, design
    from esc_seeker.estimation.dithers import (
        Dither,
        arm,
        circle,
        from_function,
        sine,
        stack,
        trapezoid,
        triangle,
    )
    from esc_seeker.estimation.filters import Washout
    from esc_seeker.estimation.quadrature import Average
    from esc_seeker.estimation.records import measured_arm, sampled
    from esc_seeker.estimation.schemes import Gradient, HeavyBall, Newton, Scheme, Trajectory

__all__ = [
    "Average",
    "Design",
    "Dither",
    "Gradient",
    "HeavyBall",
    "Newton",
    "Scheme",
    "Trajectory",
    "Washout",
    "arm",
    "circle",
    "design",
    "from_function",
    "measured_arm",
    "sampled",
    "sine",
    "stack",
    "trapezoid",
    "triangle",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that a seeker which only filters does not load numpy."""
    if name in __all__:
        for module in ("filters", "quadrature", "dithers", "demodulator", "records", "schemes"):
            names = vars(import_module(f"{__name__}.{module}"))
            if name in names:
                return names[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
