"""Whether the lidar sees. One that is covered gives the same scan as one on an open floor."""

import numpy as np

from esc_seeker.robot.burger import LIDAR_MAX_RANGE
from esc_seeker.robot.scan import Scan

# Things leave the lidar's reach gradually. So a view cannot empty at once if it held a few returns
# from well within that reach, or a good share of the beams from anywhere.
_FEW_RETURNS, _WELL_WITHIN = 3, 0.9
_GOOD_SHARE = 0.1
# A covered lidar may give a stray return. A view that thins out gives more, or gives one in every
# scan.
_THIN_SCANS = 3


class Sight:
    def __init__(self) -> None:
        self.is_empty = False  # the last scan had no returns
        self.is_blind = False  # it sees nothing, but the last things that it saw cannot have left
        self.is_garbled = False  # every range is NaN, which is not how this lidar says "nothing"
        self.returns = 0  # in the last full view
        self._had_full_view, self._thin_scans = False, 0
        self._uses_nan: bool | None = None

    def see(self, scan: Scan, max_range: float) -> None:
        """A `max_range` of 0 is not known. Some drivers give that range for no return."""
        nans = np.count_nonzero(np.isnan(scan.ranges))
        self.is_garbled = self._uses_nan is False and nans == len(scan.ranges) > 0
        if self.is_garbled:
            return
        self._uses_nan = bool(self._uses_nan or nans)
        reach = max_range if max_range > 0.0 else np.inf
        distances = np.hypot(*(scan.points - scan.origin).T)
        returns = int(np.count_nonzero(distances < 0.999 * reach))
        # The later drivers claim a reach of 100 m.
        near = np.count_nonzero(distances < _WELL_WITHIN * min(reach, LIDAR_MAX_RANGE))
        is_full = bool(near >= _FEW_RETURNS or returns >= max(_GOOD_SHARE * len(scan.ranges), 1))
        self._thin_scans = self._thin_scans + 1 if 0 < returns < _FEW_RETURNS else 0
        has_thinned = returns >= _FEW_RETURNS or self._thin_scans >= _THIN_SCANS
        self._had_full_view = is_full or (self._had_full_view and not has_thinned)
        self.is_empty, self.returns = not returns, returns if is_full else self.returns
        self.is_blind = self._had_full_view and not is_full and (self.is_empty or self.is_blind)
