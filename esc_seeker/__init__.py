"""Source seeking for the TurtleBot3 Burger, by extremum seeking with a swept sensor."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from esc_seeker._moved import MovedModules

if TYPE_CHECKING:
    from esc_seeker.api import Analysis, Results, Run, analyze, compare, simulate
    from esc_seeker.seekers.pilot import Pilot
    from esc_seeker.settings.resolve import resolve

__all__ = ["Analysis", "Pilot", "Results", "Run", "analyze", "compare", "resolve", "simulate"]
__version__ = "0.1.0"

# Imported on first use, so that --help stays quick.
_HOMES = dict.fromkeys(__all__, "api") | {"Pilot": "seekers.pilot", "resolve": "settings.resolve"}

sys.meta_path.insert(0, MovedModules())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
