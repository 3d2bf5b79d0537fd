"""Writing a standard rosbag2 that survives a kill, from a recorder or from a direct run.

It needs only sqlite3: rosbags cannot commit before the end, and a ROS workspace lacks it.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from copy import deepcopy
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from esc_seeker.bags import messages as make
from esc_seeker.errors import RunError
from esc_seeker.paths import new_output_dir
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.files import settings_yaml

# Version 9 turned the QoS from a string into a list, which Humble's rosbag2 cannot parse.
METADATA_VERSION = 8
# A write-ahead log, as in rosbag2's resilient preset: what is committed is never lost.
_SCHEMA = """PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;
CREATE TABLE schema(schema_version INTEGER PRIMARY KEY, ros_distro TEXT);
CREATE TABLE metadata(id INTEGER PRIMARY KEY, metadata_version INTEGER, metadata TEXT);
CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT,
  offered_qos_profiles TEXT, type_description_hash TEXT);
CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT UNIQUE, encoding TEXT,
  encoded_message_definition TEXT, type_description_hash TEXT);
CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
CREATE INDEX timestamp_idx ON messages(timestamp ASC);
INSERT INTO schema VALUES (4, 'esc_seeker');"""
_QOS = (
    "- {{history: 1, depth: {depth}, reliability: 1, durability: {durability}, liveliness: 1,"
    " deadline: {unset}, lifespan: {unset}, liveliness_lease_duration: {unset},"
    " avoid_ros_namespace_conventions: false}}"
)


class BagWriter:
    """A new bag folder. Call `commit` now and then, and `close` at the end."""

    def __init__(self, path: Path) -> None:
        self.path = new_output_dir(path)
        self._file_name = f"{self.path.name}_0.db3"
        self._keys: dict[Topic, int] = {}
        self._listed: list[dict[str, Any]] = []
        with self.explaining_failure():
            self._database = sqlite3.connect(self.path / self._file_name)
            self._database.executescript(_SCHEMA)

    def write(self, topic: Topic, log_time_ns: int, data: bytes) -> None:
        """`data` is the serialised message, and the topic's name is a full one."""
        key = self._keys.get(topic) or self._add(topic)
        self._insert("messages", key, log_time_ns, data)
        self._listed[key - 1]["message_count"] += 1

    def commit(self) -> None:
        """All that was written so far now survives a kill."""
        self._database.commit()

    def close(self) -> None:
        with self.explaining_failure(), closing(self._database):
            metadata = self._metadata()
            self._insert("metadata", METADATA_VERSION, yaml.safe_dump(metadata))
            # A finished bag is one plain file, which opens from a read-only folder too.
            self._database.executescript("PRAGMA busy_timeout=0; PRAGMA wal_checkpoint;")
            with suppress(sqlite3.OperationalError):  # another program is reading it
                self._database.execute("PRAGMA journal_mode=DELETE")
            text = yaml.safe_dump({"rosbag2_bagfile_information": metadata})
            (self.path / "metadata.yaml").write_text(text, encoding="utf-8")

    @contextmanager
    def explaining_failure(self) -> Iterator[None]:
        """Wrap a batch of writes in this, to get one message for a full disk."""
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            raise RunError(f"{self.path} cannot be written ({error}). Check the disk.") from None

    def _insert(self, table: str, *row: object) -> None:
        self._database.execute(f"REPLACE INTO {table} VALUES (NULL{', ?' * len(row)})", row)

    def _add(self, topic: Topic) -> int:
        definition, digest = make.definition_of(topic.message_type)
        depth, durability = (1, 1) if topic.latched else (10, 2)  # as rmw numbers the policies
        qos = _QOS.format(depth=depth, durability=durability, unset="{sec: 0, nsec: 0}")
        row = {"name": topic.name, "type": topic.message_type, "serialization_format": "cdr"}
        row |= {"offered_qos_profiles": qos, "type_description_hash": digest}
        self._insert("topics", *row.values())
        if definition:
            self._insert("message_definitions", topic.message_type, "ros2msg", definition, digest)
        self._listed.append({"topic_metadata": row, "message_count": 0})
        return self._keys.setdefault(topic, len(self._listed))

    def _metadata(self) -> dict[str, Any]:
        query = "SELECT IFNULL(MIN(timestamp), 0), IFNULL(MAX(timestamp), 0) FROM messages"
        first, last = self._database.execute(query).fetchone()
        extent = {
            "starting_time": {"nanoseconds_since_epoch": first},
            "duration": {"nanoseconds": last - first},
            "message_count": sum(each["message_count"] for each in self._listed),
        }
        return {
            **{"version": METADATA_VERSION, "storage_identifier": "sqlite3", **deepcopy(extent)},
            **{"compression_format": "", "compression_mode": "", "ros_distro": "esc_seeker"},
            "relative_file_paths": [self._file_name],
            "files": [{"path": self._file_name, **extent}],
            "topics_with_message_count": self._listed,
            "custom_data": None,
        }


def write_trace(path: Path, trace: Trace) -> None:
    """A run as the recorder would have stored it, but for odom and scan, which a trace lacks."""
    with closing(BagWriter(path)) as bag, bag.explaining_failure():
        for topic, time, message in chain(_events(trace), _samples(trace)):
            stamp = round(time * 1e9)
            if header := getattr(message, "header", None):
                header.stamp.sec, header.stamp.nanosec = divmod(stamp, 10**9)
            bag.write(_at_root(topic), stamp, make.serialize(message))


@cache
def _at_root(topic: Topic) -> Topic:
    return Topic(f"/{topic.name}", topic.message_type, topic.latched)


def _events(trace: Trace) -> Iterator[tuple[Topic, float, Any]]:
    if used := trace.settings_used or (trace.settings and trace.settings.flat()):
        yield topics.SETTINGS, 0.0, make.text(settings_yaml(used))
    yield from ((topics.SOURCES, time, make.sources(0, each)) for time, each in trace.sources)
    yield from ((topics.STATE, time, make.text(each)) for time, each in trace.states)
    yield from ((topics.ESTIMATE, time, make.estimate(each)) for time, each in trace.estimates)
    if trace.collided is not None:
        yield topics.COLLIDED, 0.0, make.flag(False)
    if trace.collided:
        yield topics.COLLIDED, float(trace.time[-1]), make.flag(True)


def _samples(trace: Trace) -> Iterator[tuple[Topic, float, Any]]:
    """A sample with an unknown value is left out."""
    pose = [trace.x, trace.y, np.sin(trace.yaw / 2), np.cos(trace.yaw / 2)]
    kind = trace.settings.field.kind if trace.settings else "light"
    reading = {"light": make.illuminance, "sound": make.sound_pressure}.get(kind, make.scalar)
    streams: list[tuple[Topic, Any, Any]] = [
        (topics.GROUND_TRUTH, make.true_pose, pose),
        (topics.ARM, make.arm, [trace.arm_angle]),
        (topics.SIGNALS[kind], reading, [trace.signal]),
        (topics.GRADIENT, make.gradient, [trace.gradient_ahead, trace.gradient_left]),
        (topics.SEEKER_COMMAND, make.command, [trace.speed, trace.yaw_rate]),
        (topics.CMD_VEL, make.command, [trace.speed, trace.yaw_rate]),
    ]
    for topic, build, columns in streams:
        rows = np.column_stack([trace.time, *columns])
        for time, *values in rows[~np.isnan(rows).any(axis=1)].tolist():
            yield topic, time, build(*values)
    for time, *values in zip(trace.time.tolist(), *trace.logged.values(), strict=True):
        pairs = zip(trace.logged, values, strict=True)
        if known := {name: value for name, value in pairs if not np.isnan(value)}:
            yield topics.LOGGED, time, make.named_values(known)
