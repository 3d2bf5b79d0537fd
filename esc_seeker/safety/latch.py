"""Keeps a robot that a fault has stopped from setting off again in somebody's hands."""

import math

from esc_seeker.safety.problem import Severity

RESTARTED, HELD_UP = "guard restarted", "guard held up"
# After the first seeker/start, the inputs get this long to finish starting up.
START_UP_PATIENCE = 10.0


class Latch:
    """Holds a fault until the seeker is idle, so that only seeker/start moves the robot again.

    A gap is forgiven if it ends within `after` seconds. With 0, nothing is held.
    """

    def __init__(self, after: float, *, restarted: bool) -> None:
        self._after = after
        self.reason = RESTARTED if restarted and after else ""
        self.seeker_is_idle = False
        # Until a run has once been free of faults, its inputs may still be starting up.
        self._has_run = restarted
        self._start_up_patience = math.inf  # autostart waits for the bringup, however slow
        self._faulty_since = math.inf

    @property
    def is_starting_up(self) -> bool:
        return bool(self._after) and not self._has_run

    def note_seeker(self, *, idle: bool) -> None:
        self.seeker_is_idle = idle
        if idle:
            self.reason, self._faulty_since = "", math.inf
            self._start_up_patience = START_UP_PATIENCE

    def filter(self, now: float, fault: str, severity: Severity | None = None) -> str:
        """The fault that is held, or else this one. Unless told, only a stale input is a gap."""
        if self.reason or self.seeker_is_idle or not self._after:
            return self.reason or fault
        if not fault:
            self._has_run, self._faulty_since = True, math.inf
            return ""
        self._faulty_since = min(self._faulty_since, now)
        severity = severity or (Severity.GAP if fault.endswith("stale") else Severity.FAULT)
        if now - self._faulty_since >= self._patience_for(severity):
            self.reason = fault
        return fault

    def _patience_for(self, severity: Severity) -> float:
        if severity is not Severity.NO_DRIVE and not self._has_run:
            return self._start_up_patience
        return self._after if severity is Severity.GAP else 0.0
