"""Small samples of the figures that benchmarks/homing.py gives in full."""

import math
import statistics
from dataclasses import astuple

import numpy as np
import pytest
from homing_rig import SOUND, random_runs, settings_of, states_of

from esc_seeker.paths import data_dir
from esc_seeker.runs.scores import score
from esc_seeker.seekers.homing import Homing
from esc_seeker.seekers.homing.search import Search
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.starts import PAPER_HEADINGS_DEG


def ratios(runs):
    return [run.reach_time / run.floor_time for run in runs]


@pytest.mark.parametrize("heading", PAPER_HEADINGS_DEG)
def test_each_of_the_papers_headings_takes_at_most_20_s(heading):
    trace = simulate(settings_of("lab", {"start.heading_deg": heading}))
    assert score(trace).reach_time <= 20
    assert states_of(trace) == ["searching", "seeking", "arrived"]


@pytest.mark.parametrize(
    ("scenario", "values", "most"),
    [
        ("lab", {}, 1.3),
        ("lab", {"source.brightness": 0.5}, 1.9),
        ("lab", {"sensor.rate_hz": 5}, 1.5),
        ("lab", {"field.w6": 1035}, 1.4),
        ("acoustic", SOUND, 1.6),
        ("paper", {}, 1.3),
        ("room", {}, 3.0),
        ("measured", {}, 1.4),
        ("dark_room", {}, 1.3),
        ("desk_lamp", {}, 1.4),
        ("lit_room", {}, 1.6),
        ("echo", {}, 2.0),
    ],
    ids=str,
)
def test_one_preset_finds_the_source_in_every_scenario(scenario, values, most):
    runs = random_runs(scenario, 4, values)
    assert all(run.found for run in runs)
    assert 1.0 < statistics.median(ratios(runs)) <= most
    assert all(0.25 < run.final_distance < 0.48 for run in runs)


@pytest.mark.parametrize(
    ("scenario", "values", "most"),
    [("lab", {"source.brightness": 100}, 1.6), ("any_room", {}, 3.0), ("two_lamps", {}, 3.0)],
    ids=str,
)
def test_the_hardest_scenarios_miss_at_most_one_start_in_six(scenario, values, most):
    """They miss one or two in a hundred, and the processor's rounding can decide which."""
    found = [run for run in random_runs(scenario, 6, values) if run.found]
    assert len(found) >= 5
    assert 1.0 < statistics.median(ratios(found)) <= most
    assert 0.3 < statistics.median(run.final_distance for run in found) < 0.45


def test_the_published_ellipse_holds_the_truth_and_is_small():
    misses, sigmas = [], []
    for heading in PAPER_HEADINGS_DEG:
        near = {
            "source.x": 1.8,
            "source.y": 0,
            "start.heading_deg": heading,
            "run.until": "reached",
        }
        trace = simulate(settings_of("lab", near))
        for time, each in trace.estimates:
            if each and time > trace.time[-1] - 2.0:
                x, y, xx, xy, yy = astuple(each)
                miss, spread = np.array([x - 1.8, y]), [[xx, xy], [xy, yy]]
                misses.append(miss @ np.linalg.solve(spread, miss))
                sigmas.append(math.sqrt(xx + yy))
    assert len(misses) > 20
    assert 0.3 < np.mean(misses) < 4.0  # 2 for an exact covariance
    assert max(sigmas) < 0.15


def test_a_signal_in_dbm_is_followed_too():
    (run,) = random_runs(str(data_dir() / "examples" / "wifi.yaml"), 1)
    assert run.found


@pytest.mark.parametrize(
    "values",
    [
        {"arm.motion": "rotate"},
        {"arm.speed_rpm": 8},
        {"arm.speed_rpm": 40},
        {"arm.range_deg": 45},
    ],
    ids=str,
)
def test_other_arms_and_rates_arrive_too(values):
    assert all(run.found for run in random_runs("lab", 2, values))


@pytest.mark.parametrize(("scenario", "values"), [("lab", {}), ("acoustic", SOUND)])
@pytest.mark.parametrize("direction_deg", [45, 135, 225])  # 225 comes straight at the robot
def test_a_moving_source_is_followed_and_not_touched(scenario, values, direction_deg):
    direction = math.radians(direction_deg)
    moving = {
        "source.velocity_x": 0.05 * math.cos(direction),
        "source.velocity_y": 0.05 * math.sin(direction),
        "run.until": "time_limit",
        "run.time_limit": 65,
    }
    trace = simulate(settings_of(scenario, values | moving))
    assert not trace.collided
    assert trace.distance()[trace.time > 45].max() < 1.1


@pytest.mark.parametrize("has_bodies", [True, False])
def test_a_weaker_lamp_is_visited_and_left_for_a_stronger_one(has_bodies):
    lamps = {"source.x": -2.6, "source.y": 0, "sources.decoy.x": 0.6, "sources.decoy.y": 0.7}
    bodies = dict.fromkeys(["source.seen_by_lidar", "sources.decoy.seen_by_lidar"], has_bodies)
    trace = simulate(settings_of("two_lamps", lamps | bodies))
    assert np.hypot(trace.x - 0.6, trace.y - 0.7).min() < 0.5
    assert score(trace).found


def test_a_lamp_that_the_lidar_misses_is_found_in_a_lit_room():
    assert all(run.found for run in random_runs("lit_room", 2, {"source.seen_by_lidar": False}))


def test_a_raised_lamp_that_the_lidar_misses_is_not_driven_under():
    values = {"source.seen_by_lidar": False, "source.height": 0.8}
    runs = random_runs("desk_lamp", 4, values)
    assert all(run.found and 0.28 < run.final_distance < 0.45 for run in runs)


@pytest.mark.parametrize("heading", [-10, 0, 10])
def test_a_source_that_it_does_not_believe_in_is_passed_and_not_hit(monkeypatch, heading):
    monkeypatch.setattr(Homing, "_is_lead", lambda *_: False)
    monkeypatch.setattr(Search, "next_place", lambda *_, **__: (3.0, 0.0))
    values = {"source.x": 1.5, "source.y": 0, "start.heading_deg": heading, "run.time_limit": 20}
    trace = simulate(settings_of("lab", values))
    assert 0.3 < trace.distance().min() < 0.5
    assert trace.x[-1] > 2.0


@pytest.mark.gazebo
def test_gazebo_takes_at_most_22_s_when_facing_away(cli_runs):
    arguments = "simulate", "lab", "--seeker", "homing", "--backend", "gazebo", "--heading=-135"
    (run,) = cli_runs(*arguments)
    assert run["reach_time"] <= 22
    assert run["arrival_distance"] <= 0.5


@pytest.mark.ros
@pytest.mark.usefixtures("ros_domain")
def test_the_nodes_cross_the_room_as_the_direct_backend_does(cli_runs):
    arguments = "simulate", "room", "--seeker", "homing", "--seed", 3, "--time-limit", 60
    (direct,), (ros,) = cli_runs(*arguments), cli_runs(*arguments, "--backend", "ros")
    assert ros["collided"] is False
    assert ros["arrival_time"] == pytest.approx(direct["arrival_time"], abs=2.0)
