import json
import os
import threading
from contextlib import ExitStack

import pytest

from esc_seeker.doctor.findings import Status
from esc_seeker.doctor.graph import check_graph
from esc_seeker.doctor.snapshot import Endpoint, Snapshot, TopicView, take_snapshot
from esc_seeker.hardware.light_reading import garble
from esc_seeker.settings.resolve import resolve

SETTINGS = resolve()
STAMPED = "geometry_msgs/msg/TwistStamped"


def problems(snapshot):
    found = check_graph(snapshot, SETTINGS)
    return [each for each in found if each.status in (Status.FAILED, Status.WARNING)]


@pytest.fixture
def healthy():
    def flowing(node, rate, values=()):
        return TopicView([Endpoint(node, "T")], [], "T", 60, rate, 0.01, list(values))

    base = "turtlebot3_node"
    views = {
        "odom": flowing(base, 20),
        "scan": flowing("lidar", 5),
        "sensor_state": flowing(base, 20, [garble(80), garble(300)]),
        "illuminance": flowing("photoresistor", 20),
        "arm/joint_states": flowing("servo_dither", 50, [-1.0, 1.0]),
        "cmd_vel": TopicView([Endpoint("guard", STAMPED)], [Endpoint(base, STAMPED)]),
    }
    return Snapshot(views)


def test_a_healthy_graph_has_no_problem_with_or_without_our_nodes(healthy):
    assert not problems(healthy)
    del healthy.topics["illuminance"], healthy.topics["arm/joint_states"]
    healthy["cmd_vel"].publishers.clear()
    assert not problems(healthy)


@pytest.mark.parametrize(
    ("topic", "field", "value", "check", "words"),
    [
        ("odom", "rate_hz", 4.0, "odom", "4.0 Hz"),
        ("odom", "age", 3.0, "stamps", "odom are 2.99 s behind"),
        ("odom", "publishers", [Endpoint("a", "T"), Endpoint("b", "T")], "odom", "a, b"),
        ("scan", "publishers", [], "scan", "LDS_MODEL"),
        ("illuminance", "messages", 0, "illuminance", "photoresistor is silent"),
        ("sensor_state", "values", [garble(1023)], "light input", "Saturated"),
        ("sensor_state", "values", [float("nan")], "light input", "Not a count"),
        ("arm/joint_states", "values", [0.5, 0.5], "arm", "stands at 29°"),
        ("arm/joint_states", "values", [], "arm", "no angle for arm_joint"),
        ("cmd_vel", "subscribers", [Endpoint("recorder", STAMPED)], "cmd_vel", "No base"),
        ("cmd_vel", "publishers", [], "cmd_vel", "The guard does not"),
        ("cmd_vel", "publishers", [Endpoint("guard", STAMPED, False)], "cmd_vel", "best effort"),
    ],
)
def test_each_fault_gives_one_finding_with_a_mend(healthy, topic, field, value, check, words):
    setattr(healthy[topic], field, value)
    (finding,) = problems(healthy)
    assert finding.check == check
    assert finding.mend
    assert words in finding.detail + finding.mend


def test_a_simulation_may_run_at_any_pace(healthy):
    healthy["odom"].rate_hz = 1.0
    healthy.topics["/clock"] = TopicView([Endpoint("simulator", "Clock")])
    assert not problems(healthy)


@pytest.fixture
def sick_robot(ros_domain):
    """Real nodes in the namespace /tb3, each with a fault that ROS itself keeps quiet about."""
    import rclpy
    from geometry_msgs.msg import Twist, TwistStamped
    from nav_msgs.msg import Odometry
    from rclpy.qos import qos_profile_sensor_data
    from sensor_msgs.msg import JointState, LaserScan
    from std_msgs.msg import Float64

    from esc_seeker.nodes.sensor_state import SensorState

    with ExitStack() as stack:

        def node(name):
            # Each has its own context, since Fast DDS allows one of them only one type a topic.
            context = rclpy.Context()
            context.init(args=[], domain_id=ros_domain)
            stack.callback(context.shutdown)
            made = rclpy.create_node(name, context=context, namespace="tb3")
            stack.callback(made.destroy_node)
            return made

        base, guard = node("turtlebot3_node"), node("guard")
        base.create_subscription(Twist, "cmd_vel", print, 10)
        guard.create_publisher(TwistStamped, "cmd_vel", 10)
        node("teleop").create_publisher(Twist, "cmd_vel", 10)
        flows = [
            (base.create_publisher(type(message), topic, qos_profile_sensor_data), message)
            for topic, message in (
                ("odom", Odometry()),
                ("scan", LaserScan()),
                ("sensor_state", SensorState()),
                ("illuminance", Float64()),
                ("joint_states", JointState(name=["arm_joint"], position=[0.0])),
            )
        ]
        ending = threading.Event()

        def publish():
            while not ending.wait(0.02):
                for publisher, message in flows:
                    publisher.publish(message)

        thread = threading.Thread(target=publish)
        thread.start()
        stack.callback(thread.join)
        stack.callback(ending.set)
        yield


def until_seen(look, is_complete):
    """Discovery takes longer on a loaded machine, so listen for longer until it is done."""
    for seconds in (1.5, 4, 10, 20):
        if is_complete(seen := look(seconds)):
            break
    return seen


@pytest.mark.ros
def test_the_silent_faults_of_a_live_graph_are_found(sick_robot):
    expected = {
        "Stuck at zero.",
        "turtlebot3_node publishes std_msgs/msg/Float64, not sensor_msgs/msg/Illuminance.",
        "Nothing publishes it.",
        "Odometry unstamped. Every stamp on odom is 0, where the time is expected.",
        "arm_joint is on it, and the odometry takes it for a wheel.",
        "It has several publishers: guard, teleop.",
        "guard sends TwistStamped, but turtlebot3_node takes Twist.",
    }

    def look(seconds):
        found = problems(take_snapshot("/tb3", seconds, os.environ))
        return {each.detail for each in found if each.status is Status.FAILED}

    assert until_seen(look, expected.__eq__) == expected
    (hint,) = until_seen(lambda seconds: problems(take_snapshot("/", seconds, os.environ)), bool)
    assert hint.mend == "Add --namespace /tb3"


@pytest.mark.ros
def test_an_empty_domain_is_no_failure(cli, ros_domain):
    report = json.loads(cli("doctor", "graph", "--listen", 1, "--json").stdout)
    assert [each["status"] for each in report["checks"]] == ["skipped"]


@pytest.mark.ros
def test_the_virtual_robot_passes_until_its_servo_is_unplugged():
    from benchmarks.robot_rig.rig import virtual_rig

    with virtual_rig("rotating") as rig:
        rig.wait_until_ready()

        def look(seconds):
            snapshot = take_snapshot("/", seconds, {**os.environ, **rig.graph.environment})
            return {each.check: each for each in check_graph(snapshot, rig.graph.settings)}

        def passes(found):
            return len(found) >= 9 and all(
                each.status is not Status.FAILED for each in found.values()
            )

        assert passes(found := until_seen(look, passes)), found
        assert found["cmd_vel"].detail.endswith("from guard")
        rig.play("servo_unplugged")
        found = until_seen(look, lambda found: "servo_dither" in found)
        assert found["arm/joint_states"].status is found["servo_dither"].status is Status.FAILED
