"""What can be set: each key's default, range and description stand in one place."""

from esc_seeker.settings.schema import setting
from esc_seeker.settings.tree import Settings

__all__ = ["Settings", "setting"]
