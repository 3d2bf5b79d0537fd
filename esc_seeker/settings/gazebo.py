"""Settings of the Gazebo plant."""

from dataclasses import dataclass

from esc_seeker.settings.schema import setting


@dataclass(frozen=True)
class GazeboSettings:
    world: str = setting("open_floor", "A world of this package, or the path of a .world file.")
    gui: bool = setting(False, "Open Gazebo's window.")
