"""Something that is wrong with an input, and how much it matters."""

from dataclasses import dataclass
from enum import Enum


class Severity(Enum):
    WARNING = "the robot goes on"
    GAP = "it stands still, and goes on if this ends within guard.latch_after"
    FAULT = "it stays stopped until seeker/start, unless its inputs are still starting up"
    NO_DRIVE = "it stays stopped even then, since it would set off when the cause was removed"


@dataclass(frozen=True)
class Problem:
    input: str  # command, sensor, arm, odometry, scan or base
    reason: str  # a few words that stay the same for as long as it lasts
    severity: Severity
    seen: str = ""  # whole sentences, as is the fix
    fix: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, [f"{self.reason}.", self.seen, self.fix]))
