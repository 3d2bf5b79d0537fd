"""Finding a class by name: built in, an entry point, module:Class or file.py:Class."""

import importlib
import importlib.util
import inspect
import sys
import traceback
import typing
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.inputs.python_files import import_file, module_name_of
from esc_seeker.inputs.text import shown, suggestion


@dataclass(frozen=True)
class Registry:
    """The classes of one job, such as seekers."""

    base: type
    base_settings: type
    noun: str
    key: str  # the setting that names one
    method: str  # the one that a subclass must have
    entry_point_group: str
    built_in: Mapping[str, str]

    def names(self) -> list[str]:
        return [*self.built_in, *self._installed()]

    def is_reference(self, name: str) -> bool:
        return name in self.built_in or ":" in name or name.endswith(".py") or name in self.names()

    def is_at_hand(self, reference: str) -> bool:
        """Whether loading it would run no code that this process has not run already."""
        if reference in self.built_in:
            return True
        module = _split(self._installed().get(reference, reference))[0]
        file = Path(module if module.endswith(".py") else f"{module}.py").resolve()
        return module in sys.modules or module_name_of(file) in sys.modules

    def load(self, reference: str) -> Any:
        if not self.is_reference(reference):
            raise InputError(
                f"{self.key} is {shown(reference)}, but must be one of {', '.join(self.names())},"
                f" or module:Class.{suggestion(reference, self.names())}"
            )
        target = self.built_in.get(reference) or self._installed().get(reference, reference)
        module_name, class_name = _split(target)
        try:
            with redirect_stdout(sys.stderr):  # what it prints must stay out of --json
                module = _import(module_name)
        except (Exception, SystemExit) as error:  # a user's module can raise anything
            raise InputError(
                f"{module_name} cannot be loaded: {type(error).__name__}: {error}."
                " Correct the file, or check its path and PYTHONPATH."
            ) from None
        found = {
            name: value
            for name, value in vars(module).items()
            if isinstance(value, type)
            and typing.get_origin(value) is None  # on Python 3.10, tuple[...] passes for a class
            and issubclass(value, self.base)
            and not inspect.isabstract(value)
        }
        own = [each for each in found.values() if each.__module__ == module.__name__]
        if not class_name and len(own) == 1:
            return own[0]
        if class_name not in found:
            fix = "Write " + " or ".join(f"{module_name}:{name}" for name in found)
            if not found:
                fix = f"Subclass {self.base.__name__}, and give it a {self.method} method"
            raise InputError(f"{shown(target, 200)} names no {self.noun}. {fix}.")
        return found[class_name]

    def settings_class(self, owner: type) -> Any:
        try:
            section = typing.get_type_hints(owner)["settings"]
        except NameError as error:  # as for a name that is imported under TYPE_CHECKING
            raise InputError(f"In {owner.__name__}'s annotations, {error}. Import it.") from None
        is_section = isinstance(section, type) and issubclass(section, self.base_settings)
        if not is_section or "__dataclass_fields__" not in vars(section):
            raise InputError(
                f"{owner.__name__}.settings must be annotated with a subclass of"
                f" {self.base_settings.__name__} that has @dataclass(frozen=True)."
            )
        return section

    def _installed(self) -> dict[str, str]:
        from importlib.metadata import entry_points  # slow, and what is built in does without it

        return {point.name: point.value for point in entry_points(group=self.entry_point_group)}


def portable(reference: str, beside: Path = Path()) -> str:
    """The reference with a file's path made absolute, so that any process can follow it."""
    module, class_name = _split(reference)
    if not module.endswith(".py"):
        return reference
    path = (beside / Path(module).expanduser()).resolve()
    return f"{path}:{class_name}" if class_name else str(path)


def located(error: BaseException, owner: type) -> str:
    """The error, with the last line that it passed in the file of the user's class."""
    places = [
        f" ({frame.f_code.co_filename}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == owner.__module__
    ]
    return f"{type(error).__name__}: {error}{''.join(places[-1:])}"


def _split(reference: str) -> tuple[str, str]:
    module, colon, class_name = reference.rpartition(":")
    return (module, class_name) if colon and class_name.isidentifier() else (reference, "")


def _import(name: str) -> ModuleType:
    if name.endswith(".py"):
        return import_file(Path(name))
    if name not in sys.modules and "." not in name and importlib.util.find_spec(name) is None:
        beside_user = Path(f"{name}.py").resolve()
        if beside_user.is_file():
            return import_file(beside_user)
    return importlib.import_module(name)
