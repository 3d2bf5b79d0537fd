"""The real seeker, guard and doctor, given inputs that are present but odd."""

import subprocess
import sys
import time

import pytest
from message_build import build_tf_message
from processes import wait_until

from esc_seeker.doctor.findings import Status

pytestmark = pytest.mark.ros

# A loaded machine may pause the robot, but must not end its run.
PATIENT = {"guard.timeout": 0.6, "guard.scan_timeout": 2.0, "guard.latch_after": 60}
FLEET = """
/**:
  ros__parameters: {guard: {lidar_yaw_deg: 90}}
/tb3_0/guard:
  ros__parameters: {guard: {lidar_yaw_deg: 180}}
/tb3_1/guard:
  ros__parameters: {guard: {lidar_yaw_deg: 0, max_speed: 0.01}}
"""
# It hangs upside down on a bracket that faces forward, so its beam 0 points ahead.
PUBLISH_TF = """
import rclpy
from geometry_msgs.msg import TransformStamped
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

bracket = TransformStamped(child_frame_id="bracket")
laser = TransformStamped(child_frame_id="laser")
bracket.header.frame_id, laser.header.frame_id = "tb3_0/base_link", "bracket"
laser.transform.rotation.x, laser.transform.rotation.w = 1.0, 0.0
rclpy.init()
node = rclpy.create_node("description")
qos = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
node.create_publisher(TFMessage, "/tf_static", qos).publish(TFMessage(transforms=[bracket, laser]))
rclpy.spin(node)
"""


def near_at(beam):
    return [0.2 if index == beam else 2.0 for index in range(36)]


def failures(findings):
    return [each.check for each in findings if each.status is Status.FAILED]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    from outside_drivers import outside_drivers

    with outside_drivers(tmp_path_factory.mktemp("graph"), PATIENT) as drivers:
        drivers.plug_in_sensor()
        yield drivers


@pytest.fixture
def driving(graph):
    def moves():
        graph.call("stop")
        graph.call("start")
        graph.speeds.clear()
        time.sleep(0.3)
        return graph.speeds[-3:] == [0.2] * 3

    graph.arm_scale, graph.sample_stamp = 1.0, lambda stamp: stamp
    wait_until(moves)
    graph.lines.clear()
    return graph


def test_stamps_a_little_out_of_order_are_dropped_and_the_run_goes_on(driving):
    given = []

    def one_late(stamp):
        given.append(given[-1] - 8e-6 if len(given) == 2 else stamp)
        return given[-1]

    driving.sample_stamp = one_late
    wait_until(lambda: len(given) > 3)
    driving.clock_error -= 0.06
    driving.wait_for_speed(0.2, times=10)
    assert not driving.said("clock")
    assert not driving.said("Started")
    driving.clock_error -= 5.0
    driving.wait_for("Stopped: clock went back")
    driving.wait_for("Stopped flat_out")
    assert not driving.said("another clock")
    driving.clock_error = 0.0


def test_an_obstacle_does_not_wait_for_the_next_command(tmp_path):
    from outside_drivers import outside_drivers

    values = {**PATIENT, "graph.autostart": True, "guard.timeout": 5}
    with outside_drivers(tmp_path, values) as drivers:
        drivers.plug_in_sensor()
        drivers.wait_for_speed(0.2)
        drivers.ticks_per_sample = 10**9
        time.sleep(0.3)
        drivers.ranges = near_at(0)
        wait_until(lambda: drivers.speeds[-1] == 0.0)
        assert not drivers.said("Stopped: command stale") + drivers.said("Stopped: sensor stale")


def test_an_arm_in_degrees_is_a_named_fault(driving):
    driving.arm_scale = 57.3
    assert "/tb3_0/arm/joint_states" in driving.wait_for("Stopped the seeker: arm not in radians")
    found = driving.doctor("arm/joint_states", "not in radians")
    assert "arm" not in [each.check for each in found]
    assert not any(driving.speeds[-3:])


@pytest.mark.parametrize(
    ("stamp", "reason", "seen"),
    [
        (lambda stamp: 0.0, "unstamped", "illuminance is 0, where the time is expected"),
        (lambda stamp: time.monotonic(), "on another clock", "illuminance are years behind"),
    ],
)
def test_a_sensor_with_bad_stamps_is_blamed_and_not_the_arm(driving, stamp, reason, seen):
    driving.call("stop")
    driving.sample_stamp = stamp
    found = driving.doctor("illuminance", seen)
    assert set(failures(found)) - {"seeker"} == {"illuminance"}, found
    assert "stamps" not in [each.check for each in found]
    driving.lines.clear()
    driving.call("start")
    assert seen in driving.wait_for(f"Waiting: sensor {reason}")
    assert not driving.said("no angle")
    assert not any(driving.speeds[-3:])


def test_a_missing_sensor_is_named_and_a_slow_one_works_from_its_stated_rate(tmp_path):
    from outside_drivers import outside_drivers

    values = {"graph.autostart": True, "sensor.rate_hz": 5, "guard.latch_after": 60}
    with outside_drivers(tmp_path, values) as drivers:
        from std_msgs.msg import Float32

        drivers.ranges = [0.0] * 36
        drivers.wait_for("Nothing publishes /tb3_0/illuminance, where sensor_msgs/msg/Illuminance")
        wrong = drivers.node.create_publisher(Float32, "illuminance", 10)
        drivers.wait_for("published as std_msgs/msg/Float32, but sensor_msgs/msg/Illuminance is")
        drivers.node.destroy_publisher(wrong)
        drivers.ticks_per_sample = 4
        drivers.plug_in_sensor()
        # Each gap between samples would draw zeros from a guard that kept to its 0.15 s.
        drivers.wait_for_speed(0.2, times=6)
        assert "[WARN]" in drivers.wait_for("lidar sees nothing")
        assert not failures(drivers.doctor("scan", "sees nothing"))


def test_a_turned_lidar_is_placed_by_this_robots_block_until_tf_tells_better(tmp_path):
    from outside_drivers import outside_drivers

    (tmp_path / "fleet.yaml").write_text(FLEET)
    with_tf = build_tf_message(tmp_path)
    values = {**PATIENT, "graph.autostart": True}
    with outside_drivers(tmp_path, values, tmp_path / "fleet.yaml", with_tf) as drivers:
        drivers.scan_frame, drivers.ranges = "laser", near_at(0)
        drivers.plug_in_sensor()
        assert "turned by 180°" in drivers.wait_for("in the frame 'laser', not base_scan")
        drivers.wait_for_speed(0.2)
        drivers.ranges = near_at(18)
        drivers.wait_for("Stopped: obstacle")

        command = [sys.executable, "-c", PUBLISH_TF]
        with subprocess.Popen(command, env=drivers.environment) as description:
            try:
                drivers.wait_for_speed(0.2)
                drivers.ranges = near_at(0)
                drivers.wait_for_speed(0.0)
                drivers.doctor("scan", "TF, which is used, has it 0.000 m ahead")
            finally:
                description.kill()
