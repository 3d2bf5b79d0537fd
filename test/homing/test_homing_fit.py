"""The fit alone, on readings that its own model made."""

import math

import numpy as np
import pytest

from esc_seeker.seekers import Observation, Robot
from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.fit import Fit
from esc_seeker.seekers.homing.samples import Samples, Window
from esc_seeker.settings.control import ArmSettings

# Narrow about the truth, so that little but the place and the strength is left to find.
PRIOR = model.FLAT_CELL.copy()
PRIOR[0, [model.BEARING, model.DISTANCE, model.STRENGTH]] = 0.5, 0.0, 1.0
PRIOR[1, model.VELOCITY], PRIOR[1, model.HEIGHT : model.BACKGROUND] = 1e-4, 1e-3
PRIOR[1, model.BACKGROUND + 1 :] = 1e-3


def window_with(noise, seed=0, shaded=slice(0), step=0.1):
    samples = Samples(Robot(ArmSettings(), 0.2, "light"))
    for time in step * np.arange(60):
        samples.add(
            now := Observation(time, step, 1.0, 0.0, math.sin(2 * time), time / 5, 0.0, 0.0)
        )
    window = Window(samples, now)
    window.error[:], source = 0.02, model.source_signal(PRIOR[:1], window)[model.STRENGTH, 0]
    source[shaded] = 0.0
    window.reading = np.log(source + 1.0) + np.random.default_rng(seed).normal(0.0, noise, 60)
    return window


def fitted(window, priors=(PRIOR,), costs=0.0):
    values = np.array([prior[0] + 0.05 * (prior[1] > 0.5) for prior in priors])
    return Fit(values, np.array(priors), np.zeros(len(priors)) + costs, window)


@pytest.mark.parametrize("noise", [0.01, 0.05])
def test_the_covariance_is_that_of_the_errors_whatever_the_noise(noise):
    squares = []
    for seed in range(60):
        fit = fitted(window_with(noise, seed))
        miss = fit.values[0, :2] - PRIOR[0, :2]
        squares.append(miss @ np.linalg.solve(fit.polar_covariance, miss))
    assert 2.0 < np.mean(squares) < 4.0  # 2 for Student's errors; normal ones have lighter tails


def test_significance_and_contrast_are_as_defined():
    window = window_with(0.03)
    source = model.source_signal(PRIOR[:1], window)[model.STRENGTH, 0]
    share, fit = source / (source + 1.0), fitted(window)
    line = np.column_stack([share, 1.0 - share]) / 0.03
    # Normal errors have lighter tails than the fit expects, so it is a little surer than this.
    assert 1.2 < fit.significance * np.linalg.inv(line.T @ line)[0, 0] < 2.2
    assert fit.contrast == pytest.approx(source.max(), rel=0.05)


def test_samples_that_are_worth_half_give_twice_the_variance():
    window = window_with(0.03)
    whole = fitted(window).polar_covariance
    window.worth = 0.5
    assert fitted(window).polar_covariance == pytest.approx(2 * whole, rel=0.05)


def test_a_shadow_over_a_third_of_the_samples_does_not_move_the_source():
    fit = fitted(window_with(0.01, shaded=slice(20, 40)))
    assert fit.values[0, :2] == pytest.approx(PRIOR[0, :2], abs=0.04)
    assert fit.values[0, model.BACKGROUND] == pytest.approx(0.0, abs=0.01)


def test_of_two_guesses_that_fit_alike_the_one_that_assumed_more_wins_unless_it_costs_more():
    window, sure, wrong = window_with(0.03, seed=1), PRIOR.copy(), PRIOR.copy()
    sure[1, :2] = wrong[1, :2] = 1e-3
    wrong[0, model.DISTANCE] = 0.3
    assert fitted(window, (PRIOR, sure)).best == 1
    # By Savage and Dickey, the odds are the densities at the truth, after the samples over before.
    # These are taken as normal, which holds while the fit lies near the truth.
    broad = fitted(window)
    miss, spread = broad.values[0, :2] - PRIOR[0, :2], broad.polar_covariance + 1e-6 * np.eye(2)
    odds = np.log(PRIOR[1, :2]).sum() - np.linalg.slogdet(spread)[1] / 2
    odds -= miss @ np.linalg.solve(spread, miss) / 2
    assert fitted(window, (PRIOR, sure), costs=(0.0, odds - 1.0)).best == 1
    assert fitted(window, (PRIOR, sure), costs=(0.0, odds + 1.0)).best == 0
    assert fitted(window, (wrong, PRIOR)).best == 1


def test_an_unknown_that_the_samples_do_not_show_goes_back_to_its_prior():
    values = PRIOR[:1].copy()
    values[0, model.KNOWN_GAIN] = 0.1
    fit = Fit(values, PRIOR[None], np.zeros(1), window_with(0.03))
    assert fit.values[0, model.KNOWN_GAIN] == pytest.approx(0.0, abs=1e-4)
