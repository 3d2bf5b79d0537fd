"""What a seeker is: an observation goes in, a command comes out."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from esc_seeker.robot.scan import Scan
from esc_seeker.settings.control import ArmSettings, SeekerSettings


# Not frozen: one is made for every sample, and freezing would triple the cost.
@dataclass(slots=True)
class Observation:
    """One sensor sample, with the robot's state at its stamp."""

    time: float  # s since the seeker started
    dt: float  # s since the last sample; 0 at the first
    signal: float  # lux, or RMS pascals: more is nearer
    cost: float  # the paper's J: negated volts for light, dB for sound
    arm_angle: float  # measured, anticlockwise from straight ahead
    x: float  # odometry, whose origin is arbitrary
    y: float
    yaw: float  # in [-π, π]
    scan: Scan | None = None  # the latest; the same object until the next arrives


@dataclass(slots=True)
class Command:
    speed: float  # m/s, forward
    yaw_rate: float  # rad/s, anticlockwise


@dataclass(frozen=True)
class Robot:
    """What a seeker may know of its own body."""

    arm: ArmSettings
    wheel_limit: float  # m/s for each wheel; infinite where there is none


class Seeker(ABC):
    """A control law. It knows nothing of ROS, files or clocks, and never sees the source.

    To give a law gains, subclass `SeekerSettings` and annotate `settings` with the subclass.
    """

    settings: SeekerSettings
    # If false, the law also runs while no odometry arrives, and then sees a pose of NaN.
    needs_odometry: bool = True
    # Shown on a topic and in reports. "arrived" ends a run whose run.until is arrived.
    state: str = "seeking"
    # Where the signal seems to grow, as (ahead, left). For display only, at any scale.
    gradient: tuple[float, float] | None = None
    # Where it is going, as (ahead, left) in metres. Optional: it lets the avoidance turn early.
    # (0, 0) asks the avoidance to leave the command alone.
    goal: tuple[float, float] | None = None

    def __init__(self, settings: SeekerSettings, robot: Robot) -> None:
        self.settings = settings
        self.robot = robot
        self.reset()

    def reset(self) -> None:  # noqa: B027
        """Set up filters and memory. Called before the first step."""

    @abstractmethod
    def step(self, observation: Observation) -> Command:
        """The command to hold until the next sample. The caller clips it to the limits."""
