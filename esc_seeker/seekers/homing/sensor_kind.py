"""Whether the signal answers to where the sensor points, or only to where it is."""

import math

import numpy as np

from esc_seeker.seekers.homing.samples import AXIS, Rows, noise_of
from esc_seeker.seekers.homing.slope import fit_slope

# A sensor that answers to where it points acts like one that does not, on a far longer arm.
DIRECTIONAL_LEVER = 1.0
# Each stroke casts at most one vote. So many are a hint, a verdict, and the end of the voting.
_HINT, _VERDICT, _SETTLED = 0.5, 1.5, 4.0
_VOTING_EVIDENCE = 9.0
_STEEP_AT_FIRST = 0.3  # a source within about three lengths of the arm
_LEAST_ARC = 0.85  # of a stroke


class SensorKind:
    def __init__(self, arm_length: float, stroke: float) -> None:
        self._arm_length = arm_length
        self._least_arc = _LEAST_ARC * min(stroke, math.pi)
        self._votes = 0.0  # for directional
        self._is_plane = self._has_voted = False
        self.may_be_near = False  # the next stroke will tell

    @property
    def is_directional(self) -> bool:
        return self._votes >= _HINT

    @property
    def is_omnidirectional(self) -> bool:
        return self._votes <= -_VERDICT

    @property
    def seems_omnidirectional(self) -> bool:
        return self._votes <= -_HINT or (self._is_plane and not self.is_directional)

    def settle(self) -> None:
        """Near a source, and above all a moving one, neither kind fits well."""
        self._votes = math.copysign(_SETTLED, self._votes)

    def vote(self, cycle: Rows) -> None:
        """For the kind that explains the arm's last cycle better. At rest, both do alike."""
        self.may_be_near = False
        if abs(self._votes) >= _SETTLED:
            return
        plain, directional = fit_slope(cycle, self._arm_length), fit_slope(cycle, DIRECTIONAL_LEVER)
        if plain is None or directional is None:
            return
        if max(plain.evidence, directional.evidence) < _VOTING_EVIDENCE:
            return
        # No source outside the arm's circle is this steep by nearness alone.
        too_steep = plain.steepness * self._arm_length > 1.0
        # The edge of a shadow depends on place too, but is no plane.
        is_rough = plain.scatter > math.hypot(1.4 * noise_of(cycle), 0.25 * plain.spread)
        # The flank of a peak is one, over a short arc.
        is_wide = float(np.ptp(cycle[:, AXIS])) > self._least_arc
        is_plane = is_wide and not too_steep and not is_rough
        # A lamp that is first seen while turning can pass for a sound that is very near.
        is_steep = plain.steepness * self._arm_length > _STEEP_AT_FIRST
        self.may_be_near = is_plane and is_steep and not self._has_voted
        self._is_plane, self._has_voted = is_plane and not self.may_be_near, True
        vote = 1.0 if too_steep else len(cycle) / 4 * math.log(plain.scatter / directional.scatter)
        self._votes += min(max(vote, -1.0 if self._is_plane else 0.0), 1.0)
