import math
import random

import numpy as np
import pytest

from esc_seeker.hardware.emulator.robot import VirtualBurger
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.guard import Guard, reach_of
from esc_seeker.safety.latch import Latch
from esc_seeker.safety.limits import RemainderCarry, within_wheel_limit
from esc_seeker.safety.watchdog import Watchdog
from esc_seeker.settings.resolve import resolve

SETTINGS = resolve(robot_scenarios("lab"))
INPUTS = ("command", "sensor", "arm", "odometry", "scan")


@pytest.fixture
def guard():
    return Guard(SETTINGS.guard, SETTINGS.arm)


@pytest.fixture
def watchdog():
    return Watchdog(SETTINGS.guard)


def as_the_base_reads(value):
    return int(value * 100) / 100


def scan_with(beams):
    ranges = np.full(360, np.inf, dtype=np.float32)
    ranges[list(beams)] = list(beams.values())
    return Scan(0.0, 0.0, math.tau / 360, ranges)


def hear(watchdog, now, names=INPUTS):
    for name in names:
        watchdog.heard(name, now, 1000.0 + now)


def test_no_command_passes_the_wheel_limit(guard):
    rng = random.Random(0)
    for _ in range(5000):
        wanted = (rng.uniform(-1, 1) * 10 ** rng.uniform(-3, 2) for _ in range(2))
        speed, yaw_rate = guard.limit(*wanted)
        assert abs(speed) + 0.08 * abs(yaw_rate) <= 0.2 + 1e-12
        assert (as_the_base_reads(speed), as_the_base_reads(yaw_rate)) == pytest.approx(
            (speed, yaw_rate)
        )


@pytest.mark.parametrize("wanted", [(0.003, -0.007), (-0.0149, 0.295), (0.1234, 0.0)])
def test_small_commands_add_up_through_the_bases_truncation(wanted, guard):
    sent = [[as_the_base_reads(part) for part in guard.limit(*wanted)] for _ in range(1000)]
    assert np.mean(sent, axis=0) == pytest.approx(wanted, abs=2e-5)
    assert guard.limit(0.0, 0.0) == (0.0, 0.0)


@pytest.mark.parametrize("wanted", [(math.nan, 0), (0.1, math.inf), (math.inf, -math.inf)])
def test_a_command_that_is_not_finite_is_a_stop(wanted, guard):
    assert guard.limit(*wanted) == (0.0, 0.0)
    assert guard.reason == "command not finite"


def test_before_an_obstacle_the_robot_may_only_turn_or_back_away(guard):
    guard.see(scan_with({0: 0.29}))
    assert guard.limit(0.1, 0.5) == (0.0, 0.5)
    assert guard.reason == "obstacle"
    assert guard.limit(-0.1, 0.0) == (-0.1, 0.0)
    guard.see(scan_with({180: 0.2}))
    assert guard.limit(-0.1, 0.0) == (0.0, 0.0)


def test_the_mast_a_wall_alongside_and_empty_beams_are_no_obstacle(guard):
    guard.see(scan_with({0: 0.12, 67: 0.06, 1: 0.0, 2: math.nan, 80: 0.2, 3: 0.5}))
    assert guard.limit(0.1, 0.0) == (0.1, 0.0)


def test_the_virtual_robot_stops_short_of_a_wall_with_its_arm_ahead(guard):
    wall = {"x": 1.0, "y": 0.0, "length": 0.1, "width": 2.0}
    values = {f"obstacles.wall.{key}": value for key, value in wall.items()}
    robot = VirtualBurger(resolve(robot_scenarios("lab"), values=values), 0.0)
    for step in range(200):
        robot.advance(step / 20, 0.0)
        if scan := robot.new_scan():
            guard.see(scan)
        robot.command(*guard.limit(0.2, 0.0))
    assert 0.03 < 0.95 - SETTINGS.arm.length - robot.body.x < 0.13
    assert not robot.body.collided


def test_the_robot_needs_a_command_a_scan_and_the_arm_from_the_start(watchdog):
    for name in ("arm", "scan", "command"):
        assert watchdog.fault(0.0) == f"{name} stale"
        hear(watchdog, 0.0, [name])
    assert not watchdog.fault(0.0)


@pytest.mark.parametrize("name", INPUTS)
def test_an_input_that_falls_silent_is_named_in_time(name, watchdog):
    timeout = 0.6 if name == "scan" else 0.15
    hear(watchdog, 0.0)
    for now, fault in ((timeout - 0.01, ""), (timeout + 0.01, f"{name} stale")):
        hear(watchdog, now, set(INPUTS) - {name})
        assert watchdog.fault(now) == fault


def test_a_repeated_stamp_is_stale(watchdog):
    hear(watchdog, 0.0)
    hear(watchdog, 0.2, set(INPUTS) - {"arm"})
    watchdog.heard("arm", 0.2, 1000.0)
    assert watchdog.fault(0.2) == "arm stale"


def test_an_answer_to_an_old_sample_is_stale_but_an_unstamped_one_is_not(watchdog):
    hear(watchdog, 5.0, INPUTS[1:])
    watchdog.heard("command", 5.0, 1004.0)
    assert watchdog.fault(5.0) == "command stale"
    watchdog.heard("command", 5.0, 0.0)
    assert not watchdog.fault(5.0)


def test_a_stamp_that_goes_back_is_a_fault_and_one_that_leaps_ahead_is_not(watchdog):
    hear(watchdog, 0.0)
    watchdog.heard("arm", 0.02, 9000.0)
    assert not watchdog.fault(0.02)
    watchdog.heard("arm", 0.04, 1000.0)
    assert watchdog.fault(0.04) == "clock went back"


def running_latch():
    latch = Latch(1.0, restarted=False)
    assert latch.filter(0.0, "") == ""
    return latch


def test_a_short_gap_is_forgiven_each_time():
    latch = running_latch()
    for second in range(1, 10):
        latch.filter(second, "arm stale")
        latch.filter(second + 0.9, "arm stale")
        assert latch.filter(second + 0.95, "") == ""


@pytest.mark.parametrize(
    ("fault", "lasts"), [("arm stale", 1.0), ("arm not finite", 0), ("clock went back", 0)]
)
def test_a_real_fault_is_held_until_the_seeker_is_idle(fault, lasts):
    latch = running_latch()
    latch.filter(1.0, fault)
    latch.filter(1.0 + lasts, fault)
    assert latch.filter(60.0, "") == fault
    latch.note_seeker(idle=True)
    assert latch.filter(61.0, "") == ""


@pytest.mark.parametrize("idle", [True, False])
def test_neither_a_slow_autostart_nor_an_idle_seeker_is_held(idle):
    latch = Latch(1.0, restarted=False)
    latch.note_seeker(idle=idle)
    latch.filter(1.0, "scan stale")
    latch.filter(30.0, "scan stale")
    assert not latch.reason


@pytest.mark.parametrize(("has_run", "patience"), [(True, 1.0), (False, 10.0)])
def test_a_start_during_a_fault_does_not_stay_armed(has_run, patience):
    latch = running_latch() if has_run else Latch(1.0, restarted=False)
    latch.note_seeker(idle=True)
    latch.note_seeker(idle=False)
    latch.filter(5.0, "scan stale")
    latch.filter(4.9 + patience, "scan stale")
    assert not latch.reason
    latch.filter(5.0 + patience, "scan stale")
    assert latch.filter(60.0, "") == "scan stale"


def test_a_respawned_guard_holds_from_the_start_unless_the_latch_is_off():
    assert Latch(1.0, restarted=True).filter(0.0, "") == "guard restarted"
    assert Latch(0.0, restarted=True).filter(0.0, "") == ""


def test_a_command_past_the_wheel_limit_keeps_its_curve_at_that_limit():
    assert within_wheel_limit(0.2, -2.5, 0.1) == pytest.approx((0.05, -0.625))


def test_what_is_owed_is_not_paid_into_a_stop_or_past_a_limit():
    carry = RemainderCarry(0.01, 0.105, 0.105, 1.0)
    for command in [(0.009, 0.009), (0.0, 0.0), (0.009, 0.009)]:
        assert carry.round(*command) == (0.0, 0.0)
    assert carry.round(0.105, 0.001) == (0.1, 0.0)
    assert carry.round(0.001, 0.105) == (0.0, 0.1)


@pytest.mark.parametrize(("beyond", "is_blocked"), [(-0.005, True), (0.005, False)])
def test_an_obstacle_off_the_centre_line_is_measured_from_the_robots_circle(
    guard, beyond, is_blocked
):
    radius = reach_of(SETTINGS.arm) + 0.02
    ahead, left = 0.6 * radius + SETTINGS.guard.stop_distance + beyond, 0.8 * radius
    ahead -= scan_with({}).origin[0]
    ranges = np.array([math.hypot(ahead, left)], dtype=np.float32)
    guard.see(Scan(0.0, math.atan2(left, ahead), 0.0, ranges))
    assert guard.is_blocked(0.1) == is_blocked


def test_an_input_is_trusted_again_once_it_is_finite(watchdog):
    hear(watchdog, 0.0)
    watchdog.heard("arm", 0.0, finite=False)
    assert watchdog.fault(0.0) == "arm not finite"
    watchdog.heard("arm", 0.0)
    assert not watchdog.fault(0.0)


@pytest.mark.parametrize(("age", "fault"), [(0.1, ""), (0.2, "command stale")])
def test_the_answer_to_a_sample_long_past_is_no_command(watchdog, age, fault):
    hear(watchdog, 0.0, ("arm", "scan"))
    watchdog.heard("sensor", 0.0, 100.0)
    watchdog.heard("command", 0.0, 100.0 - age)
    assert watchdog.fault(0.0) == fault
