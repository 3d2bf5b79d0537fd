"""An extremum seeker in the paper's affine form, dx/dt = f0(x) + f1(x) ξ, and how it is run.

ξ = h(t) J(θ + a p(t)) holds the estimated derivatives, and the state x begins with θ.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError, RunError
from esc_seeker.estimation.bounds import Bounds
from esc_seeker.estimation.checks import Array, positive, vector
from esc_seeker.estimation.demodulator import Cost, Design
from esc_seeker.estimation.estimator import Estimator

MAX_STEPS = 10_000_000
BLOCK = 1024  # steps whose signals `run` computes together
_DEFAULT_LEAST_SHARE = 0.01  # of the design's amplitude


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run of a scheme, with one row for each time.

    Attributes
    ----------
    times : ndarray
    theta : ndarray
        The estimate of the extremum, without the dither.
    states : ndarray
        The whole state, which begins with θ.
    evaluations : int
        Calls of the cost.
    probes, costs : ndarray or None
        Where the cost was measured, and what it was. Nothing is measured at the last time, so that
        row is NaN. The averaged system has none.
    estimates : ndarray or None
        The latest estimates of the cost's derivatives, in the order of `Design.derivatives` and up
        to the scheme's order. They are NaN until the first is made. The averaged system has none.
    stopped : bool
        Whether `until` ended the run.

    Examples
    --------
    >>> from esc_seeker.estimation import Gradient, design, sine
    >>> run = Gradient(design(sine(5), 1, 0.1), [0], 0.2).run(lambda x: 3 + x[0], 1, dt=0.1)
    >>> run.theta.shape, run.evaluations, float(run.costs[0])
    ((11, 1), 10, 3.0)
    """

    times: Array
    theta: Array
    states: Array
    evaluations: int
    probes: Array | None = None
    costs: Array | None = None
    estimates: Array | None = None
    stopped: bool = False


class Scheme(ABC):
    """A seeker of an extremum. A subclass gives `f0` and `f1`.

    Parameters
    ----------
    design : Design
        The dither, its amplitude and its demodulator.
    theta : array_like
        Where to start.
    gain : float or array_like
        One for all axes, or one for each.
    maximize : bool
        Seek a maximum.
    washout : float
        Cut-off in rad/s of a high-pass filter on the cost, which removes its offset.
    hold : float
        Move the state only this often, in seconds. From about one period of the dither up, the
        estimates are fitted to the samples, so they have no ripple and far higher gains are stable.
    phase : float or array_like
        How far the cost lags the dither, in radians of each axis's own period.
    low_pass : float
        Cut-off in rad/s of a first-order filter on the estimates.
    low, high : float or array_like
        The probe never leaves these bounds, so θ stays the dither's reach inside them.
    decay : float
        The amplitude falls toward `min_amplitude` at this rate, in 1/s.
    min_amplitude : float, optional
        By default, 1% of the design's.

    Attributes
    ----------
    time, amplitude : float
    state, estimates : ndarray
        As in a row of a `Trajectory`.

    Examples
    --------
    >>> import numpy as np
    >>> from esc_seeker.estimation import Scheme, design, sine
    >>> class Leaky(Scheme):
    ...     def f0(self, state):
    ...         return -state
    ...     def f1(self, state):
    ...         return -self.gain * np.eye(1)
    >>> run = Leaky(design(sine(5), 1, 0.1), [0], 0.5).averaged(lambda x: (x[0] - 1) ** 2, 10)
    >>> run.theta[-1].round(3).tolist()
    [0.5]
    """

    order = 1  # of the derivatives in ξ

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: ArrayLike,
        *,
        maximize: bool = False,
        washout: float = 0.0,
        hold: float = 0.0,
        phase: ArrayLike = 0.0,
        low_pass: float = 0.0,
        low: ArrayLike = -math.inf,
        high: ArrayLike = math.inf,
        decay: float = 0.0,
        min_amplitude: float | None = None,
    ) -> None:
        if not design.exists:
            raise InputError(design.reason)
        if design.order < self.order:
            raise InputError(f"{type(self).__name__} needs a design of order {self.order} or more.")
        self.design = design
        self._size = design.dither.dimension
        gains = [positive("gain", each) for each in vector("gain", gain, self._size)]
        self.gain: Any = np.array(gains) if np.ndim(gain) else gains[0]
        self.time = 0.0
        self.amplitude = design.amplitude
        self._decay = positive("decay", decay, or_zero=True)
        if min_amplitude is None:
            min_amplitude = _DEFAULT_LEAST_SHARE * design.amplitude
        self._min_amplitude = positive("min_amplitude", min_amplitude)
        if min_amplitude > design.amplitude:
            raise InputError(f"min_amplitude must be at most the design's, {design.amplitude:g}.")
        self._bounds = Bounds(low, high, design.dither, design.amplitude)
        start = vector("theta", theta, self._size)
        if (self._bounds.confined(start) != start).any():
            raise InputError(f"theta must start between low and high, not at {start}.")
        self.state: Array = np.clip(start, *self._bounds.of_theta(self.amplitude))
        self._sign = -1.0 if maximize else 1.0
        self._estimator = Estimator(
            design, self.order, washout=washout, hold=hold, low_pass=low_pass, phase=phase
        )
        self._wanted = np.flatnonzero([1 <= sum(index) <= self.order for index in design.indices])
        self.estimates = np.full(len(self._wanted), np.nan)

    @abstractmethod
    def f0(self, state: Array) -> Array:
        """The rate of the state when every estimate is 0."""

    @abstractmethod
    def f1(self, state: Array) -> Array:
        """The matrix that takes the estimates to their share of the state's rate."""

    @property
    def theta(self) -> Array:
        """The estimate of the extremum."""
        return self.state[: self._size].copy()

    @property
    def probe(self) -> Array:
        """θ + a p(t): where to measure the cost now."""
        return self._probe_at(self.design.dither(self.time))

    def step(self, cost: float, dt: float) -> Array:
        """Take the cost measured at `probe`, move on by `dt`, and return the next probe."""
        (h,), (monomials,) = self._estimator.signals(np.array([self.time]))
        self._advance(cost, h, monomials, self._estimator.check_step(dt))
        return self.probe

    def run(
        self,
        cost: Callable[..., float],
        duration: float,
        dt: float,
        *,
        with_time: bool = False,
        until: Callable[["Scheme"], object] | None = None,
    ) -> Trajectory:
        """Step a copy of this scheme on a function.

        Parameters
        ----------
        cost : callable
            Called once for each step, in order, with the probe.
        duration, dt : float
            In seconds. A step that aliases the dither is refused.
        with_time : bool
            Call ``cost(probe, time)``.
        until : callable, optional
            Called with the running copy whenever it has new estimates. A true result ends the run.

        Returns
        -------
        Trajectory
        """
        steps = positive("duration", duration) / self._estimator.check_step(dt)
        if not 0.5 < steps <= MAX_STEPS:
            raise InputError(f"duration / dt must be from 1 to {MAX_STEPS}, not {steps:g}.")
        scheme = copy.copy(self)
        scheme._estimator = copy.copy(self._estimator)
        times = self.time + dt * np.arange(round(steps) + 1)
        states, estimates, probes, costs = (
            np.full((len(times), *shape), np.nan)
            for shape in (self.state.shape, self.estimates.shape, (self._size,), ())
        )
        states[0], estimates[0] = self.state, self.estimates
        row, stopped = 0, False
        for point, h, monomials in self._signals(times[:-1]):
            probes[row] = probe = scheme._probe_at(point)
            costs[row] = measured = cost(probe, float(times[row])) if with_time else cost(probe)
            has_moved = scheme._advance(measured, h, monomials, dt)
            row += 1
            states[row], estimates[row] = scheme.state, scheme.estimates
            if stopped := bool(has_moved and until and until(scheme)):
                break
        times, states, probes, costs, estimates = (
            each[: row + 1] for each in (times, states, probes, costs, estimates)
        )
        theta = states[:, : self._size]
        return Trajectory(times, theta, states, row, probes, costs, estimates, stopped)

    def averaged_rate(self, cost: Cost, state: ArrayLike) -> Array:
        """dx/dt of the averaged system, which has no filter, hold, phase, bound or decay."""
        x = vector("state", state, len(self.state))
        estimates = self.design.estimate(cost, x[: self._size]).value[self._wanted]
        return self.f0(x) + self.f1(x) @ (self._sign * estimates)

    def averaged(self, cost: Cost, duration: float, samples: int = 201) -> Trajectory:
        """Solve the averaged system from the present state, and give it at `samples` times."""
        from scipy.integrate import solve_ivp

        if self._bounds.exist or self._decay:
            raise InputError("The averaged system has no bounds or decay. Use run, or drop them.")
        evaluations = 0

        def counted(theta: Array) -> float:
            nonlocal evaluations
            evaluations += 1
            return cost(theta)

        times = self.time + np.linspace(0, positive("duration", duration), max(samples, 2))
        result = solve_ivp(
            lambda _, x: self.averaged_rate(counted, x),
            (times[0], times[-1]),
            self.state,
            method="LSODA",
            t_eval=times,
            rtol=1e-7,
            atol=1e-10 * self.design.amplitude,
        )
        if not result.success:
            raise RunError(f"The averaged system could not be solved: {result.message}")
        return Trajectory(times, result.y.T[:, : self._size], result.y.T, evaluations)

    def _moved(self, estimates: Array, dt: float) -> Array:
        """The state after `dt` under these estimates, by Euler's method."""
        return self.state + dt * (self.f0(self.state) + self.f1(self.state) @ estimates)

    def _signals(self, times: Array) -> Iterator[tuple[Array, Array, Array]]:
        for start in range(0, len(times), BLOCK):
            block = times[start : start + BLOCK]
            yield from zip(self.design.dither(block), *self._estimator.signals(block), strict=True)

    def _probe_at(self, point: Array) -> Array:
        return self._bounds.confined(self.state[: self._size] + self.amplitude * point)

    def _advance(self, cost: float, h: Array, monomials: Array, dt: float) -> bool:
        """Whether the state moved. Arrays are replaced, since `run` shares them with its copy."""
        if not math.isfinite(cost):
            raise InputError(
                f"The cost is {cost} at t = {self.time:g}, near θ = {self.theta}. "
                "Fix the cost, or lower the gain if θ has run away."
            )
        with np.errstate(over="ignore", invalid="ignore"):
            ended = self._estimator.add(self._sign * cost, h, monomials, self.amplitude, dt)
            if ended is not None:
                self._move(*ended)
        self.time += dt
        return ended is not None

    def _move(self, estimates: Array, held: float) -> None:
        state = self._moved(estimates, held)
        if not np.isfinite(state).all():
            raise RunError(f"The scheme diverged at t = {self.time:g}. Lower its gains.")
        excess = self.amplitude - self._min_amplitude
        self.amplitude += excess * math.expm1(-self._decay * held)
        if self._bounds.exist:
            theta = np.clip(state[: self._size], *self._bounds.of_theta(self.amplitude))
            state = np.concatenate([theta, state[self._size :]])
        self.state, self.estimates = state, self._sign * estimates
