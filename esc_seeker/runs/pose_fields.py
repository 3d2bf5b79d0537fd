"""Poses and estimates in the fields of a message, whether its class is rclpy's or rosbags'."""

import math
from dataclasses import astuple
from typing import Any

from esc_seeker.seekers.base import SourceEstimate

_XX, _XY, _YX, _YY = 0, 1, 6, 7  # a covariance is 6 by 6, row by row


def set_pose(pose: Any, x: float, y: float, yaw: float = 0.0) -> Any:
    pose.position.x, pose.position.y = float(x), float(y)
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return pose


def set_estimate(pose: Any, estimate: SourceEstimate | None) -> Any:
    """Into a PoseWithCovariance. A position of NaN stands for no estimate."""
    x, y, xx, xy, yy = astuple(estimate) if estimate else (math.nan, math.nan, 0.0, 0.0, 0.0)
    set_pose(pose.pose, x, y)
    pose.covariance[[_XX, _XY, _YX, _YY]] = xx, xy, xy, yy
    return pose


def estimate_of(pose: Any) -> SourceEstimate | None:
    values = pose.pose.position.x, pose.pose.position.y, *pose.covariance[[_XX, _XY, _YY]].tolist()
    return SourceEstimate(*values) if all(map(math.isfinite, values)) else None
