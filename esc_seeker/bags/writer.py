"""Writing a standard rosbag2 that survives a kill, from a recorder or from a direct run.

It needs only sqlite3: rosbags cannot commit before the end, and a ROS workspace lacks it.
"""

import math
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from copy import deepcopy
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from esc_seeker.bags import messages
from esc_seeker.bags.messages import FIELDS, blank, numbers, serialize, setters
from esc_seeker.errors import RunError
from esc_seeker.paths import new_output_dir
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.pose_fields import set_estimate, set_pose
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.settings.files import settings_yaml

# A topic, its frame if it has a header, some of its fields, and rows of a time and their values.
Stream = tuple[Topic, str | None, list[str], Iterable[Sequence[Any]]]
_POSE, _UNSURE_POSE = "geometry_msgs/msg/Pose", "geometry_msgs/msg/PoseWithCovariance"
_STAMP = "header.stamp.sec", "header.stamp.nanosec"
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
        definition = digest = ""  # without rosbags, as in Humble's own bags
        if not messages.ros_serialization():
            definition, _ = messages.typestore().generate_msgdef(topic.message_type, ros_version=2)
            digest = messages.typestore().hash_rihs01(topic.message_type)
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
        for topic, frame, paths, rows in chain(_events(trace), _samples(trace)):
            message, at_root = blank(topic.message_type), replace(topic, name=f"/{topic.name}")
            if frame is not None:
                message.header.frame_id, paths = frame, [*paths, *_STAMP]
            fields = setters(message, paths)
            for time, *values in rows:
                stamp = round(time * 1e9)
                for put, value in zip(fields, (*values, *divmod(stamp, 10**9)), strict=False):
                    put(value)
                bag.write(at_root, stamp, serialize(message))


def _events(trace: Trace) -> Iterator[Stream]:
    if used := trace.settings_used or (trace.settings and trace.settings.flat()):
        yield topics.SETTINGS, None, ["data"], [(0.0, settings_yaml(used))]
    places = ((time, [set_pose(blank(_POSE), *at) for at in each]) for time, each in trace.sources)
    yield topics.SOURCES, topics.WORLD_FRAME, ["poses"], places
    yield topics.STATE, None, ["data"], trace.states
    # In the world's frame, since the bag of a direct run has no odometry to place them by.
    estimates = ((time, set_estimate(blank(_UNSURE_POSE), each)) for time, each in trace.estimates)
    yield topics.ESTIMATE, topics.WORLD_FRAME, ["pose"], estimates
    if trace.collided is not None:
        flags = [(0.0, False), (float(trace.time[-1]), True)]
        yield topics.COLLIDED, None, ["data"], flags[: 1 + trace.collided]


def _samples(trace: Trace) -> Iterator[Stream]:
    """A sample with an unknown value is left out."""
    zero, half_turn = np.zeros_like(trace.time), np.exp(0.5j * trace.yaw)
    pose = [trace.x, trace.y, zero, zero, zero, half_turn.imag, half_turn.real]
    signal = topics.SIGNALS[trace.settings.field.kind if trace.settings else "light"]
    for topic, frame, columns in (
        (topics.GROUND_TRUTH, topics.WORLD_FRAME, pose),
        (signal, topics.SENSOR_FRAME, [trace.signal]),
        (topics.GRADIENT, topics.BASE_FRAME, [trace.gradient_ahead, trace.gradient_left]),
        (topics.SEEKER_COMMAND, topics.BASE_FRAME, [trace.speed, trace.yaw_rate]),
        (topics.CMD_VEL, topics.BASE_FRAME, [trace.speed, trace.yaw_rate]),
    ):
        rows, paths = np.column_stack([trace.time, *columns]), FIELDS[topic.message_type]
        yield topic, frame, paths[: len(columns)], rows[~np.isnan(rows).any(axis=1)].tolist()
    yield topics.ARM, "", ["name", "position"], _named(trace, {topics.ARM_JOINT: trace.arm_angle})
    yield topics.LOGGED, "", ["name", "position"], _named(trace, trace.logged)


def _named(trace: Trace, columns: Mapping[str, Column]) -> Iterator[tuple[float, list[str], Any]]:
    for time, *values in np.column_stack([trace.time, *columns.values()]).tolist():
        pairs = zip(columns, values, strict=True)
        if known := {name: value for name, value in pairs if not math.isnan(value)}:
            yield time, list(known), numbers([*known.values()])
