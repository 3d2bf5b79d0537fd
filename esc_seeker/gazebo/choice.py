"""Which of the installed Gazebos a run takes."""

import os

from esc_seeker.errors import RunError
from esc_seeker.gazebo.classic import Classic
from esc_seeker.gazebo.edition import Edition
from esc_seeker.gazebo.find import INSTALL_COMMAND, find_gazebo
from esc_seeker.gazebo.modern import find_modern, ros_package

_NAMES = {"auto": "Gazebo", "classic": "Gazebo Classic", "modern": "gz sim (Harmonic or later)"}


def find_edition(version: str) -> Edition | None:
    """`version` is the setting gazebo.version. With both installed, auto takes Classic."""
    if version != "modern" and (classic := find_gazebo()):
        return Classic(classic)
    return None if version == "classic" else find_modern()


def require_edition(version: str) -> Edition:
    if edition := find_edition(version):
        return edition
    other = version != "auto" and find_edition("auto")
    instead = f"set gazebo.version to auto for {other.title()}" if other else ""
    raise RunError(
        f"{absence(version)} {how_to_get(version)} Or {instead or 'use the built-in simulator'}."
    )


def absence(version: str) -> str:
    return f"{_NAMES[version]} is not installed."


def how_to_get(version: str) -> str:
    package = ros_package(os.environ)
    if package and version != "classic":
        return f"Get it with `sudo apt install {package}`, and source ROS again."
    if version == "modern":
        return "It comes with ROS 2 Jazzy and later, or as gz-harmonic from Gazebo's apt source."
    return f"Get it with {INSTALL_COMMAND}."
