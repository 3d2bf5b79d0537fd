"""What a check found."""

from dataclasses import dataclass
from enum import Enum


class Status(str, Enum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "failed"
    ABSENT = "absent"  # only the robot needs it, so it is a failure only there
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Finding:
    check: str
    status: Status
    detail: str
    mend: str = ""


def failure_from(
    check: str, message: object, mend: str = "", status: Status = Status.FAILED
) -> Finding:
    """From one of the package's messages: a fault, then its fix. `mend` is for one without."""
    fault, stop, own_mend = str(message).partition(". ")
    return Finding(check, status, fault + stop.strip(), own_mend or mend)
