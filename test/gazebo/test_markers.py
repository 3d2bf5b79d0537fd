"""The markers node, in a running graph of real nodes."""

import math

import pytest
from processes import wait_until

from esc_seeker.launching.simulation import simulation_graph
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.settings.resolve import resolve

pytestmark = pytest.mark.ros


def test_markers_show_the_path_the_sources_the_obstacles_and_the_gradient(ros_domain):
    import rclpy
    from rclpy.executors import SingleThreadedExecutor
    from visualization_msgs.msg import MarkerArray

    from esc_seeker.nodes.messages import planar_pose

    values = {"start.heading_deg": 45, "graph.real_time_factor": 5, "run.until": "time_limit"}
    values |= {"obstacles.a.x": -2, "obstacles.a.y": 1, "obstacles.a.shape": "pillar"}
    graph = simulation_graph(resolve(values=values), None, {}, markers=True)
    latest = {}
    context = rclpy.Context()
    context.init()
    try:
        node, executor = (
            rclpy.create_node("viewer", context=context),
            SingleThreadedExecutor(context=context),
        )
        executor.add_node(node)
        node.create_subscription(
            MarkerArray, "markers", lambda got: latest.update({m.ns: m for m in got.markers}), 1
        )
        with Supervisor(graph):
            wait_until(
                lambda: executor.spin_once(0.1) or (latest and len(latest["path"].points) > 10)
            )
    finally:
        context.shutdown()
    path = latest["path"].points
    assert math.atan2(path[-1].y, path[-1].x) == pytest.approx(math.pi / 4, abs=0.3)
    assert [(at.x, at.y) for at in latest["sources"].points] == [(2.5, 2.5)]
    assert planar_pose(latest["obstacles"].pose) == (-2, 1, 0)
    arrow = planar_pose(latest["gradient"].pose)
    assert arrow == pytest.approx((path[-1].x, path[-1].y, math.pi / 4), abs=0.5)


def test_the_odometry_frame_makes_up_for_drift():
    from esc_seeker.nodes.markers import odom_in_world

    placed = odom_in_world(true=(1.0, 3.0, math.pi / 2), reckoned=(2.0, 0.0, 0.0))
    assert placed == pytest.approx((1.0, 1.0, math.pi / 2))
