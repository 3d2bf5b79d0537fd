"""Names for classes that have no file, such as a notebook's, and their way to other processes.

Such a class becomes an attribute of this module, so module:Class finds it like any other.
"""

import sys
import typing
from collections.abc import Iterable
from functools import lru_cache

from esc_seeker.errors import InputError
from esc_seeker.extras import library

_PREFIX = f"{__name__}:"
_names: dict[type, str] = {}


def reference_of(cls: type) -> str:
    """A class that is defined again, as when a cell is rerun, gets a new reference."""
    home = sys.modules.get(cls.__module__)
    is_importable = cls.__module__ != "__main__" and getattr(home, "__spec__", None) is not None
    if is_importable and getattr(home, cls.__name__, None) is cls:
        return f"{cls.__module__}:{cls.__name__}"
    name = _names.setdefault(cls, f"{cls.__name__}_{len(_names) + 1}")
    globals()[name] = cls
    return _PREFIX + name


def packed(values: Iterable[object]) -> bytes:
    """The classes that any of these settings' values name, for `unpack` in another process."""
    names = {str(each).removeprefix(_PREFIX) for each in values if str(each).startswith(_PREFIX)}
    if not names:
        return b""
    remedy = "Run: pip install cloudpickle, or pass jobs=1."
    cloudpickle = library("cloudpickle", "A class from a notebook", remedy)
    classes = {name: globals()[name] for name in sorted(names)}
    for cls in classes.values():
        _settle_annotations(cls)
    try:
        return bytes(cloudpickle.dumps(classes))
    except Exception as error:  # whatever the class refers to may object in its own way
        raise InputError(
            f"{' or '.join(each.__name__ for each in classes.values())} cannot be sent to other"
            f" processes: {error}. Make that object inside the class, or pass jobs=1."
        ) from error


@lru_cache(maxsize=1)
def unpack(classes: bytes) -> None:
    """Only for what `packed` gave in the process that started this one."""
    if classes:
        import cloudpickle

        globals().update(cloudpickle.loads(classes))


def _settle_annotations(cls: type) -> None:
    """A worker lacks the notebook's names, which an annotation that is text would need."""
    for each in (*cls.__mro__, *typing.get_type_hints(cls)["settings"].__mro__):
        if each.__module__ == "__main__" and each.__annotations__:
            hints = typing.get_type_hints(each)
            each.__annotations__ = {name: hints[name] for name in each.__annotations__}
