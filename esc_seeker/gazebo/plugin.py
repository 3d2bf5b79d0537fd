"""Build the C++ plugin on first use, into a cache keyed by its source and the Gazebo version."""

import fcntl
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.gazebo.find import Gazebo
from esc_seeker.paths import cache_dir, data_dir

# Gazebo 11's headers count on <cstdint> coming with other headers, as it did before GCC 13.
FLAGS = ("-std=c++17", "-O1", "-shared", "-fPIC", "-w", "-include", "cstdint")
LOOPBACK_LIBRARY = "libesc_seeker_loopback.so"
# By version, since Humble's other Gazebo puts newer ones beside them.
HEADER_FOLDERS = (
    *("gazebo-11", "sdformat-9*", "ignition/cmake2", "ignition/common3"),
    *("ignition/fuel_tools4", "ignition/math6", "ignition/msgs5", "ignition/transport8"),
)


def built_plugin(gazebo: Gazebo) -> Path:
    """The plugin's library. Runs that start together wait for one build."""
    sources = data_dir() / "gazebo"
    library = cache_dir() / "plugins" / cache_key(gazebo, sources) / "liblight_source.so"
    if library.is_file():
        return library
    try:
        library.parent.mkdir(parents=True, exist_ok=True)
        with (library.parent / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not library.is_file():
                _build(gazebo, sources, library)
    except OSError as error:
        raise RunError(
            f"The Gazebo plugin cannot be built in {library.parent} ({error.strerror}). "
            "Set XDG_CACHE_HOME to a folder that you can write to."
        ) from None
    return library


def with_loopback_only(environment: dict[str, str], plugin: Path) -> dict[str, str]:
    """Preload gazebo/loopback.cc, which is built beside the plugin."""
    # By name, since LD_PRELOAD cannot hold a path with a space.
    added = {"LD_PRELOAD": LOOPBACK_LIBRARY, "LD_LIBRARY_PATH": str(plugin.parent)}
    return environment | {
        name: os.pathsep.join(filter(None, [environment.get(name), value]))
        for name, value in added.items()
    }


def check_buildable(gazebo: Gazebo) -> None:
    """Raise, with the install command, if the compiler or Gazebo's headers are missing."""
    _compiler()
    _includes(gazebo)


def cache_key(gazebo: Gazebo, sources: Path) -> str:
    release = (gazebo.library_dir() / "libgazebo.so.11").resolve()  # libgazebo.so.11.10.2
    digest = hashlib.sha256(repr((str(release), platform.machine(), FLAGS)).encode())
    for source in sorted([*sources.glob("*.cc"), *sources.glob("*.hh")]):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _build(gazebo: Gazebo, sources: Path, plugin: Path) -> None:
    check_buildable(gazebo)
    print("Building the Gazebo plugin, once (about 20 s) ...", file=sys.stderr, flush=True)
    began = time.monotonic()
    _compile(gazebo, sources / "loopback.cc", plugin.with_name(LOOPBACK_LIBRARY))
    _compile(gazebo, sources / "light_source.cc", plugin)
    print(f"Built the Gazebo plugin in {time.monotonic() - began:.0f} s.", file=sys.stderr)


def _compile(gazebo: Gazebo, source: Path, library: Path) -> None:
    # Gazebo's own libraries are not linked: gzserver has them loaded before the plugin.
    unfinished = library.with_suffix(".unfinished")
    command = [*_compiler(), *FLAGS, *_includes(gazebo), str(source), "-o", str(unfinished)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "error" in line] or [done.stderr]
        raise RunError(f"The Gazebo plugin did not compile: {errors[0]}\n{_headers_mend(gazebo)}")
    unfinished.rename(library)


def _compiler() -> list[str]:
    compiler = shlex.split(os.environ.get("CXX", "")) or ["g++"]
    if not shutil.which(compiler[0]):
        raise RunError(
            f"The Gazebo plugin needs a C++ compiler, and {compiler[0]} is not installed. "
            "Run: sudo apt install g++"
        )
    return compiler


def _includes(gazebo: Gazebo) -> list[str]:
    include = gazebo.prefix / "include"
    if not (include / "gazebo-11" / "gazebo" / "gazebo_config.h").is_file():
        raise RunError(f"Gazebo's headers are not in {include}. {_headers_mend(gazebo)}")
    folders = [folder for pattern in HEADER_FOLDERS for folder in sorted(include.glob(pattern))]
    return [*(f"-I{folder}" for folder in folders), f"-I{include}"]


def _headers_mend(gazebo: Gazebo) -> str:
    if gazebo.private:
        return f"Delete {gazebo.prefix.parent} and run `make gazebo` again."
    return "Run: sudo apt install libgazebo-dev"
