"""The paper's closed forms, against what the library computes."""

from math import factorial, gamma, pi, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker.estimation import arm, design, sine

A = 0.154
TIMES = np.linspace(0, 4, 81)
ANGLES = -pi / 2 + pi * (1 - np.abs(TIMES % 2 - 1))


def close(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=1e-9 * max(1, np.abs(expected).max()))


def test_arm_mean_and_covariance():
    result = design(arm(), order=2)
    q11 = np.diag([1 / 2 - 4 / pi**2, 1 / 2])
    q12 = np.array([[1, 0, -1], [0, 2, 0]]) / (3 * pi)
    q22 = np.array([[1, 0, -1], [0, 1, 0], [-1, 0, 1]]) / 8
    assert result.monomials == ("x", "y", "x^2", "x*y", "y^2")
    close(result.mean, [2 / pi, 0, 1 / 2, 0, 1 / 2])
    close(result.covariance, np.block([[q11, q12], [q12.T, q22]]))


def test_arm_gives_only_part_of_the_hessian():
    result = design(arm(), order=2, amplitude=A)
    assert (result.exists, result.rank, result.condition) == (False, 4, np.inf)
    assert result.dependencies == ("y^2 = 1 - x^2",)
    assert result.estimable == ("J_x", "J_y", "J_xx - J_yy", "J_xy")


def test_zero_mean_h_q():
    expected = [2 * (np.cos(ANGLES) - 2 / pi) / (A * (1 - 8 / pi**2)), 2 * np.sin(ANGLES) / A]
    close(design(arm(), amplitude=A).h(TIMES).T, expected)


def test_printed_h_q_has_a_mean():
    result = design(arm(), amplitude=A)
    printed = arm().average(lambda p: result.h_at(p + result.mean)).value
    close(printed, [4 / (pi * A * (1 - 8 / pi**2)), 0])
    assert printed[0] * A == pytest.approx(6.72, abs=0.005)


def test_cross_variance_h_r():
    reference = sine([2 * pi, pi], phases=-pi / 2)
    result = design(arm(), amplitude=A, reference=reference)
    close(result.cross_variance, np.diag([2 / (3 * pi), 1 / 2]))
    expected = [-3 * pi / (2 * A) * np.cos(2 * pi * TIMES), -2 / A * np.cos(pi * TIMES)]
    close(result.h(TIMES).T, expected)


@pytest.mark.parametrize("form", ["zero-mean", "covariance"])
@pytest.mark.parametrize("m", range(1, 13))
def test_scalar_formula(m, form):
    wave = np.sin(m * TIMES) if m % 2 else np.cos(m * TIMES)
    expected = 2**m * factorial(m) / A**m * (-1) ** (m // 2) * wave
    close(design(sine(), m, A, form).h(TIMES)[:, -1], expected)


@pytest.mark.parametrize("frequencies", [(5, 7), (1, sqrt(2))])
def test_classic_hessian_signals(frequencies):
    d1, d2 = 0.6, 0.8
    s1, s2 = np.sin(np.outer(frequencies, TIMES))
    expected = [
        2 * s1 / (A * d1),
        2 * s2 / (A * d2),
        16 * (s1**2 - 1 / 2) / (A * d1) ** 2,
        4 * s1 * s2 / (A**2 * d1 * d2),
        16 * (s2**2 - 1 / 2) / (A * d2) ** 2,
    ]
    close(design(sine(frequencies, [d1, d2]), 2, A).h(TIMES).T, expected)


@pytest.mark.parametrize("a", [1.0, 1e-2, 1e-6])
def test_hessian_of_a_rough_cost_converges_as_the_root_of_the_amplitude(a):
    estimate = design(sine(), 2, a).estimate(lambda x: 4 / 15 * abs(x[0]) ** 2.5, 0.0)
    assert estimate.value[1] / sqrt(a) == pytest.approx(0.542407, abs=1e-6)

    def mean_sine(power):
        return gamma((power + 1) / 2) / (sqrt(pi) * gamma(power / 2 + 1))

    exact = 4 / 15 * 16 * (mean_sine(4.5) - mean_sine(2.5) / 2) * sqrt(a)
    assert abs(estimate.value[1] - exact) <= estimate.error[1] < 1e-8


def test_noise_gain_is_the_rms_of_h():
    close(design(sine(), 2, A).noise_gain, [sqrt(2) / A, 4 * sqrt(2) / A**2])
