import math

import numpy as np
import pytest

from esc_seeker.hardware.emulator.robot import SAMPLE_PERIOD, VirtualBurger
from esc_seeker.hardware.light_reading import decode_count
from esc_seeker.settings.resolve import resolve


@pytest.fixture
def robot():
    return VirtualBurger(resolve("lab"), 0.0)


def speed_after(robot, *commands):
    for second, command in enumerate(commands, start=1):
        robot.command(*command)
        robot.advance(second, 0.0)
    return robot.plant.speed


def test_a_command_holds_for_ever(robot):
    robot.command(0.1, 0.0)
    robot.advance(20.0, 0.0)
    assert robot.body.x == pytest.approx(2.0, abs=0.02)


def test_a_small_command_is_cut_to_nothing(robot):
    assert speed_after(robot, (0.009, 0.0)) == 0


def test_too_much_for_a_wheel_is_ignored(robot):
    assert speed_after(robot, (0.05, 0.0), (0.2, 1.0)) == pytest.approx(0.05)


def test_nan_is_not_a_stop(robot):
    assert speed_after(robot, (0.1, 0.0), (math.nan, 0.0)) != 0


def test_the_light_comes_garbled_and_follows_the_arm(robot):
    counts = []
    for second, angle in enumerate((-1.5, -1.5, math.pi / 4, math.pi / 4), start=1):
        robot.advance(second, angle)
        illumination = robot.sample().illumination
        assert 0 < illumination < 1e-38
        counts.append(decode_count(illumination))
    assert counts[3] > 2 * counts[1]


def test_the_odometry_starts_anywhere_and_its_yaw_rate_spikes(robot):
    assert robot.sample().x != 0
    robot.command(0.0, 1.0)
    rates = []
    for step in range(1, 60):
        robot.advance(step * SAMPLE_PERIOD + 1e-6, 0.0)
        rates.append(robot.sample().yaw_rate)
    assert min(rates) < -100
    assert np.median(rates) == pytest.approx(1.0, abs=0.01)


def test_each_scan_comes_once_and_holds_only_the_mast(robot):
    scan = robot.new_scan()
    assert np.isfinite(scan.ranges).sum() == 2
    assert len(scan.points) == 0
    assert robot.new_scan() is None
