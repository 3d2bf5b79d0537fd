"""From serialised messages to columns of numbers."""

import math
from array import array
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esc_seeker.bags.compression import ZSTD_MAGIC, expanded
from esc_seeker.bags.messages import FIELDS, deserialize
from esc_seeker.bags.storage import Bag, Stream
from esc_seeker.inputs.text import printable
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.pose_fields import estimate_of
from esc_seeker.runs.trace import Column

Stamps = NDArray[np.int64]
NO_STAMP = -(2**62)


def planar(pose_rows: NDArray[np.float64]) -> tuple[Column, Column, Column]:
    """x, y and yaw. The yaw is NaN where the quaternion was left at zero."""
    x, y, _, i, j, k, w = pose_rows.T
    with np.errstate(all="ignore"):
        yaw = np.arctan2(2 * (w * k + i * j), w * w + i * i - j * j - k * k)
    return x, y, np.where(pose_rows[:, 3:].any(axis=1), yaw, np.nan)


def _arm_angle(state: Any) -> Any:
    """The joint of that name, or else the only one."""
    if topics.ARM_JOINT in state.name:
        return state.position[state.name.index(topics.ARM_JOINT)]
    return state.position[0] if len(state.position) == 1 else math.nan


ROWS: dict[str, Callable[[Any], Any]] = {kind: attrgetter(*each) for kind, each in FIELDS.items()}
ROWS[topics.ARM.message_type] = _arm_angle
_ITEMS: Mapping[Topic, Callable[[Any], Any]] = {
    topics.STATE: lambda message: message.data,
    topics.SETTINGS: lambda message: message.data,
    topics.COLLIDED: lambda message: bool(message.data),
    topics.SOURCES: lambda message: tuple((at.position.x, at.position.y) for at in message.poses),
    topics.ESTIMATE: lambda message: estimate_of(message.pose),
    topics.LOGGED: lambda message: dict(zip(message.name, message.position, strict=False)),
}


@dataclass(frozen=True, eq=False)
class Series:
    """The messages of one topic: a row of numbers for each, or else an item."""

    log_times: Stamps
    stamps: Stamps  # NO_STAMP for a type with no header
    rows: NDArray[np.float64]
    items: Sequence[Any] = ()
    frame: str = ""

    def take(self, chosen: Any) -> "Series":
        """Those of a series of rows that a mask or an index array picks."""
        times, stamps, rows = self.log_times[chosen], self.stamps[chosen], self.rows[chosen]
        return Series(times, stamps, rows, (), self.frame)

    @property
    def is_stamped(self) -> bool:
        """Many drivers leave the stamp at zero."""
        first, last = self.stamps.min(), self.stamps.max()
        return bool(first != NO_STAMP and (first < last or (len(self.stamps) == 1 and first > 0)))


class Collector:
    """Grows a series at eight bytes a number."""

    def __init__(self) -> None:
        self.times, self.numbers, self.items, self.frame = array("q"), array("d"), list[Any](), ""

    def add(self, log_time: int, message: Any, row: Any) -> None:
        stamp = NO_STAMP
        if header := getattr(message, "header", None):
            stamp, self.frame = header.stamp.sec * 10**9 + header.stamp.nanosec, header.frame_id
        self.times.extend((log_time % 2**63, stamp))
        self.numbers.extend(row if isinstance(row, tuple) else (row,))

    def series(self) -> Series:
        log_times, stamps = np.array(self.times, dtype=np.int64).reshape(-1, 2).T
        rows = np.array(self.numbers).reshape(len(stamps), len(self.numbers) // len(stamps))
        return Series(log_times, stamps, rows, self.items, printable(self.frame))


def decoded(bag: Bag, streams: Collection[Stream]) -> Iterator[tuple[Stream, int, Any]]:
    """(stream, log time, message). One that cannot be decoded is left out, with a warning."""
    for stream, log_time, data in bag.messages(streams):
        plain = expanded(data, "zstd") if data.startswith(ZSTD_MAGIC) else data
        if (message := deserialize(plain, stream.message_type)) is not None:
            yield stream, log_time, message
        else:
            bag.warn(f"Messages on {printable(stream.name)} are damaged, and were left out.")


def read_series(bag: Bag, streams: Mapping[Topic, Stream]) -> dict[Topic, Series]:
    """In one pass over the bag. A topic with no sound message is absent."""
    collectors = {stream: Collector() for stream in streams.values()}
    items = {stream: _ITEMS[topic] for topic, stream in streams.items() if topic in _ITEMS}
    for stream, log_time, message in decoded(bag, collectors):
        if stream in items:
            collectors[stream].items.append(items[stream](message))
        with suppress(IndexError):  # a joint state with names but no positions
            row = () if stream in items else ROWS[stream.message_type](message)
            collectors[stream].add(log_time, message, row)
    filled = {topic: collectors[each] for topic, each in streams.items() if collectors[each].times}
    return {topic: each.series() for topic, each in filled.items()}
