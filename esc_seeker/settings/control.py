"""Settings that hold in simulation and on the robot alike."""

from dataclasses import dataclass

from esc_seeker.robot import burger
from esc_seeker.settings.schema import setting


@dataclass(frozen=True)
class SeekerSettings:
    """What every seeker has. A law adds its gains in a subclass.

    Examples
    --------
    >>> from esc_seeker.seekers import SeekerSettings
    >>> SeekerSettings().max_speed
    0.22
    """

    name: str = setting("", "Label in tables and reports. By default, the preset's name.")
    law: str = setting("", "A built-in law, an entry point, module:Class or file.py:Class.")
    max_speed: float = setting(burger.MAX_SPEED, "Clip on forward speed, m/s.", low=0, high=10)
    max_yaw_rate: float = setting(burger.MAX_YAW_RATE, "Clip on yaw rate, rad/s.", low=0, high=50)


@dataclass(frozen=True)
class ArmSettings:
    motion: str = setting(
        "sweep",
        "A triangle wave, straight ahead, or round and round (which needs a slip ring).",
        choices=("sweep", "parked", "rotate"),
    )
    speed_rpm: float = setting(20.0, "Angular speed of the arm.", low=1, high=120)
    range_deg: float = setting(90.0, "A sweep goes this far to each side.", low=5, high=180)
    length: float = setting(0.154, "From the pivot to the sensor, m.", low=0.01, high=1)
    height: float = setting(0.23, "Of the sensor above the floor, m.", low=0.21, high=0.5)


@dataclass(frozen=True)
class GuardSettings:
    max_speed: float = setting(burger.MAX_SPEED, "Clip on forward speed, m/s.", low=0, high=10)
    max_yaw_rate: float = setting(burger.MAX_YAW_RATE, "Clip on yaw rate, rad/s.", low=0, high=50)
    wheel_limit: float = setting(
        burger.WHEEL_LIMIT, "Neither wheel is asked for more, m/s. 0 is no limit.", low=0, high=10
    )
    command_step: float = setting(
        burger.COMMAND_STEP,
        "The base's smallest step of command. What is left is added to the next. 0 is off.",
        low=0,
        high=0.1,
    )
    timeout: float = setting(
        0.2,
        "A pose, arm angle, sample or command older than this is stale, s. The last two get 2.5"
        " periods of sensor.rate_hz if that is longer.",
        low=0.05,
        high=5,
    )
    scan_timeout: float = setting(0.6, "A scan older than this is stale, s.", low=0.1, high=5)
    require_scan: bool = setting(False, "Stand still until the first scan arrives.")
    require_arm: bool = setting(False, "Stand still until the first arm angle arrives.")
    latch_after: float = setting(
        0.0, "A fault this long stops the seeker until seeker/start, s. 0 is never.", low=0, high=60
    )
    stop_distance: float = setting(
        0.1, "Stop this far before the arm could touch an obstacle, m. 0 is off.", low=0, high=2
    )
    silence_after: float = setting(
        1.0, "Stop publishing after this long at zero, so that teleop works, s.", low=0.2, high=60
    )
    cmd_vel_type: str = setting(
        "auto",
        "The message type of cmd_vel. auto takes what the base subscribes to.",
        choices=("auto", "twist", "twist_stamped"),
    )
    lidar_x: float = setting(
        burger.LIDAR_X, "Where TF does not say: the lidar is this far ahead, m.", low=-1, high=1
    )
    lidar_y: float = setting(
        0.0, "Without TF, the lidar is this far to the left, m.", low=-1, high=1
    )
    lidar_yaw_deg: float = setting(
        0.0,
        "Without TF, the lidar's zero points this far left of ahead. If wrong, the robot stops for"
        " what is beside or behind it, and hits what is in front.",
        low=-360,
        high=360,
    )
    lidar_upside_down: bool = setting(
        False, "Without TF, the lidar hangs upside down, so its angles grow clockwise."
    )


@dataclass(frozen=True)
class GraphSettings:
    lockstep: bool = setting(False, "The simulator waits for the command of each sample.")
    real_time_factor: float = setting(
        1.0, "Pace of the simulator node. 0 is as fast as it can.", low=0, high=1000
    )
    autostart: bool = setting(True, "Seek at once, without a call to seeker/start.")
    bag: str = setting("", "The recorder's new bag folder. By default, a dated one under runs/.")
