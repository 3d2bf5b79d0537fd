"""What differs between Gazebo Classic and modern Gazebo. All else is shared."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar, Protocol
from xml.etree import ElementTree as xml


class Edition(Protocol):
    """One installed Gazebo."""

    server_name: ClassVar[str]  # as messages call its programs
    client_name: ClassVar[str]
    model_path_variable: ClassVar[str]
    listens_on_port: ClassVar[bool]  # else the port only names the server

    @property
    def prefix(self) -> Path:
        """Where it is installed."""

    def title(self) -> str:
        """Its name and version, for the user."""

    def version_command(self) -> tuple[list[str], str]:
        """A command that loads its libraries, and how a line of the output then begins."""

    def check_buildable(self) -> None:
        """Raise, with the install command, if a tool that the plugin needs is missing."""

    def built_plugin(self) -> Path: ...

    def environment(self, model_dirs: Sequence[Path] = ()) -> dict[str, str]:
        """For its own processes. The user's search paths come first."""

    def address(self, port: int, scratch: Path) -> dict[str, str]:
        """The variables by which its programs find one server, and no other."""

    def sdf_command(self) -> list[str]:
        """Prints as SDF the URDF file whose path is appended."""

    def adapt(self, world: xml.Element, robot: xml.Element, step: float, *, window: bool) -> None:
        """Give a <world> and the robot's <model> the physics and plugins that a run needs."""

    def server_command(self, world: Path, *, headless: bool) -> list[str]: ...

    def client_command(self) -> list[str]: ...

    def world_fault(self, output: str) -> str | None:
        """Why the server cannot load its world, if its output says so."""
