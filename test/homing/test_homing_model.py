"""The model, and the estimator on samples whose source is known."""

import math
from dataclasses import astuple

import numpy as np
import pytest

from esc_seeker.robot.photocell import Photocell
from esc_seeker.seekers import Observation, Robot, SourceEstimate
from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.estimator import Estimator
from esc_seeker.seekers.homing.samples import Samples, Window
from esc_seeker.seekers.surroundings import Surroundings
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.scenario import SensorSettings

ARM = ArmSettings()
LIGHT = Robot(ARM, 0.2, "light", 0, Photocell(SensorSettings(divider_ohms=2200)))
SOUND = Robot(ARM, 0.2, "sound")


def drive(signal_at, seconds=7.0):
    """Samples of a drive along the x axis. `signal_at` takes the sensor's place and axis."""
    for time in np.arange(0.0, seconds, 0.05):
        axis = math.pi / 2 - abs(2.0 * time % math.tau - math.pi)
        x, y = 0.2 * time + ARM.length * math.cos(axis), ARM.length * math.sin(axis)
        yield Observation(time, 0.05, signal_at(x, y, axis), 0.0, axis, 0.2 * time, 0.0, 0.0)


def bulb(place, height, draw):
    def lux(x, y, axis):
        dx, dy = place[0] - x, place[1] - y
        facing = max(dx * math.cos(axis) + dy * math.sin(axis), 0.0)
        direct = 64.0 * facing / math.hypot(dx, dy, height) ** 3
        return (direct + 6.0) * (1.0 + draw.normal(0.0, 0.01))

    return lux


def last_fit(robot, samples):
    estimator = Estimator(robot, Surroundings())
    return [fit for fit in map(estimator.update, samples) if fit][-1]


@pytest.mark.parametrize("prior", ["FLAT_CELL", "NARROWING_CELL", "MICROPHONE"])
def test_the_derivatives_are_those_of_the_signal(prior):
    draw, samples = np.random.default_rng(1), Samples(LIGHT)
    for now in drive(bulb((2.0, 0.5), 0.2, draw), 4.0):
        samples.add(now)
    window, (mean, sigma) = Window(samples, now, math.inf), getattr(model, prior)
    values = mean + 0.5 * sigma * draw.normal(size=(4, len(mean)))
    slopes = model.source_signal(values, window, ARM.length)
    for unknown, slope in enumerate(slopes):
        nudge = 1e-6 * np.eye(len(mean))[unknown]
        up, down = (model.source_signal(values + s * nudge, window, ARM.length) for s in (1, -1))
        numeric = (up[model.STRENGTH] - down[model.STRENGTH]) / 2e-6
        assert slope == pytest.approx(numeric, rel=1e-4, abs=1e-6 * slopes[model.STRENGTH].max())


@pytest.mark.parametrize("seed", range(6))
def test_a_bulb_is_placed_and_weighed_from_a_drive_past_it(seed):
    draw = np.random.default_rng(seed)
    place = draw.uniform(1.7, 2.0), draw.choice([-1, 1]) * draw.uniform(0.3, 0.5)
    fit = last_fit(LIGHT, drive(bulb(place, draw.uniform(0.0, 0.5), draw)))
    assert math.dist(fit.point, place) < 2.5 * fit.sigma < 0.25
    assert math.exp(fit.values[model.STRENGTH]) == pytest.approx(64, rel=0.35)
    assert fit.is_clear and fit.is_credible


def test_a_sound_is_placed():
    draw = np.random.default_rng(0)

    def pascals(x, y, axis):
        return 0.2 / math.hypot(1.9 - x, 0.4 - y) * 10 ** (draw.normal(0.0, 0.5) / 20)

    fit = last_fit(SOUND, drive(pascals))
    assert math.dist(fit.point, (1.9, 0.4)) < 2.5 * fit.sigma < 0.25


@pytest.mark.parametrize("robot", [LIGHT, SOUND], ids=["light", "sound"])
def test_noise_alone_is_no_source(robot):
    draw = np.random.default_rng(0)
    assert not last_fit(robot, drive(lambda *_: 50.0 * (1.0 + draw.normal(0.0, 0.02)))).is_clear


def test_a_saturated_sample_is_a_bound_and_not_a_value():
    def error(*, is_told):
        samples = list(drive(bulb((1.8, 0.3), 0.0, np.random.default_rng(0))))
        for each in samples:
            each.saturated, each.signal = is_told and each.signal > 70, min(each.signal, 70)
        return math.dist(last_fit(LIGHT, samples).point, (1.8, 0.3))

    assert error(is_told=True) < 0.08 < error(is_told=False)


def test_the_modelled_cell_saturates_before_it_lags():
    samples = Samples(LIGHT)
    for now in drive(bulb((1.8, 0.3), 0.0, np.random.default_rng(0))):
        now.saturated, now.signal = now.signal > 70, min(now.signal, 70)
        samples.add(now)
    dazzling = model.FLAT_CELL[:1].copy()
    dazzling[0, model.STRENGTH] = 20.0
    signal = model.source_signal(dazzling, Window(samples, now, math.inf), ARM.length)
    assert 70 < signal[model.STRENGTH].max() < 80


def test_an_estimate_moves_with_its_frame():
    estimate = SourceEstimate(2.0, 0.0, 4.0, 1.0, 9.0)
    moved = estimate.moved((1.0, 0.0, 0.0), (5.0, 5.0, math.pi / 2))
    assert astuple(moved) == pytest.approx((5.0, 6.0, 9.0, -1.0, 4.0))
