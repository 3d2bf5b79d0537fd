"""The commands as Python functions, for scripts and notebooks."""

from esc_seeker.api.functions import analyze, compare, simulate
from esc_seeker.api.results import Analysis, Results, Run

__all__ = ["Analysis", "Results", "Run", "analyze", "compare", "simulate"]
