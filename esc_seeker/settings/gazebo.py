"""Settings of the Gazebo plant."""

from dataclasses import dataclass

from esc_seeker.settings.schema import setting


@dataclass(frozen=True)
class GazeboSettings:
    world: str = setting("open_floor", "A world of this package, or the path of a .world file.")
    gui: bool = setting(False, "Open Gazebo's window.")
    port: int = setting(
        0,
        "Of gzserver, or the number in gz sim's partition. 0 takes a free one.",
        low=0,
        high=65535,
    )
    max_step: float = setting(0.01, "Longest step of the physics, s.", low=1e-4, high=0.01)
    version: str = setting(
        "auto",
        "Gazebo Classic, or modern Gazebo (gz sim). auto takes whichever is there, Classic first.",
        choices=("auto", "classic", "modern"),
    )
