"""A seeker that works out where the source is, drives there, and knows when it has arrived."""

from esc_seeker.seekers.homing.law import Homing

__all__ = ["Homing"]
