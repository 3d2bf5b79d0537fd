import math

import numpy as np
import pytest
from homing_rig import box, settings_of, states_of

from esc_seeker.robot.scan import Scan
from esc_seeker.runs.scores import score
from esc_seeker.seekers.detour import free_runs
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.sim.geometry import Shapes
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate

COURSE = {"source.x": 3.2, "source.y": 0, "lidar.enabled": True}
SQUARE_ACROSS = box("a", 1.5, 0, 0.4, 1.0)


def dead_end(height):
    sides = box("b", 1.5, 0.8, 1.1, 0.1, height) | box("c", 1.5, -0.8, 1.1, 0.1, height)
    return box("a", 2, 0, 0.1, 1.6, height) | sides


OBSTACLES = {
    "a box square across the way": SQUARE_ACROSS,
    "a start in a shadow": box("a", 1.5, 0, 0.4, 1.5, 0.6),
    "a start hard by a box": box("a", 0.3, 0, 0.2, 1.0),
    "a dead end": dead_end(0.2),
    "a start in a dark dead end": dead_end(0.6) | {"start.x": 1.5},
    "a door": box("a", 1.5, 1.9, 0.1, 2.2) | box("b", 1.5, -1.4, 0.1, 3.2) | {"room.size": 6},
    "a fence open on the right": box("a", 1.5, 0.8, 0.2, 4.4) | {"room.size": 6},
    "a fence open on the left": box("a", 1.5, -0.8, 0.2, 4.4) | {"room.size": 6},
    "the lamp's own stand": box("a", 3.2, 0, 0.15, 0.15, shape="pillar"),
    "a wall behind the lamp": box("a", 3.5, 0, 0.1, 3.0, 0.6),
}


@pytest.mark.parametrize("name", OBSTACLES)
def test_homing_gets_past(name):
    settings = settings_of("lab", COURSE | OBSTACLES[name])
    trace = simulate(settings)
    assert score(trace).arrival_distance <= 0.5
    layout = layout_of(settings)
    solid = Shapes(layout.walls + layout.obstacles)
    assert min(map(solid.clearance, trace.x, trace.y)) > settings.arm.length + 0.02


@pytest.mark.parametrize("seeker", ["rotating", "angular_tuning"])
def test_a_law_that_knows_nothing_of_obstacles_gets_past_too(seeker):
    values = COURSE | SQUARE_ACROSS | {"run.time_limit": 150}
    stuck = simulate(settings_of("lab", values, seeker))
    steered = simulate(settings_of("lab", values | {"avoid.enabled": True}, seeker))
    assert not score(stuck).reached
    assert score(steered).reached
    assert not steered.collided
    assert states_of(steered)[:3] == ["seeking", "avoiding", "seeking"]


def test_on_a_free_way_it_changes_nothing():
    values = {"room.size": 9, "lidar.enabled": True}
    plain = simulate(settings_of("lab", values, "rotating"))
    steered = simulate(settings_of("lab", values | {"avoid.enabled": True}, "rotating"))
    assert np.array_equal(plain.x, steered.x)
    assert np.array_equal(plain.gradient_left, steered.gradient_left, equal_nan=True)


def test_a_closed_way_is_never_forced():
    trace = simulate(settings_of("lab", COURSE | box("a", 1.5, 0, 0.1, 6) | {"room.size": 6}))
    assert not trace.collided
    assert "arrived" not in states_of(trace)


def test_a_longer_arm_gets_a_wider_berth():
    settings = settings_of("lab", COURSE | box("a", 1.5, 0, 0.4, 1.0, 0.6) | {"arm.length": 0.3})
    trace = simulate(settings)
    assert states_of(trace)[-1] == "arrived"
    assert min(map(Shapes(settings.obstacles.values()).clearance, trace.x, trace.y)) > 0.32


@pytest.mark.parametrize(("scan_stamp", "state"), [(100.0, "seeking"), (100.1, "avoiding")])
def test_a_late_scan_is_placed_by_the_pose_at_its_stamp(scan_stamp, state):
    pilot = Pilot(settings_of("lab", {"avoid.enabled": True}, "angular_tuning"))
    pilot.step(100.0, 1.0, 0.0, 0.0, 0.0, 0.0, Scan(99.0, 0.0, 0.1, np.full(1, np.inf, "f4")))
    dead_ahead = Scan(scan_stamp, 0.0, 0.1, np.full(1, 0.35, "f4"))
    pilot.step(100.1, 1.0, 0.0, 0.0, 0.0, math.pi / 2, dead_ahead)
    assert pilot.seeker.state == state


def test_a_free_run_ends_where_the_disc_first_touches():
    draw = np.random.default_rng(0)
    points = draw.uniform(-3, 3, (60, 2))
    points = points[np.hypot(*points.T) > 0.3]
    directions = draw.uniform(-7, 7, 50)
    for direction, run in zip(directions, free_runs(points, directions, 0.25), strict=True):
        path = np.linspace(0, min(run, 6), 300)[:, None] * [np.cos(direction), np.sin(direction)]
        gaps = np.linalg.norm(path[:, None] - points, axis=2).min(axis=1)
        assert gaps.min() >= 0.25 - 1e-9
        assert math.isinf(run) or gaps[-1] == pytest.approx(0.25)
