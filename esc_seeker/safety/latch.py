"""Keeps a robot that a fault has stopped from setting off again in somebody's hands."""

import math

RESTARTED = "guard restarted"


class Latch:
    """Holds a fault until the seeker is idle, so that only seeker/start moves the robot again.

    A stale input is forgiven if it is back within `after` seconds. With 0, nothing is held.
    """

    def __init__(self, after: float, *, restarted: bool) -> None:
        self._after = after
        self.reason = RESTARTED if restarted and after else ""
        self.seeker_is_idle = False
        # Until a run has once been free of faults, its inputs may still be starting up.
        self._has_run = False
        self._faulty_since = math.inf

    def note_seeker(self, *, idle: bool) -> None:
        self.seeker_is_idle = idle
        if idle:
            self.reason, self._has_run = "", False

    def filter(self, now: float, fault: str) -> str:
        """The fault that is held, or else this one."""
        if self.reason or self.seeker_is_idle or not self._after:
            return self.reason or fault
        if not fault:
            self._has_run, self._faulty_since = True, math.inf
        elif self._has_run:
            self._faulty_since = min(self._faulty_since, now)
            if not fault.endswith("stale") or now - self._faulty_since >= self._after:
                self.reason = fault
        return fault
