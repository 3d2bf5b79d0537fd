"""What is made of a scan: its place, slim things and walls."""

import math

import numpy as np
import pytest
from homing_rig import BEAMS, WALLS, at, pillar, seen

from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot.burger import LIDAR_X
from esc_seeker.seekers import Scan
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.scenario import Obstacle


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
