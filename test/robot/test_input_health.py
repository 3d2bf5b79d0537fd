import itertools
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.robot_false_alarms import problems_in_bag, problems_in_run
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot.lidar_mount import LidarMount, StaticFrames, Transform
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.health import InputHealth
from esc_seeker.safety.latch import Latch
from esc_seeker.safety.problem import Severity
from esc_seeker.settings.resolve import resolve

REAL_BURGER = Path(__file__).resolve().parents[3] / "shared" / "bags" / "real_burger"
EPOCH = 1.8e9
STAMPS = itertools.count(EPOCH)


def health_with(**values):
    dotted = {key.replace("__", "."): value for key, value in values.items()}
    return InputHealth(resolve(robot_scenarios(), values=dotted))


@pytest.fixture
def health():
    return health_with()


def faults(health, now):
    return [each.reason for each in health.faults(now) if not each.reason.endswith("stale")]


def warnings(health, now):
    return [each.reason for each in health.warnings(now, EPOCH + now)]


def show(health, ranges, max_range=3.5):
    ranges = np.array(ranges, dtype=np.float32)
    return health.scan(0.0, Scan(next(STAMPS), 0.0, math.tau / 360, ranges), "base_scan", max_range)


def first_fault(health, command, pose_at, seconds=6.0):
    for now in np.arange(0.0, seconds, 0.05):
        health.sent(*command(now))
        health.odometry(now, EPOCH + now, pose_at(now))
        if found := faults(health, now):
            return found[0], now
    return None


@pytest.mark.skipif(not REAL_BURGER.exists(), reason="the public bags are not here")
def test_a_healthy_physical_burger_raises_nothing():
    problems, messages = problems_in_bag(REAL_BURGER)
    assert (problems, messages) == ({}, 1254 + 549 + 1256 + 634)


@pytest.mark.parametrize(("seeker", "seed"), [("homing", 1), ("homing", 2), ("forward_tuning", 3)])
def test_a_flawed_but_healthy_simulated_robot_raises_nothing(seeker, seed):
    assert not problems_in_run(
        resolve("any_room", seeker, {"run.seed": seed, "run.time_limit": 20})
    )


@pytest.mark.parametrize(
    ("back", "kept", "fault"), [(8e-6, 0, []), (0.099, 0, []), (0.101, 1, ["clock went back"])]
)
def test_a_stamp_is_dropped_within_a_tenth_of_a_second_and_a_fault_beyond(
    health, back, kept, fault
):
    assert health.sample(0.0, EPOCH, 1.0)
    assert health.sample(0.05, EPOCH - back, 1.0) == kept
    assert faults(health, 0.05) == fault


def test_small_steps_back_add_up(health):
    for step in range(3):
        health.sample(0.0, EPOCH - 0.06 * step, 1.0)
    assert faults(health, 0.0) == ["clock went back"]


@pytest.mark.parametrize("command", [(0.2, 0), (-0.01, 0), (0, 0.15), (0.1, 1.0)])
@pytest.mark.parametrize("gyro_drift", [0.0, 0.003])
def test_a_robot_that_stays_put_is_noticed_within_two_seconds(health, command, gyro_drift):
    reason, when = first_fault(health, lambda now: command, lambda now: (1, 2, gyro_drift * now))
    assert reason == "robot does not move"
    assert 1.0 <= when <= 2.0


def test_a_robot_whose_wheels_spin_in_the_air_is_noticed_when_it_should_turn(health):
    reason, when = first_fault(health, lambda now: (0.1, 0.8), lambda now: (0.1 * now, 0, 0))
    assert reason == "robot does not turn"
    assert 1.0 <= when <= 2.0


@pytest.mark.parametrize(
    ("command", "pose_at"),
    [
        (lambda now: (0.2, 0), lambda now: (0.1 * max(now - 0.7, 0), 0, 0)),  # late, and slow
        (lambda now: (0.2, 0.06), lambda now: (0.2 * now, 0, 0)),  # against a larger wheel
        (lambda now: (0, 0.02), lambda now: (0, 0, 0)),  # against the gyro's drift
        (lambda now: (0.2 * (now < 0.12), 0), lambda now: (0, 0, 0)),  # a twitch
        (lambda now: (0, 1), lambda now: (0, 0, math.remainder(now, math.tau))),
    ],
)
def test_a_robot_that_follows_poorly_is_let_be(health, command, pose_at):
    assert not first_fault(health, command, pose_at, seconds=30)


def test_motors_without_power_are_latched_even_while_the_inputs_start_up(health):
    health.base(12.0, motors_on=False)
    fault, latch = next(health.faults(0.0)), Latch(1.0, restarted=False)
    latch.filter(0.0, fault.reason, fault.severity)
    assert latch.reason == "motors off"


def test_the_battery_warns_until_it_is_clearly_better_and_zero_volts_tell_nothing(health):
    for volts, is_low in ((11.4, 0), (11.2, 1), (11.5, 1), (11.7, 0)):
        health.base(volts, motors_on=True)
        assert warnings(health, 0.0) == ["battery low"] * is_low
    health.base(0.0, motors_on=False)
    assert not warnings(health, 0.0) + faults(health, 0.0)


@pytest.mark.parametrize(
    ("pose", "jumps"),
    [((0.07, 0, 0), 0), ((0.075, 0, 0), 1), ((0, 0, 0.55), 0), ((0, 0, 0.6), 1), ((0, 0, 6.2), 0)],
)
def test_a_step_that_no_burger_can_make_is_a_jump(health, pose, jumps):
    health.odometry(0.0, EPOCH, (0, 0, 0))
    assert health.odometry(0.05, EPOCH + 0.05, pose)
    assert warnings(health, 0.05) == ["odometry jumped"] * jumps
    assert not faults(health, 0.05)


def test_two_publishers_of_odometry_are_a_fault(health):
    reason, _ = first_fault(health, lambda now: (0, 0), lambda now: (round(now * 20) % 2, 0, 0))
    assert reason == "odometry keeps jumping"


@pytest.mark.parametrize("nothing", [0.0, math.inf, 3.5, 0.03])
@pytest.mark.parametrize(
    ("view", "is_blind"),
    [([3.1] * 3, True), ([3.2] * 36, True), ([1.0] * 2, False), ([3.2] * 35, False)],
)
def test_a_view_that_empties_at_once_is_blindness(health, nothing, view, is_blind):
    show(health, view + [nothing] * (360 - len(view)))
    for _ in range(2):
        assert (show(health, [nothing] * 360) is None) == is_blind
        assert faults(health, 0.0) == ["lidar blind"] * is_blind
        assert ("lidar sees nothing" in warnings(health, 0.0)) != is_blind
    show(health, [1.0] * 360)
    assert not faults(health, 0.0) + warnings(health, 0.0)


@pytest.mark.parametrize(
    ("returns", "blind"),
    [("0010010", "1111111"), ("1000", "0111"), ("1110", "0000"), ("01110", "11100"), ("30", "00")],
)
def test_a_stray_return_is_no_sight_but_a_view_may_thin_out(health, returns, blind):
    show(health, [1.0] * 360)
    for count, is_blind in zip(map(int, returns), map(int, blind), strict=True):
        show(health, [3.4] * count + [0.0] * (360 - count))
        assert faults(health, 0.0) == ["lidar blind"] * is_blind


def test_a_short_stall_long_ago_does_not_count_against_a_new_start(health):
    def command(now):
        return (0.2, 0) if now < 0.9 or now > 5 else (0, 0)

    assert not first_fault(health, command, lambda now: (0.2 * max(now - 5.3, 0), 0, 0), seconds=8)


@pytest.mark.parametrize(("scale", "fault"), [(1, []), (57.3, ["arm not in radians"])])
@pytest.mark.parametrize("repeats", [2, 25])
def test_a_driver_may_repeat_each_angle(scale, fault, repeats):
    health = health_with(arm__motion="rotate")
    for tick in range(200):
        health.arm(tick / 50, EPOCH + tick / 50, scale * 2.1 * (tick - tick % repeats) / 50)
    assert faults(health, 4.0) == fault


@pytest.mark.parametrize(
    ("before", "fault"),
    [(math.nan, []), (math.inf, ["scan not finite"])],
)
def test_all_nan_is_an_open_floor_only_from_a_lidar_that_speaks_so(health, before, fault):
    show(health, [before] * 360)
    show(health, [math.nan] * 360)
    assert faults(health, 0.0) == fault
    assert warnings(health, 0.0) == ["lidar sees nothing"]


@pytest.mark.parametrize("rate", [20, 50, 200])
@pytest.mark.parametrize(("scale", "fault"), [(1, []), (57.3, ["arm not in radians"])])
def test_a_turning_arm_may_wrap_or_count_on_but_not_in_degrees(rate, scale, fault):
    for wrap in (math.tau, math.inf):
        health = health_with(arm__motion="rotate")
        for now in np.arange(0, 8, 1 / rate):
            health.arm(now, EPOCH + now, scale * (2.1 * now % wrap))
        assert faults(health, 8.0) == fault


@pytest.mark.parametrize("stray", ["sensor", "arm", "odometry"])
@pytest.mark.parametrize(("error", "is_named"), [(0.14, 0), (0.5, 1), (-0.5, 1), (100 - EPOCH, 1)])
@pytest.mark.parametrize("robots_clock", [0.0, 0.8])
def test_the_input_on_another_clock_is_the_one_named(health, stray, error, is_named, robots_clock):
    for now in np.arange(0, 1, 0.05):
        stamps = dict.fromkeys(("sensor", "arm", "odometry"), EPOCH + robots_clock + now)
        stamps[stray] += error
        health.sample(now, stamps["sensor"], 1.0)
        health.arm(now, stamps["arm"], 0.0)
        health.odometry(now, stamps["odometry"], (0, 0, 0))
    assert warnings(health, 1.0) == [f"{stray} on another clock"] * is_named


@pytest.mark.parametrize(
    ("stated", "timeout", "advice"), [(50, 0.15, 1), (8, 0.3125, 1), (5, 0.5, 0)]
)
def test_a_slow_sensor_gets_more_time_only_once_its_rate_is_stated(stated, timeout, advice):
    health = health_with(sensor__rate_hz=stated)
    for now in np.arange(0, 2, 0.2):
        health.sample(now, EPOCH + now, 1.0)
    assert [health.timeout(name) for name in ("sensor", "command", "arm")] == [
        timeout,
        timeout,
        0.15,
    ]
    found = list(health.warnings(2.0))
    assert [each.fix.partition(". ")[0] for each in found] == ["Set sensor.rate_hz: 5"] * advice
    assert all(each.severity is Severity.WARNING for each in found)


def test_a_scan_placed_by_its_mount_lies_where_the_transforms_put_it():
    from scipy.spatial.transform import Rotation

    rng = random.Random(0)
    scan = Scan(1.0, -1.0, 0.02, np.linspace(1, 2, 90, dtype=np.float32), sweep_time=0.1)
    angles = scan.angle_min + scan.angle_increment * np.arange(90)
    for _ in range(50):
        frames = StaticFrames()
        points = scan.ranges[:, None] * np.column_stack(
            [np.cos(angles), np.sin(angles), 0 * angles]
        )
        for child, parent in (("laser", "bracket"), ("bracket", "/tb/base_link")):
            turn = Rotation.from_euler("xz", [rng.choice([0, math.pi]), rng.uniform(-4, 4)])
            place = tuple(rng.uniform(-0.1, 0.1) for _ in range(3))
            frames.add(Transform(parent, child, place, tuple(turn.as_quat())))
            points = turn.apply(points) + place
        mount = frames.mount_of("laser")
        placed, order = mount.placed(scan), -1 if mount.upside_down else 1
        assert placed.points[::order] == pytest.approx(points[:, :2], abs=1e-6)
        assert placed.ages[::order] == pytest.approx(scan.ages, abs=0.002)


def test_transforms_in_a_circle_or_without_a_rotation_give_no_mount():
    frames, link = StaticFrames(), Transform("a", "b", (0, 0, 0), (0, 0, 0, 1))
    frames.add(link)
    frames.add(replace(link, parent="b", child="a"))
    frames.add(replace(link, parent="base_link", child="c", rotation=(0, 0, 0, 0)))
    assert [frames.mount_of(name) for name in "abc"] == [None] * 3
    assert frames.mount_of("base_link") == LidarMount(0, 0)


def go_blind(health):
    show(health, [1.0] * 360)
    return show(health, [0.0] * 360)


@pytest.mark.parametrize(
    ("feed", "reason", "severity", "topic"),
    [
        (lambda it: it.arm(0, EPOCH, 90.0), "arm not in radians", Severity.FAULT, "arm/joint"),
        (lambda it: it.arm(0, EPOCH, math.nan), "arm not finite", Severity.FAULT, "arm/joint"),
        (
            lambda it: it.odometry(0, EPOCH, (0, math.inf, 0)),
            "odometry not finite",
            Severity.FAULT,
            "odom",
        ),
        (
            lambda it: it.odometry(0, EPOCH, (0, 1e100, 0)),
            "odometry out of range",
            Severity.GAP,
            "odom",
        ),
        (
            lambda it: it.scan(0, Scan(EPOCH, math.nan, 0.1, np.ones(9)), "base_scan", 3.5),
            "scan not finite",
            Severity.FAULT,
            "scan",
        ),
        (go_blind, "lidar blind", Severity.GAP, "scan went from 360 returns"),
        (
            lambda it: it.base(12.0, motors_on=False),
            "motors off",
            Severity.NO_DRIVE,
            "sensor_state",
        ),
    ],
)
def test_a_bad_input_is_not_used_and_is_named_before_what_it_makes_stale(
    health, feed, reason, severity, topic
):
    assert not feed(health)
    first = next(health.faults(0.0))
    assert (first.reason, first.severity) == (reason, severity)
    assert topic in first.seen


def test_a_fault_ends_with_its_cause(health):
    health.base(12.0, motors_on=False)
    health.odometry(0.0, EPOCH, (1e100, 0, 0))
    health.base(12.0, motors_on=True)
    assert health.odometry(0.05, EPOCH + 0.05, (0, 0, 0))
    assert not faults(health, 0.05)


@pytest.mark.parametrize(
    ("offered", "reason"),
    [
        ([], "sensor missing"),
        (["std_msgs/msg/Float32"], "sensor of another type"),
        (["sensor_msgs/msg/Illuminance"], "sensor stale"),
    ],
)
def test_a_sensor_that_never_came_is_explained_by_what_is_published(health, offered, reason):
    health.offered("sensor", offered)
    problem = health.problem_of(["sensor"], 0.0)
    assert (problem.reason, problem.severity) == (reason, Severity.GAP)


@pytest.mark.parametrize(("frame", "warns"), [("laser", True), ("tb3_0/base_scan", False)])
def test_a_lidar_in_a_frame_that_tf_does_not_place_gives_a_warning_in_time(health, frame, warns):
    health.scan(0.0, Scan(EPOCH, 0.0, 0.1, np.ones(60)), frame, 3.5)
    assert not warnings(health, 0.0)
    assert warnings(health, 10.0) == ["lidar's mount assumed"] * warns
