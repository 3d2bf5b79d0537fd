"""Each node as `ros2 run` starts it, with this test on the other end of its topics."""

import math
import subprocess
import sys

import pytest
from processes import wait_until

from esc_seeker.errors import RunError
from esc_seeker.launching.simulation import simulation_graph
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.robot import topics
from esc_seeker.settings.resolve import resolve

pytestmark = pytest.mark.ros


class Peer:
    def __init__(self):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor

        self.context = rclpy.Context()
        self.context.init()
        self.node = rclpy.create_node("peer", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.processes = []

    def start(self, node, *parameters):
        self.processes.append(subprocess.Popen(command_for(node, *parameters)))

    def until(self, condition):
        return wait_until(condition, pause=lambda: self.executor.spin_once(timeout_sec=0.02))

    def collect(self, topic, message_type):
        received = []
        self.node.create_subscription(message_type, topic.name, received.append, 100)
        return received

    def call(self, name, service_type, **fields):
        client = self.node.create_client(service_type, name)
        self.until(client.service_is_ready)
        future = client.call_async(service_type.Request(**fields))
        self.until(future.done)
        return future.result()

    def set_parameter(self, name, value):
        from rcl_interfaces.srv import SetParameters
        from rclpy.parameter import Parameter

        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return self.call("seeker/set_parameters", SetParameters, parameters=parameters).results[0]


def command_for(node, *parameters):
    options = [word for parameter in parameters for word in ("-p", parameter)]
    return [sys.executable, "-m", f"esc_seeker.nodes.{node}", "--ros-args", *options]


@pytest.fixture
def peer(ros_domain):
    peer = Peer()
    yield peer
    for process in peer.processes:
        process.terminate()
    statuses = [process.wait(30) for process in peer.processes]
    peer.node.destroy_node()
    peer.context.shutdown()
    assert not any(statuses)


def test_three_nodes_started_apart_seek_on_command(peer):
    from diagnostic_msgs.msg import DiagnosticArray
    from nav_msgs.msg import Odometry
    from rosgraph_msgs.msg import Clock
    from std_srvs.srv import Trigger

    poses = peer.collect(topics.ODOM, Odometry)
    clock = peer.collect(topics.CLOCK, Clock)
    reports = peer.collect(topics.DIAGNOSTICS, DiagnosticArray)
    peer.start("simulator")
    peer.start("guard")
    peer.start("seeker", "seeker:=lie_bracket", "graph.autostart:=false")
    peer.until(lambda: len({report.status[0].name for report in reports}) == 3 and poses and clock)
    assert poses[-1].pose.pose.position.x == 0

    assert peer.call("seeker/start", Trigger).success
    peer.until(lambda: poses[-1].pose.pose.position.x > 0.02)
    assert peer.call("seeker/stop", Trigger).success
    peer.until(lambda: all(pose.twist.twist.linear.x == 0 for pose in poses[-50:]))


def test_the_seeker_demodulates_with_the_angle_at_the_sample_s_stamp(peer):
    from geometry_msgs.msg import TwistStamped
    from sensor_msgs.msg import Illuminance, JointState

    from esc_seeker.nodes import messages

    commands = peer.collect(topics.SEEKER_COMMAND, TwistStamped)
    arm = peer.node.create_publisher(JointState, topics.ARM.name, 10)
    light = peer.node.create_publisher(Illuminance, topics.ILLUMINANCE.name, 10)
    peer.start("seeker", "seeker.max_yaw_rate:=5")
    seconds = iter(range(10, 10_000))

    def answer_to_a_sample():
        now = next(seconds)
        for offset, angle in ((-0.03, 0.2), (0.01, 0.6)):
            arm.publish(messages.arm_message(messages.stamp_at(now + offset), angle))
        peer.executor.spin_once(timeout_sec=0.05)
        light.publish(messages.stamped(Illuminance(illuminance=10.0), messages.stamp_at(now), ""))
        return [command.twist.angular.z for command in commands if command.twist.angular.z][2:]

    cost = -1650 / (10_000 + 330)
    expected = -0.5 * 2 * math.sin(0.5) / 0.154 * cost
    assert peer.until(answer_to_a_sample)[0] == pytest.approx(expected, rel=1e-5)


def test_gains_are_described_parameters_that_are_checked_when_set(peer):
    from rcl_interfaces.srv import DescribeParameters

    peer.start("seeker", "seeker.k_v:=1")
    names = ["seeker.max_speed"]
    (described,) = peer.call(
        "seeker/describe_parameters", DescribeParameters, names=names
    ).descriptors
    assert "m/s" in described.description
    assert described.floating_point_range[0].to_value == 10
    assert peer.set_parameter("seeker.max_speed", 1).successful
    assert "from 0 to 10" in peer.set_parameter("seeker.max_speed", 11).reason
    assert not peer.set_parameter("seeker.k_v", math.nan).successful
    assert not peer.set_parameter("seeker.law", "homing").successful


@pytest.mark.parametrize("node", ["seeker", "guard", "simulator", "recorder"])
def test_a_misspelt_parameter_ends_a_node_with_one_line(ros_domain, node):
    command = command_for(node, "guard.timeot:=1")
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert done.returncode == 2
    assert "Did you mean guard.timeout?" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_simulation_that_meets_a_real_base_ends_and_leaves_it_stopped(peer):
    import rclpy
    from geometry_msgs.msg import TwistStamped

    heard = peer.collect(topics.CMD_VEL, TwistStamped)
    graph = simulation_graph(resolve(seeker="lie_bracket"), None, {})
    with Supervisor(graph) as simulation:
        peer.until(lambda: heard)
        base = rclpy.create_node("turtlebot3_node", context=peer.context)
        base.create_subscription(TwistStamped, topics.CMD_VEL.name, print, 10)
        with pytest.raises(RunError, match="A real TurtleBot3 listens"):
            simulation.wait(60)
    peer.until(lambda: heard[-1].twist.linear.x == 0)
    assert heard[0].twist.linear.x > 0
    base.destroy_node()


STUCK_NODE = """
import ctypes, sys
from esc_seeker.nodes.base import run_node
from esc_seeker.nodes.markers import MarkersNode

class Stuck(MarkersNode):
    def status(self):
        self.finished = True
        return super().status()

    def destroy_node(self):
        ctypes.PyDLL(None).sleep(100)  # with the GIL held, as in Fast DDS

sys.exit(run_node(Stuck))
"""


def test_a_node_whose_teardown_hangs_still_ends_cleanly(ros_domain):
    done = subprocess.run([sys.executable, "-c", STUCK_NODE], timeout=60, check=False)
    assert done.returncode == 0
