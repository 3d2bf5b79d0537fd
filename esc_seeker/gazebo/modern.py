"""Modern Gazebo, `gz sim`, from Harmonic on, as an `Edition`."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from xml.etree import ElementTree as xml

from esc_seeker.errors import RunError
from esc_seeker.gazebo import building, modern_world
from esc_seeker.paths import data_dir

RELEASE_NAMES = {8: "Harmonic", 9: "Ionic", 10: "Jetty"}
ROS_WITHOUT_GZ_SIM = ("foxy", "galactic", "humble", "iron", "noetic")
LOOPBACK = {
    "GZ_IP": "127.0.0.1",
    # A relay sends discovery to other machines, and Jetty's other transport ignores GZ_IP.
    "GZ_RELAY": "",
    "GZ_TRANSPORT_IMPLEMENTATION": "zeromq",
}
ANSWER_TIMEOUT = 60.0

_WORLD_FAULT = re.compile(r"(?:\[Err\]|\[error\]).*?Error Code \d+.*?Msg: (.*)")


@dataclass(frozen=True)
class Modern:
    program: Path  # the `gz` command
    version: str  # of gz-sim, such as 8.14.0

    server_name: ClassVar[str] = "gz sim"
    client_name: ClassVar[str] = "gz sim's window"
    model_path_variable: ClassVar[str] = "GZ_SIM_RESOURCE_PATH"
    listens_on_port: ClassVar[bool] = False

    @property
    def major(self) -> int:
        return int(self.version.partition(".")[0])

    @property
    def prefix(self) -> Path:
        return self.program.resolve().parents[1]

    def title(self) -> str:
        name = RELEASE_NAMES.get(self.major)
        return f"Gazebo {name} (gz sim {self.version})" if name else f"gz sim {self.version}"

    def version_command(self) -> tuple[list[str], str]:
        return self._sim("--version"), "Gazebo Sim" if self.major < 10 else self.version

    def check_buildable(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            self._configure(Path(folder))

    def built_plugin(self) -> Path:
        key = building.key_of((self.prefix, self.version), data_dir() / "gazebo")
        return building.built_once(key, self._build)

    def environment(self, model_dirs: Sequence[Path] = ()) -> dict[str, str]:
        searched = [os.environ.get(self.model_path_variable, ""), *map(str, model_dirs)]
        models = {self.model_path_variable: os.pathsep.join(filter(None, searched))}
        return {**os.environ, **LOOPBACK, **models}

    def address(self, port: int, scratch: Path) -> dict[str, str]:
        return {"GZ_PARTITION": f"esc_seeker_{port}"}

    def sdf_command(self) -> list[str]:
        return [str(self.program), "sdf", "--print"]

    def adapt(self, world: xml.Element, robot: xml.Element, step: float, *, window: bool) -> None:
        modern_world.adapt(world, robot, step, window=window)

    def server_command(self, world: Path, *, headless: bool) -> list[str]:
        return self._sim("-s", "-r", str(world))

    def client_command(self) -> list[str]:
        return self._sim("-g")

    def world_fault(self, output: str) -> str | None:
        fault = _WORLD_FAULT.search(output)
        return fault[1] if fault else None

    def _sim(self, *arguments: str) -> list[str]:
        return [str(self.program), "sim", "--force-version", str(self.major), *arguments]

    def _build(self, library: Path) -> None:
        with tempfile.TemporaryDirectory() as folder:
            self._configure(Path(folder))
            building.run_tool(["cmake", "--build", folder], self._headers_fix())
            shutil.move(Path(folder) / building.PLUGIN_LIBRARY, library)

    def _configure(self, folder: Path) -> None:
        building.compiler()
        if not shutil.which("cmake"):
            raise RunError("The Gazebo plugin needs CMake. Run: sudo apt install cmake")
        # ROS keeps each of Gazebo's libraries in a prefix of its own.
        ros_prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
        vendors = [each for ros in ros_prefixes for each in sorted(Path(ros).glob("opt/*_vendor"))]
        command = ["cmake", "-S", str(data_dir() / "gazebo" / "modern"), "-B", str(folder)]
        command += [f"-DGZ_SIM_MAJOR={self.major}"]
        command += [f"-DCMAKE_PREFIX_PATH={';'.join(map(str, [self.prefix, *vendors]))}"]
        building.run_tool(command, self._headers_fix())

    def _headers_fix(self) -> str:
        package = ros_package(os.environ) or f"libgz-sim{self.major}-dev"
        return f"It needs the headers of gz sim {self.version}. Run: sudo apt install {package}"


def find_modern() -> Modern | None:
    """The newest `gz sim` on the PATH, if it is Harmonic or later."""
    program = shutil.which("gz")
    if program is None:
        return None
    try:  # Classic has a `gz` too, which knows no `sim`
        answer = subprocess.run(
            [program, "sim", "--versions"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=ANSWER_TIMEOUT,
            check=False,
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return None
    versions = re.findall(r"^\d+\.\d+\.\d+\S*$", answer, re.MULTILINE)
    found = [Modern(Path(program).absolute(), version) for version in versions]
    usable = [each for each in found if each.major >= min(RELEASE_NAMES)]
    return max(usable, key=lambda each: each.major, default=None)


def ros_package(environment: Mapping[str, str]) -> str | None:
    """The apt package by which the sourced ROS installs gz sim, if it has one."""
    distro = environment.get("ROS_DISTRO")
    return f"ros-{distro}-gz-sim-vendor" if distro and distro not in ROS_WITHOUT_GZ_SIM else None
