"""What a seeker is: an observation goes in, a command comes out."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esc_seeker.robot.photocell import Photocell
from esc_seeker.robot.scan import Scan
from esc_seeker.settings.control import ArmSettings, SeekerSettings

Pose = tuple[float, float, float]

MAX_LOGGED_SIGNALS = 16


# Not frozen: one is made for every sample, and freezing would triple the cost.
@dataclass(slots=True)
class Observation:
    """One sensor sample, with the robot's state at its stamp.

    Examples
    --------
    >>> from esc_seeker.seekers import Observation
    >>> seen = Observation(0.0, 0.0, signal=80.0, cost=-0.4, arm_angle=0.5, x=0.0, y=0.0, yaw=1.0)
    >>> seen.yaw + seen.arm_angle  # where the sensor faces
    1.5
    """

    time: float  # s since the seeker started
    dt: float  # s since the last sample; 0 at the first
    signal: float  # lux, or RMS pascals: more is nearer
    cost: float  # the paper's J: negated volts for light, dB for sound
    arm_angle: float  # measured, anticlockwise from straight ahead
    x: float  # odometry, whose origin is arbitrary
    y: float
    yaw: float  # in [-π, π]
    scan: Scan | None = None  # the latest; the same object until the next arrives
    saturated: bool = False  # the sensor is at the top of its range, so the truth may be more
    start_stamp: float = 0.0  # what a scan's stamp would be at time 0


@dataclass(slots=True)
class Command:
    """What a seeker asks of the wheels, until its next step.

    Examples
    --------
    >>> from esc_seeker.seekers import Command
    >>> Command(speed=0.0, yaw_rate=1.0)  # turn left on the spot
    Command(speed=0.0, yaw_rate=1.0)
    """

    speed: float  # m/s, forward
    yaw_rate: float  # rad/s, anticlockwise


@dataclass(frozen=True)
class Robot:
    """What a seeker may know of its own body.

    Examples
    --------
    >>> from esc_seeker import Pilot, resolve
    >>> Pilot(resolve("lab", "rotating")).seeker.robot.arm.length
    0.154
    """

    arm: ArmSettings
    wheel_limit: float  # m/s for each wheel; infinite where there is none
    signal_kind: str = "light"  # what the sensor measures, as field.kind names it
    seed: int = 0  # of Seeker.random
    photocell: Photocell | None = None  # the light sensor's data sheet and divider

    @property
    def maximize(self) -> bool:
        """Whether a higher `Observation.cost` is better. For light, a lower one is."""
        return self.signal_kind != "light"


@dataclass(frozen=True)
class SourceEstimate:
    """Where a seeker believes the source to be, in the odometry's frame, in m and m².

    Examples
    --------
    >>> from esc_seeker.seekers import SourceEstimate
    >>> estimate = SourceEstimate(2.0, 0.0, 0.04, 0.0, 0.01)
    >>> estimate.moved(old=(0.0, 0.0, 0.0), new=(1.0, 0.0, 0.0)).x
    3.0
    """

    x: float
    y: float
    variance_x: float
    covariance_xy: float
    variance_y: float

    def moved(self, old: Pose, new: Pose) -> "SourceEstimate":
        """In another frame, where the robot's pose (x, y, yaw) is `new` instead of `old`."""
        cos, sin = math.cos(new[2] - old[2]), math.sin(new[2] - old[2])
        dx, dy = self.x - old[0], self.y - old[1]
        xx, xy, yy = self.variance_x, self.covariance_xy, self.variance_y
        return SourceEstimate(
            new[0] + cos * dx - sin * dy,
            new[1] + sin * dx + cos * dy,
            cos * cos * xx - 2.0 * cos * sin * xy + sin * sin * yy,
            cos * sin * (xx - yy) + (cos * cos - sin * sin) * xy,
            sin * sin * xx + 2.0 * cos * sin * xy + cos * cos * yy,
        )


class Seeker(ABC):
    """A control law. It knows nothing of ROS, files or clocks, and never sees the source.

    To give a law gains, subclass `SeekerSettings` and annotate `settings` with the subclass.

    Parameters
    ----------
    settings
        The section `seeker` of the run's settings.
    robot
        Its arm, its sensor and its top speed.

    Examples
    --------
    >>> from esc_seeker import resolve
    >>> from esc_seeker.seekers import Command, Observation, Robot, Seeker, SeekerSettings
    >>> class StopsInTheLight(Seeker):
    ...     def step(self, seen):
    ...         return Command(0.0 if seen.signal > 100.0 else 0.1, 0.0)
    >>> seeker = StopsInTheLight(SeekerSettings(), Robot(resolve().arm, wheel_limit=0.2))
    >>> seeker.step(Observation(0.0, 0.0, 20.0, -0.1, 0.0, 0.0, 0.0, 0.0)).speed
    0.1
    """

    settings: SeekerSettings
    # Raise it when the law's behaviour changes, so that a resumed campaign does not mix the two.
    revision: int = 1
    # If false, the law also runs while no odometry arrives, and then sees a pose of NaN.
    needs_odometry: bool = True
    # Shown on a topic and in reports. "arrived" ends a run whose run.until is arrived.
    state: str = "seeking"
    # Where the signal seems to grow, as (ahead, left). For display only, at any scale.
    gradient: tuple[float, float] | None = None
    # Where it is going, as (ahead, left) in metres. Optional: it lets the avoidance turn early.
    # (0, 0) asks the avoidance to leave the command alone.
    goal: tuple[float, float] | None = None
    # Optional: it is published, recorded and drawn. Make a new one for each change.
    estimate: SourceEstimate | None = None

    def __init__(self, settings: SeekerSettings, robot: Robot) -> None:
        self.settings = settings
        self.robot = robot
        self.reset()

    # Cached rather than set in __init__, so that a law may use these names for its own things.
    @cached_property
    def random(self) -> np.random.Generator:
        """The law's own random numbers. The same run.seed gives the same ones."""
        return np.random.default_rng([self.robot.seed, *b"seeker"])

    @cached_property
    def logged_signals(self) -> dict[str, float]:
        """The latest value of each signal that `log` was given."""
        return {}

    def log(self, name: str, value: float) -> None:
        """Add a signal to the trace, the bag and the report. It holds until it is logged again."""
        if name not in self.logged_signals and len(self.logged_signals) >= MAX_LOGGED_SIGNALS:
            raise ValueError(f"A seeker may log at most {MAX_LOGGED_SIGNALS} signals.")
        self.logged_signals[str(name)] = float(value)

    def reset(self) -> None:  # noqa: B027
        """Set up filters and memory. Called before the first step."""

    @abstractmethod
    def step(self, observation: Observation) -> Command:
        """The command to hold until the next sample. The caller clips it to the limits."""
