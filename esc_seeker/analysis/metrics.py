"""A released import path. The code is in `esc_seeker.runs.scores`."""

from esc_seeker.runs.scores import RunResult, reach_radius, score

__all__ = ["RunResult", "reach_radius", "score"]
