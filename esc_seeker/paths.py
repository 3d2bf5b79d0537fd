"""Where the package's data lies, and where its output goes."""

import os
import sys
import time
from functools import cache
from pathlib import Path

from esc_seeker.errors import InputError, RunError


@cache
def data_dir() -> Path:
    """The folder with config/, urdf/, worlds/ and gazebo/: the checkout, or the install's share."""
    package = Path(__file__).resolve().parent
    prefixes = [*package.parents, Path(sys.prefix)]
    for folder in [package.parent, *(prefix / "share" / "esc_seeker" for prefix in prefixes)]:
        if (folder / "package.xml").is_file() and (folder / "config" / "seekers").is_dir():
            return folder
    raise RunError("esc_seeker cannot find its share/esc_seeker folder. Install the package again.")


def cache_dir() -> Path:
    """For what can be made again, such as the Gazebo plugin."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "esc_seeker"


def new_output_dir(path: Path) -> Path:
    """Create a folder for results. An empty one is taken as it is; anything else is refused."""
    try:
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path} already exists and is never overwritten. Name a new folder.")
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be created ({error.strerror}). Name another.") from None
    return path.resolve()


def dated_output_dir(parent: Path = Path("runs")) -> Path:
    """Create a folder named by the time, for a run that was given none."""
    stamp = time.strftime("%Y%m%d-%H%M%S")
    attempt = 1
    while True:
        folder = parent / (stamp if attempt == 1 else f"{stamp}-{attempt}")
        try:
            folder.mkdir(parents=True)
        except FileExistsError:
            attempt += 1
        except OSError as error:
            raise InputError(f"{folder} cannot be created ({error.strerror}).") from None
        else:
            return folder.resolve()
