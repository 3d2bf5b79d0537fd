"""The model, and the estimator on samples whose source is known."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from homing_rig import WALLS, seen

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


def last_of(estimator, samples):
    return [fit for fit in map(estimator.update, samples) if fit][-1]


def last_fit(robot, samples):
    return last_of(Estimator(robot, Surroundings()), samples)


@pytest.mark.parametrize("prior", ["FLAT_CELL", "NARROWING_CELL", "MICROPHONE"])
def test_the_derivatives_are_those_of_the_signal(prior):
    draw, samples = np.random.default_rng(1), Samples(LIGHT)
    for now in drive(bulb((2.0, 0.5), 0.2, draw), 4.0):
        samples.add(now)
    window, (mean, sigma) = Window(samples, now), getattr(model, prior)
    values = mean + 0.5 * sigma * draw.normal(size=(4, len(mean)))
    slopes = model.source_signal(values, window)
    for unknown, slope in enumerate(slopes):
        nudge = 1e-6 * np.eye(len(mean))[unknown]
        up, down = (model.source_signal(values + s * nudge, window) for s in (1, -1))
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
    assert math.dist(fit.point, (1.9, 0.4)) < 2.5 * fit.sigma < 0.3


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
    signal = model.source_signal(dazzling, Window(samples, now))
    assert 70 < signal[model.STRENGTH].max() < 80


def window_of(robot, observations):
    samples = Samples(robot)
    for now in observations:
        samples.add(now)
    return Window(samples, now)


def guess_of(prior, **values):
    """With no lag, delay or shade, unless `values` says otherwise."""
    row = prior[0].copy()
    for name, value in ({"LAG": -30.0, "DECAY": 0.0, "DELAY": 0.0} | values).items():
        row[getattr(model, name)] = value
    return row[None]


@pytest.mark.parametrize("narrows", [False, True])
def test_the_signal_is_the_formula_of_the_docs(narrows):
    window = window_of(Robot(ARM, 0.2, "light"), drive(lambda *_: 1.0, 3.0))
    shape = {"NARROWING": 1.3, "CUSP": 0.8} if narrows else {"POWER": 1.5, "LEAK": 0.1}
    logs = {key: math.log(value) for key, value in (shape | {"DISTANCE": 2, "HEIGHT": 0.6}).items()}
    plain = {"BEARING": 0.3, "VELOCITY_X": 0.1, "VELOCITY_Y": -0.05, "STRENGTH": 1.0, "ZERO": 0.1}
    plain |= {"FALL_OFF": 2.2, "SHADE": 0.7, "RIM": 0.25, "DELAY": 0.04}
    guess = guess_of(model.NARROWING_CELL if narrows else model.FLAT_CELL, **logs, **plain)
    axis = window.axis + 0.1 - 0.04 * window.axis_rate
    dx = 2 * math.cos(0.3) + 0.1 * window.time - window.x - ARM.length * np.cos(axis)
    dy = 2 * math.sin(0.3) - 0.05 * window.time - window.y - ARM.length * np.sin(axis)
    d, beta = np.hypot(dx, dy), abs(np.arctan2(dy, dx) - axis)
    r = np.hypot(d, 0.6)
    c, aside = d / r * np.cos(beta), 1.3 * beta * narrows
    response = 1.0 if narrows else np.maximum(c, 0) ** 1.5 + 0.1 * (1 + c) / 2
    shade = np.exp(0.7 * (0.5 + 0.5 * np.tanh((0.6 / r - 0.25) / 0.12)))
    expected = math.e * (r * r + 2 * 0.8 * d * aside + aside**2) ** -1.1 * response * shade
    signal = model.source_signal(guess, window)[model.STRENGTH, 0]
    assert signal == pytest.approx(expected, abs=0.015 * expected.max())


def test_the_modelled_cell_falls_more_slowly_than_it_rises():
    window = window_of(LIGHT, drive(bulb((2.0, 0.0), 0.0, np.random.default_rng(0)), 3.0))
    lag = {"LAG": math.log(0.1), "DECAY": math.log(3.0)}
    guesses = np.vstack([guess_of(model.FLAT_CELL), guess_of(model.FLAT_CELL, **lag)])
    prompt, lagged = model.source_signal(guesses, window)[model.STRENGTH]
    expected = [prompt[0]]
    for value, falls in zip(prompt[1:], np.diff(window.level) < 0, strict=True):
        expected.append(value + (expected[-1] - value) * math.exp(-0.05 / (0.3 if falls else 0.1)))
    assert lagged == pytest.approx(expected)


def test_the_background_has_the_terms_of_the_docs():
    window = window_of(LIGHT, [at(0.0, x=1.0, y=3.0, arm=0.5), at(1.0), at(2.0)])
    cos, sin = math.cos(0.5), math.sin(0.5)
    expected = [1, cos, sin, math.cos(1), math.sin(1), 1, 3, 10, cos, sin, 3 * cos, 3 * sin]
    assert model.background_terms(window)[:, 0] == pytest.approx(expected)


def at(time, signal=100.0, x=0.0, y=0.0, arm=0.0):
    return Observation(time, 0.05, signal, 0.0, arm, x, y, 0.0)


@pytest.mark.parametrize(
    ("kind", "louder", "rows", "span", "worth"),
    [
        ("light", 10.0, 140, 6.95, 0.5),
        ("sound", 10**0.5, 140, 34.75, 1),
        ("scalar", 11, 140, 6.95, 0.5),
    ],
)
def test_a_window_holds_powers_and_sound_is_kept_longer(kind, louder, rows, span, worth):
    signals = [at(0.05 * step, louder if step > 750 else 1.0) for step in range(801)]
    window = window_of(Robot(ARM, 0.2, kind), signals)
    assert (len(window.time), np.ptp(window.time)) == (rows, pytest.approx(span))
    assert window.level[-1] - window.level[0] == pytest.approx(math.log(10), rel=1e-3)
    assert window.worth == pytest.approx(worth)


def test_old_light_and_a_sound_from_before_it_was_switched_are_dropped():
    assert np.ptp(window_of(LIGHT, [at(0.5 * step) for step in range(40)]).time) == 9.0
    switched = [at(0.5 * step, 1.0 if step < 30 else 4.0) for step in range(40)]
    assert len(window_of(SOUND, switched).time) == 10


def test_a_reading_is_the_share_of_the_converters_range_and_far_samples_count_less():
    window = window_of(LIGHT, [at(0.0, x=1.0), at(1.0), at(2.0)])
    counts = LIGHT.photocell.counts_from_lux
    slope = (counts(100.1) - counts(100.0)) / 1023 / 1e-3
    assert window.reading == pytest.approx(counts(100.0) / 1023)
    expected = np.hypot(np.array([0.06, 0.02, 0.02]) * slope, 0.002)
    assert window.error == pytest.approx(expected, rel=2e-3)


def test_a_remembered_bulb_is_looked_past_and_can_be_recalled():
    first = last_fit(LIGHT, drive(bulb((1.7, 0.4), 0.0, np.random.default_rng(0))))
    estimator, first.is_checked = Estimator(LIGHT, Surroundings()), True
    estimator.look_past(first)
    bulbs = [bulb(place, 0.0, np.random.default_rng(0)) for place in ((1.7, 0.4), (2.0, -0.9))]
    both = drive(lambda *sensor: sum(each(*sensor) for each in bulbs))
    second = last_of(estimator, both)
    assert second.is_new and math.dist(second.point, (2.0, -0.9)) < 0.25
    estimator.recall(first, 5.0)
    assert (estimator.known, estimator.guesses) == ([], [first])
    assert (estimator.held, estimator.samples.span) == ([first.point], 5.0)


def test_a_body_gives_the_distance_from_afar_unless_it_stands_elsewhere():
    def fit_with(body):
        estimator = Estimator(LIGHT, Surroundings())
        estimator.held = [body]
        samples = drive(bulb((3.0, 0.5), 0.0, np.random.default_rng(0)), 5.0)
        return last_of(estimator, samples)

    held, free = fit_with((3.0, 0.5)), fit_with((1.0, -2.0))
    assert held.has_body and math.dist(held.point, (3.0, 0.5)) < 2 * held.sigma < 0.2
    assert not free.has_body and free.sigma > 2 * held.sigma
    assert free.bearing == pytest.approx(math.atan2(0.5, 2.1), abs=0.15)


def test_what_is_left_at_a_checked_sources_place_is_not_new():
    first = last_fit(LIGHT, drive(lamp := bulb((1.7, 0.4), 0.0, np.random.default_rng(0))))
    estimator, first.is_checked = Estimator(LIGHT, Surroundings()), True
    estimator.look_past(first)
    brighter = drive(lambda *sensor: 5.0 * lamp(*sensor))
    again = last_of(estimator, brighter)
    assert again.is_clear and not again.is_new


def test_a_light_beyond_the_wall_that_the_lidar_sees_is_in_the_wall():
    estimator = Estimator(LIGHT, seen(WALLS))
    window = bulb((3.5, 0.0), 0.0, np.random.default_rng(0))
    samples = drive(lambda *sensor: 10.0 + window(*sensor))
    fit = last_of(estimator, samples)
    assert fit.is_clear and fit.is_in_wall and fit.wall == pytest.approx(1.15, abs=0.1)


@pytest.mark.parametrize(("x", "gap"), [(1.8, 0.35), (9.0, 0.6)])
def test_it_fits_more_often_at_the_start_and_near_the_source(x, gap):
    estimator = Estimator(LIGHT, Surroundings())
    samples = drive(bulb((x, 0.4), 0.0, np.random.default_rng(0)))
    gaps = np.diff([fit.time for fit in map(estimator.update, samples) if fit])
    assert gaps[0] < 0.25 and gaps[-1] == pytest.approx(gap)


def test_an_estimate_moves_with_its_frame():
    estimate = SourceEstimate(2.0, 0.0, 4.0, 1.0, 9.0)
    moved = estimate.moved((1.0, 0.0, 0.0), (5.0, 5.0, math.pi / 2))
    assert astuple(moved) == pytest.approx((5.0, 6.0, 9.0, -1.0, 4.0))
