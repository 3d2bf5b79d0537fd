"""The standard messages: through rosbags, which needs no ROS, or else through ROS itself."""

import importlib
import importlib.util
import math
import struct
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import astuple
from functools import cache
from typing import Any

import numpy as np

from esc_seeker.bags.libraries import library
from esc_seeker.robot import topics
from esc_seeker.runs.trace import Positions
from esc_seeker.seekers.base import SourceEstimate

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
    package, *_, name = message_type.split("/")
    if ros_serialization():
        return getattr(library(f"{package}.msg", f"Reading a {name}"), name)
    return typestore().types[f"{package}/msg/{name}"]


def definition_of(message_type: str) -> tuple[str, str]:
    """The type's text and hash. Both are empty without rosbags, as in Humble's own bags."""
    if ros_serialization():
        return "", ""
    text, _ = typestore().generate_msgdef(message_type, ros_version=2)
    return text, typestore().hash_rihs01(message_type)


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


def new(message_type: str, *fields: Any) -> Any:
    """As in new("std_msgs/Bool", True)."""
    kind = message_class(message_type)
    if not ros_serialization():
        return kind(*fields)
    plain = (
        each.tolist() if isinstance(each, np.ndarray | np.floating) else each for each in fields
    )
    return kind(**dict(zip(kind.get_fields_and_field_types(), plain, strict=True)))


def header(frame: str, stamp_ns: int = 0) -> Any:
    return new("std_msgs/Header", new("builtin_interfaces/Time", *divmod(stamp_ns, 10**9)), frame)


def vector(x: float, y: float, z: float = 0.0) -> Any:
    return new("geometry_msgs/Vector3", x, y, z)


def pose(x: float, y: float, sin_half_yaw: float = 0.0, cos_half_yaw: float = 1.0) -> Any:
    turn = new("geometry_msgs/Quaternion", 0.0, 0.0, sin_half_yaw, cos_half_yaw)
    return new("geometry_msgs/Pose", new("geometry_msgs/Point", x, y, 0.0), turn)


def true_pose(*values: float) -> Any:
    return new("geometry_msgs/PoseStamped", header(topics.WORLD_FRAME), pose(*values))


def sources(stamp_ns: int, positions: Positions) -> Any:
    poses = [pose(float(x), float(y)) for x, y in positions]
    return new("geometry_msgs/PoseArray", header(topics.WORLD_FRAME, stamp_ns), poses)


def estimate(place: SourceEstimate | None) -> Any:
    """In the world's frame, since the bag of a direct run has no odometry to place it by."""
    x, y, xx, xy, yy = astuple(place) if place else (math.nan, math.nan, 0.0, 0.0, 0.0)
    spread = np.pad([[xx, xy], [xy, yy]], (0, 4)).astype(float).ravel()
    where = new("geometry_msgs/PoseWithCovariance", pose(float(x), float(y)), spread)
    return new(topics.ESTIMATE.message_type, header(topics.WORLD_FRAME), where)


def named_values(values: Mapping[str, float]) -> Any:
    positions, none = np.array([*values.values()]), np.empty(0)
    return new("sensor_msgs/JointState", header(""), list(values), positions, none, none)


def arm(angle: float) -> Any:
    return named_values({topics.ARM_JOINT: angle})


def illuminance(lux: float) -> Any:
    return new("sensor_msgs/Illuminance", header(topics.SENSOR_FRAME), lux, 0.0)


def sound_pressure(pascals: float) -> Any:
    return new("sensor_msgs/FluidPressure", header(topics.SENSOR_FRAME), pascals, 0.0)


def scalar(value: float) -> Any:
    return new(topics.SIGNAL.message_type, header(topics.SENSOR_FRAME), vector(value, 0.0))


def gradient(ahead: float, left: float) -> Any:
    return new("geometry_msgs/Vector3Stamped", header(topics.BASE_FRAME), vector(ahead, left))


def command(speed: float, yaw_rate: float) -> Any:
    twist = new("geometry_msgs/Twist", vector(speed, 0.0), vector(0.0, 0.0, yaw_rate))
    return new("geometry_msgs/TwistStamped", header(topics.BASE_FRAME), twist)


def text(data: str) -> Any:
    return new("std_msgs/String", data)


def flag(data: bool) -> Any:
    return new("std_msgs/Bool", data)
