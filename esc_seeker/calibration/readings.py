"""The first release's name for `fields.readings`."""

from esc_seeker.fields.readings import Readings, read_readings

__all__ = ["Readings", "read_readings"]
