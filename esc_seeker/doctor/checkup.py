"""All the checks, area by area."""

import dataclasses
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from esc_seeker.doctor.devices import Devices
from esc_seeker.doctor.findings import Finding, Status
from esc_seeker.doctor.gazebo import check_gazebo
from esc_seeker.doctor.graph import check_graph
from esc_seeker.doctor.ros import apt_command, check_ros, missing_modules
from esc_seeker.doctor.snapshot import take_snapshot
from esc_seeker.errors import RunError
from esc_seeker.settings import Settings


@dataclass(frozen=True)
class Checkup:
    settings: Settings
    namespace: str = "/"
    listen: float = 3.0
    robot: bool = False  # what only the robot needs must be there
    devices: Devices = field(default_factory=Devices)
    environment: Mapping[str, str] = field(default_factory=os.environ.copy)

    def findings(self, area: str) -> Iterator[Finding]:
        checks = {
            "ros": lambda: check_ros(self.environment),
            "gazebo": lambda: check_gazebo(self.settings.gazebo.version),
            "ports": self._ports,
            "graph": self._graph,
        }
        on_robot = self.robot or any(self.devices.by_id.glob("*OpenCR*"))
        for finding in checks[area]():
            is_lacking = on_robot and finding.status is Status.ABSENT
            yield dataclasses.replace(finding, status=Status.FAILED) if is_lacking else finding

    def _ports(self) -> Iterator[Finding]:
        if missing := missing_modules("dynamixel_sdk", "serial"):
            fix = f"{apt_command(self.environment, 'dynamixel_sdk')} python3-serial"
            yield Finding("drivers", Status.ABSENT, f"Missing: {', '.join(missing)}.", fix)
            return
        from esc_seeker.doctor.ports import check_ports  # needs those two

        yield from check_ports(self.settings, self.devices, self.environment.get("LDS_MODEL", ""))

    def _graph(self) -> Iterator[Finding]:
        if missing_modules("rclpy"):
            yield Finding("nodes", Status.SKIPPED, "Looking at the graph needs rclpy.")
            return
        try:
            snapshot = take_snapshot(self.namespace, self.listen, self.environment)
        except RunError as error:
            fix = "Check RMW_IMPLEMENTATION and ROS_DOMAIN_ID, and run `esc-seeker doctor ros`."
            yield Finding("nodes", Status.FAILED, f"No node can start: {error}.", fix)
        else:
            yield from check_graph(snapshot, self.settings)
