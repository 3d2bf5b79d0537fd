"""Importing a user's Python file, with the modules beside it kept apart from any other folder's."""

import builtins
import hashlib
import importlib.util
import sys
from collections.abc import Sequence
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_FOLDER_PREFIX = "esc_seeker_folder_"
_INSTALLED = {"site-packages", "dist-packages"}


def module_name_of(path: Path) -> str:
    return "esc_seeker_user_" + _digest(path)


def import_file(path: Path) -> ModuleType:
    name = module_name_of(path)
    if name not in sys.modules:
        if b"\0" in path.read_bytes():
            raise UnicodeError("Python cannot read UTF-16, so save it as UTF-8")
        loader = _Loader(name, str(path), _neighbours_of(path.parent))
        spec = importlib.util.spec_from_file_location(name, path, loader=loader)
        assert spec is not None  # holds when there is a loader
        # dataclasses look the module up while it runs.
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


class _Neighbours:
    """A folder as a package under a private name, which its files' import statements lead into."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._package = _FOLDER_PREFIX + _digest(folder)
        self._verdicts: dict[str, bool] = {}
        self.builtins = {**vars(builtins), "__import__": self._import}
        spec = ModuleSpec(self._package, None, is_package=True)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[self._package] = importlib.util.module_from_spec(spec)
        sys.meta_path.insert(0, self)
        sys.path.append(str(folder))  # for importlib and pickle, which go by plain names

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(f"{self._package}."):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path, self)
        return spec

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if top not in self._verdicts:
            self._verdicts[top] = self._holds(top)
        if level or not self._verdicts[top]:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self._package}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{self._package}.{top}"]

    def _holds(self, name: str) -> bool:
        """A neighbour wins over any other user's module, but never over Python's or a library."""
        if not name or name in sys.stdlib_module_names or name == "esc_seeker":
            return False
        beside, usual = (PathFinder.find_spec(name, each) for each in ([str(self._folder)], None))
        if beside is None or (beside.origin is None and usual is not None and usual.origin):
            return False  # a mere folder of that name gives way to a real module
        loaded = getattr(sys.modules.get(name), "__file__", None)
        if loaded is not None and loaded == beside.origin:
            return False  # the user's own program has imported it, and shares its state
        places = [usual.origin or "", *(usual.submodule_search_locations or ())] if usual else []
        return not any(_INSTALLED & set(Path(place).parts) for place in [*places, loaded or ""])


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, neighbours: _Neighbours) -> None:
        super().__init__(name, path)
        self._neighbours = neighbours

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._neighbours.builtins
        super().exec_module(module)


@cache
def _neighbours_of(folder: Path) -> _Neighbours:
    return _Neighbours(folder)


def _digest(path: Path) -> str:
    return hashlib.sha256(bytes(path)).hexdigest()[:12]
