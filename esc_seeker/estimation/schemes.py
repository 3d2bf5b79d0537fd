"""The paper's extremum seekers, in its affine form dx/dt = f0(x) + f1(x) ξ.

ξ = h(t) J(θ + a p(t)) holds the estimated derivatives, and the state x begins with θ.
"""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError, RunError
from esc_seeker.estimation.checks import Array, finite_array, positive, vector
from esc_seeker.estimation.demodulator import Cost, Design
from esc_seeker.estimation.filters import Washout

MAX_STEPS = 10_000_000
BLOCK = 1024  # steps whose signals `run` computes together


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run of a scheme, with one row for each time."""

    times: Array
    theta: Array  # the estimate of the extremum, without the dither
    states: Array
    evaluations: int  # calls of the cost


class Scheme(ABC):
    """A seeker of minima, or of maxima with `maximize`. A subclass gives `f0` and `f1`.

    `washout` (rad/s) removes the cost's offset before it is demodulated. With `hold` (s) the
    state moves only that often, by the mean of the estimates since its last move. Holding for one
    period of the dither removes their ripple, so far higher gains are stable.
    """

    order = 1  # of the derivatives in ξ

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: float,
        *,
        maximize: bool = False,
        washout: float = 0.0,
        hold: float = 0.0,
    ) -> None:
        if not design.exists:
            raise InputError(design.reason)
        if design.order < self.order:
            raise InputError(f"{type(self).__name__} needs a design of order {self.order} or more.")
        self.design = design
        self.gain = positive("gain", gain)
        self.time = 0.0
        self.state = vector("theta", theta, design.dither.dimension)
        self._size = design.dither.dimension
        self._sign = -1.0 if maximize else 1.0
        self._washout = Washout(positive("washout", washout, or_zero=True))
        self._hold = positive("hold", hold, or_zero=True)
        self._wanted = np.flatnonzero([1 <= sum(index) <= self.order for index in design.indices])
        self._integral = np.zeros(len(self._wanted))
        self._held = 0.0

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
        return self.theta + self.design.amplitude * self.design.dither(self.time)

    def step(self, cost: float, dt: float) -> Array:
        """Take the cost measured at `probe`, move on by `dt`, and return the next probe."""
        self._advance(cost, self.design.h(self.time)[self._wanted], positive("dt", dt))
        return self.probe

    def run(self, cost: Cost, duration: float, dt: float) -> Trajectory:
        """Step a copy of this scheme on a function, with one evaluation every `dt`."""
        steps = positive("duration", duration) / positive("dt", dt)
        if not 0.5 < steps <= MAX_STEPS:
            raise InputError(f"duration / dt must be from 1 to {MAX_STEPS}, not {steps:g}.")
        scheme = copy.copy(self)
        scheme._washout = copy.copy(self._washout)
        times = self.time + dt * np.arange(round(steps) + 1)
        states = np.empty((len(times), len(self.state)))
        states[0] = self.state
        for start in range(1, len(times), BLOCK):
            block = times[:-1][start - 1 : start - 1 + BLOCK]
            offsets = self.design.amplitude * self.design.dither(block)
            signals = self.design.h(block)[:, self._wanted]
            for row, (offset, signal) in enumerate(zip(offsets, signals, strict=True), start):
                scheme._advance(cost(scheme.state[: self._size] + offset), signal, dt)
                states[row] = scheme.state
        return Trajectory(times, states[:, : self._size], states, len(times) - 1)

    def averaged_rate(self, cost: Cost, state: ArrayLike) -> Array:
        """dx/dt of the averaged system, which has neither washout nor hold."""
        x = vector("state", state, len(self.state))
        estimates = self.design.estimate(cost, x[: self._size]).value[self._wanted]
        return self.f0(x) + self.f1(x) @ (self._sign * estimates)

    def averaged(self, cost: Cost, duration: float, samples: int = 201) -> Trajectory:
        """Solve the averaged system from the present state."""
        from scipy.integrate import solve_ivp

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

    def _advance(self, cost: float, signal: Array, dt: float) -> None:
        """The arrays are replaced and never changed, since `run` shares them with its copy."""
        if not math.isfinite(cost):
            raise InputError(
                f"The cost is {cost} at t = {self.time:g}, near θ = {self.theta}. "
                "Mend the cost, or lower the gain if θ has run away."
            )
        integral = self._integral + signal * (self._washout.step(self._sign * cost, dt) * dt)
        held = self._held + dt
        if held + dt / 2 >= self._hold:
            with np.errstate(over="ignore", invalid="ignore"):
                state = self._moved(integral / held, held)
            if not np.isfinite(state).all():
                raise RunError(f"The scheme diverged at t = {self.time:g}. Lower its gains.")
            self.state, integral, held = state, np.zeros(len(signal)), 0.0
        self._integral, self._held = integral, held
        self.time += dt


class Gradient(Scheme):
    """dθ/dt = -k G, where G estimates the gradient."""

    def f0(self, state: Array) -> Array:
        return np.zeros(self._size)

    def f1(self, state: Array) -> Array:
        return -self.gain * np.eye(self._size)


class HeavyBall(Scheme):
    """dθ/dt = φ and dφ/dt = -β φ - k G, where β is the `damping`. The state is (θ, φ)."""

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: float,
        damping: float,
        *,
        maximize: bool = False,
        washout: float = 0.0,
        hold: float = 0.0,
    ) -> None:
        super().__init__(design, theta, gain, maximize=maximize, washout=washout, hold=hold)
        self.damping = positive("damping", damping)
        self.state = np.concatenate([self.state, np.zeros(self._size)])

    def f0(self, state: Array) -> Array:
        velocity = state[self._size :]
        return np.concatenate([velocity, -self.damping * velocity])

    def f1(self, state: Array) -> Array:
        return -self.gain * np.eye(2 * self._size, self._size, -self._size)

    def _moved(self, estimates: Array, dt: float) -> Array:
        """φ's exact step, and then θ with the new φ. Euler's method would undo the damping."""
        theta, velocity = self.state[: self._size], self.state[self._size :]
        terminal = -self.gain / self.damping * estimates
        velocity = velocity - math.expm1(-self.damping * dt) * (terminal - velocity)
        return np.concatenate([theta + dt * velocity, velocity])


class Newton(Scheme):
    """dθ/dt = -k Γ G and dΓ/dt = ω (Γ - Γ H Γ), where H estimates the Hessian.

    ω is the `hessian_rate`. Γ starts at `inverse_hessian`, a matrix or a multiple of the identity,
    and tends to the inverse Hessian (negated, with `maximize`). The state is (θ, vech Γ).
    """

    order = 2

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: float,
        hessian_rate: float,
        inverse_hessian: ArrayLike,
        *,
        maximize: bool = False,
        washout: float = 0.0,
        hold: float = 0.0,
    ) -> None:
        super().__init__(design, theta, gain, maximize=maximize, washout=washout, hold=hold)
        self.hessian_rate = positive("hessian_rate", hessian_rate)
        size = self._size
        start = finite_array("inverse_hessian", inverse_hessian)
        start = start * np.eye(size) if start.ndim == 0 else start
        symmetric = start.shape == (size, size) and np.allclose(start, start.T, atol=0)
        if not (symmetric and np.linalg.eigvalsh(start)[0] > 0):
            raise InputError(
                f"inverse_hessian must be above 0, or a positive definite {size} by {size} matrix."
            )
        # vech runs in the order of the second derivatives: xx, xy, yy.
        rows, columns = np.triu_indices(size)
        self._unpack = np.zeros((size, size), dtype=int)
        self._unpack[rows, columns] = self._unpack[columns, rows] = np.arange(len(rows))
        self._pack = rows * size + columns
        self._duplication = np.eye(len(rows))[self._unpack.ravel()]
        self.state = np.concatenate([self.state, start.ravel()[self._pack]])

    @property
    def inverse_hessian(self) -> Array:
        """Γ."""
        return self.state[self._size :][self._unpack]

    def f0(self, state: Array) -> Array:
        return np.concatenate([np.zeros(self._size), self.hessian_rate * state[self._size :]])

    def f1(self, state: Array) -> Array:
        size = self._size
        gamma = state[size:][self._unpack]
        riccati = np.kron(gamma, gamma)[self._pack] @ self._duplication  # L (Γ ⊗ Γ) D
        matrix = np.zeros((len(state), len(state)))
        matrix[:size, :size] = -self.gain * gamma
        matrix[size:, size:] = -self.hessian_rate * riccati  # the paper omits this minus sign
        return matrix

    def _moved(self, estimates: Array, dt: float) -> Array:
        """Γ⁻¹ is a low-pass filter of H, so Γ's equation has an exact step.

        Euler's method would add a bias that grows with the square of the condition number.
        """
        gradient, hessian = estimates[: self._size], estimates[self._size :][self._unpack]
        memory = math.exp(-self.hessian_rate * dt)
        filtered = memory * np.linalg.inv(self.inverse_hessian) + (1 - memory) * hessian
        if not (np.isfinite(filtered).all() and np.linalg.eigvalsh(filtered)[0] > 0):
            raise RunError(
                f"The Hessian's estimate is not positive definite at t = {self.time:g}. "
                "Lower hessian_rate, set hold to the dither's period, or start nearer."
            )
        gamma = np.linalg.inv(filtered)
        theta = self.state[: self._size] - self.gain * dt * gamma @ gradient
        return np.concatenate([theta, gamma.ravel()[self._pack]])
