"""A seeker as it is run, in a sweep or in a node: fed with samples, and held to its limits."""

import math

from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.robot.photocell import Photocell, decibels
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.guard import reach_of
from esc_seeker.seekers.avoidance import Avoiding
from esc_seeker.seekers.base import Observation, Robot
from esc_seeker.seekers.checked import Checked
from esc_seeker.seekers.registry import is_built_in, load_law
from esc_seeker.settings import Settings


class Pilot:
    """The seeker that the settings name, ready to be fed from your own loop. It has no guard.

    Parameters
    ----------
    settings
        From `resolve`.

    Examples
    --------
    >>> from esc_seeker import Pilot, resolve
    >>> pilot = Pilot(resolve("paper", "lie_bracket"))
    >>> pilot.step(stamp=0.0, signal=5.0, arm_angle=0.0, x=0.0, y=0.0, yaw=0.0)
    (0.1, 0.18)
    """

    def __init__(self, settings: Settings) -> None:
        kind = settings.field.kind
        cell = Photocell(settings.sensor) if kind == "light" else None
        wheel_limit = settings.guard.wheel_limit or math.inf
        robot = Robot(settings.arm, wheel_limit, kind, settings.run.seed, cell)
        law, gains = load_law(settings.seeker.law), settings.seeker
        self.seeker = law(gains, robot) if is_built_in(gains.law) else Checked(law, gains, robot)
        if settings.avoid.enabled:
            self.seeker = Avoiding(self.seeker, settings.avoid, reach_of(settings.arm))
        self._cost = cell.paper_cost if cell else decibels if kind == "sound" else float
        self._rail = cell.lux_from_counts(ADC_FULL_SCALE) if cell else math.nan
        # Noise and lag keep a saturated cell's samples from being exactly its limit.
        self._ceiling = (0.9 * settings.sensor.saturation_lux if cell else 0.0) or math.inf
        self._max_speed = settings.seeker.max_speed
        self._max_yaw_rate = settings.seeker.max_yaw_rate
        self._start: float | None = None
        self._time = 0.0

    def step(
        self,
        stamp: float,
        signal: float,
        arm_angle: float,
        x: float,
        y: float,
        yaw: float,
        scan: Scan | None = None,
        *,
        saturated: bool | None = None,
    ) -> tuple[float, float]:
        """Speed and yaw rate. What is not finite is passed on as it is, for the guard to refuse."""
        if self._start is None:
            self._start = stamp
        time = stamp - self._start
        dt, self._time = time - self._time, time
        if saturated is None:
            saturated = signal == self._rail or signal >= self._ceiling
        command = self.seeker.step(
            Observation(
                time,
                dt,
                signal,
                self._cost(signal),
                arm_angle,
                x,
                y,
                yaw,
                scan,
                saturated,
                self._start,
            )
        )
        speed, yaw_rate = command.speed, command.yaw_rate
        if self._max_speed < abs(speed) < math.inf:
            speed = self._max_speed if speed > 0.0 else -self._max_speed
        if self._max_yaw_rate < abs(yaw_rate) < math.inf:
            yaw_rate = self._max_yaw_rate if yaw_rate > 0.0 else -self._max_yaw_rate
        return speed, yaw_rate
