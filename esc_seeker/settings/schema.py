"""How a setting is declared, and how a value is checked against it."""

import dataclasses
import math
import numbers
import re
import typing
from collections.abc import Mapping
from functools import cache
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import parse_number, shown, suggestion
from esc_seeker.settings.yaml_file import Entry

Value = bool | int | float | str

REQUIRED: Any = dataclasses.MISSING
MAX_TEXT_LENGTH = 1000
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def setting(
    default: Any,
    description: str,
    *,
    low: float | None = None,
    high: float | None = None,
    choices: tuple[str, ...] = (),
) -> Any:
    """A dataclass field that is also a YAML key and a ROS parameter. Bounds are inclusive.

    Parameters
    ----------
    default
        The value where no file or option gives one.
    description
        What it does, with its unit.
    low
        The least value allowed.
    high
        The greatest value allowed.
    choices
        The words allowed, for a text.

    Returns
    -------
    dataclasses.Field
        To assign in a subclass of `SeekerSettings`.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> from esc_seeker.seekers import SeekerSettings, setting
    >>> @dataclass(frozen=True)
    ... class MySettings(SeekerSettings):
    ...     gain: float = setting(1.0, "Yaw rate for each radian to turn, 1/s.", low=0, high=5)
    >>> MySettings().gain
    1.0
    """
    rules = {"description": description, "low": low, "high": high, "choices": choices}
    return dataclasses.field(default=default, metadata=rules)


@dataclasses.dataclass(frozen=True)
class Spec:
    """One setting's type, default and bounds."""

    kind: type
    default: Any
    description: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()

    @property
    def expected(self) -> str:
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if self.kind is bool:
            return "true or false"
        if self.kind is str:
            return f"one line of text, of at most {MAX_TEXT_LENGTH} characters"
        noun = "a whole number" if self.kind is int else "a finite number"
        if self.low is not None and self.high is not None:
            return f"{noun} from {self.low:.10g} to {self.high:.10g}"
        if self.low is not None:
            return f"{noun} of at least {self.low:.10g}"
        return noun if self.high is None else f"{noun} of at most {self.high:.10g}"

    def check(self, key: str, entry: Entry) -> Value:
        """The entry's value in this setting's type, or an error that says how to fix it."""
        value = self._convert(entry.value)
        if value is not None:
            return value
        given = "empty" if entry.value is None else shown(entry.value)
        hint = suggestion(str(entry.value), self.choices)
        if self.kind is float and re.fullmatch(r"[+-]?\d*,\d+(e.*)?", str(entry.value), re.I):
            hint = " Write a point in place of the decimal comma."
        raise InputError(f"{entry.origin}: {key} is {given}, but must be {self.expected}.{hint}")

    def _convert(self, value: Any) -> Value | None:
        if self.kind is bool:
            return _BOOLEANS.get(str(value).strip().lower())
        if self.kind is str:
            return self._text(value)
        number = parse_number(value) if isinstance(value, str) else value
        if isinstance(number, bool) or not isinstance(number, numbers.Real):
            return None
        low = -math.inf if self.low is None else self.low
        high = math.inf if self.high is None else self.high
        real = float(number)
        if not math.isfinite(real) or not low <= real <= high:
            return None
        if self.kind is int:
            return int(real) if real.is_integer() else None
        return real

    def _text(self, value: Any) -> str | None:
        if not isinstance(value, str | int | float):
            return None
        text = str(value).strip()
        if self.choices:
            return text.lower() if text.lower() in self.choices else None
        return text if len(text) <= MAX_TEXT_LENGTH and text.isprintable() else None


def specs_of(section: type) -> Mapping[str, Spec]:
    """The settings that a section's dataclass declares, by name."""
    return _declared(section)


@cache
def _declared(section: type) -> Mapping[str, Spec]:
    kinds = typing.get_type_hints(section)
    specs = {}
    for field in dataclasses.fields(section):
        if kinds[field.name] not in (bool, int, float, str):
            raise InputError(f"{section.__name__}.{field.name} must be a bool, int, float or str.")
        specs[field.name] = Spec(kinds[field.name], field.default, **field.metadata)
    return specs
