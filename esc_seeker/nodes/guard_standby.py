"""The guard_standby node: stops the wheels while the guard is dead or hung.

A respawned guard needs seconds to start Python and to be discovered by the base. This process has
done both already. It has no publisher on cmd_vel while the guard lives, and sends only zeros.
"""

import math
import sys
import time

from std_msgs.msg import Empty

from esc_seeker.nodes.base import ERROR, OK, SettingsNode, Status, run_node
from esc_seeker.nodes.cmd_vel import CmdVelPublisher
from esc_seeker.robot import topics

CHECK_PERIOD = 0.05
_SILENT = "The guard is silent: sending zeros in its place."
_LINGER = 1.0  # s that the publisher outlives its last zero, for that to be delivered


class GuardStandbyNode(SettingsNode):
    def __init__(self) -> None:
        super().__init__("guard_standby", (), polls=lambda settings: True)
        self._deadline = math.inf  # until the guard is first heard
        self._sent_at = -math.inf
        self._cmd_vel: CmdVelPublisher | None = None
        self._alive = self.inbox(topics.GUARD_ALIVE, Empty, self._on_alive, depth=1)
        self.every(CHECK_PERIOD, self._check)

    def status(self) -> Status:
        if time.monotonic() > self._deadline:
            return ERROR, _SILENT
        return OK, "waiting for the guard" if math.isinf(self._deadline) else "standing by"

    def _on_alive(self, _: Empty, arrived: float) -> None:
        self._deadline = arrived + 2 * self.settings.guard.timeout
        if self._cmd_vel is not None:
            self._cmd_vel.owe_zeros()  # the guard may move the robot again

    def _check(self) -> None:
        now = time.monotonic()
        self._alive.read()
        if now > self._deadline:
            self._send_zero()
            self._sent_at = now
        elif self._cmd_vel is not None and now > self._sent_at + _LINGER:
            self._cmd_vel.destroy()
            self._cmd_vel = None

    def _send_zero(self) -> None:
        if self._cmd_vel is None:
            self._cmd_vel = CmdVelPublisher(self)
            self.get_logger().warning(_SILENT)
        self._cmd_vel.follow_base()
        self._cmd_vel.send(self.get_clock().now().to_msg(), 0.0, 0.0)


def main() -> int:
    return run_node(GuardStandbyNode)


if __name__ == "__main__":
    sys.exit(main())
