"""Reading any rosbag2, with no ROS installed. The first release offered all these names here."""

from esc_seeker.bags.files import find_bags  # noqa: F401
from esc_seeker.bags.recording import Account, read_recording, read_trace  # noqa: F401
from esc_seeker.bags.sweep import Sweep, read_arm_angles, read_sweep  # noqa: F401

__all__ = ["read_trace"]
