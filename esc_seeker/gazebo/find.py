"""Find Gazebo Classic: the system's, or the private copy that `make gazebo` unpacks."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.paths import cache_dir

INSTALL_COMMAND = "`make gazebo` (or `python3 -m esc_seeker.gazebo.install`)"

# An empty database address keeps Gazebo from asking the internet for models.
LOOPBACK = (("GAZEBO_MODEL_DATABASE_URI", ""), ("GAZEBO_IP", "127.0.0.1"), ("IGN_IP", "127.0.0.1"))


@dataclass(frozen=True)
class Gazebo:
    """One installation of Gazebo Classic 11."""

    prefix: Path  # holds bin/, include/, lib/ and share/
    private: bool  # unpacked in the cache, so the system's loader knows nothing of it

    def program(self, name: str) -> str:
        """The path of gzserver, gzclient or gz."""
        return str(self.prefix / "bin" / name)

    def library_dir(self) -> Path:
        for pattern in ("lib/libgazebo.so.11", "lib64/libgazebo.so.11", "lib/*/libgazebo.so.11"):
            for library in self.prefix.glob(pattern):
                return library.parent
        raise RunError(f"{self.prefix} has no Gazebo Classic 11. Get it with {INSTALL_COMMAND}.")

    def library(self) -> Path:
        """Its name ends in the release, as in libgazebo.so.11.10.2."""
        return (self.library_dir() / "libgazebo.so.11").resolve()

    def environment(self, model_dirs: Sequence[Path] = ()) -> dict[str, str]:
        """The environment for Gazebo's own processes. The user's search paths come first."""
        environment = {**os.environ, **dict(LOOPBACK)}
        share, libraries = self.prefix / "share" / "gazebo-11", self.library_dir()
        for name, folders in (
            ("GAZEBO_RESOURCE_PATH", [*model_dirs, share]),
            ("GAZEBO_MODEL_PATH", [*model_dirs, share / "models"]),
            ("GAZEBO_PLUGIN_PATH", [libraries / "gazebo-11" / "plugins"]),
        ):
            searched = [os.environ.get(name, ""), *map(str, folders)]
            environment[name] = os.pathsep.join(filter(None, searched))
        return environment | (self._private_paths(libraries) if self.private else {})

    def _private_paths(self, libraries: Path) -> dict[str, str]:
        subfolders = ("blas", "lapack", "pulseaudio", "gazebo-11/plugins")
        searched = [
            libraries,
            self.prefix / "lib",
            self.prefix.parent / "lib" / libraries.name,
            *(libraries / name for name in subfolders),
        ]
        return {
            "LD_LIBRARY_PATH": os.pathsep.join(map(str, searched)),
            "OGRE_RESOURCE_PATH": str(libraries / "OGRE-1.9.0"),
            "LIBGL_DRIVERS_PATH": str(libraries / "dri"),
            "QT_PLUGIN_PATH": str(libraries / "qt5" / "plugins"),
            "QT_QPA_PLATFORM": "xcb",
        }


def private_root() -> Path:
    """Where the private copy is unpacked. It appears whole or not at all."""
    return cache_dir() / "gazebo-11"


def find_gazebo() -> Gazebo | None:
    """The gzserver on the PATH, else the private copy, else None."""
    if server := shutil.which("gzserver"):
        return Gazebo(Path(server).resolve().parents[1], private=False)
    private = Gazebo(private_root() / "usr", private=True)
    return private if Path(private.program("gzserver")).is_file() else None


def require_gazebo() -> Gazebo:
    if gazebo := find_gazebo():
        return gazebo
    raise RunError(
        f"Gazebo Classic is not installed. Get it with {INSTALL_COMMAND}, "
        "or use the built-in simulator."
    )
