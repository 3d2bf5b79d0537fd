"""Waiting for things, and finding the processes that a test has caused."""

import contextlib
import os
import signal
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


def freeze(pid):
    """Stops a process, and waits: after the signal is sent its other threads run on for a while."""

    def is_stopped(thread):
        try:
            return (thread / "stat").read_text().rpartition(") ")[2][0] in "TZX"
        except OSError:
            return True

    os.kill(pid, signal.SIGSTOP)
    wait_until(lambda: all(map(is_stopped, Path(f"/proc/{pid}/task").iterdir())))
