"""What a perfect sensor would read. A field is one class: a sensor's view in, a reading out."""

from esc_seeker.fields.base import Field, View, World
from esc_seeker.settings.scenario import FieldSettings
from esc_seeker.settings.schema import setting

__all__ = ["Field", "FieldSettings", "View", "World", "setting"]
