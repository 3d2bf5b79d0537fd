"""Waiting for things, and finding the processes that a test has caused."""

import contextlib
import time
from pathlib import Path


def wait_until(condition, timeout=60.0, pause=lambda: time.sleep(0.02)):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        pause()
    return result


def processes_in(folder):
    """The command line, by process id, of everything whose working directory is `folder`."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (entry / "cwd").resolve(strict=True) == folder.resolve():
                found[int(entry.name)] = (entry / "cmdline").read_text().replace("\0", " ")
    return found
