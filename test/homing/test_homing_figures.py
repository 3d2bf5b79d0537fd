"""Small samples of the figures that benchmarks/homing.py gives in full."""

import math
import statistics

import pytest
from homing_rig import SOUND, random_runs, settings_of, states_of

from esc_seeker.runs.scores import score
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.starts import PAPER_HEADINGS_DEG


def ratios(runs):
    return [run.reach_time / run.floor_time for run in runs]


@pytest.mark.parametrize("heading", PAPER_HEADINGS_DEG)
def test_each_of_the_papers_headings_takes_at_most_20_s(heading):
    trace = simulate(settings_of("lab", {"start.heading_deg": heading}))
    assert score(trace).reach_time <= 20
    assert states_of(trace) == ["searching", "seeking", "arrived"]


def test_random_starts_are_near_the_floor_and_stop_short_of_the_lamp():
    runs = random_runs("lab", 60)
    assert statistics.median(ratios(runs)) <= 1.25
    assert sorted(ratios(runs))[56] <= 1.45
    assert all(run.arrival_distance <= 0.5 and not run.collided for run in runs)


@pytest.mark.parametrize(
    ("scenario", "values"),
    [
        ("lab", {"source.brightness": 0.5}),
        ("lab", {"source.brightness": 10}),
        ("lab", {"field.ambient_lux": 5}),
        ("lab", {"sensor.divider_ohms": 10_000}),
        ("lab", {"sensor.lag": 0.15}),
        ("acoustic", SOUND),
        ("paper", {}),
    ],
    ids=str,
)
def test_one_preset_serves_other_sources_and_sensors(scenario, values):
    runs = random_runs(scenario, 15, values)
    assert all(run.reached and run.arrival_time and not run.collided for run in runs)
    assert statistics.median(ratios(runs)) <= 1.5


@pytest.mark.parametrize(
    "values",
    [
        {"arm.motion": "rotate"},
        {"arm.speed_rpm": 8},
        {"arm.speed_rpm": 40},
        {"arm.range_deg": 45},
        {"sensor.rate_hz": 10},
    ],
    ids=str,
)
def test_other_arms_and_rates_arrive_too(values):
    assert all(run.reached and not run.collided for run in random_runs("lab", 4, values))


def test_the_room_is_crossed_without_a_collision():
    assert all(run.reached and not run.collided for run in random_runs("room", 20))


@pytest.mark.parametrize(("scenario", "values"), [("lab", {}), ("acoustic", SOUND)])
@pytest.mark.parametrize("direction_deg", [45, 135, 225, 300])  # 225 comes straight at the robot
def test_a_moving_source_is_followed_and_not_touched(scenario, values, direction_deg):
    direction = math.radians(direction_deg)
    moving = {
        "source.velocity_x": 0.05 * math.cos(direction),
        "source.velocity_y": 0.05 * math.sin(direction),
        "run.until": "time_limit",
        "run.time_limit": 80,
    }
    trace = simulate(settings_of(scenario, values | moving))
    assert not trace.collided
    assert trace.distance()[trace.time > 45].max() < 1.0


def test_of_two_lamps_the_nearer_is_reached():
    trace = simulate(settings_of("lab", {"sources.near.x": 1.5, "sources.near.y": -1.2}))
    assert states_of(trace)[-1] == "arrived"
    assert math.dist((trace.x[-1], trace.y[-1]), (1.5, -1.2)) < 0.5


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
