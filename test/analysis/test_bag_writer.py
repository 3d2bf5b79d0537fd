import dataclasses

import numpy as np
import pytest
import yaml
from rosbags.highlevel import AnyReader

from esc_seeker.bags import read_trace
from esc_seeker.bags.writer import write_trace
from esc_seeker.errors import InputError
from esc_seeker.runs.scores import score
from esc_seeker.seekers import SourceEstimate
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

COLUMNS = ("time", "x", "y", "arm_angle", "signal", "speed", "yaw_rate", "gradient_left")


@pytest.fixture(scope="module")
def short_run():
    return simulate(resolve("paper", "rotating", {"run.time_limit": 1}))


@pytest.mark.parametrize(
    ("scenario", "seeker", "values"),
    [
        ("paper", "rotating", {"start.heading_deg": 45, "sensor.rate_hz": 30}),
        ("acoustic", "rotating", {"run.time_limit": 5, "start.heading_deg": 270}),
        ("room", "homing", {"run.until": "arrived", "run.seed": 3, "run.time_limit": 60}),
        ("lab", "lie_bracket", {"run.time_limit": 5, "source.velocity_x": -0.1}),
        ("paper", "lie_bracket", {"obstacles.a.x": 0.5, "obstacles.a.y": 0, "run.time_limit": 20}),
        ("paper", "rotating", {"source.x": 0.1, "source.y": 0}),
    ],
)
def test_a_bag_gives_back_exactly_its_run(tmp_path, scenario, seeker, values):
    run = simulate(resolve(scenario, seeker, values))
    bag = tmp_path / "50% of run #1?"
    write_trace(bag, run)
    read = read_trace(bag)
    assert score(read) == dataclasses.replace(score(run), bag=str(bag))
    assert (read.states, read.sources) == (run.states, run.sources)
    for name in COLUMNS:
        known = ~np.isnan(getattr(run, name))
        assert np.array_equal(getattr(read, name)[known], getattr(run, name)[known]), name
    assert list(tmp_path.iterdir()) == [bag]


def test_estimates_and_logged_signals_come_back(tmp_path, short_run):
    late = np.where(short_run.time > 0.5, -short_run.time, np.nan)
    estimates = [(0.2, SourceEstimate(2.0, 1.0, 0.04, 0.01, 0.09)), (0.8, None)]
    logged = {"arm_joint": short_run.time + 5, "late": late}
    write_trace(
        tmp_path / "bag", dataclasses.replace(short_run, estimates=estimates, logged=logged)
    )
    read = read_trace(tmp_path / "bag")
    np.testing.assert_equal(read.logged, logged)
    assert np.array_equal(read.arm_angle, short_run.arm_angle)
    (time, place), taken_back = read.estimates
    assert (time, taken_back) == (0.2, (0.8, None))
    assert vars(place) == pytest.approx(vars(estimates[0][1]))


def test_a_scalar_signal_comes_back(tmp_path, short_run):
    field = dataclasses.replace(short_run.settings.field, kind="scalar")
    settings = dataclasses.replace(short_run.settings, field=field)
    run = dataclasses.replace(short_run, settings=settings, signal=-short_run.signal)
    write_trace(tmp_path / "bag", run)
    assert "name: /signal" in (tmp_path / "bag" / "metadata.yaml").read_text()
    assert np.array_equal(read_trace(tmp_path / "bag").signal, run.signal)


def test_rosbags_reads_it_by_its_own_definitions(tmp_path, short_run):
    write_trace(tmp_path / "bag", short_run)
    with AnyReader([tmp_path / "bag"]) as reader:
        messages = [
            (each.topic, time, reader.deserialize(data, each.msgtype))
            for each, time, data in reader.messages()
        ]
    _, time, last = [each for each in messages if each[0] == "/ground_truth"][-1]
    assert (time, last.header.stamp.sec, last.pose.position.x) == (10**9, 1, short_run.x[-1])
    # Our reader and writer share one table of fields, so only another reader can check it.
    latest = {topic: message for topic, _, message in messages}
    twist, gradient = latest["/cmd_vel"].twist, latest["/seeker/gradient"].vector
    read = (
        twist.linear.x,
        twist.angular.z,
        gradient.x,
        gradient.y,
        latest["/illuminance"].illuminance,
    )
    names = "speed", "yaw_rate", "gradient_ahead", "gradient_left", "signal"
    assert list(read) == [getattr(short_run, name)[-1] for name in names]
    assert all(read)


def test_metadata_is_as_humble_and_jazzy_parse_it(tmp_path, short_run):
    """Humble takes the QoS as YAML text with integer policies, and Jazzy does up to version 8."""
    bag = tmp_path / "bag"
    write_trace(bag, short_run)
    assert sorted(path.name for path in bag.iterdir()) == ["bag_0.db3", "metadata.yaml"]
    metadata = yaml.safe_load((bag / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    assert metadata["version"] == 8
    topics = [each["topic_metadata"] for each in metadata["topics_with_message_count"]]
    qos = {each["name"]: yaml.safe_load(each["offered_qos_profiles"])[0] for each in topics}
    assert (qos["/seeker/settings"]["durability"], qos["/cmd_vel"]["durability"]) == (1, 2)
    assert qos["/cmd_vel"]["reliability"] == 1


def test_nothing_is_overwritten(tmp_path, short_run):
    write_trace(tmp_path, short_run)  # an empty folder will do
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match="never overwritten"):
        write_trace(tmp_path, short_run)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
