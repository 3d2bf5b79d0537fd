"""Settings that describe the world, the robot's flaws and the rules of a run."""

from dataclasses import dataclass
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.settings.schema import REQUIRED, setting

MAX_TIME_LIMIT = 20_000
MAX_SEED = 2**32 - 1


def _coordinate(default: Any, description: str) -> Any:
    return setting(default, description, low=-1000, high=1000)


def _moment(description: str) -> Any:
    return setting(0.0, description, low=0, high=MAX_TIME_LIMIT)


def _share(default: float, description: str, high: float = 1.0) -> Any:
    return setting(default, description, low=0, high=high)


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
        1.0,
        "Multiplies the candela or the sound's power, or divides the paper's ohms.",
        low=0,
        high=1e6,
    )
    velocity_x: float = setting(0.0, "Of a moving source, m/s.", low=-5, high=5)
    velocity_y: float = setting(0.0, "Of a moving source, m/s.", low=-5, high=5)
    radius: float = setting(
        0.0, "Radius of its body, m. Touching that is a collision. 0 is no body.", low=0, high=1
    )
    seen_by_lidar: bool = setting(False, "The lidar sees its body, a post of that radius.")
    decoy: bool = setting(False, "Reaching it is no success. Only for those under `sources`.")
    on_at: float = _moment("It is switched on at this time, s.")
    off_at: float = _moment("It is switched off at this time, s. 0 is never.")
    height: float = setting(
        0.23, "Of the bulb or loudspeaker, m. The paper's models ignore it.", low=0.02, high=10
    )
    candela: float = setting(
        64.0, "Of a lamp, in field.model lamps. A bare 800 lm bulb has 64.", low=0.001, high=1e5
    )
    bulb_radius: float = setting(0.03, "A larger bulb has softer shadows, m.", low=0.001, high=0.5)
    shade_deg: float = setting(
        180.0, "A shade is open this far from straight down. 180 is no shade.", low=5, high=180
    )
    shade_transmission: float = _share(0.3, "The share of the light that the shade lets through.")

    def __post_init__(self) -> None:
        if self.seen_by_lidar and not self.radius:
            raise InputError("a source that is seen_by_lidar needs a body. Give it a radius.")


def _weight(default: float, term: str) -> Any:
    return setting(default, f"Ohms per {term} in the light model.", low=0, high=1e9)


@dataclass(frozen=True)
class FieldSettings:
    """What every field has. A user's field adds its own settings in a subclass.

    The paper's light model takes the distance d in metres and the angle β in degrees.

    Examples
    --------
    >>> from esc_seeker.settings.resolve import resolve
    >>> resolve("echo").field.model
    'echoes'
    """

    kind: str = setting(
        "light",
        "What the sensor measures. A scalar has any unit. A field.model brings its own kind.",
        choices=("light", "sound", "scalar"),
    )
    unit: str = setting("", "Of a scalar, for plots. A field.model brings its own.")
    model: str = setting(
        "",
        "lamps, echoes, table, quadratic, monopole, an entry point, module:Class or file.py."
        " Empty is the paper's model.",
    )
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
    table: str = setting("", "For field.model table: a CSV file of distance, angle and resistance.")
    contrast: float = setting(
        1.0,
        "In field.model lamps, the cell's true exponent over sensor.exponent. Above 1, it shows"
        " differences of light as greater than they are.",
        low=0.2,
        high=5,
    )
    topic: str = setting("", "On the robot, a scalar is read from this topic, of any type.")
    topic_key: str = setting("data", "Where the number is in that topic's message, as in a.b.0.")

    def __post_init__(self) -> None:
        if self.min_ohms >= self.max_ohms:
            raise InputError(f"field.min_ohms must be below field.max_ohms ({self.max_ohms:g}).")


@dataclass(frozen=True)
class SensorSettings:
    ohms_at_10_lux: float = setting(10_000.0, "From the cell's data sheet.", low=10, high=1e8)
    exponent: float = setting(0.7, "The cell's resistance goes as lux^-exponent.", low=0.2, high=2)
    divider_ohms: float = setting(47_000.0, "From the ADC pin to ground.", low=10, high=1e8)
    rate_hz: float = setting(
        50.0,
        "Samples a second. On the robot, state a slow sensor's rate here, and the guard waits.",
        low=2,
        high=200,
    )
    quantised: bool = setting(False, "Simulated light passes through the 10-bit ADC.")
    noise: float = setting(
        0.0, "Simulated σ: counts for light, dB for sound, or a scalar's own unit.", low=0, high=200
    )
    lag: float = setting(0.0, "Time constant of the simulated cell, s.", low=0, high=5)
    max_age: float = setting(0.0, "A simulated sample is up to this old, s.", low=0, high=0.5)
    decay_lag: float = setting(
        0.0, "Time constant while the signal falls, s. 0 is the same as lag.", low=0, high=5
    )
    saturation_lux: float = setting(
        0.0, "The simulated cell reads no more than this. 0 is no limit.", low=0, high=1e6
    )
    zero_deg: float = setting(
        0.0, "The simulated sensor looks this far left of the arm's line.", low=-180, high=180
    )
    directivity: float = setting(
        1.0,
        "In field.model lamps, the cell takes light as the cosine to this power. 1 is a flat"
        " cell, and more is one in a tube.",
        low=0.1,
        high=20,
    )
    leak: float = _share(0.0, "The share of that response that reaches round behind the cell.")


@dataclass(frozen=True)
class BaseSettings:
    """Flaws of the simulated robot. Zero is no flaw."""

    command_step: float = setting(
        0.0, "Commands are rounded toward zero, to a multiple of this.", low=0, high=0.1
    )
    command_delay: float = setting(0.0, "Commands take effect this late, s.", low=0, high=2)
    wheel_limit: float = setting(0.0, "Top speed of each wheel, m/s.", low=0, high=10)
    acceleration: float = setting(0.0, "Limit of each wheel, m/s².", low=0, high=100)
    odometry_scale_error: float = setting(0.0, "0.02 counts 2% too far.", low=-0.5, high=0.5)
    odometry_drift_deg_s: float = setting(0.0, "Drift of the odometry's yaw.", low=-10, high=10)
    arm_speed_error: float = setting(0.0, "-0.1 is an arm 10% slow.", low=-0.9, high=1)
    slip: float = _share(
        0.0, "Each wheel loses this share of its travel on average, and odometry counts it.", 0.4
    )
    odometry_turn_error: float = setting(0.0, "0.02 counts turns 2% too far.", low=-0.5, high=0.5)


@dataclass(frozen=True)
class LidarSettings:
    enabled: bool = setting(False, "Simulate the lidar.")
    rate_hz: float = setting(5.0, "Scans a second.", low=2, high=50)
    beams: int = setting(360, "Evenly spread, anticlockwise from ahead.", low=36, high=1440)
    max_range: float = setting(3.5, "Nothing is seen beyond this, m.", low=0.5, high=50)
    noise: float = setting(0.01, "σ of a range, m.", low=0, high=0.2)
    min_range: float = setting(0.12, "Nothing is seen nearer than this, m.", low=0, high=0.5)
    swept: bool = setting(False, "The beams are taken in turn, and stamped when the last is.")
    beam_spread: int = setting(
        0, "A scan has up to this many beams more or fewer.", low=0, high=720
    )
    dropout: float = _share(0.0, "The share of the beams that come back as NaN.")

    def __post_init__(self) -> None:
        if 2 * self.beam_spread > self.beams:
            raise InputError(
                f"lidar.beam_spread must be at most half of lidar.beams ({self.beams})."
            )


def _shift(axis: str) -> Any:
    description = (
        f"Moves the room along {axis}. At ±1 a wall is 0.3 m from the start or the source."
    )
    return setting(0.0, description, low=-1, high=1)


def _reflectance(default: float, surface: str) -> Any:
    return _share(default, f"The share of the light that comes back from the {surface}.", 0.95)


@dataclass(frozen=True)
class RoomSettings:
    size: float = setting(
        0.0,
        "Length of the room along x, m, around start and source. 0 is no walls.",
        low=0,
        high=100,
    )
    min_obstacles: int = setting(0, "Fewest obstacles drawn from the seed.", low=0, high=20)
    max_obstacles: int = setting(0, "Most obstacles drawn from the seed.", low=0, high=20)
    width: float = setting(0.0, "Along y, m. 0 makes the room square.", low=0, high=100)
    height: float = setting(2.6, "Of the ceiling, for reflections and echoes, m.", low=1.5, high=10)
    shift_x: float = _shift("x")
    shift_y: float = _shift("y")
    wall_reflectance: float = _reflectance(0.7, "walls")
    floor_reflectance: float = _reflectance(0.25, "floor")
    ceiling_reflectance: float = _reflectance(0.8, "ceiling")
    obstacle_reflectance: float = _reflectance(0.4, "obstacles")
    ceiling_lumens: float = setting(0.0, "Of four ceiling panels together.", low=0, high=1e8)
    lights_on_at: float = _moment("The ceiling panels are switched on at this time, s.")
    lights_off_at: float = _moment("They are switched off at this time, s. 0 is never.")
    window_lumens: float = setting(0.0, "Of the daylight through one window.", low=0, high=1e8)
    window_wall: str = setting(
        "north", "Where the window is. East is +x.", choices=("east", "north", "west", "south")
    )
    rt60: float = setting(0.5, "Echoes take this long to fade by 60 dB, s.", low=0.05, high=10)

    def __post_init__(self) -> None:
        for key in ("width", "ceiling_lumens", "window_lumens"):
            if getattr(self, key) and not self.size:
                raise InputError(f"room.{key} needs walls. Set room.size, or set room.{key} to 0.")
        if self.min_obstacles > self.max_obstacles:
            raise InputError(
                f"room.min_obstacles must be at most room.max_obstacles ({self.max_obstacles})."
            )


@dataclass(frozen=True)
class DrawSettings:
    """What run.seed decides. A key that the user gives keeps its value."""

    world: bool = setting(False, "Draw the room, its lights, the lamp and the robot's flaws.")
    decoys: bool = setting(False, "Draw where each decoy stands, 1 to 3 m from the start.")
    min_height: float = setting(0.23, "Least source.height that is drawn, m.", low=0.02, high=10)
    max_height: float = setting(
        0.0, "Greatest source.height that is drawn, m. With 0, it is not drawn.", low=0, high=10
    )
    held: str = setting(
        "", "Keys that are not drawn, with spaces between. Those that you set are added."
    )

    def __post_init__(self) -> None:
        if 0.0 < self.max_height < self.min_height:
            raise InputError(
                f"draw.min_height must be at most draw.max_height ({self.max_height})."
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
