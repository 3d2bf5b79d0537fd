"""Every way that a rosbag2 is stored, whole or damaged."""

import random
import shutil
import sqlite3
import struct
import tracemalloc
from contextlib import closing
from pathlib import Path

import lz4.frame
import numpy as np
import pytest
import yaml
from bag_making import SOURCE, drive, image, ns, odometry, tf, write_bag
from rosbags import rosbag1
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from esc_seeker.bags.files import find_bags
from esc_seeker.bags.messages import serialize
from esc_seeker.bags.recording import read_recording
from esc_seeker.errors import InputError
from esc_seeker.runs.scores import score

PUBLIC = Path(__file__).resolve().parents[3] / "shared" / "bags"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public bags are not here")
FORMS = [
    *((storage, mode) for storage in ("sqlite3", "mcap") for mode in ("none", "file", "message")),
    ("mcap", "storage"),
]
STORAGES = ["sqlite3", "mcap"]


def warnings_of_whole_drive(path):
    trace, account = read_recording(path, source=SOURCE)
    result = score(trace)
    assert (result.reach_time, result.duration) == (10.1, 20.0)
    assert result.path_length == pytest.approx(2.0)
    return account.warnings


def storage_file(bag):
    return next(path for path in bag.iterdir() if path.suffix != ".yaml")


def split_bag(folder, storage):
    """Eleven parts, so that part 10 sorts before part 2 as text."""
    folder.mkdir()
    for index in range(11):
        rows = drive()[19 * index : 19 * (index + 1)]
        part = storage_file(write_bag(folder.parent / f".part{index}", rows, storage))
        part.rename(folder / f"run_{index}{part.suffix}")
    return [f"run_{index}{part.suffix}" for index in range(11)]


def write_metadata(folder, names, version=4):
    content = {"version": version, "relative_file_paths": names, "storage_identifier": "sqlite3"}
    (folder / "metadata.yaml").write_text(yaml.safe_dump({"rosbag2_bagfile_information": content}))


@pytest.mark.parametrize(("storage", "compression"), FORMS)
def test_each_form_reads_as_a_folder_a_bare_file_and_without_metadata(
    tmp_path, storage, compression
):
    bag = write_bag(tmp_path / "bag", drive(), storage, compression)
    assert not warnings_of_whole_drive(bag)
    assert not warnings_of_whole_drive(storage_file(bag))
    (bag / "metadata.yaml").unlink()
    assert "no usable metadata.yaml" in warnings_of_whole_drive(bag)[0]


@pytest.mark.parametrize("storage", STORAGES)
def test_split_bag(tmp_path, storage):
    bag = tmp_path / "bag"
    names = split_bag(bag, storage)
    assert find_bags([tmp_path]) == [bag]
    assert "11 files were read as one run" in warnings_of_whole_drive(bag)[0]
    write_metadata(bag, [f"bag/{name}" for name in names], version=3)
    assert not warnings_of_whole_drive(bag)
    (bag / names[-1]).write_bytes(b"")
    (bag / names[-2]).unlink()
    trace, account = read_recording(bag)
    assert len(trace.time) == 19 * 9
    assert names[-2] in account.warnings[0]
    assert names[-1] in account.warnings[1]


def test_earliest_schema_and_padded_messages(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db3")) as database, database:
        database.executescript(
            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);"
            "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"
            "INSERT INTO topics VALUES (1, 'odom', 'nav_msgs/Odometry', 'cdr');"
        )
        rows = [(time, serialize(message) + b"spare...") for _, time, message in drive()]
        database.executemany("INSERT INTO messages VALUES (NULL, 1, ?, ?)", rows)
    assert not warnings_of_whole_drive(tmp_path / "old.db3")


@pytest.mark.parametrize("codec", ["unchunked", "lz4"])
def test_mcap_without_a_summary(tmp_path, codec):
    def record(opcode, content):
        return struct.pack("<BQ", opcode, len(content)) + content

    def text(value):
        return struct.pack("<I", len(value)) + value.encode()

    data = record(3, b"\1\0" + text("nav_msgs/msg/Odometry") + text("") + text(""))
    data += record(4, b"\1\0\1\0" + text("/odom") + text("cdr") + text(""))
    for _, time, message in drive():
        data += record(5, struct.pack("<HIQQ", 1, 0, time, time) + serialize(message))
    if codec == "lz4":
        packed = lz4.frame.compress(data)
        head = struct.pack("<QQQI", 0, 0, len(data), 0) + text("lz4")
        data = record(6, head + struct.pack("<Q", len(packed)) + packed)
    magic, end = b"\x89MCAP0\r\n", record(15, bytes(4)) + record(2, bytes(20))
    (tmp_path / "a.mcap").write_bytes(
        magic + record(1, text("ros2") + text("")) + data + end + magic
    )
    assert not warnings_of_whole_drive(tmp_path / "a.mcap")


@pytest.mark.parametrize(("storage", "compression"), FORMS)
def test_a_cut_file_gives_its_beginning_and_says_so(tmp_path, storage, compression):
    noise = random.Random(0)
    rows = drive(build=lambda t, x, y, yaw: odometry(t, x, noise.random(), yaw), count=2000)
    file = storage_file(write_bag(tmp_path / "bag", rows, storage, compression))
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 6 // 10])
    trace, account = read_recording(file.parent)
    assert 700 < len(trace.x) < 2000
    assert np.array_equal(trace.x, np.arange(len(trace.x)) / 100)
    assert "cut short" in account.warnings[-1]


@pytest.mark.parametrize(("storage", "compression"), FORMS)
def test_random_damage_gives_a_result_or_one_message(tmp_path, storage, compression):
    file = storage_file(write_bag(tmp_path / "bag", drive(count=30), storage, compression))
    whole, chance, results = file.read_bytes(), random.Random(1), 0
    for attempt in range(60):
        data = bytearray(whole if attempt % 3 else whole[: chance.randrange(1, len(whole))])
        for _ in range(chance.randrange(8)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        file.write_bytes(data)
        try:
            assert np.isfinite(score(read_recording(file, source=SOURCE)[0]).path_length)
            results += 1
        except InputError as error:
            assert str(file) in str(error)
    assert results


@pytest.mark.parametrize(
    ("compression", "build"), [(None, odometry), ("BZ2", tf), ("LZ4", odometry)]
)
def test_ros1_bag(tmp_path, compression, build):
    types = get_typestore(Stores.ROS1_NOETIC)
    definition = "geometry_msgs/TransformStamped[] transforms"
    types.register(get_types_from_msg(definition, "tf/msg/tfMessage"))
    kind = "nav_msgs/msg/Odometry" if build is odometry else "tf/msg/tfMessage"

    def in_ros1(value):
        if isinstance(value, list):
            return list(map(in_ros1, value))
        if not hasattr(value, "__msgtype__"):
            return value
        name = kind if value.__msgtype__.startswith("tf2") else value.__msgtype__
        fields = [field for field, _ in types.fielddefs[name][1]]
        return types.types[name](*(in_ros1(getattr(value, field, 7)) for field in fields))  # 7: seq

    writer = rosbag1.Writer(tmp_path / "run.bag")
    if compression:
        writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    with writer:
        connection = writer.add_connection("/where", kind, typestore=types)
        for _, time, message in drive(build=build):
            writer.write(connection, time, types.serialize_ros1(in_ros1(message), kind))
    assert find_bags([tmp_path]) == [tmp_path / "run.bag"]
    assert not warnings_of_whole_drive(tmp_path / "run.bag")


def test_a_write_ahead_log_is_read_and_left_alone(tmp_path):
    bag = write_bag(tmp_path / "bag", drive()[:1])
    with closing(sqlite3.connect(storage_file(bag))) as database:
        database.execute("PRAGMA journal_mode=WAL")
        rows = [(time, serialize(message)) for _, time, message in drive()[1:]]
        database.executemany("INSERT INTO messages VALUES (NULL, 1, ?, ?)", rows)
        database.commit()
        killed = shutil.copytree(bag, tmp_path / "killed")
    before = {path: path.read_bytes() for path in killed.iterdir()}
    assert "cut short" in warnings_of_whole_drive(killed)[0]
    assert {path: path.read_bytes() for path in killed.iterdir()} == before


@pytest.mark.parametrize(("storage", "compression"), FORMS)
def test_memory_does_not_grow_with_images(tmp_path, storage, compression):
    images = [("/camera", ns(step / 2), image(0, 1000)) for step in range(40)]
    bag = write_bag(tmp_path / "bag", drive() + images, storage, compression)
    tracemalloc.start()
    try:
        assert not warnings_of_whole_drive(bag)
        assert tracemalloc.get_traced_memory()[1] < 12e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"time,x,y\n", "is not a bag"),
        (b"#ROSBAG V2.0\n", "rosbag reindex"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
)
def test_what_is_not_a_bag_is_named(tmp_path, content, words):
    (tmp_path / "run.db3").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_recording(tmp_path / "run.db3")


def test_bags_are_found_at_any_depth_and_once(tmp_path):
    deep = write_bag(tmp_path / "a" / "day 1" / "bag", drive(count=2))
    for name in ("trial_1.db3", "trial_2.db3"):
        shutil.copy(storage_file(deep), tmp_path / name)
    (tmp_path / "a" / "loop").symlink_to(tmp_path)
    expected = [tmp_path / "trial_1.db3", tmp_path / "trial_2.db3", deep]
    assert find_bags([tmp_path, deep, deep / "metadata.yaml"]) == expected


@public
def test_public_bag_with_no_metadata_or_definitions():
    trace, account = read_recording(PUBLIC / "autoware_ego.db3", source=(1055.9, 1061.6))
    assert (len(trace.time), account.topic) == (2130, "/localization/kinematic_state")
    assert not account.warnings
    assert score(trace).path_length == pytest.approx(166.95, abs=0.005)
    assert score(trace).reach_time == pytest.approx(35.40, abs=0.005)


@public
def test_a_healthy_physical_robot_gives_no_warning():
    trace, account = read_recording(PUBLIC / "real_burger")
    assert (len(trace.time), account.warnings) == (1254, [])
    assert score(trace).path_length == pytest.approx(4.459, abs=0.001)


@public
@pytest.mark.parametrize("name", ["rosbagsrs_mcap", "rosbagsrs_sqlite3"])
def test_public_bags_with_many_pose_topics(name):
    account = read_recording(PUBLIC / name)[1]
    assert account.topic == "/test/nav_msgs/odometry"
    assert len(account.other_topics) == 4
    for other in account.other_topics:
        assert read_recording(PUBLIC / name, topic=other)[1].topic.startswith(other)


@public
@pytest.mark.parametrize(
    ("name", "topic"),
    [("nav2_mcap_zstd", "/clock"), ("bagel_split_db3", "/HHH"), ("bagel_db3_zstd", "/rosout")],
)
def test_public_bags_with_no_pose(name, topic):
    with pytest.raises(InputError, match=f"(?s)has no pose topic.*{topic}"):
        read_recording(PUBLIC / name)
