"""Standard messages as rosbags holds them, for bags that the package did not write."""

import math
from dataclasses import astuple

import numpy as np

from esc_seeker.bags.messages import serialize, typestore
from esc_seeker.robot import topics

__all__ = ["serialize"]


def new(message_type, *fields):
    """As in new("std_msgs/Bool", True)."""
    package, *_, name = message_type.split("/")
    return typestore().types[f"{package}/msg/{name}"](*fields)


def header(frame, stamp_ns=0):
    return new("std_msgs/Header", new("builtin_interfaces/Time", *divmod(stamp_ns, 10**9)), frame)


def vector(x, y, z=0.0):
    return new("geometry_msgs/Vector3", x, y, z)


def pose(x, y, sin_half_yaw=0.0, cos_half_yaw=1.0):
    turn = new("geometry_msgs/Quaternion", 0.0, 0.0, sin_half_yaw, cos_half_yaw)
    return new("geometry_msgs/Pose", new("geometry_msgs/Point", x, y, 0.0), turn)


def estimate(place):
    x, y, xx, xy, yy = astuple(place) if place else (math.nan, math.nan, 0.0, 0.0, 0.0)
    spread = np.pad([[xx, xy], [xy, yy]], (0, 4)).astype(float).ravel()
    where = new("geometry_msgs/PoseWithCovariance", pose(float(x), float(y)), spread)
    return new(topics.ESTIMATE.message_type, header(topics.WORLD_FRAME), where)


def named_values(values):
    positions, none = np.array([*values.values()]), np.empty(0)
    return new("sensor_msgs/JointState", header(""), list(values), positions, none, none)


def arm(angle):
    return named_values({topics.ARM_JOINT: angle})


def illuminance(lux):
    return new("sensor_msgs/Illuminance", header(topics.SENSOR_FRAME), lux, 0.0)


def command(speed, yaw_rate):
    twist = new("geometry_msgs/Twist", vector(speed, 0.0), vector(0.0, 0.0, yaw_rate))
    return new("geometry_msgs/TwistStamped", header(topics.BASE_FRAME), twist)


def text(data):
    return new("std_msgs/String", data)
