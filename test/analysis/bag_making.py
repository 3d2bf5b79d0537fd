"""Bags as other people's tools write them: straight through rosbags, not through our writer."""

import math

import message_making as make
import numpy as np
from message_making import new
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer

EPOCH = 1_700_000_000 * 10**9
LATENCY = 30_000_000
# `drive` goes along x at 0.1 m/s for 20 s, and so comes within 0.5 m of this after 10.1 s.
SOURCE = (1.505, 0.0)


def ns(seconds):
    return EPOCH + round(seconds * 1e9)


def write_bag(path, rows, storage="sqlite3", compression="none"):
    """`rows` holds (topic, log time in ns, message)."""
    writer = Writer(path, version=9, storage_plugin=StoragePlugin[storage.upper()])
    writer.set_compression(CompressionMode[compression.upper()], CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for topic, log_time, message in sorted(rows, key=lambda row: row[1]):
            if topic not in connections:
                connections[topic] = writer.add_connection(
                    topic, message.__msgtype__, typestore=make.typestore()
                )
            writer.write(connections[topic], log_time, make.serialize(message))
    return path


def _pose(x, y, yaw):
    return make.pose(x, y, math.sin(yaw / 2), math.cos(yaw / 2))


def _with_covariance(x, y, yaw):
    return new("geometry_msgs/PoseWithCovariance", _pose(x, y, yaw), np.zeros(36))


def odometry(stamp, x, y, yaw):
    twist = new("geometry_msgs/TwistWithCovariance", make.command(0.0, 0.0).twist, np.zeros(36))
    pose = _with_covariance(x, y, yaw)
    return new("nav_msgs/Odometry", make.header("odom", stamp), "base_link", pose, twist)


def pose_stamped(stamp, x, y, yaw):
    return new("geometry_msgs/PoseStamped", make.header("world", stamp), _pose(x, y, yaw))


def covariance_stamped(stamp, x, y, yaw):
    pose = _with_covariance(x, y, yaw)
    return new("geometry_msgs/PoseWithCovarianceStamped", make.header("map", stamp), pose)


def transform(stamp, x, y, yaw, parent="odom", child="base_footprint"):
    shift = new("geometry_msgs/Transform", make.vector(x, y), _pose(x, y, yaw).orientation)
    return new("geometry_msgs/TransformStamped", make.header(parent, stamp), child, shift)


def tf(*arguments, **frames):
    return new("tf2_msgs/TFMessage", [transform(*arguments, **frames)])


def image(stamp, side):
    data = np.zeros(side * side, np.uint8)
    return new(
        "sensor_msgs/Image", make.header("camera", stamp), side, side, "mono8", 0, side, data
    )


def stamped(message, stamp):
    message.header = make.header(message.header.frame_id, stamp)
    return message


def drive(topic="/odom", build=odometry, start=(0.0, 0.0, 0.0), count=201, stamp=ns):
    """Straight ahead from `start`, with ten poses a second."""
    x, y, yaw = start
    return [
        (
            topic,
            ns(step / 10) + LATENCY,
            build(
                stamp(step / 10),
                x + step / 100 * math.cos(yaw),
                y + step / 100 * math.sin(yaw),
                yaw,
            ),
        )
        for step in range(count)
    ]


def seeker_commands(first, last, namespace="", stamp=ns):
    return [
        (f"{namespace}/seeker/cmd_vel", ns(t) + LATENCY, stamped(make.command(0.1, 0.0), stamp(t)))
        for t in np.arange(first, last, 0.1).tolist()
    ]
