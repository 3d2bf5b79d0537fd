"""From names, files and flags to checked settings. The command line and the nodes both use this."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.fields.draws import drawn_values
from esc_seeker.fields.registry import with_model
from esc_seeker.inputs.text import shown, suggestion
from esc_seeker.paths import data_dir
from esc_seeker.seekers import registry
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.files import parse_settings, read_settings
from esc_seeker.settings.scenario import FieldSettings
from esc_seeker.settings.schema import Value, specs_of
from esc_seeker.settings.tree import Settings, build_settings
from esc_seeker.settings.yaml_file import Entry

__all__ = ["resolve", "updated"]

Layer = dict[str, Entry]

DEFAULT_SCENARIO = "paper"
DEFAULT_SEEKER = "rotating"
MAX_EXTENDS = 8
_SOUND_PREFIX = "for_sound."


def resolve(
    scenario: str | Path | list[str | Path] | None = DEFAULT_SCENARIO,
    seeker: str | Path | None = None,
    values: Mapping[str, Any] | None = None,
    *,
    params_file: str | Path | None = None,
    namespace: str | None = None,
) -> Settings:
    """Settings from a scenario, then a seeker, a parameter file and `values`. Later ones win.

    `scenario` and `seeker` are names or files; a list of scenarios is laid one over the other.
    `values` holds dotted keys, as in `resolve("lab", "homing", {"start.heading_deg": -90})`.
    With a `namespace`, the parameter file's blocks for other robots are left out.

    Parameters
    ----------
    scenario
        A name such as "lab", a YAML file, or a list of them.
    seeker
        A preset's name or file, or a law such as "my_seeker.py".
    values
        By dotted key.
    params_file
        A YAML file with any settings.
    namespace
        The robot's, in a fleet.

    Returns
    -------
    Settings
        All of them, checked. A bad one raises `InputError`.

    Examples
    --------
    >>> from esc_seeker import resolve
    >>> resolve("lab", "homing", {"start.heading_deg": -90}).start.heading_deg
    -90.0
    """
    scenarios = scenario if isinstance(scenario, list) else [] if scenario is None else [scenario]
    scenario_layers = [layer for name in scenarios for layer in _scenario_layers(str(name))]
    user_layers = _file_layers(Path(params_file), "seekers", namespace) if params_file else []
    user_layers.append(_with_full_paths(_as_layer(values or {})))

    scenario_law = _last("seeker.law", scenario_layers)
    if seeker is None and scenario_law is not None:
        seeker_layers = _law_layers(scenario_law)
    else:
        seeker_layers = _seeker_layers(str(DEFAULT_SEEKER if seeker is None else seeker))
    preset_law = _last("seeker.law", seeker_layers)
    law = _last("seeker.law", user_layers) or preset_law
    if law is None:
        raise InputError(f"{seeker}: names no law. Add seeker.law, or a line 'extends: rotating'.")
    if preset_law is None or law.value != preset_law.value:
        seeker_layers = _law_layers(law)  # the gains of one law mean nothing to another
    if scenario_law is not None and (seeker is not None or law is not preset_law):
        scenario_layers = [_without_seeker(layer) for layer in scenario_layers]

    law = Entry(registry.portable(str(law.value)), law.origin)
    # A value in a user's scenario must not lose to a preset that the user never wrote.
    files = sorted(scenario_layers + seeker_layers, key=lambda layer: not _is_shipped(layer))
    layers = [*files, *user_layers, {"seeker.law": law}]
    # Both are checked, so that a slip in the gains for sound shows in a run with light too.
    plain, for_sound = (
        _built(_merged(layers, with_sound), _settings_class(law)) for with_sound in (False, True)
    )
    own_layers = [layer for layer in layers if not _is_shipped(layer)]
    return _with_draws(for_sound if plain.field.kind == "sound" else plain, own_layers)


def updated(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """A checked copy with these dotted keys changed.

    Parameters
    ----------
    settings
        They are left as they are.
    values
        By dotted key.

    Returns
    -------
    Settings
        The copy.

    Examples
    --------
    >>> from esc_seeker.settings.resolve import resolve, updated
    >>> updated(resolve("lab"), {"run.seed": 7}).run.seed
    7
    """
    entries = _as_layer(settings.flat(), "settings")
    if values.get("field.model", settings.field.model) != settings.field.model:
        for key in _own_keys(entries, "field", FieldSettings):
            del entries[key]  # the settings of one field mean nothing to another
    for key, entry in _with_full_paths(_as_layer(values)).items():
        entries.pop(key, None)
        entries[key] = entry
    if "field.model" in values or "field.kind" in values:
        return _with_draws(_built(entries, type(settings.seeker)), [values])
    built = build_settings(entries, type(settings.seeker), type(settings.field))
    return _with_draws(built, [values])


def from_flat(values: Mapping[str, Any]) -> Settings:
    """The inverse of `Settings.flat`, for settings that cross to another process."""
    entries = _as_layer(values, "settings")
    return _with_draws(_built(entries, _settings_class(entries["seeker.law"])), [])


def stored_settings(text: str, name: str) -> tuple[Settings, dict[str, Value]]:
    """Settings saved with a result: those that describe the run, and all of them by dotted key.

    The law and the field are not loaded. They may be missing here, and opening a result must not
    run their code.
    """
    entries = parse_settings(text, name)
    shared = {f"seeker.{key}" for key in specs_of(SeekerSettings)}
    gains = _own_keys(entries, "seeker", SeekerSettings) + _own_keys(
        entries, "field", FieldSettings
    )
    stored_gains = {key: str(entries.pop(key).value) for key in gains}
    settings = build_settings(entries, SeekerSettings)
    flat = settings.flat()
    return settings, {key: flat[key] for key in flat if key in shared} | stored_gains | flat


def shipped(folder: str) -> list[str]:
    """The names of the package's own `seekers` or `scenarios`."""
    return sorted(path.stem for path in (data_dir() / "config" / folder).glob("*.yaml"))


def _built(entries: Layer, seeker_section: type) -> Settings:
    entries, field_section = with_model(entries)
    return build_settings(entries, seeker_section, field_section)


def _own_keys(entries: Layer, section: str, shared: type) -> list[str]:
    """Those that a law or a field adds to what all of them have."""
    parts = (key.partition(".") for key in entries)
    return [
        "".join(each) for each in parts if each[0] == section and each[2] not in specs_of(shared)
    ]


def _with_full_paths(layer: Layer, beside: Path = Path()) -> Layer:
    """So that any process can follow them, wherever it starts."""
    for key in layer.keys() & {"field.model", "field.table"}:
        given, origin = layer[key].value, layer[key].origin
        if isinstance(given, str | Path) and (text := str(given).strip()):
            try:
                full = registry.portable(text, beside)
                if key == "field.table":
                    full = str((beside / Path(text).expanduser()).resolve())
            except (OSError, RuntimeError, ValueError):
                raise InputError(f"{origin}: {key} is {shown(text)}, which is no path.") from None
            layer[key] = Entry(full, origin)
    return layer


def _with_draws(settings: Settings, layers: Sequence[Iterable[str]]) -> Settings:
    """With what the seed decides, but for the keys that these layers of the user's own give."""
    drawn = drawn_values(settings)
    if not drawn:
        return settings
    held = set(settings.draw.held.split())
    for layer in reversed(layers):
        if "draw.held" in layer:
            break  # saved settings: they name every key, and say which are the user's
        held |= drawn.keys() & set(layer)
    draw = replace(settings.draw, held=" ".join(sorted(held)))
    if draw != settings.draw:
        settings = replace(settings, draw=draw)
        drawn = drawn_values(settings)
    entries = _as_layer(settings.flat() | drawn, f"{settings.run.scenario}, drawn from the seed")
    return build_settings(entries, type(settings.seeker), type(settings.field))


def _as_layer(values: Mapping[str, Any], origin: str = "values") -> Layer:
    return {
        key: value if isinstance(value, Entry) else Entry(value, origin)
        for key, value in values.items()
    }


def _last(key: str, layers: Sequence[Layer]) -> Entry | None:
    return next((layer[key] for layer in reversed(layers) if key in layer), None)


def _is_shipped(layer: Layer) -> bool:
    return any(entry.origin.startswith(str(data_dir() / "config")) for entry in layer.values())


def _without_seeker(layer: Layer) -> Layer:
    """Saved settings as a scenario for another seeker, whose preset then decides these."""
    own = ("seeker.", "avoid.", "arm.motion", "arm.speed_rpm", "run.until")
    return {key: entry for key, entry in layer.items() if not key.startswith(own)}


def _merged(layers: Sequence[Layer], with_sound: bool) -> Layer:
    merged: Layer = {}
    for layer in layers:
        for key in sorted(layer, key=lambda each: each.startswith(_SOUND_PREFIX)):
            if with_sound or not key.startswith(_SOUND_PREFIX):
                plain = key.removeprefix(_SOUND_PREFIX)
                merged.pop(plain, None)  # keeps the user's latest entry last, to be blamed first
                merged[plain] = layer[key]
    return merged


def _find(name: str, folder: str, beside: Path = Path()) -> Path | None:
    if name in shipped(folder):
        return data_dir() / "config" / folder / f"{name}.yaml"
    try:
        path = beside / Path(name).expanduser()
        return path if path.is_file() else None
    except (OSError, RuntimeError, ValueError):
        return None


def _not_found(name: str, noun: str, names: Sequence[str]) -> str:
    return (
        f"{shown(name, 200)} is neither a {noun} nor a file.{suggestion(name, names)}"
        f" The {noun}s are {', '.join(names)}."
    )


def _scenario_layers(name: str) -> list[Layer]:
    path = _find(name, "scenarios")
    if path is None and name in shipped("seekers"):
        raise InputError(f"{name} is a seeker, not a scenario. Write --seeker {name}.")
    if path is None:
        raise InputError(_not_found(name, "scenario", shipped("scenarios")))
    return _labelled(_file_layers(path, "scenarios"), "run.scenario", path.stem)


def _seeker_layers(name: str) -> list[Layer]:
    path = None if name.endswith(".py") else _find(name, "seekers")
    if path is None:
        if not registry.is_reference(name):
            names = sorted({*shipped("seekers"), *registry.law_names()})
            raise InputError(_not_found(name, "seeker", names))
        return _law_layers(Entry(name, "seeker"))
    layers = _file_layers(path, "seekers")
    law = _last("seeker.law", layers)
    if law is not None and len(layers) == 1 and name != law.value:
        layers = _law_layers(law) + layers
    return _labelled(layers, "seeker.name", path.stem)


def _law_layers(law: Entry) -> list[Layer]:
    """A law's own preset gives whatever a user's file leaves out."""
    name = str(law.value)
    if name in shipped("seekers"):
        return _seeker_layers(name)
    label = Path(name.rpartition(":")[2]).stem
    return [{"seeker.law": law, "seeker.name": Entry(label, law.origin)}]


def _labelled(layers: list[Layer], key: str, label: str) -> list[Layer]:
    layers[-1].setdefault(key, Entry(label, "the file's name"))
    return layers


def _file_layers(
    path: Path, folder: str, namespace: str | None = None, depth: int = 0
) -> list[Layer]:
    layer = _with_full_paths(read_settings(path, namespace), path.parent)
    if "seeker.law" in layer:
        law = layer["seeker.law"]
        layer["seeker.law"] = Entry(registry.portable(str(law.value), path.parent), law.origin)
    extends = layer.pop("extends", None)
    if extends is None:
        return [layer]
    if depth >= MAX_EXTENDS:
        raise InputError(
            f"{extends.origin}: extends passes the limit of {MAX_EXTENDS} files. Check whether two"
            " files extend each other."
        )
    parent = _find(str(extends.value), folder, path.parent)
    if parent is None:
        missing = _not_found(str(extends.value), folder[:-1], shipped(folder))
        raise InputError(f"{extends.origin}: extends: {missing}")
    return [*_file_layers(parent, folder, namespace, depth + 1), layer]


def _settings_class(law: Entry) -> type:
    try:
        return registry.settings_class(registry.load_law(str(law.value)))
    except InputError as error:
        raise InputError(f"{law.origin}: {error}") from None
