"""A scenario's field, set up in its world."""

from esc_seeker.fields.base import Field, World
from esc_seeker.fields.monopole import SOUND_MIN_DISTANCE, Monopole
from esc_seeker.fields.quadratic import Quadratic, light_terms
from esc_seeker.fields.registry import load_field
from esc_seeker.fields.room import room_of
from esc_seeker.settings import Settings
from esc_seeker.sim.layout import layout_of

__all__ = ["SOUND_MIN_DISTANCE", "LightField", "SoundField", "field_of", "light_terms"]


def field_of(settings: Settings) -> Field:
    field = load_field(settings.field.model, settings.field.kind)
    return field(settings.field, _world(settings))


def _world(settings: Settings) -> World:
    layout = layout_of(settings)
    is_complete = settings.run.simulator == "builtin"
    return World(layout.sources, layout.obstacles, room_of(settings), settings.sensor, is_complete)


class LightField(Quadratic):
    """The first release's name and argument."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.field, _world(settings))


class SoundField(Monopole):
    """The first release's name and argument."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.field, _world(settings))
