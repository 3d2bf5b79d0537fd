"""How far off a source of unknown strength is, from how fast it grows as the robot closes in.

A sighting's faintness is nearly a straight line in the distance driven toward the source, and
reaches zero there. A Kalman filter follows the faintness, its rise per metre, and its drift per
second if the source moves.
"""

import math

import numpy as np

from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import wrapped

FARTHEST = 4.0
_TYPICAL_DISTANCE = 2.0
# The σ of what the model leaves out.
_LAW_ERROR = 0.12  # share of the rise, each time the distance shrinks by e
_SOURCE_SPEED = 0.015  # m/s
_SOURCE_ACCELERATION = 0.005  # m/s, in one second
# A sighting this many σ from the forecast is half hidden, or the source was moved or changed.
_SURPRISE = 4.0
_RISE_ERROR_AFTER_SURPRISE = 0.4
# Any two sightings make a line. It is trusted once another, this much further on, agrees.
_TESTS_NEEDED, _LEAST_BASELINE = 2, 0.03


class Ranging:
    """Distances are from the sensor, at the last sighting."""

    def __init__(self, first: Sighting) -> None:
        self._tests = 0
        self._restart(first, first.faintness / _TYPICAL_DISTANCE, rise_error=2.0)

    @property
    def is_trusted(self) -> bool:
        return self._tests >= _TESTS_NEEDED

    @property
    def is_a_guess(self) -> bool:
        return not self._tests

    def distance(self, sigmas: float = 0.0) -> float:
        """The best guess, or a bound that many σ nearer."""
        faintness, rise = float(self._state[0]), float(self._state[1])
        rise += sigmas * math.sqrt(self._covariance[1, 1])
        return faintness / max(rise, faintness / FARTHEST)

    def add(self, sighting: Sighting) -> None:
        last, elapsed = self.last, sighting.time - self.last.time
        toward = last.direction + wrapped(sighting.direction - last.direction) / 2
        closed = (sighting.place[0] - last.place[0]) * math.cos(toward)
        closed += (sighting.place[1] - last.place[1]) * math.sin(toward)

        motion = np.array([[1.0, -closed, elapsed], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
        rise = float(self._state[0]) / self.distance()
        # Ground that was covered before, as when following, cannot show the law wrong again.
        new_ground = max(math.log(self._least_faintness / sighting.faintness), 0.0)
        wander = [
            (_SOURCE_SPEED * elapsed) ** 2,
            _LAW_ERROR**2 * new_ground,
            _SOURCE_ACCELERATION**2 * abs(elapsed),
        ]
        state = motion @ self._state
        covariance = motion @ self._covariance @ motion.T + rise**2 * np.diag(wander)

        miss = sighting.faintness - state[0]
        variance = covariance[0, 0] + (max(sighting.faintness, state[0]) * sighting.error) ** 2
        gain = covariance[0] / variance
        state += gain * miss
        if miss**2 > _SURPRISE**2 * variance or state[0] <= 0.0:
            self._tests = min(self._tests, _TESTS_NEEDED - 1)
            rise_error = math.sqrt(covariance[1, 1]) / rise
            self._restart(sighting, rise, max(rise_error, _RISE_ERROR_AFTER_SURPRISE))
            return
        self._state, self._covariance = state, covariance - np.outer(gain, covariance[0])
        self._least_faintness = min(self._least_faintness, sighting.faintness)
        self._tests += abs(closed) >= _LEAST_BASELINE
        self.last = sighting

    def _restart(self, sighting: Sighting, rise: float, rise_error: float) -> None:
        self.last = sighting
        self._least_faintness = sighting.faintness
        self._state = np.array([sighting.faintness, rise, 0.0])
        spread = [sighting.faintness * sighting.error, rise * rise_error, rise * _SOURCE_SPEED]
        self._covariance = np.diag(np.square(spread))
