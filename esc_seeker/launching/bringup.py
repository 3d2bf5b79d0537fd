"""What ROBOTIS's turtlebot3_bringup must be given, so that it reads the light input."""

import re
from collections.abc import Mapping
from pathlib import Path

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import read_text, shown

LIDAR_PORT = Path("/dev/ttyUSB0")  # written into the stock launch file
HOW_TO_INSTALL = (
    "Run `sudo apt install ros-$ROS_DISTRO-turtlebot3-bringup`. On Lyrical and later, which have no"
    " such package, build ROBOTIS-GIT/turtlebot3 in the workspace."
)
_LIDARS = ("LDS-01", "LDS-02", "LDS-03")
_MAX_BYTES = 100_000
_ILLUMINATION = re.compile(r"^([ \t]*(?:sensors\.)?illumination[ \t]*:[ \t]*)\w+", re.MULTILINE)


def check_model(environment: Mapping[str, str]) -> None:
    """Whoever starts the bringup: the obstacle stop and the limits are a Burger's."""
    model = environment.get("TURTLEBOT3_MODEL") or "burger"
    if model != "burger":
        raise InputError(
            f"TURTLEBOT3_MODEL is {shown(model)}, but the guard knows only the burger. If this"
            " robot is one, run `export TURTLEBOT3_MODEL=burger`."
        )


def bringup_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """What to set for the stock launch file, which would die of a KeyError without them."""
    check_model(environment)
    if environment.get("LDS_MODEL") not in _LIDARS:
        raise InputError(
            f"LDS_MODEL must name the lidar: one of {', '.join(_LIDARS)}."
            " For instance, run `export LDS_MODEL=LDS-02`."
        )
    return {"TURTLEBOT3_MODEL": "burger"}


def stock_parameters(share: Path, environment: Mapping[str, str]) -> Path:
    """The file that bringup would take by itself. Humble has its own, except in old releases."""
    own = share / "param" / "humble" / "burger.yaml"
    is_humble = environment.get("ROS_DISTRO") == "humble"
    return own if is_humble and own.is_file() else share / "param" / "burger.yaml"


def with_illumination(parameters: Path, scratch: Path) -> Path:
    """A copy with the light input on. It is edited as text, since the file repeats a key."""
    text, found = _ILLUMINATION.subn(r"\g<1>1", read_text(parameters, _MAX_BYTES))
    if not found:
        raise InputError(
            f"{parameters} has no line 'illumination: 0' under sensors. Start from the burger.yaml"
            " of turtlebot3_bringup."
        )
    copy = scratch / "burger.yaml"
    copy.write_text(text, encoding="utf-8")
    return copy


def check_lidar_port(servo_port: str, lidar: str, lidar_port: Path = LIDAR_PORT) -> None:
    """The drivers of the later lidars find their own port."""
    if lidar == "LDS-01" and Path(servo_port).resolve() == lidar_port:
        raise InputError(
            f"The servo's adapter has become {lidar_port}, which bringup gives to the lidar. Unplug"
            " both, then plug in the lidar first."
        )
