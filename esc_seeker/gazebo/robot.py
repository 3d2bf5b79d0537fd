"""The robot's description: URDF for ROS, and a model for Gazebo."""

import hashlib
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree as xml

from esc_seeker.errors import RunError
from esc_seeker.gazebo.edition import Edition
from esc_seeker.gazebo.sdf import add, add_paint
from esc_seeker.paths import data_dir
from esc_seeker.settings.control import ArmSettings

ROBOT_NAME = "burger"


def robot_description(arm: ArmSettings) -> str:
    """URDF for robot_state_publisher. The wheels are fixed: nothing publishes their angles."""
    return _expanded("burger.urdf.xacro", arm, wheel_joint="fixed")


def robot_sdf(
    gazebo: Edition, arm: ArmSettings, plugin: Path, socket: Path, lamps: Sequence[str]
) -> xml.Element:
    """The robot, with a plugin that calls `socket` and lists these lamps first."""
    urdf = _expanded("burger.gazebo.xacro", arm)
    sdf = _converted_once(gazebo, urdf, scratch=socket.parent, cache=plugin.parent)
    _paint(sdf, xml.fromstring(urdf))
    for element in sdf.iter("plugin"):
        element.set("filename", str(plugin))
        add(element, "socket", socket)
        for name in lamps:
            add(element, "lamp", name)
    return sdf


def write_model(folder: Path, sdf: xml.Element) -> None:
    """Make `folder` a model that a world can include."""
    folder.mkdir()
    xml.ElementTree(sdf).write(folder / "model.sdf", encoding="utf-8")
    manifest = xml.Element("model")
    add(manifest, "name", ROBOT_NAME)
    add(manifest, "sdf", "model.sdf").set("version", sdf.attrib["version"])
    xml.ElementTree(manifest).write(folder / "model.config")


def _expanded(name: str, arm: ArmSettings, **arguments: str) -> str:
    try:
        import xacro
    except ImportError:
        raise RunError(
            "The robot's description needs xacro. Run: sudo apt install ros-$ROS_DISTRO-xacro"
            " (or, without ROS, pip install xacro)"
        ) from None
    # The physics engine's end stops fail at half a turn, which a sweep may reach.
    turns_freely = arm.motion == "rotate" or arm.range_deg > 170
    arguments |= {
        "arm_length": str(arm.length),
        "arm_height": str(arm.height),
        "arm_joint": "continuous" if turns_freely else "revolute",
    }
    return str(xacro.process_file(str(data_dir() / "urdf" / name), mappings=arguments).toxml())


def _converted_once(gazebo: Edition, urdf: str, scratch: Path, cache: Path) -> xml.Element:
    """The conversion would take almost half of each start. A copy cut short is made again."""
    kept = cache / f"robot-{hashlib.sha256(urdf.encode()).hexdigest()[:16]}.sdf"
    with suppress(OSError, xml.ParseError):
        return xml.fromstring(kept.read_bytes())
    (scratch / "model.urdf").write_text(urdf, encoding="utf-8")
    sdf = _converted(gazebo, scratch / "model.urdf")
    with suppress(OSError):
        kept.write_bytes(xml.tostring(sdf))
    return sdf


def _converted(gazebo: Edition, urdf: Path) -> xml.Element:
    command = gazebo.sdf_command()
    done = subprocess.run(
        [*command, str(urdf)],
        env=gazebo.environment() | {"GAZEBO_LOG_PATH": str(urdf.parent)},
        capture_output=True,
        check=False,
    )
    try:
        return xml.fromstring(done.stdout)
    except xml.ParseError:
        reason = (done.stderr or done.stdout).decode(errors="replace").strip()[-500:]
        raise RunError(f"{command[0]} could not convert the robot: {reason}") from None


def _paint(sdf: xml.Element, urdf: xml.Element) -> None:
    colours = {each.get("name"): each[0].attrib["rgba"] for each in urdf.findall("material")}
    for visual in sdf.iter("visual"):
        for given in visual.findall("material"):
            visual.remove(given)
        if paint := re.search(r"paint_([a-z]+)", visual.attrib["name"]):
            add_paint(visual, colours[paint[1]])
