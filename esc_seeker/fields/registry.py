"""Finding a field by name."""

import importlib
import typing

from esc_seeker.errors import InputError
from esc_seeker.fields.base import Field

_BUILT_IN = {
    "quadratic": "esc_seeker.fields.quadratic:Quadratic",
    "monopole": "esc_seeker.fields.monopole:Monopole",
    "lamps": "esc_seeker.fields.lamps:Lamps",
    "echoes": "esc_seeker.fields.echoes:Echoes",
}
_PAPERS = {"light": "quadratic", "sound": "monopole"}


def load_field(model: str, kind: str) -> type[Field]:
    """With no `model`, the paper's own for this kind of signal."""
    name = model or _PAPERS.get(kind, "")
    if name not in _BUILT_IN:
        raise InputError(f"field.model must be one of {', '.join(_BUILT_IN)}.")
    module, _, class_name = _BUILT_IN[name].partition(":")
    return typing.cast(type[Field], getattr(importlib.import_module(module), class_name))
