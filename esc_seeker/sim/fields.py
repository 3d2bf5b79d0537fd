"""A scenario's field, set up in its world."""

from esc_seeker.fields.base import Field, World
from esc_seeker.fields.checked import Checked
from esc_seeker.fields.monopole import SOUND_MIN_DISTANCE, Monopole
from esc_seeker.fields.quadratic import Quadratic, light_terms
from esc_seeker.fields.registry import FIELDS, load_field, model_of
from esc_seeker.fields.room import room_of
from esc_seeker.settings import Settings
from esc_seeker.sim.layout import layout_of

__all__ = ["SOUND_MIN_DISTANCE", "LightField", "SoundField", "field_of", "light_terms"]


def field_of(settings: Settings) -> Field:
    model = model_of(settings.field)
    field, given = load_field(model), (settings.field, _world(settings))
    return field(*given) if model in FIELDS.built_in else Checked(field, *given)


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
