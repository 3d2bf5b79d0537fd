"""From a caller's names, files and classes to checked settings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.experiments.in_memory import reference_of
from esc_seeker.fields import Field
from esc_seeker.inputs.text import shown
from esc_seeker.seekers import Seeker
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve

SeekerChoice = str | Path | type[Seeker]
FieldChoice = str | Path | type[Field]
Values = Mapping[str, Any]


def settings_of(
    scenario: str | Path, seeker: SeekerChoice, values: Values, field: FieldChoice | None
) -> Settings:
    """A class is labelled by its own name."""
    defaults: dict[str, Any] = {}
    if isinstance(seeker, type):
        defaults["seeker.name"] = seeker.__name__
    if field is not None:
        defaults["field.model"] = _reference("field", field, Field)
    return resolve(scenario, _reference("seeker", seeker, Seeker), {**defaults, **values})


def checked_values(values: object) -> dict[str, Any]:
    if not isinstance(values, Mapping | None) or not all(isinstance(k, str) for k in values or ()):
        raise InputError(f'settings is {shown(values)}. Give dotted keys, as in {{"run.seed": 1}}.')
    return dict(values or {})


def _reference(noun: str, choice: object, base: type) -> str:
    if isinstance(choice, str | Path):
        return str(choice)
    if not (isinstance(choice, type) and issubclass(choice, base)):
        raise InputError(
            f"The {noun} is {shown(choice, 100)}. Give a name, a file, or a subclass of"
            f" {base.__name__}: the class itself, and not an instance."
        )
    if missing := sorted(getattr(choice, "__abstractmethods__", ())):
        raise InputError(f"{choice.__name__} needs a method {' and '.join(missing)}.")
    return reference_of(choice)
