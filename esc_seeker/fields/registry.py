"""Finding a field by name, and the settings that follow from it."""

import typing
from collections.abc import Mapping

from esc_seeker.errors import InputError
from esc_seeker.fields.base import Field
from esc_seeker.inputs.classes import Registry
from esc_seeker.inputs.text import shown
from esc_seeker.settings.scenario import FieldSettings
from esc_seeker.settings.schema import specs_of
from esc_seeker.settings.yaml_file import Entry

FIELDS = Registry(
    base=Field,
    base_settings=FieldSettings,
    noun="field",
    key="field.model",
    method="read",
    entry_point_group="esc_seeker.fields",
    built_in={
        "quadratic": "esc_seeker.fields.quadratic:Quadratic",
        "monopole": "esc_seeker.fields.monopole:Monopole",
        "lamps": "esc_seeker.fields.lamps:Lamps",
        "echoes": "esc_seeker.fields.echoes:Echoes",
        "table": "esc_seeker.fields.table:Table",
    },
)
_PAPERS = {"light": "quadratic", "sound": "monopole"}


def model_of(field: FieldSettings) -> str:
    """With no field.model, the paper's own for this kind of signal."""
    if not field.model and field.kind not in _PAPERS:
        raise InputError(
            "field.kind is scalar, which can be simulated only with a field of your own. Name its"
            " file in field.model."
        )
    return field.model or _PAPERS[field.kind]


def load_field(reference: str) -> type[Field]:
    return typing.cast(type[Field], FIELDS.load(reference))


def with_model(entries: Mapping[str, Entry]) -> tuple[dict[str, Entry], type[FieldSettings]]:
    """The entries with the kind and unit of their field.model, and the class of its settings."""
    model = entries.get("field.model")
    if model is None or not isinstance(model.value, str) or not model.value.strip():
        return dict(entries), FieldSettings
    kinds = specs_of(FieldSettings)["kind"]
    try:
        field = load_field(model.value.strip())
        section = FIELDS.settings_class(field)
        if field.kind not in kinds.choices:
            raise InputError(f"{field.__name__}.kind must be {kinds.expected}.")
    except InputError as error:
        raise InputError(f"{model.origin}: {error}") from None
    keys = list(entries)
    if "field.kind" in keys[keys.index("field.model") :]:
        kind = entries["field.kind"]
        if kinds.check("field.kind", kind) != field.kind:
            raise InputError(
                f"{kind.origin}: field.kind is {kind.value}, but field.model"
                f" {shown(model.value, 200)} gives {field.kind}. Set field.model instead."
            )
    own = {"field.kind": Entry(field.kind, model.origin)}
    if field.unit:
        own["field.unit"] = Entry(field.unit, model.origin)
    return {**entries, **own}, section
