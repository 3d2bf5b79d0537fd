"""A user's own law, with its slips turned into messages that name the line."""

import logging
import math
from functools import cache
from typing import Any

from esc_seeker.errors import InputError, RunError
from esc_seeker.inputs.classes import located
from esc_seeker.seekers.base import Command, Observation, Robot, Seeker, SourceEstimate
from esc_seeker.settings.control import SeekerSettings


class Checked(Seeker):
    """Hands on plain floats and text, so the law itself may keep numpy values."""

    def __init__(self, law: type[Seeker], settings: SeekerSettings, robot: Robot) -> None:
        super().__init__(settings, robot)
        self._name = law.__name__
        try:
            self._law = law(settings, robot)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{self._name} cannot start: {located(error, law)}") from error
        self.needs_odometry = self._law.needs_odometry
        self.logged_signals = self._law.logged_signals

    def step(self, observation: Observation) -> Command:
        law = self._law
        try:
            given = law.step(observation)
        except (Exception, SystemExit) as error:
            raise RunError(
                f"{self._name} failed at {observation.time:g} s: {located(error, type(law))}"
            ) from error
        self.state = str(law.state)
        self.gradient = self._pair("gradient", law.gradient)
        self.goal = self._pair("goal", law.goal)
        # A law from before estimates existed may use the name for something of its own.
        self.estimate = law.estimate if isinstance(law.estimate, SourceEstimate) else None
        return self._command(given)

    def _command(self, given: Any) -> Command:
        try:
            command = Command(float(given.speed), float(given.yaw_rate))
        except (AttributeError, TypeError, ValueError):
            raise RunError(
                f"{self._name}.step returned {given!r:.100}."
                " Return Command(speed, yaw_rate), with one number for each."
            ) from None
        if not math.isfinite(command.speed + command.yaw_rate):
            _warn_once(f"{self._name}.step returned NaN or infinity, so the guard stops the robot.")
        return command

    def _pair(self, attribute: str, given: Any) -> tuple[float, float] | None:
        if given is None:
            return None
        try:
            ahead, left = given
            return float(ahead), float(left)
        except (TypeError, ValueError):
            raise RunError(
                f"{self._name}.{attribute} is {given!r:.100}."
                " Set it to two numbers, (ahead, left), or to None."
            ) from None


@cache
def _warn_once(text: str) -> None:
    logging.getLogger(__name__).warning("Warning: %s", text)
