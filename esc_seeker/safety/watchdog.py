"""Which of the guard's inputs has gone quiet or bad. Time is passed in, from a steady clock."""

import math

from esc_seeker.settings.control import GuardSettings

CLOCK_WENT_BACK = "clock went back"
NO_COMMAND = "command stale"
_STAMP_JITTER = 0.1


class Watchdog:
    """The command is always needed. Any other input is needed from its first message on."""

    def __init__(self, settings: GuardSettings) -> None:
        self._settings = settings
        self._deadlines = {"command": -math.inf}
        for name, required in (("scan", settings.require_scan), ("arm", settings.require_arm)):
            if required:
                self._deadlines[name] = -math.inf
        self._stamps: dict[str, float] = {}
        self._not_finite: set[str] = set()
        self._clock_doubted_until = -math.inf

    def heard(self, name: str, now: float, stamp: float = 0.0, *, finite: bool = True) -> None:
        """A `stamp` of 0 is none. Stamps are compared only with each other, never with `now`."""
        timeout = self._settings.scan_timeout if name == "scan" else self._settings.timeout
        if not stamp or self._is_news(name, now, stamp):
            self._deadlines[name] = now + timeout
        if finite:
            self._not_finite.discard(name)
        else:
            self._not_finite.add(name)

    def fault(self, now: float) -> str:
        """The reason to stop, or nothing. A stale command comes last: it is often a mere effect."""
        if now < self._clock_doubted_until:
            return CLOCK_WENT_BACK
        if self._not_finite:
            return f"{min(self._not_finite)} not finite"
        for name in reversed(self._deadlines):
            if now > self._deadlines[name]:
                return f"{name} stale"
        return ""

    def _is_news(self, name: str, now: float, stamp: float) -> bool:
        """A repeated stamp is not, nor is the answer to a sample long past."""
        if name == "command":
            return stamp >= self._stamps.get("sensor", -math.inf) - self._settings.timeout
        before, self._stamps[name] = self._stamps.get(name, -math.inf), stamp
        if stamp < before - _STAMP_JITTER:
            self._clock_doubted_until = now + self._settings.timeout
        return stamp != before
