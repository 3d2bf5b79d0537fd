"""Reading any rosbag2, with no ROS installed."""

from esc_seeker.bags.account import Account
from esc_seeker.bags.files import find_bags
from esc_seeker.bags.recording import read_recording, read_trace
from esc_seeker.bags.sweep import Sweep, read_arm_angles, read_sweep

__all__ = [
    "Account",
    "Sweep",
    "find_bags",
    "read_arm_angles",
    "read_recording",
    "read_sweep",
    "read_trace",
]
