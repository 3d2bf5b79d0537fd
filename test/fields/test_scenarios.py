"""The rooms' scenarios: what the seed draws, where a random start lies, and how a run is scored."""

import math

import numpy as np
import pytest

from esc_seeker.errors import InputError
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.room import room_of
from esc_seeker.report.scene import scenes_of
from esc_seeker.runs.scores import score
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import from_flat, resolve, updated
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.starts import random_start

ROOMS = ("measured", "dark_room", "desk_lamp", "lit_room", "two_lamps", "echo", "any_room")
BOX = {
    "obstacles.box.x": 2,
    "obstacles.box.y": 1,
    "obstacles.box.length": 1.6,
    "obstacles.box.width": 1.6,
}


def drawn(scenario, count, values=None):
    base = resolve(scenario, values=values)
    return [updated(base, random_start(base, index)) for index in range(count)]


@pytest.mark.parametrize("scenario", ROOMS)
def test_a_run_repeats_from_its_saved_settings(scenario, tmp_path):
    (settings,) = drawn(scenario, 1, {"run.time_limit": 2})
    (tmp_path / "saved.yaml").write_text(settings_yaml(settings.flat()), encoding="utf-8")
    again = resolve(tmp_path / "saved.yaml")
    assert again == settings == from_flat(settings.flat())
    signal = simulate(settings).signal
    assert np.array_equal(signal, simulate(again).signal)
    assert signal.max() > 1.05 * signal.min() > 0


def test_any_room_covers_its_stated_ranges():
    rooms = drawn("any_room", 100)
    for key, low, high in (
        ("source.candela", 1, 200),
        ("source.height", 0.23, 0.83),
        ("sensor.rate_hz", 5, 50),
        ("sensor.zero_deg", -10, 10),
        ("base.slip", 0, 0.05),
        ("room.wall_reflectance", 0.1, 0.85),
    ):
        values = [each.flat()[key] for each in rooms]
        assert low <= min(values) < low + 0.1 * (high - low), key
        assert high >= max(values) > high - 0.15 * (high - low), key
    per_lit_room = [
        each.room.ceiling_lumens
        / 5500
        * (64 / each.source.candela)
        * 30
        / (each.room.size * each.room.width)
        for each in rooms
    ]
    assert min(per_lit_room) == 0
    assert 0.9 < max(per_lit_room) < 1.001
    assert 30 < sum(each.source.shade_deg < 180 for each in rooms) < 70
    assert {len(layout_of(each).obstacles) for each in rooms} == set(range(6))


def test_a_key_that_the_user_gives_is_not_drawn(tmp_path):
    (tmp_path / "mine.yaml").write_text("extends: any_room\nsource: {candela: 7}\n")
    free, held = resolve("any_room"), resolve(tmp_path / "mine.yaml", values={"sensor.lag": 0.3})
    assert (held.source.candela, held.sensor.lag) == (7, 0.3)
    assert held.sensor.zero_deg == free.sensor.zero_deg
    later = updated(updated(held, {"base.slip": 0.2}), {"run.seed": 1})
    assert (later.source.candela, later.sensor.lag, later.base.slip) == (7, 0.3, 0.2)
    assert later.sensor.zero_deg != held.sensor.zero_deg
    assert later.sensor.divider_ohms == 12_000  # to suit 7 cd


def test_the_desk_lamp_is_30_to_60_cm_above_the_sensor():
    rises = [each.source.height - each.arm.height for each in drawn("desk_lamp", 40)]
    assert (min(rises), max(rises)) == pytest.approx((0.32, 0.58), abs=0.0201)


def test_the_decoy_is_often_nearer_and_never_in_a_wall_or_an_obstacle():
    nearer = 0
    for settings in drawn("two_lamps", 60, BOX):
        decoy, lamp = ((each.x, each.y) for each in (settings.sources["decoy"], settings.source))
        assert room_of(settings).clearance(*decoy) >= 0.3
        assert Shapes(settings.obstacles.values()).clearance(*decoy) >= 0.3
        assert math.dist(decoy, lamp) >= 1.5
        nearer += math.hypot(*decoy) < math.hypot(*lamp)
    assert 30 < nearer < 55


def test_a_random_start_is_drawn_again_only_if_it_is_inside_something():
    boxed, empty = resolve("lab", values=BOX), resolve("lab")
    box, moved = Shapes(boxed.obstacles.values()), 0
    for index in range(500):
        start, plain = random_start(boxed, index), random_start(empty, index)
        assert box.clearance(start["source.x"], start["source.y"]) > 0.05
        assert (start == plain) == (box.clearance(plain["source.x"], plain["source.y"]) > 0.05)
        moved += start != plain
    assert 25 < moved < 75


def test_random_starts_keep_the_arm_and_every_source_clear_of_walls():
    tight = {"room.size": 3.2, "sources.b.x": -0.5, "sources.b.y": 0.5, "run.time_limit": 0.01}
    post = {
        "obstacles.post.x": 0.33,
        "obstacles.post.y": 0,
        "arm.length": 0.25,
        "seeker.law": "lie_bracket",
    }
    for settings in drawn("lab", 40, tight | post):
        assert room_of(settings).clearance(-0.5, 0.5) > 0
        assert not simulate(settings).collided


def test_a_robot_inside_an_obstacle_has_no_random_start():
    with pytest.raises(InputError, match="starts inside an obstacle"):
        random_start(resolve("lab", values={"obstacles.a.x": 0.2, "obstacles.a.y": 0}), 0)


def scored(x, speed, states, collided=False, until="arrived"):
    """A run along the x axis, past a decoy at 1 m to the source at 3 m."""
    decoy = {"sources.d.x": 1, "sources.d.y": 0, "sources.d.decoy": True, "run.until": until}
    zeros = np.zeros(len(x))
    columns = (
        np.arange(len(x), dtype=float),
        np.array(x, dtype=float),
        *[zeros] * 4,
        np.array(speed),
        *[zeros] * 3,
    )
    sources = [(0.0, ((3.0, 0.0), (1.0, 0.0)))]
    result = score(Trace(*columns, sources, states, collided, resolve(values=decoy)))
    return result.reached, result.found, result.found_time, result.false_arrival


def test_found_is_a_rest_with_arrival_declared_by_a_true_source():
    arrives = [(0.0, "seeking"), (2.0, "arrived")]
    assert scored([0, 1, 2.6, 2.7], [1, 1, 0.1, 0], arrives) == (True, True, 3.0, False)
    assert scored([0, 1, 2.45, 2.55], [1, 1, 0, 0], arrives) == (True, True, 2.0, False)
    assert scored([0, 1, 2.6, 2.7], [1, 1, 0, 0], arrives, collided=True) == (
        True,
        False,
        None,
        False,
    )
    assert scored([0, 1, 2.6, 2.7], [1, 1, 1, 1], arrives) == (True, False, None, False)
    assert scored([0, 1, 2.6, 2.7], [1, 1, 0, 0], arrives[:1]) == (True, False, None, False)
    assert scored([0, 1, 2.6], [1, 1, 1], arrives[:1], until="reached") == (True, None, None, None)


def test_a_rest_at_a_decoy_or_short_of_the_source_is_a_false_arrival():
    arrives = [(0.0, "seeking"), (1.0, "arrived")]
    assert scored([0, 0.7, 0.7], [1, 0, 0], arrives) == (False, False, None, True)
    assert scored([0, 2.4, 2.4], [1, 0, 0], arrives) == (False, False, None, True)
    thinks_again = [*arrives, (2.0, "seeking"), (3.0, "arrived")]
    assert scored([0, 0.7, 0.7, 2.7], [1, 0, 1, 0], thinks_again) == (True, False, None, True)


@pytest.mark.parametrize(("is_decoy", "duration"), [(False, 5), (True, 8)])
def test_reaching_a_decoy_does_not_end_the_run_but_touching_it_does(is_decoy, duration):
    ahead = {
        "sources.d.x": 1,
        "sources.d.y": 0,
        "sources.d.radius": 0.046,
        "sources.d.decoy": is_decoy,
    }
    straight = {"seeker.max_yaw_rate": 0}
    result = score(simulate(resolve("paper", "lie_bracket", ahead | straight)))
    assert (result.reached, result.collided) == (not is_decoy, is_decoy)
    assert result.duration == pytest.approx(duration, abs=0.05)


def test_the_report_shades_the_real_field():
    def warmth(scenario, values, x, y):
        (scene,) = scenes_of(
            [simulate(resolve(scenario, values=values | {"run.time_limit": 0.1}))], 0.5
        )
        left, right, bottom, top = scene.extent
        rows = len(scene.field)
        pixels = (
            scene.field[
                int((top - y) / (top - bottom) * rows), int((each - left) / (right - left) * rows)
            ]
            for each in x
        )
        return [255 - int(blue) for _, _, blue in pixels]

    under, ring, far, outside = warmth("desk_lamp", {"source.height": 0.83}, (2.5, 2.1, 0, -2), 2.5)
    assert ring > under + 30
    assert ring > far > outside == 0
