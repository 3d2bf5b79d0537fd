"""Between ROS messages and plain numbers."""

import math
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Pose, PoseWithCovarianceStamped, Twist, TwistStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import FluidPressure, Illuminance, JointState, LaserScan

from esc_seeker.robot import topics
from esc_seeker.robot.lidar_mount import Transform
from esc_seeker.robot.scan import Scan
from esc_seeker.runs.pose_fields import set_estimate, set_pose
from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.settings.scenario import LidarSettings

try:
    from tf2_msgs.msg import TFMessage as TFMessage
except ImportError:  # ROS from wheels has none
    TFMessage = None

# For each kind of field: its topic, its message, and the message's field that holds the signal.
SIGNALS = {
    "light": (topics.ILLUMINANCE, Illuminance, "illuminance"),
    "sound": (topics.SOUND_PRESSURE, FluidPressure, "fluid_pressure"),
    "scalar": (topics.SIGNAL, Vector3Stamped, "vector"),
}
_LONGEST_SWEEP = 1.0  # s; a longer one is a slip in the driver's units


def stock_cmd_vel_type() -> Any:
    """What a stock TurtleBot3 takes on this distribution."""
    return Twist if os.environ.get("ROS_DISTRO") == "humble" else TwistStamped


def seconds(stamp: Time) -> float:
    return float((stamp.sec * 1_000_000_000 + stamp.nanosec) / 1_000_000_000)


def stamp_at(time: float) -> Time:
    sec, nanosec = divmod(round(time * 1e9), 1_000_000_000)
    return Time(sec=sec, nanosec=nanosec)


def stamped(message: Any, stamp: Time, frame: str) -> Any:
    message.header.stamp = stamp
    message.header.frame_id = frame
    return message


def signal_message(kind: str, stamp: Time, value: float) -> Any:
    _, message_type, field = SIGNALS[kind]
    message = stamped(message_type(), stamp, topics.SENSOR_FRAME)
    if kind == "scalar":
        message.vector.x = float(value)
    else:
        setattr(message, field, float(value))
    return message


def signal_of(kind: str, message: Any) -> float:
    value: float = message.vector.x if kind == "scalar" else getattr(message, SIGNALS[kind][2])
    return value


def transforms_of(message: Any) -> Iterator[Transform]:
    for each in message.transforms:
        at, q = each.transform.translation, each.transform.rotation
        place, rotation = (at.x, at.y, at.z), (q.x, q.y, q.z, q.w)
        yield Transform(each.header.frame_id, each.child_frame_id, place, rotation)


def planar_pose(pose: Pose) -> tuple[float, float, float]:
    q = pose.orientation
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)
    return pose.position.x, pose.position.y, yaw


def set_twist(twist: Twist, speed: float, yaw_rate: float) -> None:
    twist.linear.x, twist.angular.z = float(speed), float(yaw_rate)


def command_of(message: Twist | TwistStamped) -> tuple[float, float]:
    twist = message.twist if isinstance(message, TwistStamped) else message
    return twist.linear.x, twist.angular.z


def command_message(stamp: Time, speed: float, yaw_rate: float) -> TwistStamped:
    message = stamped(TwistStamped(), stamp, topics.BASE_FRAME)
    set_twist(message.twist, speed, yaw_rate)
    return message


def estimate_message(
    stamp: Time, frame: str, estimate: SourceEstimate | None
) -> PoseWithCovarianceStamped:
    message = stamped(PoseWithCovarianceStamped(), stamp, frame)
    set_estimate(message.pose, estimate)
    return message


def arm_message(stamp: Time, angle: float) -> JointState:
    return stamped(JointState(name=[topics.ARM_JOINT], position=[float(angle)]), stamp, "")


def arm_angle_of(message: JointState) -> float | None:
    """None if the message does not hold the arm's joint."""
    angle: float | None = dict(zip(message.name, message.position, strict=False)).get(
        topics.ARM_JOINT
    )
    return angle


def odometry_message(
    stamp: Time, pose: tuple[float, float, float], speed: float, yaw_rate: float
) -> Odometry:
    message = stamped(Odometry(child_frame_id=topics.BASE_FRAME), stamp, topics.ODOM_FRAME)
    set_pose(message.pose.pose, *pose)
    set_twist(message.twist.twist, speed, yaw_rate)
    return message


def scan_message(stamp: Time, scan: Scan, lidar: LidarSettings) -> LaserScan:
    message = LaserScan(
        angle_min=scan.angle_min,
        angle_max=scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1),
        angle_increment=scan.angle_increment,
        time_increment=scan.sweep_time / max(len(scan.ranges), 1),
        scan_time=abs(scan.sweep_time) or 1.0 / lidar.rate_hz,
        range_min=lidar.min_range,
        range_max=lidar.max_range,
    )
    message.ranges.frombytes(scan.ranges.tobytes())
    return stamped(message, stamp, topics.SCAN_FRAME)


def scan_of(message: LaserScan) -> Scan:
    ranges = np.array(message.ranges, dtype=np.float32)
    stamp, sweep_time = seconds(message.header.stamp), _sweep_time(message)
    return Scan(stamp, message.angle_min, message.angle_increment, ranges, sweep_time)


def _sweep_time(message: LaserScan) -> float:
    """By time_increment. Where scan_time agrees it is taken instead, since it is not rounded."""
    sweep_time: float = message.time_increment * len(message.ranges)
    if not abs(sweep_time) <= _LONGEST_SWEEP:
        return 0.0
    agrees = math.isclose(abs(sweep_time), message.scan_time, rel_tol=1e-5)
    return math.copysign(message.scan_time, sweep_time) if agrees else sweep_time


def logged_message(stamp: Time, signals: Mapping[str, float]) -> JointState:
    message = JointState(name=list(signals), position=list(map(float, signals.values())))
    return stamped(message, stamp, "")
