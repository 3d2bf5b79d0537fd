"""The three schemes find extrema, by steps, in one call and on average."""

from math import cos, exp, sin, tau

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker.errors import InputError, RunError
from esc_seeker.estimation import Gradient, HeavyBall, Newton, Washout, arm, design, sine

DESIGN = design(sine([3, 5]), order=2, amplitude=0.5)
SAMPLES = 22
DT = tau / SAMPLES
START = [-0.2, 0.5]
AXES = np.array([[cos(0.5), -sin(0.5)], [sin(0.5), cos(0.5)]])


def hessian(condition):
    return AXES @ np.diag([1, 1 / condition]) @ AXES.T


def bowl(condition=2, centre=(0, 0), offset=0.0):
    matrix = hessian(condition)
    return lambda x: offset + (x - centre) @ matrix @ (x - centre) / 2


def schemes(**options):
    return [
        Gradient(DESIGN, START, 0.03, **options),
        HeavyBall(DESIGN, START, 0.002, 0.1, **options),
        Newton(DESIGN, START, 0.02, 0.01, 1.0, **options),
    ]


@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("options", "within"), [({"washout": 0.2}, 0.01), ({"hold": tau}, 1e-4)])
def test_an_offset_extremum_is_found(index, sign, options, within):
    cost = bowl(centre=(0.3, 0.1), offset=80.0)
    run = schemes(maximize=sign < 0, **options)[index].run(lambda x: sign * cost(x), 900, DT)
    assert_allclose(run.theta[-1], [0.3, 0.1], atol=within)
    assert run.evaluations == round(900 / DT)


@pytest.mark.parametrize("scheme", schemes(washout=0.2, hold=1.0))
def test_steps_and_one_call_agree(scheme):
    cost = bowl()
    run = scheme.run(cost, 1100 * DT, DT)
    assert scheme.time == 0
    probe = scheme.probe
    for _ in range(1100):
        probe = scheme.step(cost(probe), DT)
    assert_allclose(scheme.state, run.states[-1], atol=1e-9)


@pytest.mark.parametrize("scheme", schemes())
def test_the_averaged_system_is_near_the_dithered_one(scheme):
    dithered = scheme.run(bowl(), 10 * tau, DT)
    averaged = scheme.averaged(bowl(), 10 * tau, samples=11)
    assert_allclose(dithered.states[::SAMPLES], averaged.states, atol=0.03)
    assert np.linalg.norm(averaged.theta[-1] - START) > 0.15


def test_averaged_gradient_decays_at_the_eigenvalues():
    end = Gradient(DESIGN, START, 1.0).averaged(bowl(10), 2.0).theta[-1]
    assert_allclose(end, AXES @ np.diag([exp(-2), exp(-0.2)]) @ AXES.T @ START, atol=1e-6)


def test_newtons_affine_form_is_the_riccati_equation():
    random = np.random.default_rng(0)
    gamma, matrix = (m @ m.T + np.eye(3) for m in random.normal(size=(2, 3, 3)))
    theta, upper = random.normal(size=3), np.triu_indices(3)
    newton = Newton(design(sine([7, 11, 17]), 2), theta, 2.0, 3.0, gamma)
    rate = newton.averaged_rate(lambda x: x @ matrix @ x / 2, newton.state)
    assert_allclose(rate[:3], -2 * gamma @ matrix @ theta, atol=1e-8)
    assert_allclose(rate[3:], 3 * (gamma - gamma @ matrix @ gamma)[upper], atol=1e-8)
    assert_allclose(newton.inverse_hessian, gamma)


def decay(scheme, condition, kind):
    """The rate over the last half of eight time constants, in units of the gain."""
    periods = round(8 / scheme.gain / tau)
    if kind == "averaged":
        theta = scheme.averaged(bowl(condition), periods * tau, periods + 1).theta[1:]
    else:
        theta = scheme.run(bowl(condition), periods * tau, DT).theta[1:]
        theta = theta.reshape(periods, SAMPLES, 2).mean(axis=1)
    late = np.log(np.linalg.norm(theta[periods // 2 :], axis=1))
    return -np.polyfit(tau * np.arange(len(late)), late, 1)[0] / scheme.gain


@pytest.mark.parametrize("kind", ["dithered", "averaged"])
def test_only_newtons_rate_ignores_the_condition_number(kind):
    newton, gradient = Newton(DESIGN, START, 0.002, 0.004, 1.0), Gradient(DESIGN, START, 0.002)
    rates = [decay(newton, condition, kind) for condition in (1, 100)]
    assert min(rates) > 0.8 * max(rates) > 0.75
    assert decay(gradient, 100, kind) < 0.05 * decay(gradient, 1, kind)


def test_a_bad_sample_changes_nothing():
    scheme = Gradient(DESIGN, START, 0.1, washout=1.0)
    with pytest.raises(InputError, match="nan"):
        scheme.step(float("nan"), DT)
    assert_allclose(scheme.step(1.0, DT), Gradient(DESIGN, START, 0.1, washout=1.0).step(1.0, DT))


def test_newton_stops_at_a_saddle():
    with pytest.raises(RunError, match="positive definite"):
        Newton(DESIGN, START, 0.01, 0.1, 1.0, hold=tau).run(lambda x: x[0] * x[1], 100, DT)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Newton(design(arm(), 2), START, 1, 1, 1), "y\\^2 = 1 - x\\^2"),
        (lambda: Newton(design(arm()), START, 1, 1, 1), "order 2"),
        (lambda: Newton(DESIGN, START, 1, 1, [[1, 2], [2, 1]]), "positive definite"),
        (lambda: Gradient(DESIGN, [1, 2, 3], 1), "list of 2"),
        (lambda: Gradient(DESIGN, START, -1), "gain"),
        (lambda: Gradient(DESIGN, START, 1).step(1.0, 0), "dt"),
        (lambda: Gradient(DESIGN, START, 1).run(bowl(), 1e9, 1e-3), "duration"),
    ],
)
def test_bad_schemes(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_washout_starts_at_rest_and_decays_at_its_cutoff():
    washout = Washout(2.0)
    assert washout.step(80.0, 0.0) == 0
    outputs = [washout.step(81.0, dt) for dt in (0.1, 0.3, 0.6)]
    assert outputs == pytest.approx([exp(-0.2), exp(-0.8), exp(-2.0)])
    assert Washout(0.0).step(80.0, 0.1) == 80
