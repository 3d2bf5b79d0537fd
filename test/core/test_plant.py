import math
import random

import numpy as np
import pytest

from esc_seeker.robot.history import History
from esc_seeker.robot.photocell import Photocell, decibels
from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.fields import field_of, light_terms
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.sensors import Sensor
from esc_seeker.sim.starts import random_start


def plant_of(scenario, seeker="lie_bracket", values=None):
    settings = resolve(scenario, seeker, values)
    return Plant(settings, KinematicBody(settings, layout_of(settings)))


def drive(plant, speed, yaw_rate, until):
    while plant.time < until:
        plant.advance(speed, yaw_rate)


def test_the_light_field_is_the_weighted_terms_over_brightness_clipped():
    draw = random.Random(0)
    for _ in range(50):
        weights = [draw.uniform(0, top) for top in (9000, 9, 500, 100, 10, 50)]
        values = {f"field.w{n + 1}": weight for n, weight in enumerate(weights)}
        brightness, distance, angle = (
            draw.uniform(0.5, 10),
            draw.uniform(0, 8),
            draw.uniform(0, 180),
        )
        settings = resolve(values={**values, "source.brightness": brightness})
        lux = field_of(settings).signal([(distance, math.radians(angle), True)])
        expected = np.clip(np.dot(weights, light_terms(distance, angle)) / brightness, 100, 337260)
        assert Photocell(settings.sensor).ohms_from_lux(lux) == pytest.approx(expected)


def test_the_paper_s_cost_does_not_depend_on_the_cell_or_the_divider():
    other = {"sensor.exponent": 1.1, "sensor.ohms_at_10_lux": 3e4, "sensor.divider_ohms": 100}
    for settings in (resolve(), resolve(values=other)):
        lux = field_of(settings).signal([(2.0, 0.0, True)])
        expected = -1650 / (8280.82113 * 4 + 330)
        assert Photocell(settings.sensor).paper_cost(lux) == pytest.approx(expected)


@pytest.mark.parametrize(("distance", "level"), [(1, 80), (10, 60), (0, 120)])
def test_the_sound_field(distance, level):
    signal = field_of(resolve("acoustic")).signal([(distance, 1.0, True)])
    assert decibels(signal) == pytest.approx(level)


def test_the_arm_starts_on_the_right_and_takes_three_seconds_a_cycle():
    trace = simulate(resolve(values={"run.time_limit": 3}))
    angles = np.degrees(np.interp([0, 0.5, 1.5, 3], trace.time, trace.arm_angle))
    assert angles == pytest.approx([-90, -30, 90, -90])


def test_lab_s_arm_is_a_tenth_slow():
    plant = plant_of("lab", "rotating")
    drive(plant, 0, 0, until=1)
    assert math.degrees(plant.body.arm_angle) == pytest.approx(-90 + 108)


def test_lab_s_base_is_late_gentle_and_limited():
    plant, speeds = plant_of("lab"), []
    for _ in range(6):
        plant.advance(0.22, 0.0)
        speeds.append(plant.speed)
    assert speeds == pytest.approx([0, 0.05, 0.1, 0.15, 0.2, 0.2])


def test_lab_s_base_ignores_a_command_under_one_step():
    plant = plant_of("lab")
    drive(plant, 0.009, -0.009, until=2)
    assert (plant.body.x, plant.body.yaw) == (0, 0)


def test_lab_s_odometry_is_long_and_drifts():
    plant = plant_of("lab")
    drive(plant, 0.1, 0, until=20)
    odometry = plant.odometry
    assert math.hypot(odometry.x, odometry.y) / plant.body.x == pytest.approx(1.02, abs=1e-3)
    assert math.degrees(odometry.yaw) == pytest.approx(2.0)


def test_lab_s_samples_are_whole_counts_with_two_of_noise():
    settings = resolve("lab")
    sensor, cell = Sensor(settings, 1.0, 0.025), Photocell(settings.sensor)
    counts = np.array([cell.counts_from_lux(sensor.read()) for _ in range(3000)])
    assert counts == pytest.approx(np.round(counts))
    assert counts.std() == pytest.approx(2.0, rel=0.06)


def test_the_cell_trails_a_ramp_by_its_lag():
    sensor = Sensor(resolve(values={"sensor.lag": 0.05}), 0.0, 0.025)
    for step in range(1, 41):
        sensor.expose(step * 0.025)
    assert sensor.read() == pytest.approx(0.95)


def test_sound_noise_is_in_decibels():
    sensor = Sensor(resolve("acoustic", values={"sensor.noise": 1}), 0.2, 0.02)
    assert np.std([decibels(sensor.read()) for _ in range(3000)]) == pytest.approx(1.0, rel=0.06)


def test_a_seed_repeats_a_run_and_another_seed_does_not():
    first, again, other = (
        simulate(resolve("lab", values={"run.seed": seed, "run.time_limit": 10})).x
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_collision_ends_the_run():
    crate = {"obstacles.crate.x": 1, "obstacles.crate.y": 0}
    straight = {"seeker.omega": 0, "seeker.mu": 0}
    result = score(simulate(resolve("paper", "lie_bracket", {**crate, **straight})))
    assert (result.collided, result.reached) == (True, False)
    assert result.path_length == pytest.approx(1 - 0.2 - 0.154, abs=0.003)


def test_random_starts_cover_the_stated_ring():
    settings = resolve()
    starts = [random_start(settings, index) for index in range(300)]
    distances = [math.hypot(start["source.x"], start["source.y"]) for start in starts]
    assert 1.5 <= min(distances) < 1.6
    assert 3.4 < max(distances) <= 3.5
    assert random_start(resolve(seeker="lie_bracket"), 7) == starts[7]


def test_history_interpolates_an_angle_the_short_way_and_knows_its_limits():
    history = History(max_gap=0.2)
    assert history.at(1.0) is None
    history.add(1.0, (0.0, 3.1))
    history.add(1.1, (1.0, -3.1))
    position, angle = history.at(1.05)
    assert (position, abs(angle)) == pytest.approx((0.5, math.pi))
    assert history.at(1.15)[0] == pytest.approx(1.5)
    assert history.at(1.4) is None
    history.add(0.2, (9.0, 0.0))
    assert history.at(0.2) == (9.0, 0.0)
    assert history.at(1.05) is None
