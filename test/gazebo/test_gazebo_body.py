"""The robot, the lamps and the lidar in a real gzserver."""

import math
import random

import numpy as np
import pytest
from gazebo_helpers import FLOOR, body_of, gz_model, in_gazebo, stand_still, world_file
from processes import wait_until

from benchmarks.gazebo import travel
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate

pytestmark = pytest.mark.gazebo


def test_it_tracks_its_commands_and_the_arm_counts_whole_turns():
    with body_of(in_gazebo(values={"arm.motion": "rotate"})) as body:
        for dt in (0.02, 0.025):
            for command in ((0.2, 0.0), (0.0, 1.0), (-0.1, -0.5), (0.0, 0.0)):
                assert travel(body, *command, dt) == pytest.approx(command, rel=0.03, abs=0.003)
        start = body.arm_angle
        for step in range(1, 501):
            body.advance(0.0, 0.0, start + 0.04 * step, 0.02)
            assert body.arm_angle == pytest.approx(start + 0.04 * step, abs=1e-3)
        assert not body.collided


@pytest.mark.parametrize("heading", [45, 0, -45])
def test_rotating_reaches_as_in_the_built_in_simulator(heading):
    values = {"start.heading_deg": heading, "run.time_limit": 200}
    settings = in_gazebo(values=values)
    with body_of(settings) as body:
        trace = simulate(settings, body=body)
    built_in = simulate(resolve("paper", "rotating", values))
    assert math.hypot(trace.x[-1] - 2.5, trace.y[-1] - 2.5) <= 0.5
    assert trace.time[-1] == pytest.approx(built_in.time[-1], rel=0.1)


def test_two_servers_at_once_give_the_same_run():
    settings = in_gazebo("lab", values={"run.seed": 3, "run.time_limit": 30})
    with body_of(settings) as first, body_of(settings) as second:
        traces = [simulate(settings, body=body) for body in (first, second)]
    assert traces[0].x[-1] > 0.2
    for name in ("x", "y", "yaw", "signal"):
        assert np.array_equal(*(getattr(trace, name) for trace in traces))


def test_dragging_the_lamp_turns_the_robot():
    settings = in_gazebo(values={"source.x": 2.5, "source.y": 0.0, "run.time_limit": 12})
    with body_of(settings) as body:
        simulate(settings, body=body)
        assert abs(body.yaw) < 0.3
        gz_model(body, "-m", "lamp", "-x", 2.0, "-y", -2.0, "-z", 0)
        wait_until(lambda: stand_still(body) or body.sources == ((2.0, -2.0),))
        while body.arm_angle > -math.pi / 2 + 0.01:  # where the next run's sweep begins
            body.advance(0.0, 0.0, max(body.arm_angle - 0.04, -math.pi / 2), 0.02)
        simulate(updated(settings, {"run.time_limit": 120}), body=body)
        assert body.yaw < -0.7
        assert math.hypot(body.x - 2.0, body.y + 2.0) <= 0.5


def test_a_wall_darkens_the_reading_and_a_low_box_does_not():
    """The lamp passes behind a low box, and then behind a wall."""
    values = {"arm.motion": "parked", "source.x": 2.0, "source.y": -0.8, "source.velocity_y": 0.8}
    for name, y, height in (("box", 0.0, 0.2), ("wall", 0.45, 0.6)):
        sizes = {"x": 1.0, "y": y, "length": 0.1, "width": 0.3, "height": height}
        values |= {f"obstacles.{name}.{key}": value for key, value in sizes.items()}
    settings = in_gazebo(seeker="lie_bracket", values=values)
    signal = field_of(settings).signal
    with body_of(settings) as body:
        readings = [signal(body.sightlines())]
        for _ in range(2):
            body.advance(0.0, 0.0, 0.0, 1.0)
            readings.append(signal(body.sightlines()))
        assert body.sources[0] == pytest.approx((2.0, 0.8))
    in_the_open, behind_the_box, behind_the_wall = readings
    assert behind_the_box > in_the_open > 5 * behind_the_wall


def test_it_sees_what_the_built_in_simulator_sees():
    draw = random.Random(7).uniform
    values = {"room.size": 6, "sources.b.x": -1.0, "sources.b.y": 2.0, "sources.b.velocity_x": 0.2}
    for index in range(8):
        bearing = index * math.tau / 8
        obstacle = {
            "shape": ("box", "pillar")[index % 2],
            "x": 1.2 * math.cos(bearing),
            "y": 1.2 * math.sin(bearing),
            "length": draw(0.2, 0.5),
            "yaw_deg": 30,  # some beams then lie exactly along a box's sides
            "height": (0.1, 0.2, 0.6)[index % 3],
        }
        values |= {f"obstacles.o{index}.{key}": value for key, value in obstacle.items()}
    settings = in_gazebo("lab", values=values)
    twin, shadows = KinematicBody(settings, layout_of(settings)), set()
    with body_of(settings) as body:
        for _ in range(20):
            twin.x, twin.y, twin.yaw, twin.arm_angle = body.x, body.y, body.yaw, body.arm_angle
            ranges = [np.minimum(each.ranges(), settings.lidar.max_range) for each in (body, twin)]
            assert ranges[0] == pytest.approx(ranges[1], abs=0.01)
            assert np.array(body.sources) == pytest.approx(np.array(twin.sources))
            sightlines = np.array(body.sightlines())
            assert sightlines == pytest.approx(np.array(twin.sightlines()), abs=0.01)
            shadows |= set(sightlines[:, 2])
            command = draw(0.0, 0.1), draw(0.5, 1.0), draw(-1.5, 1.5), 0.5
            body.advance(*command)
            twin.advance(*command)
    assert shadows == {True, False}


@pytest.mark.parametrize(("height", "stops_at"), [(0.2, 0.46), (0.6, 0.346)])
def test_the_chassis_hits_a_low_box_and_the_arm_a_tall_one(height, stops_at):
    box = {"obstacles.a.x": 0.7, "obstacles.a.y": 0.0, "obstacles.a.height": height}
    with body_of(in_gazebo(seeker="lie_bracket", values=box)) as body:
        travel(body, 0.2, 0.0, 0.02)
        assert body.collided
        assert body.x == pytest.approx(stops_at, abs=0.01)


def test_the_walled_lab_has_walls_and_the_scenario_places_the_robot():
    values = {"gazebo.world": "walled_lab", "start.x": -1.0, "start.heading_deg": 180}
    with body_of(in_gazebo(values=values)) as body:
        assert (body.x, body.y, abs(body.yaw)) == pytest.approx((-1.0, 0.0, math.pi), abs=1e-3)
        assert body.ranges()[0] == pytest.approx(0.75 + 0.032, abs=0.005)


def test_lamps_come_from_the_world_and_a_deleted_one_goes_dark(tmp_path):
    lamps = "".join(
        f'<model name="{name}"><static>true</static><pose>{x} 0 1 0 0 0</pose>'
        '<link name="a"/></model>'
        for name, x in (("lamp_desk", 9), ("lamp_hall", 4))
    )
    world = world_file(tmp_path, FLOOR + lamps, "my <room> & $(x).world")
    with body_of(in_gazebo(values={"gazebo.world": world})) as body:
        assert body.sources == ((2.5, 2.5), (4.0, 0.0))
        gz_model(body, "-m", "lamp_desk", "-d")
        wait_until(lambda: stand_still(body) or not body.sightlines()[0][2])
        assert body.sightlines()[1][2]


@pytest.mark.parametrize("seed", [1, 2])
def test_homing_crosses_the_room(seed):
    settings = in_gazebo("room", "homing", {"run.seed": seed, "run.time_limit": 120})
    with body_of(settings) as body:
        trace = simulate(settings, body=body)
        assert math.dist((body.x, body.y), body.sources[0]) <= settings.run.reach_radius
    assert not trace.collided
