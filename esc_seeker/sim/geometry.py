"""The first release's name for `fields.geometry`."""

from esc_seeker.fields.geometry import Shapes

__all__ = ["Shapes"]
