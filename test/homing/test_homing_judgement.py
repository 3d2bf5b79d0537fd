"""What is made of a fit, as docs/homing.md defines it, and where a search goes next."""

import math
from dataclasses import astuple
from types import SimpleNamespace

import numpy as np
import pytest
from homing_rig import WALLS, at, pillar, seen

from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.search import Search
from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.scenario import Obstacle

PLAIN = {"significance": 1e3, "contrast": 3.0, "distance": 2.0, "bearing": 0.0, "doubt": 0.1}
PLAIN |= {"strength": 3.0, "height": 0.1, "speed": 0.0, "wall": math.inf}
PLAIN |= {"has_body": False, "is_known": False, "here": (0.0, 0.0)}


def judged(**changes):
    given, values = SimpleNamespace(**PLAIN | changes), np.zeros(model.FLAT_CELL.shape[1])
    values[[model.BEARING, model.STRENGTH]] = given.bearing, given.strength
    values[[model.HEIGHT, model.VELOCITY_Y]] = math.log(given.height), given.speed
    given.polar_covariance = np.diag([0.02, given.doubt]) ** 2
    way = given.distance * np.array([math.cos(given.bearing), math.sin(given.bearing)])
    sighting = Sighting(tuple(way + given.here), values, model.FLAT_CELL, given.has_body)
    sighting.judge(given, given.here, 0.0, given.wall, given.is_known)
    return sighting


@pytest.mark.parametrize(
    ("verdict", "key", "holds", "fails", "others"),
    [
        ("is_hint", "significance", 4.5, 3.5, {}),
        ("is_hint", "contrast", 0.12, 0.08, {}),
        ("is_clear", "significance", 25.5, 24.5, {}),
        ("is_clear", "contrast", 0.17, 0.13, {}),
        ("is_credible", "contrast", 0.55, 0.45, {}),
        ("is_credible", "height", 0.75, 0.85, {}),
        ("is_credible", "has_body", True, False, {"height": 1.5}),
        ("is_in_the_way", "distance", 0.75, 0.85, {"significance": 2e3}),
        ("is_in_the_way", "significance", 1.8e3, 1.5e3, {"distance": 0.5}),
        ("is_in_wall", "wall", 1.75, 1.85, {}),
        ("is_in_wall", "contrast", 7.5, 8.5, {"wall": 1.0}),
        ("is_in_wall", "has_body", False, True, {"wall": 1.0}),
        ("is_in_wall", "height", 0.3, 0.2, {"distance": 0.5, "wall": 0.95}),
        ("is_new", "wall", 1.85, 1.75, {}),
        ("is_new", "is_known", False, True, {}),
        ("is_promising", "contrast", 1.3, 1.1, {}),
        ("is_promising", "distance", 1.6, 1.7, {"contrast": 0.5}),
        ("is_plain", "contrast", 2.6, 2.4, {}),
        ("is_plain", "doubt", 0.23, 0.27, {}),
        ("is_alone", "strength", 1.4, 1.2, {}),
        ("is_fast", "speed", 0.03, 0.02, {}),
    ],
    ids=str,
)
def test_each_verdict_turns_where_the_docs_say(verdict, key, holds, fails, others):
    assert getattr(judged(**others, **{key: holds}), verdict)
    assert not getattr(judged(**others, **{key: fails}), verdict)


def test_the_ellipse_lies_along_the_bearing_and_holds_the_models_own_error():
    turned = {"bearing": math.pi / 4, "here": (5.0, -1.0)}
    x, y, xx, xy, yy = astuple(judged(**turned, has_body=True).estimate)
    assert (x, y) == pytest.approx((5.0 + 2**0.5, -1.0 + 2**0.5))
    assert (xx + xy, yy - xy) == pytest.approx((0.2**2, 0.04**2))
    assert judged(**turned).sigma ** 2 == pytest.approx(0.2**2 + 0.04**2 + 2 * 0.065**2)


def test_the_same_source_has_the_same_place_and_strength():
    assert judged().is_same(judged(distance=2.7)) and not judged().is_same(judged(distance=2.8))
    assert judged().is_same(judged(strength=4.2)) and not judged().is_same(judged(strength=4.4))
    assert not judged().is_same(judged(strength=1.4, doubt=1.0))


def test_a_rival_must_be_new_and_likely_and_perhaps_stronger():
    outdone = judged().may_be_outdone_by
    assert outdone(judged(strength=3.05)) and not outdone(judged(strength=2.95))
    assert not outdone(judged(strength=3.05, wall=2.05))  # it cannot be further off
    assert outdone(judged(strength=5, contrast=0.5, has_body=True))
    assert not outdone(judged(strength=5, contrast=0.5))
    assert not outdone(judged(strength=5, is_known=True))


NOTHING = judged(significance=0.0)


def search_in(around):
    search = Search(around)
    search.visit((0.0, 0.0))
    return search


def test_it_goes_to_look_past_the_edge_of_a_box():
    search = search_in(seen([Obstacle(x=-1.0, y=0.0, length=0.3, width=0.6)]))
    x, y = search.next_place(at(0.0), NOTHING)
    assert x < 0.0 and 0.6 < abs(y / x) < 2.0


@pytest.mark.parametrize("seed", range(10))
def test_lost_beams_and_slanting_walls_send_it_nowhere_outside_an_empty_room(seed):
    x, y = search_in(seen(WALLS, 0.15, seed)).next_place(at(0.0), NOTHING)
    assert abs(x) < 2.3 and -0.3 < y < 2.3 and math.hypot(x, y) > 0.9


def test_slim_things_come_first_by_least_effort_and_each_only_once():
    search = search_in(seen([*WALLS, pillar(1.5, 0.0, 0.1), pillar(-1.0, 0.3, 0.1)]))
    for expected in ((1.5, 0.0), (-1.0, 0.3)):
        assert search.next_place(at(0.0), judged()) == pytest.approx(expected, abs=0.03)
        search.visit((expected[0], expected[1] + 0.6))
    assert search.slim_thing(at(0.0)) is None


def test_a_hint_is_followed_short_of_a_wall_and_does_not_turn_it_back():
    search = search_in(seen(WALLS))
    assert search.next_place(at(0.0), judged(bearing=1.0)) == pytest.approx((0.81, 1.26), abs=0.01)
    ahead = search.next_place(at(0.0), judged(wall=2.0))
    assert ahead == pytest.approx((1.2, 0.0))
    assert search.next_place(at(0.0), judged(bearing=2.0)) == ahead
    assert search.next_place(at(0.0), judged(bearing=1.0, is_known=True)) == ahead


def test_a_place_that_is_not_reached_in_time_is_given_up():
    search = search_in(Surroundings())
    place = search.next_place(at(0.0), NOTHING)
    assert place == pytest.approx((1.5, 0.0))
    assert search.next_place(at(16.5), NOTHING) == place
    assert math.dist(search.next_place(at(17.5), NOTHING), place) > 1.0


def test_with_no_lidar_a_leash_bounds_the_search_and_a_clear_hint_doubles_it():
    def next_from(x, fit):
        now = at(0.0)
        now.x = x
        return search_in(Surroundings()).next_place(now, fit)

    assert next_from(2.0, judged(here=(2.0, 0.0))) == pytest.approx((3.5, 0.0))
    assert math.hypot(*next_from(2.0, judged(here=(2.0, 0.0), significance=10))) <= 1.8
    assert next_from(6.0, judged(here=(6.0, 0.0))) is None


def test_the_choice_of_floor_turns_and_moves_with_the_odometrys_frame():
    around = seen([*WALLS, Obstacle(x=1.0, y=0.3, length=0.3, width=0.6)])
    x, y = search_in(around).next_place(at(0.0), NOTHING)
    around.points = around.points @ [[0.0, 1.0], [-1.0, 0.0]] + (7.0, -2.0)
    search, now = Search(around), at(0.0, yaw=math.pi / 2)
    now.x, now.y = 7.0, -2.0
    search.visit((7.0, -2.0))
    assert search.next_place(now, NOTHING) == pytest.approx((7.0 - y, x - 2.0))


@pytest.mark.parametrize("side", [1, -1])
def test_it_leaves_a_dead_end_by_its_open_side(side):
    walls = [Obstacle(x=x, y=0.0, length=0.1, width=4.0) for x in (-0.6, 0.6)]
    walls.append(Obstacle(x=0.0, y=-0.6 * side, length=1.2, width=0.1))
    x, y = search_in(seen(walls)).next_place(at(0.0), NOTHING)
    assert abs(x) < 0.4 and y * side > 1.0
