"""The standard messages as rosbags knows them, with no ROS installed."""

import struct
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from esc_seeker.errors import RunError
from esc_seeker.robot import topics
from esc_seeker.runs.trace import Positions

if TYPE_CHECKING:
    from rosbags.typesys.store import Typestore

# A header's stamp follows the four bytes that open every CDR message.
STAMP_OFFSET = 4


@cache
def typestore() -> "Typestore":
    """The types read here have had one layout in every ROS 2, so a bag need not define them."""
    try:
        from rosbags.typesys import Stores, get_typestore
    except ImportError:
        raise RunError("Bags need the rosbags library. Run: pip install rosbags") from None
    return get_typestore(Stores.ROS2_JAZZY)


def stamp_of(data: bytes) -> int:
    """In nanoseconds, of a serialised message that begins with a header."""
    seconds, nanoseconds = struct.unpack_from("<iI" if data[1] & 1 else ">iI", data, STAMP_OFFSET)
    return int(seconds * 10**9 + nanoseconds)


def serialize(message: Any) -> bytes:
    return bytes(typestore().serialize_cdr(message, message.__msgtype__, little_endian=True))


def deserialize(data: bytes, message_type: str) -> Any:
    """Unlike rosbags' own, it allows the spare bytes that Fast DDS can leave at the end."""
    definition = typestore().get_msgdef(message_type)
    decode: Any = definition.deserialize_cdr_le if data[1] & 1 else definition.deserialize_cdr_be
    if data[:2] not in (b"\0\0", b"\0\1"):
        raise ValueError("The message is not plain CDR.")
    return decode(memoryview(data)[4:], 0, definition.cls, typestore())[0]


def new(message_type: str, *fields: Any) -> Any:
    """As in new("std_msgs/Bool", True)."""
    package, _, name = message_type.partition("/")
    kind: Any = typestore().types[f"{package}/msg/{name}"]
    return kind(*fields)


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
    poses = [pose(x, y) for x, y in positions]
    return new("geometry_msgs/PoseArray", header(topics.WORLD_FRAME, stamp_ns), poses)


def arm(angle: float) -> Any:
    names, none = [topics.ARM_JOINT], np.empty(0)
    return new("sensor_msgs/JointState", header(""), names, np.array([angle]), none, none)


def illuminance(lux: float) -> Any:
    return new("sensor_msgs/Illuminance", header(topics.SENSOR_FRAME), lux, 0.0)


def sound_pressure(pascals: float) -> Any:
    return new("sensor_msgs/FluidPressure", header(topics.SENSOR_FRAME), pascals, 0.0)


def gradient(ahead: float, left: float) -> Any:
    return new("geometry_msgs/Vector3Stamped", header(topics.BASE_FRAME), vector(ahead, left))


def command(speed: float, yaw_rate: float) -> Any:
    twist = new("geometry_msgs/Twist", vector(speed, 0.0), vector(0.0, 0.0, yaw_rate))
    return new("geometry_msgs/TwistStamped", header(topics.BASE_FRAME), twist)


def text(data: str) -> Any:
    return new("std_msgs/String", data)


def flag(data: bool) -> Any:
    return new("std_msgs/Bool", data)
