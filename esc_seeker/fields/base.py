"""What a field is: a sensor's view goes in, a reading comes out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from esc_seeker.fields.room import Room
from esc_seeker.settings.scenario import FieldSettings, Obstacle, SensorSettings, SourceSettings

# From the sensor to a source: the distance, the unsigned angle off its axis, and a clear view.
# All three are taken in the plane of the sensor.
Sightline = tuple[float, float, bool]


@dataclass(frozen=True)
class World:
    """What stays the same through a run.

    Examples
    --------
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.fields import field_of
    >>> world = field_of(resolve("dark_room")).world
    >>> world.room.length, world.sources[0].candela
    (6.0, 64.0)
    """

    sources: tuple[SourceSettings, ...]  # `source` first, then `sources` by name
    obstacles: tuple[Obstacle, ...]  # without the room's walls
    room: Room | None  # None on an open floor
    sensor: SensorSettings  # for a field that models how the sensor takes it
    # A Gazebo world can hold things that `obstacles` lacks. Only the sightlines know of them.
    is_complete: bool = True

    def source(self, index: int) -> SourceSettings:
        """A lamp that a Gazebo world adds is like the scenario's first, at brightness 1."""
        if index < len(self.sources):
            return self.sources[index]
        return SourceSettings(candela=self.sources[0].candela, height=self.sources[0].height)


# Not frozen: the plant moves one along with the sensor, so copy from it what you keep.
@dataclass(slots=True)
class View:
    """Where the sensor and the sources are at one moment, in the world's frame.

    Examples
    --------
    >>> from esc_seeker.fields import View
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.fields import field_of
    >>> view = View(0.0, 1.5, 2.5, 0.23, 0.0, [(2.5, 2.5)], lambda: [(1.0, 0.0, True)])
    >>> round(field_of(resolve("acoustic")).read(view), 3)  # pascals at 1 m
    0.2
    """

    time: float  # s since the run began
    x: float  # of the sensor, m
    y: float
    z: float  # above the floor
    yaw: float  # of the sensor's axis, which is level; anticlockwise from the x axis
    sources: Sequence[tuple[float, float]]  # where each one is now
    sightlines: Callable[[], Sequence[Sightline]]  # one for each source


class Field(ABC):
    """A model of a signal. It knows nothing of ROS, and of no noise or lag: the plant adds those.

    To give a field settings, subclass `FieldSettings` and annotate `settings` with the subclass.

    Parameters
    ----------
    settings
        The section `field` of the run's settings.
    world
        The sources, the obstacles, the room and the sensor.

    Examples
    --------
    >>> from esc_seeker.fields import Field
    >>> class Warmth(Field):
    ...     unit = "°C"
    ...     def read(self, view):
    ...         distance, _, _ = view.sightlines()[0]
    ...         return -5.0 + 20.0 / (1.0 + distance)
    >>> Warmth.kind
    'scalar'
    """

    settings: FieldSettings
    # "light" is in lux and "sound" in RMS pascals. A "scalar" has any unit, and more is nearer.
    kind: str = "scalar"
    unit: str = ""  # of a scalar, for plots

    def __init__(self, settings: FieldSettings, world: World) -> None:
        self.settings = settings
        self.world = world
        self.setup()

    def setup(self) -> None:  # noqa: B027
        """Work out what does not change. Called before the first reading."""

    @abstractmethod
    def read(self, view: View) -> float:
        """What a perfect sensor would read."""
