"""From serialised messages to columns of numbers."""

import math
from array import array
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esc_seeker.bags.compression import ZSTD_MAGIC, expanded
from esc_seeker.bags.messages import deserialize, typestore
from esc_seeker.bags.storage import Bag, Stream
from esc_seeker.inputs.text import printable
from esc_seeker.robot import topics
from esc_seeker.runs.trace import Column

Stamps = NDArray[np.int64]
NO_STAMP = -(2**62)
TWIST = "geometry_msgs/msg/Twist"


def pose_row(position: Any, turn: Any) -> tuple[float, ...]:
    return position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w


def planar(pose_rows: NDArray[np.float64]) -> tuple[Column, Column, Column]:
    """x, y and yaw. The yaw is NaN where the quaternion was left at zero."""
    x, y, _, i, j, k, w = pose_rows.T
    with np.errstate(all="ignore"):
        yaw = np.arctan2(2 * (w * k + i * j), w * w + i * i - j * j - k * k)
    return x, y, np.where(pose_rows[:, 3:].any(axis=1), yaw, np.nan)


def _pose(pose: Any) -> tuple[float, ...]:
    return pose_row(pose.position, pose.orientation)


def _arm_angle(state: Any) -> tuple[float]:
    """The joint of that name, or else the only one."""
    if topics.ARM_JOINT in state.name:
        return (state.position[state.name.index(topics.ARM_JOINT)],)
    return (state.position[0] if len(state.position) == 1 else math.nan,)


POSE_ROWS: Mapping[str, Callable[[Any], Sequence[float]]] = {
    topics.ODOM.message_type: lambda message: _pose(message.pose.pose),
    topics.GROUND_TRUTH.message_type: lambda message: _pose(message.pose),
    "geometry_msgs/msg/PoseWithCovarianceStamped": lambda message: _pose(message.pose.pose),
    "geometry_msgs/msg/TransformStamped": lambda message: pose_row(
        message.transform.translation, message.transform.rotation
    ),
}
_ROWS: Mapping[str, Callable[[Any], Sequence[float]]] = {
    **POSE_ROWS,
    TWIST: lambda message: (message.linear.x, message.angular.z),
    topics.CMD_VEL.message_type: lambda message: (message.twist.linear.x, message.twist.angular.z),
    topics.ARM.message_type: _arm_angle,
    topics.ILLUMINANCE.message_type: lambda message: (message.illuminance,),
    topics.SOUND_PRESSURE.message_type: lambda message: (message.fluid_pressure,),
    topics.GRADIENT.message_type: lambda message: (message.vector.x, message.vector.y),
}
_ITEMS: Mapping[str, Callable[[Any], Any]] = {
    topics.STATE.message_type: lambda message: message.data,
    topics.COLLIDED.message_type: lambda message: bool(message.data),
    topics.SOURCES.message_type: lambda message: tuple(
        (pose.position.x, pose.position.y) for pose in message.poses
    ),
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
        return Series(
            self.log_times[chosen], self.stamps[chosen], self.rows[chosen], (), self.frame
        )

    @property
    def is_stamped(self) -> bool:
        """Many drivers leave the stamp at zero."""
        first, last = self.stamps.min(), self.stamps.max()
        return bool(first != NO_STAMP and (first < last or (len(self.stamps) == 1 and first > 0)))


@dataclass
class Collector:
    """Grows a series at eight bytes a number."""

    times: "array[int]" = field(default_factory=lambda: array("q"))
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    items: list[Any] = field(default_factory=list)
    frame: str = ""

    def add(self, log_time: int, message: Any, row: Sequence[float]) -> None:
        stamp = NO_STAMP
        if header := getattr(message, "header", None):
            stamp, self.frame = header.stamp.sec * 10**9 + header.stamp.nanosec, header.frame_id
        self.times.extend((log_time % 2**63, stamp))
        self.numbers.extend(row)

    def series(self) -> Series:
        log_times, stamps = np.array(self.times, dtype=np.int64).reshape(-1, 2).T
        rows = np.array(self.numbers).reshape(len(stamps), len(self.numbers) // len(stamps))
        return Series(log_times, stamps, rows, self.items, printable(self.frame))


def decoded(bag: Bag, streams: Collection[Stream]) -> Iterator[tuple[Stream, int, Any]]:
    """(stream, log time, message). One that cannot be decoded is left out, with a warning."""
    typestore()  # a missing library is not damage
    for stream, log_time, data in bag.messages(streams):
        try:
            plain = expanded(data, "zstd") if data.startswith(ZSTD_MAGIC) else data
            message = deserialize(plain, stream.message_type)
        except Exception:  # rosbags lets out whatever its generated code meets
            bag.warn(f"Messages on {printable(stream.name)} are damaged, and were left out.")
        else:
            yield stream, log_time, message


def read_series(bag: Bag, streams: Collection[Stream]) -> dict[Stream, Series]:
    """In one pass over the bag. A stream with no sound message is absent."""
    collectors = {stream: Collector() for stream in streams}
    for stream, log_time, message in decoded(bag, collectors):
        collector = collectors[stream]
        if row_of := _ROWS.get(stream.message_type):
            try:
                collector.add(log_time, message, row_of(message))
            except IndexError:  # a joint state with names but no positions
                continue
        else:
            collector.add(log_time, message, ())
            collector.items.append(_ITEMS[stream.message_type](message))
    return {stream: each.series() for stream, each in collectors.items() if each.times}
