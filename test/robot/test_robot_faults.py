"""That the wheels stop, and why. How soon is for benchmarks/robot_stops.py."""

import os
import re
import signal
from pathlib import Path

import pytest
from processes import freeze

pytestmark = pytest.mark.ros

# Patient enough that a loaded machine seldom adds a fault of its own.
RULES = {"guard.timeout": 0.6, "guard.scan_timeout": 1.0, "guard.latch_after": 0.3}
DIAGNOSES = {
    "Servo unplugged": ("servo_dither", "Plug the U2D2 in"),
    "Servo overload": ("servo_dither", "overload"),
    "Arm jammed": ("servo_dither", "does not move"),
    "Sensor silent": ("photoresistor", "Nothing comes"),
    "NaN in sensor_state": ("photoresistor", "Not a count"),
    "OpenCR repeats old values": ("photoresistor", "Frozen"),
    "Sensor stuck at zero": ("photoresistor", "sensors.illumination"),
}


def pytest_generate_tests(metafunc):
    if "fault" in metafunc.fixturenames:
        try:
            from benchmarks.robot_rig.faults import FAULTS
        except ImportError:  # no ROS: the marker decides what becomes of the test
            metafunc.parametrize("fault", [None])
        else:
            metafunc.parametrize("fault", FAULTS, ids=lambda fault: fault.name)


@pytest.fixture(scope="module")
def rig():
    from benchmarks.robot_rig.faults import ALONG_A_WALL
    from benchmarks.robot_rig.rig import virtual_rig

    with virtual_rig(values=RULES | ALONG_A_WALL) as running:
        yield running


def test_the_wheels_stop_and_stay_stopped(fault, rig):
    from benchmarks.robot_rig.faults import mend, stop_time

    try:
        stop_time(rig, fault)
        stopped_at = rig.track[-1]
        if fault.reason:
            rig.wait_for_line(fault.reason)
        if fault.name in DIAGNOSES:
            rig.wait_for_status(*DIAGNOSES[fault.name])
        if not fault.needs_new_launch:
            rig.wait_until(lambda: rig.state == "idle", "the seeker to be stopped")
            rig.play("none")
            rig.wait_until_ready()
        assert rig.track[-1][1:] == stopped_at[1:]
        assert not [line for line in rig.lines if "Traceback" in line]
    finally:
        mend(rig, fault)


def test_a_guard_that_was_held_up_past_its_silence_still_sends_zero(rig):
    rig.drive()
    guard, standby = rig.pid("guard"), rig.pid("guard_standby")
    freeze(standby)
    freeze(guard)
    try:
        rig.call("seeker/stop")
        rig.watch(1.5)
        os.kill(guard, signal.SIGCONT)
        rig.wait_until_still(rig.track[-1][0])
    finally:
        os.kill(guard, signal.SIGCONT)
        os.kill(standby, signal.SIGCONT)
    assert rig.speed() == 0


def test_a_guard_that_wakes_from_a_long_hang_does_not_set_the_robot_off(rig):
    rig.drive()
    freeze(guard := rig.pid("guard"))
    try:
        rig.watch(1.5)
        stopped_at = rig.track[-1]
    finally:
        os.kill(guard, signal.SIGCONT)
    rig.wait_for_line("Stopped the seeker: guard held up")
    rig.wait_until(lambda: rig.state == "idle", "the seeker to be stopped")
    rig.watch(0.4)
    assert rig.track[-1][1:3] == pytest.approx(stopped_at[1:3], abs=0.002)


def test_no_node_listens_on_shared_memory(rig):
    rig.wait_for_status("guard_standby", "standing by")
    threads = [each.read_text() for each in Path(f"/proc/{rig.pid('guard')}/task").glob("*/comm")]
    assert [each for each in threads if re.match(r"dds\.udp\.\d", each)]
    assert not [each for each in threads if re.match(r"dds\.shm\.\d", each)]


def test_a_start_while_the_sensor_is_silent_is_undone(rig):
    rig.drive()
    rig.play("sensor_silent")
    rig.wait_until(lambda: rig.state == "idle", "the seeker to be stopped")
    rig.wait_until_still(rig.track[-1][0])
    stopped_at = rig.track[-1]
    rig.lines.clear()
    rig.call("seeker/start")
    rig.wait_for_line("Stopped the seeker")
    rig.wait_until(lambda: rig.state == "idle", "the start to be undone")
    rig.play("none")
    rig.wait_until_ready()
    assert rig.track[-1][1:] == stopped_at[1:]


@pytest.mark.parametrize(
    ("played", "reason"), [("motors_off", "motors off"), ("held", "robot does not move")]
)
def test_a_robot_that_could_not_move_does_not_set_off_when_it_can(rig, played, reason):
    rig.drive()
    rig.lines.clear()
    rig.play(played)
    rig.wait_for_line(f"Stopped the seeker: {reason}")
    rig.wait_until(lambda: rig.state == "idle", "the seeker to be stopped")
    rig.wait_until_still(rig.track[-1][0], seconds=0.3)
    stopped_at = rig.track[-1]
    rig.play("battery_low")
    rig.watch(1.0)
    assert rig.track[-1][1:] == stopped_at[1:]
    rig.drive()
    rig.wait_for_status("guard", "passing commands; battery low")
    rig.play("none")
    rig.call("seeker/stop")


def test_a_reset_of_the_odometry_starts_the_law_afresh(rig):
    from sensor_msgs.msg import JointState

    ages = []
    rig.node.create_subscription(
        JointState, "seeker/logged", lambda message: ages.append(message.position[0]), 100
    )
    rig.drive()
    rig.wait_until(lambda: ages and ages[-1] > 1.0, "a second of driving")
    rig.lines.clear()
    rig.play("odom_reset")
    rig.wait_for_line("so the law starts afresh")
    rig.wait_until(lambda: ages[-1] < 1.0, "the law's own clock to go back")
    rig.wait_until(lambda: ages[-1] > 1.0, "the run to go on")
    assert not [line for line in rig.lines if "Started" in line or "Stopped the seeker" in line]
    rig.call("seeker/stop")
