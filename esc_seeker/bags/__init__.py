"""Reading any rosbag2, with no ROS installed."""

from esc_seeker.bags.recording import read_trace

__all__ = ["read_trace"]
