"""All of a run's settings as one value, and its form as dotted keys."""

import dataclasses
import json
import re
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import shown, suggestion
from esc_seeker.settings.avoidance import AvoidSettings
from esc_seeker.settings.control import ArmSettings, GraphSettings, GuardSettings, SeekerSettings
from esc_seeker.settings.gazebo import GazeboSettings
from esc_seeker.settings.hardware import PhotoresistorSettings, ServoSettings
from esc_seeker.settings.scenario import (
    BaseSettings,
    DrawSettings,
    FieldSettings,
    LidarSettings,
    Obstacle,
    RoomSettings,
    RunSettings,
    SensorSettings,
    SourceSettings,
    StartSettings,
)
from esc_seeker.settings.schema import REQUIRED, Spec, Value, specs_of
from esc_seeker.settings.yaml_file import Entry

MAX_NAMED_ITEMS = 100
_MISSPELT_MARKER = re.compile(r"(?:^|\.)(ros[_ -]*param(?:eter)?s?)(?:\.|$)", re.IGNORECASE)
# Sections that hold any number of items, each under a name of the user's choice.
NAMED_SECTIONS: Mapping[str, type] = {"sources": SourceSettings, "obstacles": Obstacle}


@dataclass(frozen=True)
class Settings:
    """Everything that describes a run, in sections. Make them with `resolve`.

    Examples
    --------
    >>> from esc_seeker import resolve
    >>> settings = resolve("paper", "rotating")
    >>> settings.source.x, settings.flat()["arm.speed_rpm"]
    (2.5, 20.0)
    """

    seeker: SeekerSettings
    arm: ArmSettings
    avoid: AvoidSettings
    guard: GuardSettings
    run: RunSettings
    start: StartSettings
    source: SourceSettings
    sources: Mapping[str, SourceSettings]
    field: FieldSettings
    sensor: SensorSettings
    base: BaseSettings
    lidar: LidarSettings
    room: RoomSettings
    obstacles: Mapping[str, Obstacle]
    graph: GraphSettings
    gazebo: GazeboSettings
    servo: ServoSettings
    photoresistor: PhotoresistorSettings
    draw: DrawSettings = dataclasses.field(default_factory=DrawSettings)

    def described(self) -> Iterator[tuple[str, Spec, Value]]:
        """Every setting as (dotted key, declaration, value)."""
        for name, content in vars(self).items():
            items = content.items() if name in NAMED_SECTIONS else [("", content)]
            for item, section in items:
                prefix = f"{name}.{item}" if item else name
                for key, spec in specs_of(type(section)).items():
                    yield f"{prefix}.{key}", spec, getattr(section, key)

    def flat(self) -> dict[str, Value]:
        return {key: value for key, _, value in self.described()}


@cache
def plain_sections() -> Mapping[str, type]:
    hints = typing.get_type_hints(Settings)
    return {name: kind for name, kind in hints.items() if name not in NAMED_SECTIONS}


def build_settings(
    entries: Mapping[str, Entry], seeker_section: type, field_section: type = FieldSettings
) -> Settings:
    """Check every entry against its declaration, and fill in the defaults."""
    sections = {**plain_sections(), "seeker": seeker_section, "field": field_section}
    grouped: dict[str, dict[str, Entry]] = {name: {} for name in sections}
    for key, entry in entries.items():
        if entry.value is None and (key in sections or key in NAMED_SECTIONS):
            continue  # a section whose lines are all commented out
        prefix, _, name = key.rpartition(".")
        section = sections.get(prefix) or _named_section(prefix)
        if section is None or name not in specs_of(section):
            raise InputError(f"{entry.origin}: {_unknown(key, sections)}")
        grouped.setdefault(prefix, {})[name] = entry
        if len(grouped) > len(sections) + MAX_NAMED_ITEMS:
            raise InputError(
                f"{entry.origin}: passes the limit of {MAX_NAMED_ITEMS} sources and obstacles."
            )
    built: dict[str, Any] = {name: {} for name in NAMED_SECTIONS}
    for prefix, given in sorted(grouped.items()):
        if prefix in sections:
            built[prefix] = _build_section(sections[prefix], prefix, given)
        else:
            group, item = prefix.split(".")
            built[group][item] = _build_section(NAMED_SECTIONS[group], prefix, given)
    if built["source"].decoy:
        raise InputError(
            f"{entries['source.decoy'].origin}: source is the one to find, and cannot be a decoy."
            " Put the decoy under sources.NAME."
        )
    return Settings(**built)


def _named_section(prefix: str) -> type | None:
    match = re.fullmatch(r"(\w+)\.[\w-]{1,40}", prefix, re.ASCII)
    return NAMED_SECTIONS.get(match[1]) if match else None


def _build_section(section: type, prefix: str, given: Mapping[str, Entry]) -> Any:
    specs = specs_of(section)
    values = {name: specs[name].check(f"{prefix}.{name}", entry) for name, entry in given.items()}
    origin = next(reversed(list(given.values()))).origin if given else "defaults"
    for name, spec in specs.items():
        if spec.default is REQUIRED and name not in values:
            raise InputError(f"{origin}: {prefix}.{name} is missing. Give {spec.expected}.")
    try:
        return section(**values)
    except ValueError as error:  # ours, or from the checks of a user's own law
        raise InputError(f"{origin}: {error}") from None


def _example(spec: Spec) -> str:
    return "1" if spec.default is REQUIRED else json.dumps(spec.default)


def _unknown(key: str, sections: Mapping[str, type]) -> str:
    group, _, rest = key.partition(".")
    if slip := _MISSPELT_MARKER.search(key):
        return f"{shown(slip[1])} must be written ros__parameters, with two underscores."
    if section := sections.get(key) or _named_section(key):
        specs = list(specs_of(section).items())
        pair = [each for each in specs if each[0] in ("x", "y")] or specs[-2:]
        form = ", ".join(f"{name}: {_example(spec)}" for name, spec in pair)
        return f"{shown(key)} is a section, and takes keys with values. Write {key}: {{{form}}}."
    known = [f"{name}.{each}" for name, kind in sections.items() for each in specs_of(kind)]
    if group in NAMED_SECTIONS:
        names = ", ".join(field.name for field in dataclasses.fields(NAMED_SECTIONS[group]))
        return (
            f"{shown(key)} is not a setting. Write {group}.NAME.KEY, with a NAME of letters and"
            f" digits, and a KEY among {names}."
        )
    if group in sections:
        hint = suggestion(rest, specs_of(sections[group])).replace("mean ", f"mean {group}.")
        names = ", ".join(specs_of(sections[group]))
        return f"{shown(key)} is not a setting.{hint} The keys under {group} are {names}."
    hint = suggestion(key, known) or f" The sections are {', '.join(sections)}."
    return f"{shown(key)} is not a setting.{hint}"
