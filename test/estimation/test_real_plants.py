"""Schemes on plants that lag, are noisy, have limits and are sampled as they come."""

from math import atan, degrees, exp, sin, sqrt, tau

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker.errors import InputError
from esc_seeker.estimation import Gradient, HeavyBall, Newton, arm, circle, design, sine

WAVE = design(sine(5), 1, 0.1)
PAIR = design(sine([3, 5]), 2, 0.1)


def raised(x):
    return 100 + (x[0] - 1) ** 2


def valley(x):
    return (x[0] - 1) ** 2 + 10 * (x[1] + x[0]) ** 2


@pytest.mark.parametrize(("dt", "within"), [(0.01, 1e-4), (0.077, 1e-3), (0.29, 0.02)])
def test_hold_is_right_when_the_step_does_not_divide_the_period(dt, within):
    run = Gradient(WAVE, [0], 0.2, hold=tau / 5).run(raised, 40, dt)
    assert run.theta[-1] == pytest.approx([1], abs=within)


@pytest.mark.parametrize("dt", [0.1, 0.37])
def test_newton_holds_with_any_step(dt):
    run = Newton(PAIR, [0, 0], 0.1, 1.0, 0.05, hold=tau).run(valley, 100, dt)
    assert_allclose(run.theta[-1], [1, -1], atol=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_hold_gives_a_quadratics_derivatives_from_uneven_steps(seed):
    draw = np.random.default_rng(seed)
    form = ("zero-mean", "covariance")[seed % 2]
    pair = design(sine([3, 3 * sqrt(2)]), 2, 0.1, form)
    scheme = Newton(pair, [0, 0], 0.1, 1.0, 0.05, hold=draw.uniform(2, 9))
    while np.isnan(scheme.estimates[0]):
        scheme.step(1e4 + valley(scheme.probe), draw.uniform(0.01, 0.5))
    assert_allclose(scheme.estimates, [-2, 0, 22, 20, 20], atol=1e-5)


def test_a_hold_works_with_a_reference():
    cross = design(arm(), 1, 0.1, reference=sine([tau, tau / 2], phases=-tau / 4))
    run = Gradient(cross, [0, 0], 1e-9, hold=2).run(lambda x: 50 + 2 * x[0] - 3 * x[1], 3, 0.07)
    assert_allclose(run.estimates[-1], [2, -3], atol=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Gradient(WAVE, [0], 0.2, hold=tau / 5).run(raised, 40, tau / 10),
        lambda: Gradient(WAVE, [0], 0.2).step(1.0, 1.3),
        lambda: Newton(design(sine(1), 2), [0], 0.1, 0.1, 1).step(1.0, tau / 4),
        # The dither is resolved, but at these times y² is a multiple of x².
        lambda: Newton(design(sine([1, 2]), 2), [0, 0], 0.1, 1, 1, hold=tau).run(
            valley, 900, tau / 6
        ),
    ],
)
def test_a_step_that_aliases_the_dither_is_refused(call):
    with pytest.raises(InputError, match="alias"):
        call()


def lagging(cost, time_constant, dt, size=1):
    """Two first-order lags before the map."""
    stages = np.zeros((2, size))

    def plant(probe):
        stages[0] += (1 - exp(-dt / time_constant)) * (probe - stages[0])
        stages[1] += (1 - exp(-dt / time_constant)) * (stages[0] - stages[1])
        return cost(stages[1])

    return plant


@pytest.mark.parametrize("options", [{"washout": 1.0}, {"hold": tau / 5}])
def test_the_phase_makes_up_for_127_degrees_of_lag(options):
    lag = 2 * atan(5 * 0.4)
    assert round(degrees(lag)) == 127

    def end(phase, duration):
        scheme = Gradient(WAVE, [0], 0.08, phase=phase, **options)
        return scheme.run(lagging(raised, 0.4, 0.04), duration, 0.04).theta[-1, 0]

    assert end(lag, 200) == pytest.approx(1, abs=0.01)
    assert end(0, 40) < -0.2  # the wrong way


def test_each_axis_has_its_own_phase():
    def delayed(_, time):
        return 2 * 0.1 * sin(3 * time - 0.5) - 3 * 0.1 * sin(5 * time - 2.0)

    scheme = Gradient(design(sine([3, 5]), 1, 0.1), [0, 0], 1, hold=tau, phase=[0.5, 2.0])
    assert_allclose(scheme.run(delayed, 7, 0.1, with_time=True).estimates[-1], [2, -3])


def test_a_noisy_4d_map_with_a_gain_for_each_axis():
    draw, curvatures = np.random.default_rng(0), np.array([1, 3, 10, 30])
    best = np.array([1, -1, 0.5, 2])
    waves = design(sine([7, 9, 11, 13], amplitudes=curvatures**-0.5), 1, 0.5)
    scheme = Gradient(waves, [0] * 4, 0.02 / curvatures, hold=tau, low_pass=0.3)
    run = scheme.run(lambda x: 20 + curvatures @ (x - best) ** 2 + draw.normal(0, 0.3), 250, 0.1)
    assert_allclose(run.theta[-1], best, atol=0.05)


def test_each_axis_moves_at_its_own_gain():
    def rate(scheme):
        return scheme.averaged_rate(valley, scheme.state)

    gamma, start, gains = [[2, 1], [1, 1]], [0, 0.1], [1, 3]
    assert_allclose(rate(Gradient(PAIR, [1, 0], gains)), [-20, -60])
    assert_allclose(rate(HeavyBall(PAIR, [1, 0], gains, 1))[2:], [-20, -60])
    assert_allclose(rate(Newton(PAIR, start, gains, 1, gamma))[:2], [-2, -6])


def test_the_low_pass_has_its_cutoff():
    scheme = Gradient(design(circle(1), 1, 0.1), [0, 0], 1e-9, hold=1, low_pass=0.5, maximize=True)
    estimates = scheme.run(lambda x: 3 * x[0], 2, 0.25).estimates
    assert_allclose(estimates[[4, 8], 0], [3 * (1 - exp(-0.5)), 3 * (1 - exp(-1))])


@pytest.mark.parametrize(
    "make",
    [
        lambda **more: Gradient(PAIR, [0, 0], 0.006, hold=tau, **more),
        lambda **more: HeavyBall(PAIR, [0, 0], 0.002, 0.3, hold=tau, **more),
        lambda **more: Newton(PAIR, [0, 0], 0.1, 1.0, 0.05, hold=tau, **more),
    ],
)
def test_an_optimum_outside_the_bounds_gives_the_best_point_within(make):
    run = make(low=[-2, -0.6], high=2).run(valley, 200, 0.28)
    # y stops at -0.5, where the best x is 6/11.
    assert_allclose(run.theta[-1], [6 / 11, -0.5], atol=1e-3)
    assert -0.6 <= run.probes[:-1, 1].min() < -0.599


def test_a_decaying_amplitude_lets_theta_up_to_its_bound():
    scheme = Gradient(WAVE, [0], 0.2, hold=tau / 5, high=0.5, decay=0.2, min_amplitude=0.01)
    run = scheme.run(raised, 60, tau / 100)
    assert run.theta[-1] == pytest.approx([0.49], abs=1e-4)
    assert run.estimates[-1] == pytest.approx([2 * (0.49 - 1)], abs=1e-3)
    swing = np.abs(run.probes - run.theta)[80:100].max()
    assert swing == pytest.approx(0.01 + 0.09 * exp(-0.2 * 4 * tau / 5))


def test_a_moving_optimum_is_followed():
    scheme = Gradient(WAVE, [0], 0.3, hold=tau / 5)
    run = scheme.run(lambda x, t: (x[0] - 0.01 * t) ** 2, 100, 0.05, with_time=True)
    assert 0.96 < run.theta[-1, 0] < 1


def test_a_run_stops_when_asked_and_records_what_it_measured():
    scheme = Gradient(WAVE, [0], 0.2, hold=tau / 5)
    run = scheme.run(raised, 1000, 0.05, until=lambda each: abs(each.estimates[0]) < 0.01)
    assert run.stopped
    assert abs(run.estimates[-1, 0]) < 0.01 < abs(run.estimates[-2, 0])
    assert run.evaluations == len(run.times) - 1 == len(run.costs) - 1
    assert run.costs[:-1].tolist() == [raised(each) for each in run.probes[:-1]]
    assert not scheme.run(raised, 2, 0.05, until=lambda _: False).stopped


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"low": -0.05, "high": 0.1}, "further apart"),
        ({"low": 1}, "start between"),
        ({"high": [1, 2, 3]}, "list of 2"),
        ({"low": np.nan}, "low must be"),
        ({"min_amplitude": 1}, "at most"),
        ({"low_pass": -1}, "low_pass"),
        ({"gain": [1, 0]}, "gain"),
        ({"high": 5}, "averaged system has no bounds"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        Gradient(PAIR, [0, 0], **{"gain": 1, **options}).averaged(valley, 1)
