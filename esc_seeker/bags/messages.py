"""The standard messages: through rosbags, which needs no ROS, or else through ROS itself."""

import importlib
import importlib.util
import struct
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from esc_seeker.extras import library
from esc_seeker.robot import topics

TWIST = "geometry_msgs/msg/Twist"
TRANSFORM = "geometry_msgs/msg/TransformStamped"


def _pose(place: str, turn: str) -> list[str]:
    return [f"{place}.{axis}" for axis in "xyz"] + [f"{turn}.{axis}" for axis in "xyzw"]


# By type, the fields that make up a row of numbers.
POSE_FIELDS = {
    topics.ODOM.message_type: _pose("pose.pose.position", "pose.pose.orientation"),
    topics.ESTIMATE.message_type: _pose("pose.pose.position", "pose.pose.orientation"),
    topics.GROUND_TRUTH.message_type: _pose("pose.position", "pose.orientation"),
    TRANSFORM: _pose("transform.translation", "transform.rotation"),
}
FIELDS = POSE_FIELDS | {
    TWIST: ["linear.x", "angular.z"],
    topics.CMD_VEL.message_type: ["twist.linear.x", "twist.angular.z"],
    topics.ILLUMINANCE.message_type: ["illuminance"],
    topics.SOUND_PRESSURE.message_type: ["fluid_pressure"],
    topics.GRADIENT.message_type: ["vector.x", "vector.y"],
}
_MOST_SPARE_BYTES = 1024


@cache
def typestore() -> Any:
    """The types read here have had one layout in every ROS 2, so a bag need not define them."""
    typesys = library("rosbags.typesys", "Without ROS, a bag")
    return typesys.get_typestore(typesys.Stores.ROS2_JAZZY)


@cache
def ros_serialization() -> Any:
    """rclpy's, if there is ROS and no rosbags. Otherwise None."""
    if importlib.util.find_spec("rosbags") or not importlib.util.find_spec("rclpy"):
        return None
    return importlib.import_module("rclpy.serialization")


@cache
def message_class(message_type: str) -> Any:
    package, _, name = message_type.split("/")
    if ros_serialization():
        return getattr(library(f"{package}.msg", f"Reading a {name}"), name)
    return typestore().types[message_type]


def stamp_of(data: bytes) -> int:
    """In nanoseconds, of a serialised message that begins with a header."""
    seconds, nanoseconds = struct.unpack_from("<4xiI" if data[1] & 1 else ">4xiI", data)
    return int(seconds * 10**9 + nanoseconds)


def serialize(message: Any) -> bytes:
    if ros := ros_serialization():
        return bytes(ros.serialize_message(message))
    return bytes(typestore().serialize_cdr(message, message.__msgtype__, little_endian=True))


def deserialize(data: bytes, message_type: str) -> Any:
    """None if it is damaged. Fast DDS can leave spare bytes at the end, which rosbags refuses."""
    ros, kind = ros_serialization(), message_class(message_type)
    for end in range(len(data), max(len(data) - _MOST_SPARE_BYTES, 0), -4):
        with suppress(Exception):  # both let out whatever their generated code meets
            if ros:
                return ros.deserialize_message(data[:end], kind)
            return typestore().deserialize_cdr(data[:end], message_type)
    return None


def blank(message_type: str) -> Any:
    """With every field zero or empty."""
    fields = () if ros_serialization() else typestore().fielddefs[message_type][1]
    return message_class(message_type)(*(_zero(kind.name, detail) for _, (kind, detail) in fields))


def _zero(kind: str, detail: Any) -> Any:
    if kind == "NAME":
        return blank(detail)
    return np.zeros(detail[1]) if kind != "BASE" else "" if detail[0] == "string" else 0


def setters(message: Any, paths: Iterable[str]) -> list[Callable[[Any], None]]:
    """One for each path to a field, such as "twist.linear.x"."""
    parts = (path.split(".") for path in paths)
    return [partial(setattr, reduce(getattr, owners, message), name) for *owners, name in parts]


def numbers(values: Any) -> Any:
    """As a field that holds an array takes them."""
    return np.ravel(values).tolist() if ros_serialization() else np.ravel(values)
