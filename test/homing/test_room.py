import numpy as np
import pytest
from homing_rig import box, settings_of
from scipy import ndimage

from esc_seeker.errors import InputError
from esc_seeker.settings.resolve import updated
from esc_seeker.sim.geometry import Shapes
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.starts import random_start

LIDAR_TOP = 0.191


@pytest.fixture(scope="module")
def layouts():
    base = settings_of("room")
    return [layout_of(updated(base, random_start(base, index))) for index in range(200)]


def test_the_seed_alone_decides_the_obstacles():
    first, again, other = (layout_of(settings_of("room", {"run.seed": s})) for s in (4, 4, 5))
    assert first == again
    assert first.obstacles != other.obstacles
    assert first == layout_of(settings_of("room", {"run.seed": 4}, "lie_bracket"))


def test_there_are_three_to_six_boxes_and_pillars_low_and_tall(layouts):
    assert {len(layout.obstacles) for layout in layouts} == {3, 4, 5, 6}
    drawn = [obstacle for layout in layouts for obstacle in layout.obstacles]
    arm_height = settings_of("room").arm.height
    assert len({(each.shape, each.height > arm_height) for each in drawn}) == 4
    assert min(each.height for each in drawn) > LIDAR_TOP


def test_nearly_every_straight_way_is_blocked_and_many_starts_are_dark(layouts):
    def share_blocked(least_height):
        return np.mean(
            [
                Shapes(each for each in layout.obstacles if each.height > least_height).blocks(
                    layout.x, layout.y, layout.sources[0].x, layout.sources[0].y
                )
                for layout in layouts
            ]
        )

    assert share_blocked(0.0) > 0.9
    assert 0.3 < share_blocked(0.3) < 0.7


def test_a_path_wider_than_the_arm_always_exists(layouts):
    for layout in layouts[:25]:
        solid, source = Shapes(layout.walls + layout.obstacles), layout.sources[0]
        grid = np.arange(-50, 51) / 10
        regions, _ = ndimage.label([[solid.clearance(x, y) > 0.22 for y in grid] for x in grid])
        at_source = regions[round(10 * source.x) + 50, round(10 * source.y) + 50]
        assert regions[50, 50] == at_source != 0


def test_drawn_obstacles_keep_clear_of_the_users_own_and_of_other_sources():
    given = box("mine", 0.0, 2.5, 1.0, 1.0) | {"sources.b.x": 2.5, "sources.b.y": 0.0}
    for seed in range(20):
        mine, *drawn = layout_of(settings_of("room", given | {"run.seed": seed})).obstacles
        assert Shapes(drawn).clearance(mine.x, mine.y) > 1.0
        assert Shapes(drawn).clearance(2.5, 0.0) > 0.5


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"room.size": 3}, "room.size"),
        ({"room.size": 4, "room.min_obstacles": 20, "room.max_obstacles": 20}, "min_obstacles"),
        ({"room.min_obstacles": 7}, "max_obstacles"),
    ],
)
def test_an_impossible_room_is_refused(values, key):
    with pytest.raises(InputError, match=key):
        layout_of(settings_of("room", values))
