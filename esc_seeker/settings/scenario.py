"""Settings that describe the world, the robot's flaws and the rules of a run."""

from dataclasses import dataclass
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.settings.schema import REQUIRED, setting

MAX_TIME_LIMIT = 20_000
MAX_SEED = 2**32 - 1


def _coordinate(default: Any, description: str) -> Any:
    return setting(default, description, low=-1000, high=1000)


@dataclass(frozen=True)
class RunSettings:
    scenario: str = setting("", "Label in reports. By default, the scenario's name.")
    simulator: str = setting("builtin", "What moves the robot.", choices=("builtin", "gazebo"))
    seed: int = setting(0, "Seeds the noise and the obstacles.", low=0, high=MAX_SEED)
    time_limit: float = setting(2000.0, "The run ends here, s.", low=0.01, high=MAX_TIME_LIMIT)
    reach_radius: float = setting(
        0.5, "The source is reached when the robot's centre is this near, m.", low=0.01, high=100
    )
    until: str = setting(
        "reached",
        "End on reaching the source, on the seeker's own word of arrival, or at the limit only.",
        choices=("reached", "arrived", "time_limit"),
    )


@dataclass(frozen=True)
class StartSettings:
    x: float = _coordinate(0.0, "Where the robot starts, m.")
    y: float = _coordinate(0.0, "Where the robot starts, m.")
    heading_deg: float = setting(0.0, "Anticlockwise from the x axis.", low=-360, high=360)


@dataclass(frozen=True)
class SourceSettings:
    x: float = _coordinate(2.5, "Where the source starts, m.")
    y: float = _coordinate(2.5, "Where the source starts, m.")
    brightness: float = setting(
        1.0, "Divides a lamp's resistance, or multiplies a sound's power.", low=0, high=1e6
    )
    velocity_x: float = setting(0.0, "Of a moving source, m/s.", low=-5, high=5)
    velocity_y: float = setting(0.0, "Of a moving source, m/s.", low=-5, high=5)
    radius: float = setting(0.0, "Touching it is a collision, m. 0 has no body.", low=0, high=1)


def _weight(default: float, term: str) -> Any:
    return setting(default, f"Ohms per {term} in the light model.", low=0, high=1e9)


@dataclass(frozen=True)
class FieldSettings:
    """The light model takes the distance d in metres and the angle β in degrees."""

    kind: str = setting("light", "What the source gives off.", choices=("light", "sound"))
    w1: float = _weight(8280.82113, "d²")
    w2: float = _weight(7.90425287, "β²")
    w3: float = _weight(442.130406, "d β")
    w4: float = _weight(0.0, "d")
    w5: float = _weight(0.0, "β")
    w6: float = setting(0.0, "Constant ohms in the light model.", low=0, high=1e9)
    min_ohms: float = setting(100.0, "The cell saturates here.", low=1, high=1e9)
    max_ohms: float = setting(337260.0, "The cell in the dark.", low=1, high=1e9)
    ambient_lux: float = setting(0.0, "Light that is everywhere.", low=0, high=1e5)
    level_db: float = setting(80.0, "Sound pressure level at 1 m.", low=0, high=194)

    def __post_init__(self) -> None:
        if self.min_ohms >= self.max_ohms:
            raise InputError(f"field.min_ohms must be below field.max_ohms ({self.max_ohms:g}).")


@dataclass(frozen=True)
class SensorSettings:
    ohms_at_10_lux: float = setting(10_000.0, "From the cell's data sheet.", low=10, high=1e8)
    exponent: float = setting(0.7, "The cell's resistance goes as lux^-exponent.", low=0.2, high=2)
    divider_ohms: float = setting(47_000.0, "From the ADC pin to ground.", low=10, high=1e8)
    rate_hz: float = setting(50.0, "Simulated samples a second.", low=5, high=200)
    quantised: bool = setting(False, "Simulated light passes through the 10-bit ADC.")
    noise: float = setting(0.0, "Simulated σ: counts for light, dB for sound.", low=0, high=200)
    lag: float = setting(0.0, "Time constant of the simulated cell, s.", low=0, high=5)
    max_age: float = setting(0.0, "A simulated sample is up to this old, s.", low=0, high=0.5)


@dataclass(frozen=True)
class BaseSettings:
    """Flaws of the simulated robot. Zero is no flaw."""

    command_step: float = setting(0.0, "Commands are cut toward zero by this.", low=0, high=0.1)
    command_delay: float = setting(0.0, "Commands take effect this late, s.", low=0, high=2)
    wheel_limit: float = setting(0.0, "Top speed of each wheel, m/s.", low=0, high=10)
    acceleration: float = setting(0.0, "Limit of each wheel, m/s².", low=0, high=100)
    odometry_scale_error: float = setting(0.0, "0.02 counts 2% too far.", low=-0.5, high=0.5)
    odometry_drift_deg_s: float = setting(0.0, "Drift of the odometry's yaw.", low=-10, high=10)
    arm_speed_error: float = setting(0.0, "-0.1 is an arm 10% slow.", low=-0.9, high=1)


@dataclass(frozen=True)
class LidarSettings:
    enabled: bool = setting(False, "Simulate the lidar.")
    rate_hz: float = setting(5.0, "Scans a second.", low=2, high=50)
    beams: int = setting(360, "Evenly spread, anticlockwise from ahead.", low=36, high=1440)
    max_range: float = setting(3.5, "Nothing is seen beyond this, m.", low=0.5, high=50)
    noise: float = setting(0.01, "σ of a range, m.", low=0, high=0.2)


@dataclass(frozen=True)
class RoomSettings:
    size: float = setting(
        0.0, "Side of a square of walls, m, around start and source. 0 is none.", low=0, high=100
    )
    min_obstacles: int = setting(0, "Fewest obstacles drawn from the seed.", low=0, high=20)
    max_obstacles: int = setting(0, "Most obstacles drawn from the seed.", low=0, high=20)

    def __post_init__(self) -> None:
        if self.min_obstacles > self.max_obstacles:
            raise InputError(
                f"room.min_obstacles must be at most room.max_obstacles ({self.max_obstacles})."
            )


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    shape: str = setting("box", "A pillar is round.", choices=("box", "pillar"))
    x: float = _coordinate(REQUIRED, "Its centre, m.")
    y: float = _coordinate(REQUIRED, "Its centre, m.")
    length: float = setting(0.4, "Along its own x, or a pillar's diameter, m.", low=0.01, high=200)
    width: float = setting(0.4, "Of a box along its own y, m.", low=0.01, high=200)
    yaw_deg: float = setting(0.0, "Turn of a box, anticlockwise.", low=-360, high=360)
    height: float = setting(0.6, "Above arm.height it casts a shadow, m.", low=0.01, high=10)
