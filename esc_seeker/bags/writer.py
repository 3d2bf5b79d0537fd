"""Writing a standard rosbag2 that survives a kill, from a recorder or from a direct run."""

import math
import sqlite3
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Final

import numpy as np
from rosbags import interfaces
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.rosbag2.storage_sqlite3 import Sqlite3Writer

from esc_seeker.bags import messages as make
from esc_seeker.bags.messages import STAMP_OFFSET, serialize, typestore
from esc_seeker.errors import RunError
from esc_seeker.paths import new_output_dir
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.settings.files import settings_yaml

# Version 9 turned the QoS from a string into a list, which Humble's rosbag2 cannot parse.
METADATA_VERSION: Final = 8
_SAMPLES_PER_BATCH = 5000


class _Storage(Sqlite3Writer):
    """A write-ahead log, as in rosbag2's resilient preset: what is committed is never lost."""

    def __init__(self, path: Path, compression: Any) -> None:
        # The base class opens the path as a URI, which goes astray on ?, # and %.
        self.path = path / f"{path.name}_0.db3"
        self.conn = sqlite3.connect(self.path)
        self.conn.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;")
        self.conn.executescript(self.SQLITE_SCHEMA)
        self.cursor = self.conn.cursor()

    def close(self, version: int, metadata: str) -> None:
        # A finished bag is one plain file, which opens from a read-only folder too.
        self.conn.commit()
        self.conn.execute("PRAGMA busy_timeout=0")
        try:
            self.conn.execute("PRAGMA journal_mode=DELETE")
        except sqlite3.OperationalError:  # another program is reading it
            self.conn.execute("PRAGMA wal_checkpoint")
        super().close(version, metadata)


class _Writer(Writer):
    STORAGE_PLUGINS = {StoragePlugin.SQLITE3: _Storage}  # noqa: RUF012


class BagWriter:
    """A new bag folder. Call `commit` now and then, and `close` at the end."""

    def __init__(self, path: Path) -> None:
        self.path = new_output_dir(path)
        self._typestore = typestore()
        self._connections: dict[Topic, interfaces.Connection] = {}
        with self.explaining_failure():
            self.path.rmdir()  # rosbags makes the folder itself
            self._writer = _Writer(self.path, version=METADATA_VERSION)
            self._writer.open()

    def write(self, topic: Topic, log_time_ns: int, data: bytes) -> None:
        """`data` is the serialised message, and the topic's name is a full one."""
        connection = self._connections.get(topic)
        if connection is None:
            connection = self._connections[topic] = self._writer.add_connection(
                topic.name,
                topic.message_type,
                typestore=self._typestore,
                offered_qos_profiles=[_qos(topic)],
            )
        self._writer.write(connection, log_time_ns, data)

    def commit(self) -> None:
        """All that was written so far now survives a kill."""
        assert isinstance(self._writer.storage, _Storage)
        self._writer.storage.conn.commit()

    def close(self) -> None:
        with self.explaining_failure():
            self._writer.close()

    @contextmanager
    def explaining_failure(self) -> Iterator[None]:
        """Wrap a batch of writes in this, to get one message for a full disk."""
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            raise RunError(f"{self.path} cannot be written ({error}). Check the disk.") from None


def _qos(topic: Topic) -> interfaces.Qos:
    durability, unset = interfaces.QosDurability, interfaces.QosTime(0, 0)
    return interfaces.Qos(
        history=interfaces.QosHistory.KEEP_LAST,
        depth=1 if topic.latched else 10,
        reliability=interfaces.QosReliability.RELIABLE,
        durability=durability.TRANSIENT_LOCAL if topic.latched else durability.VOLATILE,
        deadline=unset,
        lifespan=unset,
        liveliness=interfaces.QosLiveliness.AUTOMATIC,
        liveliness_lease_duration=unset,
        avoid_ros_namespace_conventions=False,
    )


def write_trace(path: Path, trace: Trace) -> None:
    """A run as the recorder would have stored it, but for odom and scan, which a trace lacks."""
    with closing(BagWriter(path)) as bag, bag.explaining_failure():
        for topic, time, message in _events(trace):
            bag.write(_at_root(topic), round(time * 1e9), serialize(message))
        streams = [(_at_root(topic), build, values) for topic, build, values in _streams(trace)]
        for first in range(0, len(trace.time), _SAMPLES_PER_BATCH):
            batch = slice(first, first + _SAMPLES_PER_BATCH)
            stamps = np.rint(trace.time[batch] * 1e9).astype(np.int64)
            for topic, build, columns in streams:
                for stamp, data in _serialized(build, stamps, [each[batch] for each in columns]):
                    bag.write(topic, stamp, data)
            bag.commit()


def _at_root(topic: Topic) -> Topic:
    return Topic(f"/{topic.name}", topic.message_type, topic.latched)


def _events(trace: Trace) -> Iterator[tuple[Topic, float, Any]]:
    used = trace.settings_used or (trace.settings.flat() if trace.settings else None)
    if used:
        yield topics.SETTINGS, 0.0, make.text(settings_yaml(used))
    for time, positions in trace.sources:
        yield topics.SOURCES, time, make.sources(round(time * 1e9), positions)
    for time, state in trace.states:
        yield topics.STATE, time, make.text(state)
    if trace.collided is not None:
        yield topics.COLLIDED, 0.0, make.flag(False)
    if trace.collided:
        yield topics.COLLIDED, float(trace.time[-1]), make.flag(True)


def _streams(trace: Trace) -> list[tuple[Topic, Any, Any]]:
    pose = [trace.x, trace.y, np.sin(trace.yaw / 2), np.cos(trace.yaw / 2)]
    signal: tuple[Topic, Callable[..., Any]] = topics.ILLUMINANCE, make.illuminance
    if trace.settings and trace.settings.field.kind == "sound":
        signal = topics.SOUND_PRESSURE, make.sound_pressure
    return [
        (topics.GROUND_TRUTH, make.true_pose, pose),
        (topics.ARM, make.arm, [trace.arm_angle]),
        (*signal, [trace.signal]),
        (topics.GRADIENT, make.gradient, [trace.gradient_ahead, trace.gradient_left]),
        (topics.SEEKER_COMMAND, make.command, [trace.speed, trace.yaw_rate]),
        (topics.CMD_VEL, make.command, [trace.speed, trace.yaw_rate]),
    ]


def _serialized(
    build: Callable[..., Any], stamps: Any, columns: Sequence[Column]
) -> Iterator[tuple[int, bytes]]:
    """Serialise one message with markers for values, and stamp out the rest from it with numpy.

    That is several times as fast as one by one. A sample with an unknown value is left out.
    """
    known = ~np.isnan(columns).any(axis=0)
    stamps = stamps[known]
    markers = [math.pi + index for index in range(len(columns))]
    template = serialize(build(*markers))
    rows = np.tile(np.frombuffer(template, np.uint8), (len(stamps), 1))
    header = np.column_stack(np.divmod(stamps, 10**9)).astype("<i4")
    rows[:, STAMP_OFFSET : STAMP_OFFSET + 8] = header.view(np.uint8)
    for marker, column in zip(markers, columns, strict=True):
        offset = template.index(struct.pack("<d", marker))
        rows[:, offset : offset + 8] = column[known].astype("<f8")[:, None].view(np.uint8)
    return zip(stamps.tolist(), map(bytes, rows), strict=True)
