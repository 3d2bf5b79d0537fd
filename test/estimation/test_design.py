"""Demodulators give a polynomial's derivatives exactly, or say why they cannot."""

import subprocess
import sys
from math import factorial, pi, prod, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker import estimation
from esc_seeker.errors import InputError
from esc_seeker.estimation import arm, circle, design, sine, stack, trapezoid, triangle

ROOTS = np.sqrt([1, 2, 3, 5, 7, 11, 13, 17])


def polynomial(indices, derivatives):
    """The polynomial with these derivatives at 0, for one point or a row of each."""
    factors = [prod(map(factorial, index)) for index in indices]

    def cost(x):
        terms = np.prod(np.asarray(x)[..., None, :] ** np.array(indices), axis=-1)
        return terms @ (derivatives / factors)

    return cost


def random_case(seed):
    """A dither, and a rule for its averages that owes nothing to the library's.

    Phases and ramps put every kink on a multiple of π/4 of its own wave, so that Gauss's rule on
    an even grid is exact. Unrelated frequencies fill the torus, so each wave gets its own clock.
    """
    random = np.random.default_rng(seed)
    n, m = 1 + seed % 3, 1 + seed // 3 % 4
    related = seed // 12 % 2
    rates = random.choice([4, 5, 7, 9], n, replace=False) if related else random.permutation(ROOTS)
    waves = [
        random.choice([sine, triangle, trapezoid])(
            rate, random.uniform(0.5, 1.5), random.integers(8) * pi / 4
        )
        for rate in rates[:n]
    ]
    panels = 8 * int(np.prod(rates)) if related else 8
    nodes, weights = np.polynomial.legendre.leggauss(6)
    turns = (np.arange(panels)[:, None] + (nodes + 1) / 2).ravel() * 2 * pi / panels
    weights = np.tile(weights / 2, panels) / panels
    if related:
        return stack(*waves), m, weights, stack(*waves)(turns)
    grid = np.indices([len(turns)] * n).reshape(n, -1)
    points = [wave(turns / rates[i])[grid[i], 0] for i, wave in enumerate(waves)]
    return stack(*waves), m, weights[grid].prod(axis=0), np.transpose(points)


@pytest.mark.parametrize("seed", range(48))
def test_random_polynomials_are_estimated_exactly(seed):
    dither, order, weights, points = random_case(seed)
    random = np.random.default_rng(seed)
    amplitude = random.uniform(0.2, 2)
    result = design(dither, order, amplitude, "covariance" if seed >= 24 else "zero-mean")
    derivatives = random.normal(size=len(result.indices))
    costs = polynomial(result.indices, derivatives)(amplitude * points)
    offset = 3.0 if result.form == "zero-mean" else 0.0
    estimates = (weights * (costs + offset)) @ result.h_at(points, partial=True)
    assert_allclose(estimates, result.combinations @ derivatives, rtol=0, atol=1e-6)
    assert result.exists or dither.period is not None


@pytest.mark.parametrize("order", [1, 2, 3])
def test_one_and_root_two_work_along_real_time(order):
    result = design(sine([1, sqrt(2)]), order, 0.5)
    derivatives = np.random.default_rng(order).normal(size=len(result.indices))
    cost = polynomial(result.indices, derivatives)
    times = np.linspace(0, 4000, 40_001)
    window = np.sin(pi * times / times[-1]) ** 8
    along_time = (window * cost(0.5 * result.dither(times))) @ result.h(times) / window.sum()
    assert_allclose(along_time, derivatives, rtol=0, atol=1e-6)
    assert_allclose(result.estimate(cost, [0, 0]).value, derivatives, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("dither", "order", "dependency", "estimable"),
    [
        (sine([1, 1]), 1, "y = x", "J_x + J_y"),
        (sine([1, 2]), 4, "x^4 = x^2 - 0.25 y^2", "J_xx + 0.0833333 J_xxxx"),
        (sine([1, 2], phases=[0, pi / 2]), 2, "x^2 = 0.5 - 0.5 y", "J_y - 0.25 J_xx"),
        (sine([1, 3]), 3, "x^3 = 0.75 x - 0.25 y", "J_x + 0.125 J_xxx"),
        (sine([1, 2], [1, 0]), 1, "y = 0", "J_x"),
        (circle(), 2, "y^2 = 1 - x^2", "J_xx - J_yy"),
        (arm(-0.01, 0.01), 2, "y^2 = 1 - x^2", "J_xx - J_yy"),
    ],
)
def test_refusals_give_the_reason(dither, order, dependency, estimable):
    result = design(dither, order)
    assert not result.exists
    assert result.dependencies == (dependency,)
    assert estimable in result.estimable
    with pytest.raises(InputError) as refusal:
        result.h(0.0)
    assert dependency in str(refusal.value)
    assert estimable in str(refusal.value)


def test_one_and_two_suffice_up_to_order_three():
    assert design(sine([1, 2]), 3).exists


@pytest.mark.parametrize("dither", [arm(0.2, 1.9), circle(), triangle([1, 1], [1, 3])])
@pytest.mark.parametrize("form", ["zero-mean", "covariance"])
def test_what_is_called_estimable_is_estimated(dither, form):
    result = design(dither, 3, 0.7, form)
    derivatives = np.random.default_rng(0).normal(size=len(result.indices))
    estimate = result.estimate(polynomial(result.indices, derivatives), [0, 0], partial=True)
    assert_allclose(estimate.value, result.combinations @ derivatives, rtol=0, atol=1e-6)


@pytest.mark.parametrize("amplitude", [1e-9, 1.0, 1e6])
@pytest.mark.parametrize("units", [(1e-8, 1e-8), (1e-6, 1e5), (1e3, 1.0)])
def test_rank_and_condition_ignore_amplitude_and_units(amplitude, units):
    assert design(sine([1, 2], units), 4, amplitude).rank == 13
    scaled = design(sine([1, 2], units), 3, amplitude)
    assert scaled.condition == pytest.approx(design(sine([1, 2]), 3).condition)


def test_rank_ignores_the_origin():
    kelvin = estimation.from_function(lambda t: 293.15 + 0.1 * np.sin(t), period=2 * pi)
    assert design(kelvin, 4).exists


@pytest.mark.parametrize("with_cost", [False, True])
def test_any_reference_that_sees_the_monomials_will_do(with_cost):
    def reference(t):
        signals = [3 + np.sin(t) ** 3, 1e-4 * np.exp(np.cos(2 * t))]
        return [1, *signals] if with_cost else signals

    result = design(triangle(), 2, 0.3, reference=estimation.from_function(reference, 2 * pi))
    estimate = result.estimate(lambda x: 5 + 2 * x[0] - 3 * x[0] ** 2, 0.0)
    assert_allclose(estimate.value, [5, 2, -6] if with_cost else [2, -6], atol=1e-6)


def test_a_blind_reference_is_refused():
    result = design(arm(), reference=sine([2 * pi, pi], phases=[0, -pi / 2]))
    assert result.estimable == ("J_y",)
    assert "reference" in result.reason


def test_many_unrelated_frequencies():
    result = design(sine(ROOTS), 2)
    assert result.exists
    assert result.error < 1e-9
    assert_allclose(result.h(0.7)[:8], 2 * np.sin(0.7 * ROOTS), atol=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design(sine(), 13), "from 1 to 12"),
        (lambda: design(sine(), 10**9), "from 1 to 12"),
        (lambda: design(sine(), 1.5), "whole number"),
        (lambda: design(sine(ROOTS), 4), "495 monomials, and the limit is 200"),
        (lambda: design(sine(), amplitude=0), "amplitude"),
        (lambda: design(sine(), amplitude=float("nan")), "amplitude"),
        (lambda: design(sine(), 3, amplitude=1e-200), "units"),
        (lambda: design(sine(), form="zero_mean"), "zero-mean"),
        (lambda: design(sine(), form="cross-variance"), "reference"),
        (lambda: design(arm(), reference=sine()), "needs 2 components"),
        (lambda: design(np.sin), "from_function"),
        (lambda: design(arm()).h_at([1, 2, 3]), "2 columns"),
        (lambda: design(arm()).estimate(lambda x: np.nan, [0, 0]), "finite"),
        (lambda: design(arm()).estimate(lambda x: x, [0, 0]), "one number"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_every_public_name_loads():
    assert all(getattr(estimation, name).__name__ == name for name in estimation.__all__)


def test_filters_load_without_numpy_and_designs_without_scipy():
    program = (
        "import sys, esc_seeker.estimation.filters; assert 'numpy' not in sys.modules\n"
        "from esc_seeker.estimation import arm, design\n"
        "design(arm()); assert not {'scipy', 'rclpy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
