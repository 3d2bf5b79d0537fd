"""Whether the odometry moves as a robot can, and as it was told to. It goes by the stamps."""

import math

from esc_seeker.robot import burger
from esc_seeker.settings.control import GuardSettings

Pose = tuple[float, float, float]

# No map of the Earth reaches further, m.
FARTHEST = 2e7
# A step may be twice what the top speed gives, and this much more, for the jitter of its stamps.
_SPARE_DISTANCE, _SPARE_TURN = 0.05, 0.3
# A base answers in 0.125 s. It has this long to show a tenth of the motion that it was asked for.
_TIME_TO_FOLLOW, _LEAST_SHARE = 1.0, 0.1
_LEAST_MOTION = 0.002  # m of a wheel's travel; less may be the gyro's noise, or play
# A command is forgotten in this time, s, so that steering against a drift never adds up.
_COMMAND_MEMORY = 1.0
_LONGEST_STEP = 0.25


def jump_between(before: Pose, after: Pose, seconds: float, guard: GuardSettings) -> str:
    """What no robot could have done in this time, or nothing."""
    distance, turn = math.dist(before[:2], after[:2]), _turn_between(before, after)
    top_speed = max(guard.max_speed, burger.MAX_SPEED)
    top_yaw_rate = max(guard.max_yaw_rate, burger.MAX_YAW_RATE)
    if (
        distance <= _SPARE_DISTANCE + 2 * top_speed * seconds
        and turn <= _SPARE_TURN + 2 * top_yaw_rate * seconds
    ):
        return ""
    return f"{distance:.3g} m and {math.degrees(turn):.0f}° in {seconds:.2f} s"


class Stall:
    """Notices a base that stays put under commands. Motion is measured as a wheel's travel."""

    def __init__(self, least_command: float, *, turning_only: bool) -> None:
        self._least_command = least_command
        self._speed_weight = 0.0 if turning_only else 1.0
        self.restart(None)

    def restart(self, pose: Pose | None) -> None:
        self._anchor = pose
        self._owed = 0j  # recent commands added up: forward, and a wheel's travel in turning
        self._most_owed = self._waited = 0.0

    def is_stalled(self, pose: Pose, seconds: float, speed: float, yaw_rate: float) -> bool:
        """Take in a pose, which came after these `seconds` under this command."""
        anchor, seconds = self._anchor or pose, min(seconds, _LONGEST_STEP)
        moved = math.hypot(
            self._speed_weight * math.dist(anchor[:2], pose[:2]),
            burger.HALF_TRACK * _turn_between(anchor, pose),
        )
        if self._anchor is None or moved >= max(_LEAST_MOTION, _LEAST_SHARE * self._most_owed):
            self.restart(pose)
            return False
        wanted = complex(self._speed_weight * speed, burger.HALF_TRACK * yaw_rate)
        self._owed += (wanted - self._owed / _COMMAND_MEMORY) * seconds
        self._most_owed = max(self._most_owed, abs(self._owed))
        if not wanted and abs(self._owed) < _LEAST_SHARE * self._most_owed:
            self.restart(pose)  # that try is over, and must not count against the next
        if wanted and abs(self._owed) >= self._least_command:
            self._waited += seconds
        if self._waited < _TIME_TO_FOLLOW:
            return False
        self.restart(pose)
        return True


def _turn_between(before: Pose, after: Pose) -> float:
    return abs(math.remainder(after[2] - before[2], math.tau))
