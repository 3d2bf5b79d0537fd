"""The guard node: the only one that passes commands to the base."""

import sys

from esc_seeker.nodes.base import SettingsNode, Status, run_node
from esc_seeker.nodes.lockstep_gate import LockstepGate
from esc_seeker.nodes.robot_gate import RobotGate


class GuardNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("guard", ("guard",), polls=lambda settings: not settings.graph.lockstep)
        gate = LockstepGate if self.settings.graph.lockstep else RobotGate
        self._gate = gate(self)

    def status(self) -> Status:
        return self._gate.status()

    def close(self) -> None:
        self._gate.close()


def main() -> int:
    return run_node(GuardNode)


if __name__ == "__main__":
    sys.exit(main())
