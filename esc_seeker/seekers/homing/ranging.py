"""How far off a source of unknown strength is, from how fast it grows as the robot closes in.

The contrast of any small source falls about as the square of distance. So a sighting's faintness
is a straight line in the distance driven toward the source, and reaches zero there. A Kalman
filter follows the faintness, its rise per metre, and its drift per second if the source moves.
"""

import math

import numpy as np

from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.steering import wrapped

FARTHEST = 4.0
_TYPICAL_DISTANCE = 2.0
# The σ of what the model leaves out.
_SIGHTING_ERROR = 0.03  # share of a faintness, from where the samples happen to fall
_LAW_ERROR = 0.12  # share of the rise, each time the distance shrinks by e
_SOURCE_SPEED = 0.015  # m/s
_SOURCE_ACCELERATION = 0.008  # m/s, in one second
# A sighting this many σ from the forecast is of another source, or of one half hidden.
_SURPRISE = 4.0


class Ranging:
    """Distances are from the sensor, at the last sighting."""

    def __init__(self, first: Sighting) -> None:
        assert first.faintness is not None
        self.last = first
        self.sightings = 1
        rise = first.faintness / _TYPICAL_DISTANCE
        self._state = np.array([first.faintness, rise, 0.0])
        spread = [first.faintness * _error_of(first), 2.0 * rise, rise * _SOURCE_SPEED]
        self._covariance = np.diag(np.square(spread))

    def distance(self, sigmas: float = 0.0) -> float:
        """The best guess, or a bound that many σ nearer."""
        faintness, rise = float(self._state[0]), float(self._state[1])
        rise += sigmas * math.sqrt(self._covariance[1, 1])
        return faintness / max(rise, faintness / FARTHEST)

    def accept(self, sighting: Sighting) -> bool:
        """Take the sighting in, unless it does not fit those before it."""
        assert sighting.faintness is not None
        last, elapsed = self.last, sighting.time - self.last.time
        toward = last.direction + wrapped(sighting.direction - last.direction) / 2
        closed = (sighting.place[0] - last.place[0]) * math.cos(toward)
        closed += (sighting.place[1] - last.place[1]) * math.sin(toward)

        motion = np.array([[1.0, -closed, elapsed], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
        distance = self.distance()
        rise = self._state[0] / distance
        wander = [
            (_SOURCE_SPEED * elapsed) ** 2,
            _LAW_ERROR**2 * abs(closed) / distance,
            _SOURCE_ACCELERATION**2 * abs(elapsed),
        ]
        state = motion @ self._state
        covariance = motion @ self._covariance @ motion.T + rise**2 * np.diag(wander)

        miss = sighting.faintness - state[0]
        variance = covariance[0, 0] + (sighting.faintness * _error_of(sighting)) ** 2
        gain = covariance[0] / variance
        state += gain * miss
        if miss**2 > _SURPRISE**2 * variance or state[0] <= 0.0:
            return False
        self._state, self._covariance = state, covariance - np.outer(gain, covariance[0])
        self.last = sighting
        self.sightings += 1
        return True


def _error_of(sighting: Sighting) -> float:
    return math.hypot(_SIGHTING_ERROR, sighting.error)
