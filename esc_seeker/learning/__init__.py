"""Source seeking as a Gymnasium environment. Importing this registers EscSeeker-v0."""

import gymnasium

from esc_seeker.learning.environment import SourceSeekingEnv

__all__ = ["SourceSeekingEnv"]

gymnasium.register("EscSeeker-v0", entry_point="esc_seeker.learning:SourceSeekingEnv")
