"""Running a check in another process, since a broken ROS or Gazebo can abort or hang this one."""

import subprocess
from collections.abc import Mapping, Sequence

from esc_seeker.errors import RunError

PATIENCE = 60.0


def output_of(
    command: Sequence[str], environment: Mapping[str, str], expected: str, duration: float = 0.0
) -> str:
    """The output's line that starts with `expected`. Without one, raises its last words."""
    try:
        done = subprocess.run(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=duration + PATIENCE,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise RunError(f"no answer in {duration + PATIENCE:.0f} s") from None
    except OSError as error:
        raise RunError(error.strerror) from None
    for line in done.stdout.splitlines():
        if line.startswith(expected):
            return line
    lines = done.stderr.strip().splitlines() or [f"exit status {done.returncode}"]
    errors = [line for line in lines if "error" in line.lower() and not line.startswith(" ")]
    raise RunError((errors or lines)[-1].strip()[:400].rstrip("."))
