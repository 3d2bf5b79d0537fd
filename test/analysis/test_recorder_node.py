"""The real recorder process, fed by the simulator's graph or by publishers as on a robot."""

import os
import signal
import time
from contextlib import suppress

import numpy as np
import pytest
from processes import freeze, wait_until

from esc_seeker.bags import read_trace
from esc_seeker.bags.recording import read_recording
from esc_seeker.bags.storage import open_bag
from esc_seeker.errors import InputError
from esc_seeker.launching.description import Graph, NodeSpec
from esc_seeker.launching.simulation import simulation_graph
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

pytestmark = pytest.mark.ros


@pytest.fixture
def node(ros_domain):
    import rclpy

    context = rclpy.Context()
    rclpy.init(context=context)
    node = rclpy.create_node("feeder", context=context)
    yield node
    node.destroy_node()
    rclpy.shutdown(context=context)


def recorder(bag, lockstep=False):
    settings = resolve("lab", "rotating", {"graph.bag": str(bag), "graph.lockstep": lockstep})
    return Supervisor(Graph(settings, (NodeSpec("recorder"),)))


def counts(bag):
    with suppress(InputError), open_bag(bag) as opened:
        return {(each.name, each.message_type): count for each, count in opened.counts.items()}
    return {}


def odometry_at(step):
    from nav_msgs.msg import Odometry

    message = Odometry()
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(step * 20_000_000, 10**9)
    message.pose.pose.position.x = float(step)
    return message


def test_a_namespaced_graph_records_exactly_the_direct_run(tmp_path, ros_domain):
    values = {"source.x": 1, "source.y": 0.5, "run.until": "arrived", "graph.real_time_factor": 0}
    settings = resolve("lab", "homing", values | {"run.time_limit": 30})
    with Supervisor(simulation_graph(settings, tmp_path / "bag", {}, "tb3/left")) as supervisor:
        assert supervisor.wait(200) == "simulator"
    run, (read, account) = simulate(settings), read_recording(tmp_path / "bag")
    assert (account.topic, account.warnings) == ("/tb3/left/ground_truth", [])
    assert np.array_equal(read.time, run.time)
    assert read.states == run.states
    assert read.speed == pytest.approx(run.speed)
    assert score(read).reach_time == score(run).reach_time is not None
    assert score(read).path_length == pytest.approx(score(run).path_length)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_backlog_is_drained_and_the_bag_closed(tmp_path, node, ending):
    """The recorder is held up while 4,000 samples come at once: 80 s at 50 Hz."""
    from rclpy.duration import Duration
    from rclpy.qos import DurabilityPolicy, QoSProfile

    qos = QoSProfile(depth=4000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    publisher = node.create_publisher(type(odometry_at(0)), "odom", qos)
    with recorder(tmp_path / "bag", lockstep=True) as supervisor:
        wait_until(publisher.get_subscription_count)
        freeze(supervisor.pid("recorder"))
        for step in range(4000):
            publisher.publish(odometry_at(step))
        os.kill(supervisor.pid("recorder"), signal.SIGCONT)
        assert publisher.wait_for_all_acked(Duration(seconds=60))
        os.kill(supervisor.pid("recorder"), ending)
        supervisor.wait(60)
    trace, account = read_recording(tmp_path / "bag")
    assert not account.warnings
    assert np.array_equal(trace.x, np.arange(4000))


def test_a_kill_loses_less_than_two_seconds(tmp_path, node):
    publisher = node.create_publisher(type(odometry_at(0)), "odom", 100)
    with recorder(tmp_path / "bag") as supervisor:
        wait_until(publisher.get_subscription_count)
        for step in range(150):
            publisher.publish(odometry_at(step))
            time.sleep(0.02)
        os.kill(supervisor.pid("recorder"), signal.SIGKILL)
    trace, account = read_recording(tmp_path / "bag")
    assert "cut short" in " ".join(account.warnings)
    assert trace.x[-1] >= step - 100
    assert np.array_equal(np.diff(trace.x), np.ones(len(trace.x) - 1))


def test_it_follows_a_robots_types_and_qos(tmp_path, node):
    from geometry_msgs.msg import Twist, TwistStamped
    from rclpy.qos import qos_profile_sensor_data
    from sensor_msgs.msg import Illuminance, LaserScan

    def wait_until_recorded(name, kind, qos):
        publisher = node.create_publisher(kind, name, qos)
        key = name, f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
        wait_until(lambda: publisher.publish(kind()) or counts(tmp_path / "bag").get(key))
        node.destroy_publisher(publisher)

    with recorder(tmp_path / "bag"):
        wait_until_recorded("/odom", type(odometry_at(0)), 1)
        # Or the guard might take the recorder for a base.
        assert node.count_subscribers("/cmd_vel") == 0
        wait_until_recorded("/cmd_vel", TwistStamped, 1)
        wait_until_recorded("/cmd_vel", Twist, 1)
        wait_until_recorded("/scan", LaserScan, qos_profile_sensor_data)
        wait_until_recorded("/illuminance", Illuminance, qos_profile_sensor_data)
    assert len(read_trace(tmp_path / "bag").time)


def test_an_existing_bag_is_refused(tmp_path, ros_domain):
    (tmp_path / "notes.txt").write_text("mine")
    with recorder(tmp_path) as supervisor, pytest.raises(InputError, match="never overwritten"):
        supervisor.wait(60)
