"""Putting the topics of a bag on one clock: that of the poses."""

from dataclasses import replace

import numpy as np

from esc_seeker.bags.series import NO_STAMP, Series, Stamps
from esc_seeker.bags.storage import Bag
from esc_seeker.errors import InputError
from esc_seeker.runs.trace import Column

# Stamps that disagree by more than this are not late or shuffled, but from another clock.
MAX_DISORDER_NS = 10**9
_LONGER_THAN_ANY_RUN_NS = 10**15
# No robot is this many metres from its origin, even in UTM.
_FAR_AWAY = 1e9


def ordered_poses(bag: Bag, poses: Series | None, name: str) -> tuple[Series, bool]:
    """The usable poses in order of time, and whether that time is from their headers."""
    if poses is not None:
        usable = (np.abs(poses.rows[:, :2]) < _FAR_AWAY).all(axis=1)
        if not usable.all():
            bag.warn(f"{(~usable).sum():,} poses are not finite, and were left out.")
        poses = poses.take(usable)
    if poses is None or not len(poses.rows):
        raise InputError(f"{bag.path}: {name} has no usable pose. Choose another with --topic.")
    poses = poses.take(np.argsort(poses.log_times, kind="stable"))
    if not poses.is_stamped:
        return replace(poses, stamps=poses.log_times), False
    unset = poses.stamps == 0
    if unset.any() and np.abs(poses.stamps[~unset]).min() > _LONGER_THAN_ANY_RUN_NS:
        bag.warn(f"{unset.sum():,} poses have no stamp, and were left out.")
        poses = poses.take(~unset)
    poses = _longest_stretch(bag, _without_strays(bag, poses))
    return poses.take(np.argsort(poses.stamps, kind="stable")), True


def _without_strays(bag: Bag, poses: Series) -> Series:
    """A stray is far before, or far after, both of its neighbours."""
    steps = np.diff(poses.stamps)
    leaps = np.sign(steps) * (np.abs(steps) > MAX_DISORDER_NS)
    strays = np.flatnonzero(leaps[:-1] * leaps[1:] < 0) + 1
    if len(strays):
        bag.warn(f"{len(strays):,} poses are stamped far out of order, and were left out.")
    return poses.take(np.delete(np.arange(len(poses.stamps)), strays))


def _longest_stretch(bag: Bag, poses: Series) -> Series:
    """Between jumps of the clock: a simulator's reset, or a computer that learns the date."""
    steps = np.diff(poses.stamps)
    jumps = (steps < -MAX_DISORDER_NS) | (steps > _LONGER_THAN_ANY_RUN_NS)
    if not jumps.any():
        return poses
    longest = max(np.split(np.arange(len(poses.stamps)), np.flatnonzero(jumps) + 1), key=len)
    bag.warn(
        f"The clock jumps. Only the longest stretch without a jump was used: {len(longest):,} of"
        f" {len(poses.stamps):,} poses."
    )
    return poses.take(longest)


class Timeline:
    """Maps when a message was recorded to what the poses' clock showed then."""

    def __init__(self, poses: Series) -> None:
        order = np.argsort(poses.log_times, kind="stable")
        self._first_log, self._first_stamp = poses.log_times[order[0]], poses.stamps[order[0]]
        self._elapsed = poses.log_times[order] - self._first_log
        self._lead = poses.stamps[order] - self._first_stamp - self._elapsed

    def stamps(self, series: Series) -> Stamps:
        """The header stamps if they are on the poses' clock, or else the mapped log times."""
        return series.stamps if self.shares_clock(series) else self._mapped(series)

    def shares_clock(self, series: Series) -> bool:
        if series.stamps[0] == NO_STAMP:
            return False
        if not self._elapsed[-1]:  # the log times say nothing
            return True
        gaps = np.abs(series.stamps - self._mapped(series))
        elapsed = series.log_times - self._first_log
        during = (elapsed >= 0) & (elapsed <= self._elapsed[-1])
        return bool(np.median(gaps[during] if during.any() else gaps) <= MAX_DISORDER_NS)

    def _mapped(self, series: Series) -> Stamps:
        elapsed = series.log_times - self._first_log
        lead = np.rint(np.interp(elapsed, self._elapsed, self._lead)).astype(np.int64)
        mapped: Stamps = self._first_stamp + elapsed + lead
        return mapped


def held(stamps: Stamps, values: Column, at: Stamps, longest_ns: int) -> Column:
    """The latest value at each time. NaN before the first, and where it is too old."""
    order = np.argsort(stamps, kind="stable")
    latest = np.searchsorted(stamps[order], at, side="right") - 1
    is_fresh = (latest >= 0) & (at - stamps[order][latest] <= longest_ns)
    return np.where(is_fresh, values[order][latest], np.nan)
