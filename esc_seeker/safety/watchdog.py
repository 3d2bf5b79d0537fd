"""Which input has gone quiet, out of order or not finite. Time is passed in, and is steady."""

import math
from collections.abc import Iterator

from esc_seeker.settings.control import GuardSettings

CLOCK_WENT_BACK = "clock went back"
NO_COMMAND = "command stale"
STAMP_JITTER = 0.1
# One sample may be lost, and the next be half a period late.
_PERIODS_ALLOWED = 2.5


class Watchdog:
    """The command is always needed. Any other input is needed from its first message on."""

    def __init__(self, settings: GuardSettings, sample_rate_hz: float = math.inf) -> None:
        # There is one command for each sample, so a slow sensor slows them both.
        per_sample = max(settings.timeout, _PERIODS_ALLOWED / sample_rate_hz)
        self._timeouts = {"sensor": per_sample, "command": per_sample}
        self._timeouts["scan"] = settings.scan_timeout
        self._usual_timeout = settings.timeout
        self._deadlines = {"command": -math.inf}
        for name, required in (("scan", settings.require_scan), ("arm", settings.require_arm)):
            if required:
                self._deadlines[name] = -math.inf
        self._last_stamps: dict[str, float] = {}
        self._newest_stamps: dict[str, float] = {}
        self._not_finite: set[str] = set()
        self._clock_doubted_until: dict[str, float] = {}

    def timeout(self, name: str) -> float:
        return self._timeouts.get(name, self._usual_timeout)

    def heard(self, name: str, now: float, stamp: float = 0.0, *, finite: bool = True) -> bool:
        """Whether the message is in order. One that is a little older than the newest is not.

        A `stamp` of 0 is none. Stamps are compared only with each other, never with `now`.
        """
        if not stamp or self._is_news(name, stamp):
            self._deadlines[name] = now + self.timeout(name)
        if finite:
            self._not_finite.discard(name)
        else:
            self._not_finite.add(name)
        return not stamp or name == "command" or self._is_in_order(name, now, stamp)

    def fault(self, now: float) -> str:
        """The reason to stop, or nothing."""
        return next((reason for _, reason in self.faults(now)), "")

    def faults(self, now: float) -> Iterator[tuple[str, str]]:
        """Inputs and their faults. A stale command comes last: it is often a mere effect."""
        for name, until in self._clock_doubted_until.items():
            if now < until:
                yield name, CLOCK_WENT_BACK
        for name in sorted(self._not_finite):
            yield name, f"{name} not finite"
        for name, deadline in reversed(self._deadlines.items()):
            if now > deadline:
                yield name, f"{name} stale"

    def _is_news(self, name: str, stamp: float) -> bool:
        """A repeated stamp is not, nor is the answer to a sample long past."""
        if name == "command":
            return stamp >= self._last_stamps.get("sensor", -math.inf) - self.timeout(name)
        before, self._last_stamps[name] = self._last_stamps.get(name), stamp
        return stamp != before

    def _is_in_order(self, name: str, now: float, stamp: float) -> bool:
        newest = self._newest_stamps.get(name, -math.inf)
        if newest - STAMP_JITTER <= stamp <= newest:
            return False
        if stamp < newest:
            self._clock_doubted_until[name] = now + self._usual_timeout
        self._newest_stamps[name] = stamp
        return True
