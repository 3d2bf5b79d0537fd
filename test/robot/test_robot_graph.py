import math
import os
import signal

import numpy as np
import pytest
from message_build import build_sensor_state

from esc_seeker.errors import InputError
from esc_seeker.hardware.control_table import Register
from esc_seeker.hardware.servo_bus import ServoBus
from esc_seeker.robot import topics

pytestmark = pytest.mark.ros

# A loaded machine may pause the robot, but must not end its run.
FORGIVING = {"guard.timeout": 1.0, "guard.scan_timeout": 2.0, "guard.latch_after": 60}
TWIST, STAMPED = "geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped"


@pytest.fixture
def virtual_rig():
    from benchmarks.robot_rig.rig import virtual_rig

    return virtual_rig


@pytest.fixture
def real_sensor_state(tmp_path_factory, monkeypatch):
    for name, value in build_sensor_state(tmp_path_factory.mktemp("messages")).items():
        monkeypatch.setenv(name, value)


def publishers(rig, topic):
    found = rig.node.get_publishers_info_by_topic(rig.node.resolve_topic_name(topic))
    return [(each.node_name, each.topic_type) for each in found]


def record_arm(rig):
    from sensor_msgs.msg import JointState

    from esc_seeker.nodes import messages

    rows = []

    def note(message):
        rows.append((messages.seconds(message.header.stamp), messages.arm_angle_of(message)))

    rig.node.create_subscription(JointState, topics.ARM.name, note, 100)
    return rows


def check_arm(rows, rpm):
    """Medians, since a pause of the machine costs readings and stretches a stroke."""
    times, angles = np.array(rows).T
    assert np.median(np.diff(times)) == pytest.approx(0.02, abs=0.004)
    slopes = np.abs((angles[10:] - angles[:-10]) / (times[10:] - times[:-10]))
    assert np.median(slopes[np.abs(angles[5:-5]) < 0.8]) * 60 / math.tau == pytest.approx(
        rpm, rel=0.03
    )
    assert np.degrees([angles.min(), angles.max()]) == pytest.approx([-88, 88], abs=4)


def test_the_robot_reaches_the_lamp_through_the_sdk_and_the_garbled_count(
    virtual_rig, real_sensor_state, tmp_path, cli_runs
):
    values = {**FORGIVING, "graph.autostart": True, "start.heading_deg": -45}
    with virtual_rig("homing", values, bag=tmp_path / "bag", namespace="tb") as rig:
        rows = record_arm(rig)
        rig.wait_for_line("Reached the source")
        rig.watch(0.5)
        assert math.dist(rig.track[-1][1:3], (2.5, 2.5)) < 0.5
        assert publishers(rig, "sensor_state") == [
            ("virtual_robot", "turtlebot3_msgs/msg/SensorState")
        ]
        rig.wait_until(lambda: list(dict(publishers(rig, "cmd_vel"))) == ["guard"], "one publisher")
        assert not publishers(rig, "joint_states")  # the base would take the arm for a wheel
    check_arm(rows, 20)
    assert cli_runs("analyze", tmp_path / "bag")[0]["reached"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_the_arm_sweeps_while_the_robot_waits_and_is_freed_at_the_end(number, virtual_rig):
    values = {"arm.speed_rpm": 40, "servo.reversed": True, "servo.centre_deg": 200, "servo.id": 3}
    with virtual_rig("rotating", {**FORGIVING, **values}) as rig:
        rows = record_arm(rig)
        rig.wait_for_line("ros2 service call /seeker/start std_srvs/srv/Trigger")
        rig.wait_until(lambda: len(rows) > (200 if number == signal.SIGINT else 0), "the arm")
        os.kill(rig.nodes.pid("servo_dither"), number)
        assert rig.nodes.wait(60) == "servo_dither"
        with ServoBus(rig.graph.settings.servo.port, 57600, patience=10) as bus:
            assert bus.read(3, Register.TORQUE) == 0
        rig.watch(0.1)
        assert rig.track[-1][1:] == rig.track[0][1:]
    if number == signal.SIGINT:
        check_arm(rows, 40)


def test_a_speed_beyond_the_servo_ends_the_graph_as_bad_input(virtual_rig):
    with virtual_rig(values={"arm.speed_rpm": 80}) as rig, pytest.raises(InputError, match="to 54"):
        rig.nodes.wait(60)


@pytest.mark.parametrize(
    ("ours", "theirs", "taken"), [("jazzy", "humble", TWIST), ("humble", "jazzy", STAMPED)]
)
def test_the_guard_takes_up_the_bases_type(ours, theirs, taken, virtual_rig, monkeypatch):
    monkeypatch.setenv("ROS_DISTRO", ours)
    with virtual_rig(values=FORGIVING, base_environment={"ROS_DISTRO": theirs}) as rig:
        rig.drive()
        rig.wait_until(lambda: publishers(rig, "cmd_vel") == [("guard", taken)], taken)


def test_an_override_is_kept_but_a_mismatch_is_reported(virtual_rig):
    values = {"guard.cmd_vel_type": "twist"}
    with virtual_rig(values=values, base_environment={"ROS_DISTRO": "jazzy"}) as rig:
        rig.wait_for_line("The base takes TwistStamped, so it hears nothing")
        rig.wait_until(lambda: publishers(rig, "cmd_vel") == [("guard", TWIST)], "Twist")


def test_teleop_works_once_the_seeker_is_stopped(virtual_rig):
    from esc_seeker.nodes import messages

    with virtual_rig(values=FORGIVING) as rig:
        kind = messages.stock_cmd_vel_type()
        teleop = rig.node.create_publisher(kind, "cmd_vel", 10)
        rig.drive()
        rig.call("seeker/stop")
        rig.wait_until_still(rig.track[-1][0], seconds=2.0)
        command = kind()
        getattr(command, "twist", command).linear.x = 0.05

        def one_command_holds():
            teleop.publish(command)
            rig.watch(1.0)
            return rig.speed() == pytest.approx(0.05, rel=1e-3)

        rig.wait_until(one_command_holds, "the guard to be silent")


def test_the_virtual_robot_refuses_to_share_cmd_vel_with_a_real_one(virtual_rig):
    import rclpy
    from geometry_msgs.msg import TwistStamped

    with virtual_rig() as rig:
        base = rclpy.create_node("turtlebot3_node", context=rig.node.context)
        base.create_subscription(TwistStamped, "cmd_vel", print, 10)
        rig.wait_for_line("A real TurtleBot3 listens")
        base.destroy_node()
