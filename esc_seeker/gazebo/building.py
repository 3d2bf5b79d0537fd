"""Build a C++ plugin on first use, into a cache keyed by its source and the Gazebo version."""

import fcntl
import hashlib
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.paths import cache_dir, data_dir

PLUGIN_LIBRARY = "liblight_source.so"
LOOPBACK_LIBRARY = "libesc_seeker_loopback.so"
FLAGS = ("-std=c++17", "-O1", "-shared", "-fPIC", "-w")
# CMake gives the reason on the lines after its "Error".
_FIRST_ERROR = re.compile(r"CMake Error.*(?:\n .*)*|.*error.*")


def built_once(key: str, build: Callable[[Path], None]) -> Path:
    """The plugin's library, which `build` writes. Runs that start together wait for one build."""
    library = cache_dir() / "plugins" / key / PLUGIN_LIBRARY
    if library.is_file():
        return library
    try:
        library.parent.mkdir(parents=True, exist_ok=True)
        with (library.parent / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not library.is_file():
                _build(build, library)
    except OSError as error:
        raise RunError(
            f"The Gazebo plugin cannot be built in {library.parent} ({error.strerror}). "
            "Set XDG_CACHE_HOME to a folder that you can write to."
        ) from None
    return library


def key_of(release: object, sources: Path) -> str:
    digest = hashlib.sha256(repr((release, platform.machine(), FLAGS)).encode())
    for source in sorted(sources.rglob("*")):
        if source.suffix in (".cc", ".hh", ".txt"):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def with_loopback_only(environment: dict[str, str], plugin: Path) -> dict[str, str]:
    """Preload gazebo/loopback.cc, which is built beside the plugin."""
    # By name, since LD_PRELOAD cannot hold a path with a space.
    added = {"LD_PRELOAD": LOOPBACK_LIBRARY, "LD_LIBRARY_PATH": str(plugin.parent)}
    return environment | {
        name: os.pathsep.join(filter(None, [environment.get(name), value]))
        for name, value in added.items()
    }


def compiler() -> list[str]:
    command = shlex.split(os.environ.get("CXX", "")) or ["g++"]
    if not shutil.which(command[0]):
        raise RunError(
            f"The Gazebo plugin needs a C++ compiler, and {command[0]} is not installed. "
            "Run: sudo apt install g++"
        )
    return command


def run_tool(command: Sequence[str], fix: str) -> None:
    """Run a compiler or CMake. If it fails, raise its first error and `fix`."""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        output = done.stderr + done.stdout
        error = _FIRST_ERROR.search(output)
        reason = " ".join((error[0] if error else output).split())[:600]
        raise RunError(f"The Gazebo plugin did not compile: {reason}\n{fix}")


def _build(build: Callable[[Path], None], library: Path) -> None:
    loopback = data_dir() / "gazebo" / "loopback.cc"
    command = [*compiler(), *FLAGS, str(loopback), "-o", str(library.with_name(LOOPBACK_LIBRARY))]
    print("Building the Gazebo plugin, once (about 20 s) ...", file=sys.stderr, flush=True)
    began = time.monotonic()
    unfinished = library.with_suffix(".unfinished")
    build(unfinished)
    run_tool(command, "Run: sudo apt install g++")
    unfinished.rename(library)
    print(f"Built the Gazebo plugin in {time.monotonic() - began:.0f} s.", file=sys.stderr)
