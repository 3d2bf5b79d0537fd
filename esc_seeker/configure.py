"""A released import path. The code is in `esc_seeker.settings.resolve`."""

from esc_seeker.settings.resolve import from_flat, resolve, shipped, stored_settings, updated

__all__ = ["from_flat", "resolve", "shipped", "stored_settings", "updated"]
