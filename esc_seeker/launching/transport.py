"""Keeping the robot's nodes off Fast DDS's shared memory, whose locks can outlive a killed node."""

import os
from collections.abc import Mapping

from esc_seeker.paths import data_dir

_TRANSPORTS = "FASTDDS_BUILTIN_TRANSPORTS"
# Fast DDS 3 renamed the variable, and warns of the old name.
_OLD_PROFILE, _NEW_PROFILE = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
_WITH_OLD_NAME = ("humble", "iron", "jazzy")


def udp_variables(environment: Mapping[str, str] = os.environ) -> dict[str, str]:
    """What to set, unless the user has chosen the transports. Other middleware ignores them.

    The first drops the shared memory, but ROS adds it back for a graph that is kept to localhost.
    The profile then leaves it unused, unless the user has a profile of their own.
    """
    if environment.get(_TRANSPORTS):
        return {}
    if environment.get(_OLD_PROFILE) or environment.get(_NEW_PROFILE):
        return {_TRANSPORTS: "UDPv4"}
    name = _OLD_PROFILE if environment.get("ROS_DISTRO") in _WITH_OLD_NAME else _NEW_PROFILE
    return {_TRANSPORTS: "UDPv4", name: str(data_dir() / "config" / "fastdds.xml")}
