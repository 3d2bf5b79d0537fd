"""The flaws of the cell, the wheels and the lidar that the rooms add to `lab`'s."""

import math

import numpy as np
import pytest

from esc_seeker.fields.geometry import Shapes
from esc_seeker.robot import burger
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.sensors import Sensor


class AllAtOnce:
    """A body that, like Gazebo's, offers only what the protocol has."""

    def __init__(self, body):
        self._body = body

    def __getattr__(self, name):
        return getattr(self._body, name)


def plant_of(scenario, values, wrap=lambda body: body):
    settings = resolve(scenario, values=values)
    return Plant(settings, wrap(KinematicBody(settings, layout_of(settings))))


def scans_of(plant, count, speed=0.0, yaw_rate=0.0):
    scans = []
    while len(scans) < count:
        last = plant.scan
        plant.advance(speed, yaw_rate)
        scans += [plant.scan] if plant.scan is not last else []
    return scans


@pytest.mark.parametrize(("before", "after", "lag"), [(10, 110, 0.05), (110, 10, 0.2)])
def test_the_cell_rises_and_decays_at_its_own_rates(before, after, lag):
    settings = resolve(values={"sensor.lag": 0.05, "sensor.decay_lag": 0.2})
    cell = Sensor(settings, before, dt=0.001)
    for _ in range(round(lag * 1000)):
        cell.expose(after)
    assert cell.read() == pytest.approx(after + (before - after) / math.e, abs=0.5)


def test_the_cell_saturates():
    near = {"source.x": 0.2, "source.y": 0, "arm.motion": "parked", "sensor.noise": 0}
    assert plant_of("dark_room", near).signal == pytest.approx(2500, rel=0.02)
    assert plant_of("dark_room", near | {"sensor.saturation_lux": 0}).signal > 10_000


@pytest.mark.parametrize("model", ["quadratic", "lamps"])
def test_a_sensor_that_looks_left_peaks_with_the_arm_to_the_right(model):
    ahead = {"source.x": 30, "source.y": 0, "field.max_ohms": 1e9}
    plant = plant_of("paper", ahead | {"field.model": model, "sensor.zero_deg": 8})
    readings = {}
    for _ in range(75):
        plant.advance(0, 0)
        readings[plant.signal] = math.degrees(plant.body.arm_angle)
    assert readings[max(readings)] == pytest.approx(-8, abs=1.3)


def test_slipping_wheels_go_less_far_than_the_odometry_counts():
    plant = plant_of("paper", {"base.slip": 0.05})
    for _ in range(1500):
        plant.advance(0.1, 0)
    body, odometry = plant.body, plant.odometry
    assert math.hypot(body.x, body.y) == pytest.approx(2.85, abs=0.04)
    assert math.hypot(odometry.x, odometry.y) == pytest.approx(3, abs=0.02)
    assert odometry.yaw == body.yaw != 0


def test_the_gyro_miscounts_turns():
    plant = plant_of("paper", {"base.odometry_turn_error": 0.02})
    for _ in range(500):
        plant.advance(0, 1)
    assert (plant.body.yaw, plant.odometry.yaw) == pytest.approx((10, 10.2))


def test_scans_are_ragged_as_the_real_ones_are():
    scans = scans_of(plant_of("dark_room", {}), 60)
    counts = [len(scan.ranges) for scan in scans]
    assert 153 <= min(counts) < 165
    assert 250 < max(counts) <= 263
    assert np.isnan(np.concatenate([each.ranges for each in scans])).mean() == pytest.approx(
        0.15, abs=0.015
    )
    for number, scan in enumerate(scans, 1):
        assert (scan.stamp, scan.sweep_time) == pytest.approx((0.2 * number, 0.2))
        assert scan.angle_increment * len(scan.ranges) == pytest.approx(math.tau)


@pytest.mark.parametrize(("wrap", "tolerance"), [(lambda body: body, 1e-3), (AllAtOnce, 0.04)])
def test_each_beam_is_taken_from_where_the_robot_then_was(wrap, tolerance):
    swept = {"lidar.enabled": True, "lidar.swept": True, "lidar.noise": 0, "room.size": 4}
    plant = plant_of("paper", swept, wrap)
    walls = Shapes(layout_of(resolve(values=swept)).walls)
    speed, yaw_rate = 0.1, 1.5
    scan = scans_of(plant, 3, speed, yaw_rate)[-1]
    ahead, left = scan.points.T

    def worst_gap(times):
        yaw, radius = yaw_rate * times, speed / yaw_rate
        x = radius * np.sin(yaw) + ahead * np.cos(yaw) - left * np.sin(yaw)
        y = radius * (1 - np.cos(yaw)) + ahead * np.sin(yaw) + left * np.cos(yaw)
        return max(
            max(0.0, abs(each - 1.25) - 2) + walls.clearance(each, other)
            for each, other in zip(x, y, strict=True)
        )

    assert worst_gap(scan.stamp - scan.ages) < tolerance
    assert worst_gap(np.full(len(ahead), scan.stamp)) > 0.2


@pytest.mark.parametrize("wrap", [lambda body: body, AllAtOnce])
@pytest.mark.parametrize(("seen", "radius"), [(True, 0.05), (True, 0.008), (False, 0.05)])
def test_the_lidar_sees_a_sources_body_where_the_scenario_says_so(wrap, seen, radius):
    lamp = {"source.x": 0.6, "source.y": 0, "source.radius": radius, "source.seen_by_lidar": seen}
    scans = scans_of(plant_of("measured", lamp | {"lidar.noise": 0}, wrap), 10)
    ranges = np.concatenate([scan.ranges for scan in scans])
    nearest = np.nanmin(ranges)
    assert nearest == pytest.approx(0.6 - radius - burger.LIDAR_X if seen else math.inf, abs=1e-4)
