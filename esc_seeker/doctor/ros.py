"""Is ROS 2 installed, with everything that the nodes and the launch files need?"""

import importlib.util
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from esc_seeker.doctor.children import output_of
from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.errors import InputError, RunError
from esc_seeker.extras import HOW_TO_GET_BAG_LIBRARIES
from esc_seeker.inputs.text import shown
from esc_seeker.launching.bringup import HOW_TO_INSTALL, bringup_variables

MAX_DOMAIN = 232
_BEFORE_HUMBLE = ("dashing", "eloquent", "foxy", "galactic")
_WITH_TURTLEBOT3 = ("humble", "jazzy", "kilted")
_MESSAGES = (
    *("diagnostic_msgs", "geometry_msgs", "nav_msgs", "rosgraph_msgs", "sensor_msgs"),
    *("std_msgs", "std_srvs", "visualization_msgs"),
)
_LIDAR_DRIVERS = {
    "LDS-01": "hls_lfcd_lds_driver",
    "LDS-02": "ld08_driver",
    "LDS-03": "coin_d4_driver",
}
_SOURCE = "Run: source /opt/ros/humble/setup.bash (or your distribution's)."
_WHEELS = "Without a ROS installation, run in the checkout: pip install -e '.[ros]'"


def check_ros(environment: Mapping[str, str]) -> Iterator[Finding]:
    yield _distribution(environment)
    yield _domain(environment)
    client = _client(environment)
    yield client
    if client.status is Status.OK:
        yield _messages(environment)
    yield _launch(environment)
    yield from _bringup(environment)
    yield _bags()


def missing_modules(*names: str) -> list[str]:
    return [name for name in names if importlib.util.find_spec(name) is None]


def apt_command(environment: Mapping[str, str], *packages: str) -> str:
    distribution = environment.get("ROS_DISTRO") or "$ROS_DISTRO"
    names = (f"ros-{distribution}-{package.replace('_', '-')}" for package in packages)
    return f"Run: sudo apt install {' '.join(names)}"


def _distribution(environment: Mapping[str, str]) -> Finding:
    name = environment.get("ROS_DISTRO", "")
    if environment.get("ROS_VERSION") == "1" or name in _BEFORE_HUMBLE:
        fix = "Open a shell that has sourced ROS 2 Humble or later, and nothing older."
        return Finding("distribution", Status.FAILED, f"{name or 'ROS 1'} is too old.", fix)
    if name:
        return Finding("distribution", Status.OK, name)
    return Finding("distribution", Status.ABSENT, "No ROS installation is sourced.", _SOURCE)


def _domain(environment: Mapping[str, str]) -> Finding:
    domain = environment.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isascii() and domain.isdigit() and float(domain) <= MAX_DOMAIN):
        fix = f"Export a number from 0 to {MAX_DOMAIN}, the same on every machine."
        return Finding("domain", Status.FAILED, f"ROS_DOMAIN_ID is {shown(domain)}.", fix)
    is_local = environment.get("ROS_LOCALHOST_ONLY") == "1" or (
        environment.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "LOCALHOST"
        and environment.get("ROS_DISTRO") != "humble"
    )
    return Finding("domain", Status.OK, f"{domain}, on this machine only" if is_local else domain)


def _client(environment: Mapping[str, str]) -> Finding:
    if missing_modules("rclpy"):
        detail = "Not installed. Only the direct backend and Gazebo without ROS will run."
        return Finding("rclpy", Status.ABSENT, detail, f"{_SOURCE} {_WHEELS}")
    code = "import rclpy.node; print('from', rclpy.__path__[0])"
    try:
        return Finding(
            "rclpy", Status.OK, output_of([sys.executable, "-c", code], environment, "from")
        )
    except RunError as error:
        fix = (
            "Use the Python that ROS was built for (/usr/bin/python3, not conda's), and do not"
            " install the ROS wheels over a sourced ROS."
        )
        return Finding("rclpy", Status.FAILED, f"It does not load: {error}.", fix)


def _messages(environment: Mapping[str, str]) -> Finding:
    missing = missing_modules(*_MESSAGES)
    if not missing:
        return Finding("messages", Status.OK, f"all {len(_MESSAGES)} packages")
    fix = apt_command(environment, *missing) if environment.get("ROS_DISTRO") else _WHEELS
    return Finding("messages", Status.FAILED, f"Missing: {', '.join(missing)}.", fix)


def _launch(environment: Mapping[str, str]) -> Finding:
    if missing_modules("launch_ros") or not shutil.which("ros2", path=environment.get("PATH")):
        detail = "`ros2 launch` is not installed. `esc-seeker simulate` does not need it."
        sourced = environment.get("ROS_DISTRO")
        fix = apt_command(environment, "ros2launch") if sourced else _SOURCE
        return Finding("launch", Status.ABSENT, detail, fix)
    if not _is_ros_package("esc_seeker", environment):
        fix = "In your workspace, run: colcon build && source install/setup.bash"
        return Finding("launch", Status.ABSENT, "`ros2 launch` cannot find esc_seeker.", fix)
    return Finding("launch", Status.OK, "`ros2 launch` finds esc_seeker")


def _bringup(environment: Mapping[str, str]) -> Iterator[Finding]:
    packages = ("turtlebot3_bringup", "turtlebot3_msgs")
    missing = [name for name in packages if not _is_ros_package(name, environment)]
    if missing:
        detail = f"Missing: {', '.join(missing)}."
        is_packaged = environment.get("ROS_DISTRO") in _WITH_TURTLEBOT3
        fix = apt_command(environment, *missing) if is_packaged else HOW_TO_INSTALL
        yield Finding("bringup", Status.ABSENT, detail, fix)
        return
    yield Finding("bringup", Status.OK, ", ".join(packages))
    try:
        bringup_variables(environment)
    except InputError as error:
        yield failure_from("models", error, "Export TURTLEBOT3_MODEL=burger.", Status.ABSENT)
        return
    lidar = environment["LDS_MODEL"]
    if _is_ros_package(_LIDAR_DRIVERS[lidar], environment):
        yield Finding("models", Status.OK, f"burger with an {lidar}")
    else:
        fix = f"Install or build {_LIDAR_DRIVERS[lidar]}, then source its workspace."
        yield Finding("models", Status.ABSENT, f"The {lidar} has no driver here.", fix)


def _bags() -> Finding:
    if missing := missing_modules("rosbags", "mcap"):
        detail = (
            f"Missing: {', '.join(missing)}. MCAP, compressed and ROS 1 bags cannot be read."
            " Recording and plain .db3 bags work."
        )
        return Finding("bags", Status.WARNING, detail, HOW_TO_GET_BAG_LIBRARIES)
    return Finding("bags", Status.OK, "rosbags and mcap are installed")


def _is_ros_package(name: str, environment: Mapping[str, str]) -> bool:
    prefixes = filter(None, environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    index = Path("share", "ament_index", "resource_index", "packages", name)
    return any(os.access(prefix / index, os.F_OK) for prefix in prefixes)
