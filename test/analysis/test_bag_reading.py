"""Which topic, clock and frame a bag is read by."""

import math
from contextlib import closing
from dataclasses import astuple

import message_making as make
import numpy as np
import pytest
from bag_making import (
    LATENCY,
    SOURCE,
    covariance_stamped,
    drive,
    ns,
    odometry,
    pose_stamped,
    seeker_commands,
    stamped,
    tf,
    transform,
    write_bag,
)

from esc_seeker.bags.recording import read_recording
from esc_seeker.bags.sweep import read_sweep
from esc_seeker.bags.writer import BagWriter
from esc_seeker.errors import InputError
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.scores import score
from esc_seeker.seekers import SourceEstimate
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve


@pytest.fixture
def read(tmp_path):
    """Writes the rows as a bag, and gives (result, account, trace)."""

    def write_and_read(rows, source=SOURCE, **options):
        bag = write_bag(tmp_path / f"bag{len(list(tmp_path.iterdir()))}", rows)
        trace, account = read_recording(bag, source=source, **options)
        return score(trace), account, trace

    return write_and_read


def settings_row(values, namespace="", time=0.0):
    text = settings_yaml(resolve("lab", "rotating", values).flat())
    return [(f"{namespace}/seeker/settings", ns(time), make.text(text))]


@pytest.mark.parametrize("build", [odometry, pose_stamped, covariance_stamped, transform, tf])
def test_each_type_of_pose(read, build):
    result, account, _ = read(drive("/where", build, (1, 2, math.pi / 2)), source=(1, 3.505))
    assert (result.reach_time, result.heading_deg) == (10.1, 90)
    assert (account.clock, account.time_zero) == ("header stamps", "the first pose")


@pytest.mark.parametrize(
    ("poses", "chosen"),
    [
        (["/ground_truth"], "/ground_truth"),
        (["/vrpn_mocap/burger/pose", "/vrpn_mocap/lamp/pose"], "/vrpn_mocap/burger/pose"),
        (["/amcl_pose", "/goal_pose"], "/odom"),
    ],
)
def test_truth_comes_before_odometry_before_the_rest(read, poses, chosen):
    rows = drive() + drive("/tf", tf) + [row for each in poses for row in drive(each, pose_stamped)]
    assert read(rows)[1].topic == chosen


def test_a_tie_lists_the_choices(read):
    rows = drive("/a/odom") + drive("/b/odom", start=(0.5, 0, 0))
    with pytest.raises(InputError, match=r"(?s)--topic /a/odom.*--topic /b/odom"):
        read(rows)
    assert read(rows, topic="b/odom")[0].reach_time == 5.1
    with pytest.raises(InputError, match="Did you mean /a/odom"):
        read(rows, topic="/a/odomm")


def test_a_goal_is_not_taken_for_the_robot(read):
    with pytest.raises(InputError, match="--topic /goal_pose"):
        read(drive("/goal_pose", pose_stamped))


@pytest.mark.parametrize("namespace", ["/source_seeker", "/mocap_lab"])
def test_a_seekers_namespace_may_be_any_word(read, namespace):
    rows = drive(f"{namespace}/odom") + drive(f"{namespace}/ground_truth", pose_stamped)
    assert read(rows + seeker_commands(0, 1, namespace))[1].topic == f"{namespace}/ground_truth"


def test_tf_is_composed_from_the_root(read):
    rows = drive("/tf", tf)
    rows += [("/tf", ns(t), tf(ns(t), 5, 0, math.pi / 2, "map", "odom")) for t in (0.5, 10)]
    rows += [("/tf", ns(1), tf(ns(1), 0, 0.08, 1, "base_link", "wheel"))]
    rows += [("/tf_static", ns(0), tf(0, 0.1, 0, 0, "base_footprint", "base_link"))]
    result, account, _ = read(rows, source=(5, 1.505))
    assert (result.reach_time, result.heading_deg) == (10.1, 90)
    assert (account.topic, account.frame) == ("/tf:map:base_footprint", "map")
    assert read(rows, topic="/tf:odom:base_link")[0].reach_time == 9.1
    with pytest.raises(InputError, match="--topic /tf:base_link"):
        read(rows, topic="/tf:nose")
    with pytest.raises(InputError, match="is not above"):
        read(rows, topic="/tf:wheel:base_link")


def test_time_counts_from_the_seekers_start_in_its_namespace(read):
    rows = drive("/a/odom") + seeker_commands(4, 20, "/a")
    rows += drive("/b/odom") + seeker_commands(1, 20, "/b") + settings_row({}, "/b")
    result, account, _ = read(rows, topic="/a/odom")
    assert (result.reach_time, result.duration, result.seeker) == (6.1, 16.0, None)
    assert result.path_length == pytest.approx(1.6)
    assert account.time_zero == "the seeker's start"
    assert read(rows, topic="/b/odom")[0].seeker == "rotating"


def test_motion_capture_on_another_clock(read):
    rows = drive("/vicon/burger", transform, stamp=lambda t: ns(t + 3)) + seeker_commands(4, 20)
    result, account, _ = read(rows)
    assert result.reach_time == pytest.approx(6.1)
    assert "another clock" in account.warnings[0]


def test_stamps_win_over_the_times_of_recording(read):
    assert read(drive(stamp=lambda t: round(10e9 * t)))[0].reach_time == 101.0


def test_unset_stamps_fall_back_on_the_times_of_recording(read):
    result, account, _ = read(drive(stamp=lambda t: 0))
    assert result.reach_time == 10.1
    assert "times of recording" in account.clock


@pytest.mark.parametrize(
    ("stamp", "x", "words"),
    [(0, 9, "no stamp"), (ns(900), 9, "out of order"), (ns(3.05), math.nan, "not finite")],
)
def test_one_bad_pose_is_left_out(read, stamp, x, words):
    result, account, _ = read([*drive(), ("/odom", ns(3.05) + LATENCY, odometry(stamp, x, 0, 0))])
    assert (result.reach_time, result.path_length) == (10.1, pytest.approx(2))
    assert words in account.warnings[0]


def test_shuffled_poses_are_sorted(read):
    rows = drive()
    rows[50], rows[52] = (*rows[50][:2], rows[52][2]), (*rows[52][:2], rows[50][2])
    assert read(rows)[0].path_length == pytest.approx(2)


def test_a_reset_clock_is_not_mixed_in(read):
    earlier = [(topic, time - 6 * 10**9, pose) for topic, time, pose in drive(start=(7, 7, 0))[:50]]
    result, account, _ = read(earlier + drive())
    assert (result.reach_time, result.path_length) == (10.1, pytest.approx(2))
    assert "clock jumps" in account.warnings[0]


@pytest.mark.parametrize(
    ("jump", "recorder_jumps"),
    [(3600, False), (3600, True), (-3600, False), (-3600, True), (5, False)],
)
def test_a_jump_of_the_robots_clock_is_undone(tmp_path, jump, recorder_jumps):
    def stamp(time):
        return ns(time + jump * (time > 6.05))

    rows = drive(stamp=stamp) + seeker_commands(4, 20, stamp=stamp)
    rows += [("/illuminance", ns(t), stamped(make.illuminance(t), stamp(t))) for t in (5.0, 15.0)]
    with closing(BagWriter(tmp_path / "bag")) as bag:  # which keeps the order of writing
        for name, time, message in sorted(rows, key=lambda row: row[1]):
            time += jump * 10**9 * (recorder_jumps and time > ns(6.05))
            bag.write(Topic(name, message.__msgtype__), time, make.serialize(message))
    trace, account = read_recording(tmp_path / "bag", source=SOURCE)
    assert (score(trace).reach_time, score(trace).duration) == pytest.approx((6.1, 16.0))
    assert list(trace.signal[[10, 110]]) == [5, 15]
    assert account.warnings == [
        f"The clock jumps by {jump:+,.1f} s. Later times were shifted to undo that."
    ]


def test_lost_poses_are_no_jump_of_the_clock(read):
    result, account, _ = read(drive()[:30] + drive()[80:])
    assert (result.reach_time, result.path_length) == (10.1, pytest.approx(2))
    assert account.warnings == ["There is no pose for 5.1 s, which count as run time."]


def reset_after(rows, count, topic="/odom", build=odometry):
    later = drive(topic, build)
    return rows[:count] + [
        (topic, time, stamped(message, time - LATENCY))
        for (_, time, _), (_, _, message) in zip(rows[count:], later, strict=False)
    ]


def test_reset_odometry_is_joined_up(read):
    result, account, _ = read(reset_after(drive(start=(1, 2, math.pi / 2)), 60), (1, 3.505))
    assert (result.reach_time, result.path_length) == (10.1, pytest.approx(2))
    assert "at 5.9 s. Odometry was reset" in account.warnings[0]


def test_a_reset_before_the_start_changes_nothing(read):
    result, account, _ = read(reset_after(drive(start=(5, 5, 1)), 30) + seeker_commands(4, 20))
    assert (result.reach_time, account.warnings) == (pytest.approx(9.1), [])


def test_a_leap_of_any_other_pose_is_kept_and_named(read):
    result, account, _ = read(reset_after(drive("/pose", pose_stamped), 60, "/pose", pose_stamped))
    assert result.path_length == pytest.approx(2.58)
    assert "leaps 0.59 m at 5.9 s" in account.warnings[0]


def test_estimates_come_in_the_frame_of_the_trace(read):
    rows = drive() + drive("/ground_truth", pose_stamped, (1, 2, math.pi / 2))
    for time, place in ((3, SourceEstimate(4, 1, 0.04, 0, 0.01)), (8, None)):
        message = make.estimate(place)
        message.header = make.header("odom", ns(time))
        rows.append(("/seeker/estimate", ns(time), message))
    _, account, trace = read(rows)
    (time, place), taken_back = trace.estimates
    assert (time, taken_back, account.other_topics) == (3, (8, None), ["/odom"])
    assert astuple(place) == pytest.approx((0, 6, 0.01, 0, 0.04))
    place = read(rows, frame="start")[2].estimates[0][1]
    assert astuple(place) == pytest.approx((4, 1, 0.04, 0, 0.01))


def test_frame_start_holds_for_any_first_pose(read):
    for start in np.random.default_rng(0).uniform(-3, 3, (5, 3)).tolist():
        result, _, trace = read(drive(start=start), source=(1.405, 0.3), frame="start")
        assert result.reach_time == 10.1
        assert trace.y == pytest.approx(0, abs=1e-9)


def test_a_robots_stored_source_counts_only_when_asked_for(read):
    values = {"run.scenario": "robot", "start.heading_deg": 90, "source.x": 0, "source.y": 1.505}
    rows = drive(start=(4, 5, 1)) + settings_row(values)
    result, account, _ = read(rows, source=None)
    assert (result.reached, account.source, result.seeker) == (None, None, "rotating")
    result, account, _ = read(rows, source=None, frame="settings")
    assert (result.reach_time, result.heading_deg) == (10.1, 90)
    with pytest.raises(InputError, match="holds no settings"):
        read(drive(), frame="settings")


def test_a_simulation_recorded_in_part_keeps_its_source_and_its_zero(read):
    def simulated(time):
        return round(time * 1e9)

    rows = drive(stamp=simulated)[30:] + seeker_commands(3, 20, stamp=simulated)
    rows += settings_row({"graph.lockstep": True, "source.x": SOURCE[0], "source.y": 0})
    result, account, _ = read(rows, source=None)
    assert (result.reach_time, account.source) == (10.1, "from the stored settings")
    assert account.warnings == ["The poses of the first 3.0 s are missing."]


def test_a_robots_unstamped_topics_follow_the_poses(read):
    rows = drive() + seeker_commands(4, 20)
    states = ((0, "idle"), (4, "seeking"), (12, "arrived"))
    rows += [("/seeker/state", ns(t) + LATENCY, make.text(state)) for t, state in states]
    rows += [("/cmd_vel", ns(t) + LATENCY, make.command(0.1, 0.2).twist) for t in (5, 6)]
    rows += settings_row({"seeker.k_v": -1}) + settings_row({"seeker.k_v": -2}, time=2)
    result, _, trace = read(rows)
    assert trace.states == [(0.0, "seeking"), (8.0, "arrived")]
    assert result.arrival_distance == pytest.approx(0.305)
    assert trace.yaw_rate[[5, 15, 40]] == pytest.approx([math.nan, 0.2, math.nan], nan_ok=True)
    assert float(trace.settings_used["seeker.k_v"]) == -2


def test_newer_settings_are_refused(read):
    with pytest.raises(InputError, match="Upgrade esc_seeker"):
        read([*drive(), ("/seeker/settings", ns(0), make.text("format: 2\n"))])


def test_a_bags_law_is_never_run(read, tmp_path_factory):
    law = tmp_path_factory.mktemp("law") / "law.py"
    law.write_text("raise SystemExit('the law was loaded')")
    text = f"format: 1\nseeker: {{name: mine, law: '{law}:Mine', gain: 3}}\n"
    assert read([*drive(), ("/seeker/settings", ns(0), make.text(text))])[0].seeker == "mine"


def test_a_sweep_needs_no_pose_and_no_seeker(tmp_path):
    rows = [("/tb/arm/joint_states", ns(t), stamped(make.arm(t / 10), ns(t))) for t in (1, 2, 2, 3)]
    rows += [("/tb/illuminance", ns(2), stamped(make.illuminance(7.0), ns(1.5)))]
    rows += [("/tb/joint_states", ns(2), stamped(make.arm(9.0), ns(2)))]  # the wheels
    bag = write_bag(tmp_path / "bag", rows + settings_row({}, "/tb"))
    sweep = read_sweep(bag)
    assert (sweep.light_time, sweep.lux, len(sweep.x)) == (0.5, 7.0, 0)
    assert sweep.settings.run.scenario == "lab"
    assert np.array_equal([sweep.arm_time, sweep.arm_angle], [[0, 1, 2], [0.1, 0.2, 0.3]])
    with pytest.raises(InputError, match=r"(?s)no messages on arm/joint_states.*/odom"):
        read_sweep(write_bag(tmp_path / "other", drive()))
