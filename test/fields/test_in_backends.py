"""The rooms and a user's field through the nodes and in Gazebo, and a scalar from any topic."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from processes import wait_until

from esc_seeker.experiments.backends import run_once
from esc_seeker.robot import topics
from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve, updated

WIFI = Path(__file__).resolve().parents[2] / "examples" / "wifi_field.py"
SHORT = {"run.time_limit": 4, "graph.real_time_factor": 0}


@pytest.mark.ros
def test_the_nodes_agree_on_a_drawn_room_and_carry_a_users_scalar(tmp_path):
    settings = resolve("any_room", "lie_bracket", SHORT | {"run.seed": 3, "field.model": WIFI})
    direct, ros = run_once(settings), run_once(settings, through_ros=True, bag=tmp_path / "bag")
    assert ros.settings.sensor == settings.sensor
    assert np.ptp(direct.signal) > 0
    assert ros.signal == pytest.approx(direct.signal, rel=1e-4)
    assert score(ros).path_length == pytest.approx(score(direct).path_length, rel=1e-4)


@pytest.mark.gazebo
def test_in_gazebo_the_light_is_the_same_and_the_lidar_sees_the_stand():
    ahead = {"source.x": 0.6, "source.y": 0, "sensor.noise": 0, "seeker.max_yaw_rate": 0}
    settings = resolve(
        "desk_lamp", "lie_bracket", ahead | {"run.until": "time_limit", "run.time_limit": 6}
    )
    direct, gazebo = run_once(settings), run_once(updated(settings, {"run.simulator": "gazebo"}))
    assert np.median(np.abs(gazebo.signal / direct.signal - 1)) < 0.03
    # Driving straight at the stand, it is stopped by the guard.
    assert not gazebo.collided
    assert 0.2 < score(gazebo).final_distance < 0.3


@pytest.mark.ros
@pytest.mark.usefixtures("ros_domain")
@pytest.mark.parametrize("is_stamped", [False, True])
def test_the_relay_passes_on_a_number_from_a_topic_of_any_type(is_stamped):
    import rclpy
    from geometry_msgs.msg import Vector3Stamped
    from rclpy.executors import SingleThreadedExecutor
    from sensor_msgs.msg import JointState
    from std_msgs.msg import Int16

    message, key = Int16(data=-67), "data"
    if is_stamped:
        message, key = JointState(effort=[0.0, -67.0]), "effort.1"
        message.header.stamp.sec = 12
    context, received = rclpy.Context(), []
    context.init()
    node, executor = (
        rclpy.create_node("radio", context=context),
        SingleThreadedExecutor(context=context),
    )
    executor.add_node(node)
    publisher = node.create_publisher(type(message), "wifi/rssi", 1)
    node.create_subscription(Vector3Stamped, topics.SIGNAL.name, received.append, 10)
    node.create_timer(0.1, lambda: publisher.publish(message))
    options = ["-p", "field.topic:=wifi/rssi", "-p", f"field.topic_key:={key}"]
    relay = subprocess.Popen(
        [sys.executable, "-m", "esc_seeker.nodes.scalar_relay", "--ros-args", *options]
    )
    try:
        wait_until(lambda: received, pause=lambda: executor.spin_once(timeout_sec=0.05))
    finally:
        relay.terminate()
        relay.wait()
        context.shutdown()
    assert received[0].vector.x == -67
    assert received[0].header.stamp.sec == 12 if is_stamped else received[0].header.stamp.sec > 1e9
