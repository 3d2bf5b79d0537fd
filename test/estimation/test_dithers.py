"""Dithers have the stated shapes, and their averages lie within the stated errors."""

from math import cos, pi, sin, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker.errors import InputError
from esc_seeker.estimation import (
    arm,
    circle,
    design,
    from_function,
    measured_arm,
    sampled,
    sine,
    stack,
    trapezoid,
    triangle,
)

ROOT2 = sqrt(2)


def test_shapes():
    eighths = np.arange(9) * pi / 4
    assert_allclose(triangle()(eighths)[:, 0], [0, 0.5, 1, 0.5, 0, -0.5, -1, -0.5, 0], atol=1e-12)
    assert_allclose(trapezoid()(eighths)[:, 0], [0, 1, 1, 1, 0, -1, -1, -1, 0], atol=1e-12)
    assert_allclose(arm()([0, 0.5, 1, 2]), [[0, -1], [1, 0], [0, 1], [0, -1]], atol=1e-12)
    assert_allclose(circle(4)(1), [0, 1], atol=1e-12)


def test_periods():
    assert sine([2, 3]).period == pytest.approx(2 * pi)
    assert stack(arm(period=3), circle(2)).period == pytest.approx(6)
    assert sine([1, 1.414]).period == pytest.approx(1000 * pi)
    assert sine([1, ROOT2]).period is None


def product_of_squares(p):
    return np.prod(p**2, axis=1)


@pytest.mark.parametrize(
    ("dither", "function", "exact", "within"),
    [
        (triangle(3, phases=1), lambda p: p[:, 0] ** 4, 1 / 5, 1e-12),
        (trapezoid(ramp=0.01), product_of_squares, 1 - 0.02 / 3, 1e-12),
        (triangle([1, ROOT2, pi]), product_of_squares, 1 / 27, 1e-12),
        (triangle([1, 1]), product_of_squares, 1 / 5, 1e-12),
        (triangle(np.sqrt([1, 2, 3, 5, 7, 11])), product_of_squares, 3.0**-6, 1e-3),
        (arm(0.3, 2.0), lambda p: p[:, 0], (sin(2.0) - sin(0.3)) / 1.7, 1e-12),
        # No two of these frequencies are related, but the three are.
        (sine([1, ROOT2, 1 + ROOT2], phases=pi / 2), lambda p: p.prod(axis=1), 1 / 4, 1e-9),
        (from_function(lambda t: sin(t) + cos(ROOT2 * t)), lambda p: p[:, 0] ** 4, 9 / 4, 1e-8),
        (from_function(lambda t: abs(sin(t - 1)), pi, [1]), lambda p: p[:, 0], 2 / pi, 1e-12),
        (from_function(lambda t: abs(sin(t - 1)), pi), lambda p: p[:, 0], 2 / pi, 1e-8),
        (from_function(lambda t: abs(sin(t) * sin(ROOT2 * t))), np.ravel, 4 / pi**2, 1e-4),
    ],
)
def test_averages_lie_within_their_error(dither, function, exact, within):
    average = dither.average(function)
    assert abs(average.value - exact) <= average.error <= within


def test_frequencies_too_close_to_average_raise_a_warning():
    beating = from_function(lambda t: (sin(t), sin(1.0001 * t)))
    with pytest.warns(UserWarning, match="may be off"):
        design(beating)


@pytest.mark.parametrize("closed", [False, True])
def test_a_sampled_period_with_or_without_its_last_point(closed):
    times = 100 + np.linspace(0, 2 * pi, 64 + closed, endpoint=closed)
    dither = sampled(times, np.sin(times))
    assert dither.period == pytest.approx(2 * pi)
    assert_allclose(dither(0.5), [sin(0.5)], atol=2e-3)
    assert_allclose(design(dither, 3).covariance, design(sine(), 3).covariance, atol=1e-12)


@pytest.mark.parametrize(("frequency", "product"), [(1, 0.5), (ROOT2, 0), (0.5, 0)])
def test_a_record_beside_a_wave_repeats_for_ever(frequency, product):
    times = np.linspace(0, 2 * pi, 65)
    both = stack(sampled(times, np.sin(times)), sine(frequency))
    assert design(both).covariance[0, 1] == pytest.approx(product, abs=1e-9)


@pytest.mark.parametrize("digits", [3, 6, 15])
def test_rounding_does_not_raise_a_records_rank(digits):
    times = np.linspace(0, 2, 201)
    result = design(sampled(times, arm()(times).round(digits)), 2)
    assert result.rank == 4
    assert abs(result.mean[0] - 2 / pi) < result.error < 0.01


def test_measured_arm_keeps_whole_sweeps():
    random = np.random.default_rng(0)
    times = np.arange(0, 12.4, 0.02) + random.uniform(0, 0.01, 620)
    angles = pi / 2 * triangle(2 * pi / 3.3, phases=1)(times)[:, 0] + random.normal(0, 2e-3, 620)
    dither = measured_arm(1.7e9 + times, angles)
    result = design(dither, 2)
    assert dither.period == pytest.approx(2 * 3.3, abs=0.01)
    assert result.estimable == design(arm(), 2).estimable
    assert_allclose(result.mean, design(arm(), 2).mean, atol=1e-3)


@pytest.mark.parametrize("speed", [2.0, -2.0])
def test_measured_arm_keeps_whole_turns(speed):
    times = np.arange(0, 11, 0.02)
    wrapped = np.angle(np.exp(1j * speed * times))
    assert_allclose(design(measured_arm(times, wrapped)).covariance, np.eye(2) / 2, atol=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sine([1, 0]), "above 0"),
        (lambda: sine([]), "frequencies"),
        (lambda: sine([1, 2], [1, 2, 3]), "list of 2"),
        (lambda: sine("fast"), "numbers"),
        (lambda: trapezoid(ramp=0), "ramp"),
        (lambda: arm(1, -1), "below"),
        (lambda: circle(-1), "period"),
        (lambda: stack(), "at least one"),
        (lambda: from_function(sin, period=6), "does not repeat"),
        (lambda: from_function(sin, kinks=[0]), "period"),
        (lambda: from_function(lambda t: float("nan")), "finite"),
        (lambda: sampled([0, 1, 1, 2], [0, 1, 0, 1]), "sample 3"),
        (lambda: sampled([0, 1], [0, 1]), "4 to"),
        (lambda: sampled([0, 1, 2, 3], [0, 1]), "one row for each"),
        (lambda: sampled([0, 1, 2, 3], [0, 1, 0, -1], period=2), "span"),
        (lambda: measured_arm(range(9), np.zeros(9)), "no whole sweep"),
    ],
)
def test_bad_dithers(call, message):
    with pytest.raises(InputError, match=message):
        call()
