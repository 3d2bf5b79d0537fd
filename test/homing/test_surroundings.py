"""What is made of a scan: its place, slim things, walls, and places to look from."""

import math

import numpy as np
import pytest

from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot.burger import LIDAR_X
from esc_seeker.seekers import Observation, Scan
from esc_seeker.seekers.exploring import Explorer
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.scenario import Obstacle

BEAMS = np.arange(360) * math.tau / 360
WALLS = [
    Obstacle(x=x, y=y, length=5.2, width=0.1, yaw_deg=90.0 if x else 0.0)
    for x, y in ((2.55, 0), (-2.55, 0), (0, 2.55), (0, -0.55))
]


def pillar(x, y, diameter):
    return Obstacle(shape="pillar", x=x, y=y, length=diameter)


def at(time, scan=None, yaw=0.0):
    return Observation(time, 0.05, 1.0, 0.0, 0.0, 0.0, 0.0, yaw, scan)


def seen(things, dropout=0.0, seed=0):
    ranges = Shapes(things).ranges(LIDAR_X, 0.0, BEAMS)
    ranges[np.random.default_rng(seed).random(360) < dropout] = np.nan
    around = Surroundings()
    for time in (-0.2, 0.0):
        around.update(at(time, Scan(time, 0.0, math.tau / 360, ranges.astype("f4"))))
    return around


def test_a_stand_is_slim_and_a_pillar_or_a_wall_is_not():
    things = [*WALLS, pillar(1.0, 1.0, 0.1), pillar(-1.0, 1.0, 0.5)]
    assert seen(things).slim_things == [pytest.approx((1.0, 1.0), abs=0.02)]


def test_a_stand_that_the_beams_miss_is_remembered_for_a_while():
    around, empty = seen([pillar(1.0, 0.0, 0.05)]), np.full(360, np.inf, "f4")
    around.update(at(3.0, Scan(3.0, 0.0, 0.1, empty)))
    assert around.obstacles == pytest.approx(np.array([[1.0, 0.0]]), abs=0.03)
    around.update(at(8.0, Scan(8.0, 0.0, 0.1, empty)))
    assert not len(around.obstacles)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_scan_taken_while_turning_is_placed_beam_by_beam(sense):
    moments = (np.arange(1, 361) / 360)[::sense] * 0.2
    yaws, around = 2.5 * moments, Surroundings()
    ranges = Shapes(WALLS).ranges(LIDAR_X * np.cos(yaws), LIDAR_X * np.sin(yaws), yaws + BEAMS)
    for time in (0.0, 0.05, 0.1, 0.15):
        around.update(at(time, yaw=2.5 * time))
    around.update(at(0.2, Scan(0.2, 0.0, math.tau / 360, ranges.astype("f4"), 0.2 * sense), 0.5))
    assert len(around.points) == 360
    assert max(abs(Shapes(WALLS).clearance(*point)) for point in around.points) < 0.01


def test_a_wall_is_found_behind_a_box_and_a_box_alone_is_none():
    box = Obstacle(x=1.0, y=0.0, length=0.3, width=0.6)
    assert seen([*WALLS, box]).wall_distance((0, 0), 0.0) == pytest.approx(2.5, abs=0.1)
    assert seen([box]).wall_distance((0, 0), 0.0) == math.inf


def test_only_what_stands_between_may_hide_a_source():
    around = seen([pillar(1.0, 0.0, 0.4)])
    hidden = around.may_hide([(2.0, 0.0), (0.0, 2.0)], np.array([0j, 2.0 + 1.0j]))
    assert hidden.tolist() == [[True, False], [False, False]]


def test_it_goes_to_look_behind_a_box():
    explorer = Explorer(seen([*WALLS, Obstacle(x=0.0, y=1.0, length=0.8)]), has_shadows=True)
    x, y = explorer.next_place(at(0.0), None, is_firm=False)
    assert 0.7 < abs(x) < 1.2 and 0.6 < y < 1.3


@pytest.mark.parametrize("seed", range(10))
def test_lost_beams_and_slanting_walls_send_it_nowhere_outside_an_empty_room(seed):
    explorer = Explorer(seen(WALLS, 0.15, seed), has_shadows=True)
    x, y = explorer.next_place(at(0.0), None, is_firm=False)
    assert abs(x) < 2.3 and -0.3 < y < 2.3 and math.hypot(x, y) > 0.9
