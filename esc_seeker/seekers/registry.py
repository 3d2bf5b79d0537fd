"""Finding a law by name: built in, an entry point, module:Class or file.py:Class."""

import typing

from esc_seeker.inputs.classes import Registry, portable
from esc_seeker.seekers.base import Seeker
from esc_seeker.settings.control import SeekerSettings

__all__ = ["is_built_in", "is_reference", "law_names", "load_law", "portable", "settings_class"]

ENTRY_POINT_GROUP = "esc_seeker.seekers"
_LAWS = Registry(
    base=Seeker,
    base_settings=SeekerSettings,
    noun="seeker",
    key="seeker.law",
    method="step",
    entry_point_group=ENTRY_POINT_GROUP,
    built_in={
        "rotating": "esc_seeker.seekers.rotating:Rotating",
        "lie_bracket": "esc_seeker.seekers.lie_bracket:LieBracket",
        "forward_tuning": "esc_seeker.seekers.forward_tuning:ForwardTuning",
        "angular_tuning": "esc_seeker.seekers.angular_tuning:AngularTuning",
        "homing": "esc_seeker.seekers.homing:Homing",
        "rmsprop": "esc_seeker.seekers.rmsprop:RmsProp",
        "heavy_ball": "esc_seeker.seekers.heavy_ball:HeavyBall",
    },
)


def law_names() -> list[str]:
    return _LAWS.names()


def is_reference(name: str) -> bool:
    return _LAWS.is_reference(name)


def is_built_in(reference: str) -> bool:
    return reference in _LAWS.built_in


def load_law(reference: str) -> type[Seeker]:
    return typing.cast(type[Seeker], _LAWS.load(reference))


def settings_class(law: type[Seeker]) -> type[SeekerSettings]:
    return typing.cast(type[SeekerSettings], _LAWS.settings_class(law))
