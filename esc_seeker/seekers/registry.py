"""Finding a law by name: built in, an entry point, module:Class or file.py:Class."""

import hashlib
import importlib
import importlib.util
import inspect
import sys
import typing
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import shown, suggestion
from esc_seeker.seekers.base import Seeker
from esc_seeker.settings.control import SeekerSettings

ENTRY_POINT_GROUP = "esc_seeker.seekers"
_BUILT_IN = {
    "rotating": "esc_seeker.seekers.rotating:Rotating",
    "lie_bracket": "esc_seeker.seekers.lie_bracket:LieBracket",
    "forward_tuning": "esc_seeker.seekers.forward_tuning:ForwardTuning",
    "angular_tuning": "esc_seeker.seekers.angular_tuning:AngularTuning",
    "homing": "esc_seeker.seekers.homing:Homing",
}


def law_names() -> list[str]:
    return [*_BUILT_IN, *_installed()]


def is_reference(name: str) -> bool:
    return ":" in name or name.endswith(".py") or name in law_names()


def portable(reference: str, beside: Path = Path()) -> str:
    """The reference with a file's path made absolute, so that any process can follow it."""
    module, class_name = _split(reference)
    if not module.endswith(".py"):
        return reference
    path = (beside / Path(module).expanduser()).resolve()
    return f"{path}:{class_name}" if class_name else str(path)


def load_law(reference: str) -> type[Seeker]:
    if not is_built_in(reference) and not is_reference(reference):
        raise InputError(
            f"seeker.law is {shown(reference)}, but must be one of {', '.join(law_names())},"
            f" or module:Class.{suggestion(reference, law_names())}"
        )
    target = _BUILT_IN.get(reference) or _installed().get(reference, reference)
    module_name, class_name = _split(target)
    try:
        with redirect_stdout(sys.stderr):  # what it prints must stay out of --json
            module = _import(module_name)
    except (Exception, SystemExit) as error:  # a user's module can raise anything
        raise InputError(
            f"{module_name} cannot be loaded: {type(error).__name__}: {error}."
            " Mend the file, or check its path and PYTHONPATH."
        ) from None
    laws = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Seeker) and not inspect.isabstract(value)
    }
    own = [law for law in laws.values() if law.__module__ == module.__name__]
    if not class_name and len(own) == 1:
        return own[0]
    if class_name not in laws:
        choices = " or ".join(f"{module_name}:{name}" for name in laws)
        raise InputError(
            f"{shown(target, 200)} names no seeker. "
            + (f"Write {choices}." if laws else "Subclass Seeker, and give it a step method.")
        )
    return laws[class_name]


def is_built_in(reference: str) -> bool:
    return reference in _BUILT_IN


def settings_class(law: type[Seeker]) -> type[SeekerSettings]:
    try:
        section = typing.get_type_hints(law)["settings"]
    except NameError as error:  # as for a name that is imported under TYPE_CHECKING
        raise InputError(f"In {law.__name__}'s annotations, {error}. Import it.") from None
    is_section = isinstance(section, type) and issubclass(section, SeekerSettings)
    if not is_section or "__dataclass_fields__" not in vars(section):
        raise InputError(
            f"{law.__name__}.settings must be annotated with a subclass of SeekerSettings"
            " that has @dataclass(frozen=True)."
        )
    return typing.cast(type[SeekerSettings], section)


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points  # slow, and built-in laws do without it

    return {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}


def _split(reference: str) -> tuple[str, str]:
    module, colon, class_name = reference.rpartition(":")
    return (module, class_name) if colon and class_name.isidentifier() else (reference, "")


def _import(name: str) -> ModuleType:
    if name.endswith(".py"):
        return _import_file(Path(name))
    beside_user = Path(f"{name}.py").resolve()
    if "." not in name and importlib.util.find_spec(name) is None and beside_user.is_file():
        return _import_file(beside_user)
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    name = "esc_seeker_user_" + hashlib.sha256(bytes(path)).hexdigest()[:12]
    if name not in sys.modules:
        if b"\0" in path.read_bytes():
            raise UnicodeError("Python cannot read UTF-16, so save it as UTF-8")
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None  # holds for any .py path
        sys.path.append(str(path.parent))  # so that it can import its neighbours
        # dataclasses look the module up while it runs.
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
