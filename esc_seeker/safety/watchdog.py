"""Which of the guard's inputs has gone quiet or bad. Time is passed in, from a steady clock."""

import math

from esc_seeker.settings.control import GuardSettings


class Watchdog:
    """The command is always needed. Any other input is needed from its first message on."""

    def __init__(self, settings: GuardSettings) -> None:
        self._settings = settings
        self._deadlines = {"command": -math.inf}
        if settings.require_scan:
            self._deadlines["scan"] = -math.inf
        self._not_finite: set[str] = set()

    def heard(self, name: str, now: float, *, finite: bool = True) -> None:
        timeout = self._settings.scan_timeout if name == "scan" else self._settings.timeout
        self._deadlines[name] = now + timeout
        if finite:
            self._not_finite.discard(name)
        else:
            self._not_finite.add(name)

    def fault(self, now: float) -> str:
        """The reason to stop, or nothing. A stale command comes last: it is often a mere effect."""
        for name in reversed(self._deadlines):
            if name in self._not_finite:
                return f"{name} not finite"
            if now > self._deadlines[name]:
                return f"{name} stale"
        return ""
