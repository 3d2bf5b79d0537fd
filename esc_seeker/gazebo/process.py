"""One of Gazebo's programs, tied to this process so that it cannot outlive it."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from esc_seeker.gazebo.find import Gazebo

# A subshell waits on a pipe that only we hold. If we die, even by SIGKILL, the pipe closes, and it
# removes the scratch folder and kills its own process group: the program and all its children.
_TETHER = 'exec 3<&0; (read _ <&3; rm -rf -- "$0"; kill -KILL 0) & exec "$@" </dev/null 3<&-'
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


class TetheredProcess:
    def __init__(
        self, name: str, command: Sequence[str], environment: Mapping[str, str], scratch: Path
    ) -> None:
        self._log = scratch / f"{name}.log"
        with self._log.open("wb") as log:
            # Its own session keeps Ctrl-C from it, so that the run can first end in order.
            self._process = subprocess.Popen(
                ["/bin/sh", "-c", _TETHER, str(scratch), *command],
                env=environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        self.pid = self._process.pid

    def ending(self, wait: float = 0.0) -> str | None:
        """How it ended, or None while it runs."""
        try:
            status = self._process.wait(wait)
        except subprocess.TimeoutExpired:
            return None
        if status < 0:
            return f"was killed by signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status}" if status else "ended"

    def output(self) -> str:
        return _COLOURS.sub("", self._log.read_text(errors="replace"))

    def kill(self) -> None:
        """At once: Gazebo has nothing to save, and its own shutdown can hang."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self._process.communicate()


def server_command(gazebo: Gazebo, world: Path, *, headless: bool) -> list[str]:
    if not has_gazebo_ros():
        options = ["--minimal_comms"] if headless else []
        return [gazebo.program("gzserver"), "--verbose", *options, str(world)]
    # Its ROS plugins stay off: `init` would publish a second /clock.
    return _launch(
        "gzserver",
        f"world:={world}",
        f"minimal_comms:={str(headless).lower()}",
        *("init:=false", "factory:=false", "force_system:=false", "server_required:=true"),
    )


def client_command(gazebo: Gazebo) -> list[str]:
    if has_gazebo_ros():
        return _launch("gzclient", "gui_required:=true")
    return [gazebo.program("gzclient"), "--verbose"]


def has_gazebo_ros() -> bool:
    """Its launch files add the model paths that the user's ROS packages export."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    launch_file = "share/gazebo_ros/launch/gzserver.launch.py"
    found = any((Path(prefix) / launch_file).is_file() for prefix in prefixes)
    return found and shutil.which("ros2") is not None and shutil.which("gzserver") is not None


def _launch(program: str, *arguments: str) -> list[str]:
    return ["ros2", "launch", "gazebo_ros", f"{program}.launch.py", "verbose:=true", *arguments]
