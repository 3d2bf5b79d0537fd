"""Putting the topics of a bag on one steady clock: that of the poses, with its jumps undone."""

from dataclasses import replace
from typing import Any

import numpy as np

from esc_seeker.bags.series import NO_STAMP, Series, Stamps
from esc_seeker.bags.storage import Bag
from esc_seeker.errors import InputError

SECOND = 10**9
# A stamp past this is a date, and no count since a boot or a simulator's start.
_LONGER_THAN_ANY_RUN = 10**15
_LONGEST_PAUSE = 600 * SECOND
_NEIGHBOURS = 50
# No robot is this many metres from its origin, even in UTM.
_FAR_AWAY = 1e9


class Timeline:
    """The usable poses in order of time, and what their clock showed at any other message."""

    def __init__(self, bag: Bag, poses: Series | None, name: str) -> None:
        poses = _usable(bag, poses, name)
        self.by_header = poses.is_stamped
        poses = (
            _well_stamped(bag, poses) if self.by_header else replace(poses, stamps=poses.log_times)
        )
        poses, self._shifts = _on_steady_clock(bag, poses)
        self.poses = poses.take(np.argsort(poses.stamps, kind="stable"))
        self._logged = poses.take(np.argsort(poses.log_times, kind="stable"))

    def stamps(self, series: Series) -> Stamps:
        """The header stamps if they are on the poses' clock, or else the mapped log times."""
        return self._shifted(series) if self.shares_clock(series) else self._mapped(series)

    def shares_clock(self, series: Series) -> bool:
        first, last = self._logged.log_times[[0, -1]]
        if series.stamps[0] == NO_STAMP or first == last:  # one of the two says nothing
            return bool(series.stamps[0] != NO_STAMP)
        gaps = np.abs(self._shifted(series) - self._mapped(series))
        during = (series.log_times >= first) & (series.log_times <= last)
        return bool(np.median(gaps[during] if during.any() else gaps) <= SECOND)

    def _shifted(self, series: Series) -> Stamps:
        """With the jump undone that puts each stamp nearest to when it was recorded."""
        ahead = series.stamps - self._mapped(series)
        nearest = np.searchsorted(self._shifts[:-1] + np.diff(self._shifts) // 2, ahead)
        return np.asarray(series.stamps - self._shifts[nearest])

    def _mapped(self, series: Series) -> Stamps:
        log_times, stamps = self._logged.log_times, self._logged.stamps
        known, elapsed = log_times - log_times[0], series.log_times - log_times[0]
        lead = np.rint(np.interp(elapsed, known, stamps - stamps[0] - known)).astype(np.int64)
        return np.asarray(stamps[0] + elapsed + lead)


def _usable(bag: Bag, poses: Series | None, name: str) -> Series:
    """In the order of recording."""
    if poses is not None:
        usable = (np.abs(poses.rows[:, :2]) < _FAR_AWAY).all(axis=1)
        if not usable.all():
            bag.warn(f"{(~usable).sum():,} poses are not finite, and were left out.")
        poses = poses.take(usable)
    if poses is None or not len(poses.rows):
        raise InputError(f"{bag.path}: {name} has no usable pose. Choose another with --topic.")
    setbacks = np.flatnonzero(np.diff(poses.log_times) < -SECOND)
    if len(setbacks) == 1 and _is_continuous(poses, setbacks[0]):  # the recorder's clock jumped
        return poses
    return poses.take(np.argsort(poses.log_times, kind="stable"))


def _well_stamped(bag: Bag, poses: Series) -> Series:
    unset = poses.stamps == 0
    if unset.any() and np.abs(poses.stamps[~unset]).min() > _LONGER_THAN_ANY_RUN:
        bag.warn(f"{unset.sum():,} poses have no stamp, and were left out.")
        poses = poses.take(~unset)
    steps = np.diff(poses.stamps)
    leaps = np.sign(steps) * (np.abs(steps) > SECOND)
    strays = np.flatnonzero(leaps[:-1] * leaps[1:] < 0) + 1  # far off both of their neighbours
    if len(strays):
        bag.warn(f"{len(strays):,} poses are stamped far out of order, and were left out.")
    return poses.take(np.delete(np.arange(len(poses.stamps)), strays))


def _is_continuous(poses: Series, after: int) -> bool:
    """Whether the robot moves no further from this pose to the next than it does around there."""
    first = max(after - _NEIGHBOURS, 0)
    moves = np.hypot(*np.diff(poses.rows[first : after + _NEIGHBOURS, :2], axis=0).T)
    return bool(moves[after - first] <= 0.01 + 3 * np.delete(moves, after - first).max(initial=0))


def _on_steady_clock(bag: Bag, poses: Series) -> tuple[Series, Stamps]:
    """The poses, and by how much the stamps of each of their stretches were moved back."""
    steps = np.diff(poses.stamps)
    usual = int(np.median(steps)) if len(steps) else 0
    jumps, pauses = np.zeros(len(poses.stamps), np.int64), [0]
    for after in np.flatnonzero((steps < -SECOND) | (steps > SECOND + 10 * abs(usual))):
        jumps[after + 1] = _jump(poses, int(after), usual)
        pauses.append(0 if jumps[after + 1] else steps[after])
    if jumps.any():
        size = max(jumps, key=abs) / SECOND
        bag.warn(f"The clock jumps by {size:+,.1f} s. Later times were shifted to undo that.")
    if SECOND < max(pauses) < _LONGER_THAN_ANY_RUN:
        bag.warn(f"There is no pose for {max(pauses) / SECOND:,.1f} s, which count as run time.")
    shifts = np.cumsum(jumps)
    return _longest_stretch(bag, replace(poses, stamps=poses.stamps - shifts)), np.unique(shifts)


def _jump(poses: Series, after: int, usual: int) -> int:
    """The part of an odd step that is the clock's doing. 0 if that cannot be told."""
    around = slice(max(after + 1 - _NEIGHBOURS, 0), after + 1 + _NEIGHBOURS)
    stamps, log_times, cut = poses.stamps[around], poses.log_times[around], after + 1 - around.start
    step = int(stamps[cut] - stamps[cut - 1])
    if step < 0 and stamps[cut] < _LONGER_THAN_ANY_RUN:  # a simulator was reset
        return 0
    if _is_continuous(poses, after) and not 0 < step < _LONGEST_PAUSE:
        return step - usual
    # The recorder's clock is a witness, if it keeps the same pace. Delays only add to the lag.
    lag = log_times - stamps
    lead = int(lag[:cut].min() - lag[cut:].min())
    keeps_pace = 0.8 * usual < np.median(np.diff(log_times)) < 1.25 * usual
    return lead if keeps_pace and min(step, lead) > SECOND else 0


def _longest_stretch(bag: Bag, poses: Series) -> Series:
    """Between the jumps that are left, which part one run from another."""
    steps = np.diff(poses.stamps)
    cuts = np.flatnonzero((steps < -SECOND) | (steps > _LONGER_THAN_ANY_RUN)) + 1
    longest = max(np.split(np.arange(len(poses.stamps)), cuts), key=len)
    if len(cuts):
        bag.warn(
            f"The clock jumps. Only the longest stretch without a jump was used: {len(longest):,}"
            f" of {len(poses.stamps):,} poses."
        )
    return poses.take(longest)


def latest(times: Any, at: Any) -> Any:
    """The index of the last of `times` that is not after `at`, or else of the first."""
    order = np.argsort(times, kind="stable")
    return order[np.maximum(np.searchsorted(times[order], at, side="right") - 1, 0)]
