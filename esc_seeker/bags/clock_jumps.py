"""Undoing the jumps of a clock, such as that of a robot which learns the date during a run."""

from dataclasses import replace

import numpy as np

from esc_seeker.bags.series import Series, Stamps
from esc_seeker.bags.storage import Bag

SECOND = 10**9
# A stamp past this is a date, and no count since a boot or a simulator's start.
LONGER_THAN_ANY_RUN = 10**15
_LONGEST_PAUSE = 600 * SECOND
_NEIGHBOURS = 50


def is_continuous(poses: Series, after: int) -> bool:
    """Whether the robot moves no further from this pose to the next than it does around there."""
    first = max(after - _NEIGHBOURS, 0)
    moves = np.hypot(*np.diff(poses.rows[first : after + _NEIGHBOURS, :2], axis=0).T)
    return bool(moves[after - first] <= 0.01 + 3 * np.delete(moves, after - first).max(initial=0))


def on_steady_clock(bag: Bag, poses: Series) -> tuple[Series, Stamps]:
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
    if SECOND < max(pauses) < LONGER_THAN_ANY_RUN:
        bag.warn(f"There is no pose for {max(pauses) / SECOND:,.1f} s, which count as run time.")
    shifts = np.cumsum(jumps)
    return _longest_stretch(bag, replace(poses, stamps=poses.stamps - shifts)), np.unique(shifts)


def _jump(poses: Series, after: int, usual: int) -> int:
    """The part of an odd step that is the clock's doing. 0 if that cannot be told."""
    around = slice(max(after + 1 - _NEIGHBOURS, 0), after + 1 + _NEIGHBOURS)
    stamps, log_times, cut = poses.stamps[around], poses.log_times[around], after + 1 - around.start
    step = int(stamps[cut] - stamps[cut - 1])
    if step < 0 and stamps[cut] < LONGER_THAN_ANY_RUN:  # a simulator was reset
        return 0
    if is_continuous(poses, after) and not 0 < step < _LONGEST_PAUSE:
        return step - usual
    # The recorder's clock is a witness, if it keeps the same pace. Delays only add to the lag.
    lag = log_times - stamps
    lead = int(lag[:cut].min() - lag[cut:].min())
    keeps_pace = 0.8 * usual < np.median(np.diff(log_times)) < 1.25 * usual
    return lead if keeps_pace and min(step, lead) > SECOND else 0


def _longest_stretch(bag: Bag, poses: Series) -> Series:
    """Between the jumps that are left, which part one run from another."""
    steps = np.diff(poses.stamps)
    cuts = np.flatnonzero((steps < -SECOND) | (steps > LONGER_THAN_ANY_RUN)) + 1
    longest = max(np.split(np.arange(len(poses.stamps)), cuts), key=len)
    if len(cuts):
        bag.warn(
            f"The clock jumps. Only the longest stretch without a jump was used: {len(longest):,}"
            f" of {len(poses.stamps):,} poses."
        )
    return poses.take(longest)
