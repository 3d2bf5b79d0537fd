"""Gazebo Classic 11 as an `Edition`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from xml.etree import ElementTree as xml

from esc_seeker.gazebo import plugin, process
from esc_seeker.gazebo.find import Gazebo
from esc_seeker.gazebo.sdf import add, replace_physics

# gzserver does not exit on a bad world: it leaves out the model, or runs an empty world instead.
_WORLD_FAULT = re.compile(r"Unable to (?:find uri|convert from SDF|read sdf file).*")
_PARSER_ERROR = re.compile(r"Error Code \d+.*?Msg: (.*)")


@dataclass(frozen=True)
class Classic:
    installed: Gazebo

    server_name: ClassVar[str] = "gzserver"
    client_name: ClassVar[str] = "gzclient"
    model_path_variable: ClassVar[str] = "GAZEBO_MODEL_PATH"
    listens_on_port: ClassVar[bool] = True

    def title(self) -> str:
        return f"Gazebo Classic {self.installed.library().name.rpartition('.so.')[2]}"

    @property
    def prefix(self) -> Path:
        return self.installed.prefix

    def version_command(self) -> tuple[list[str], str]:
        return [self.installed.program("gzserver"), "--version"], "Gazebo"

    def check_buildable(self) -> None:
        plugin.compile_command(self.installed)

    def built_plugin(self) -> Path:
        return plugin.built_plugin(self.installed)

    def environment(self, model_dirs: Sequence[Path] = ()) -> dict[str, str]:
        return self.installed.environment(model_dirs)

    def address(self, port: int, scratch: Path) -> dict[str, str]:
        return {
            "GAZEBO_MASTER_URI": f"http://127.0.0.1:{port}",
            "IGN_PARTITION": f"esc_seeker_{port}",
            "GAZEBO_LOG_PATH": str(scratch),
        }

    def sdf_command(self) -> list[str]:
        return [self.installed.program("gz"), "sdf", "--print"]

    def adapt(self, world: xml.Element, robot: xml.Element, step: float, *, window: bool) -> None:
        physics = replace_physics(world, "ode", step)  # the plugin's motors are ODE's
        add(physics, "real_time_update_rate", 0)
        # The exact solver. At such long steps the iterative one lets a parked robot creep.
        add(physics, "ode/solver/type", "world")
        # Both wheels resist the same sideways slip, which is singular without a little give.
        add(physics, "ode/constraints/cfm", 1e-6)

    def server_command(self, world: Path, *, headless: bool) -> list[str]:
        return process.server_command(self.installed, world, headless=headless)

    def client_command(self) -> list[str]:
        return process.client_command(self.installed)

    def world_fault(self, output: str) -> str | None:
        fault = _WORLD_FAULT.search(output)
        if fault is None:
            return None
        causes: list[str] = _PARSER_ERROR.findall(output) if "read sdf" in fault[0] else []
        return [*causes, fault[0]][0]
