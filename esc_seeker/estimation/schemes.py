"""The paper's three extremum seekers."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError, RunError
from esc_seeker.estimation.checks import Array, finite_array, positive
from esc_seeker.estimation.demodulator import Design
from esc_seeker.estimation.scheme import Scheme, Trajectory

__all__ = ["Gradient", "HeavyBall", "Newton", "Scheme", "Trajectory"]


class Gradient(Scheme):
    """dθ/dt = -k G, where G estimates the gradient. Its parameters are those of `Scheme`.

    Examples
    --------
    >>> from esc_seeker.estimation import Gradient, design, sine
    >>> dither = sine(5)
    >>> scheme = Gradient(design(dither, 1, 0.1), [0], 0.2, hold=dither.period)
    >>> run = scheme.run(lambda x: 100 + (x[0] - 1) ** 2, duration=20, dt=0.01)
    >>> run.theta[-1].round(3).tolist()
    [1.0]
    """

    def f0(self, state: Array) -> Array:
        return np.zeros(self._size)

    def f1(self, state: Array) -> Array:
        return np.eye(self._size) * -np.asarray(self.gain, dtype=np.float64)


class HeavyBall(Scheme):
    """dθ/dt = φ and dφ/dt = -β φ - k G. The state is (θ, φ).

    Parameters
    ----------
    design, theta, gain, **options
        As for `Scheme`.
    damping : float
        β, in 1/s.

    Examples
    --------
    >>> from esc_seeker.estimation import HeavyBall, circle, design
    >>> scheme = HeavyBall(design(circle(1), 1, 0.1), [0, 0], 0.2, 1.0, hold=1, high=[0.5, 5])
    >>> run = scheme.run(lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2, duration=40, dt=0.1)
    >>> run.theta[-1].round(3).tolist()  # the dither's reach inside the bound
    [0.4, 2.0]
    """

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: ArrayLike,
        damping: float,
        **options: Any,
    ) -> None:
        super().__init__(design, theta, gain, **options)
        self.damping = positive("damping", damping)
        self.state = np.concatenate([self.state, np.zeros(self._size)])

    def f0(self, state: Array) -> Array:
        velocity = state[self._size :]
        return np.concatenate([velocity, -self.damping * velocity])

    def f1(self, state: Array) -> Array:
        return np.eye(2 * self._size, self._size, -self._size) * -np.asarray(
            self.gain, dtype=np.float64
        )

    def _moved(self, estimates: Array, dt: float) -> Array:
        """φ's exact step, and then θ with the new φ. Euler's method would undo the damping."""
        theta, velocity = self.state[: self._size], self.state[self._size :]
        terminal = -self.gain / self.damping * estimates
        velocity = velocity - math.expm1(-self.damping * dt) * (terminal - velocity)
        return np.concatenate([theta + dt * velocity, velocity])


class Newton(Scheme):
    """dθ/dt = -k Γ G and dΓ/dt = ω (Γ - Γ H Γ), where H estimates the Hessian.

    Γ tends to the inverse Hessian (negated, with `maximize`). The state is (θ, vech Γ).

    Parameters
    ----------
    design, theta, gain, **options
        As for `Scheme`. The design must be of order 2 or more.
    hessian_rate : float
        ω, in 1/s.
    inverse_hessian : float or array_like
        Where Γ starts: a positive definite matrix, or a multiple of the identity.

    Examples
    --------
    >>> from esc_seeker.estimation import Newton, design, sine
    >>> dither = sine(5)
    >>> scheme = Newton(design(dither, 2, 0.1), [0], 0.5, 1.0, 0.1, hold=dither.period)
    >>> run = scheme.run(lambda x: 4 * (x[0] - 1) ** 2, duration=20, dt=0.1)
    >>> run.theta[-1].round(3).tolist(), run.estimates[-1].round(3).tolist()[1]
    ([1.0], 8.0)
    """

    order = 2

    def __init__(
        self,
        design: Design,
        theta: ArrayLike,
        gain: ArrayLike,
        hessian_rate: float,
        inverse_hessian: ArrayLike,
        **options: Any,
    ) -> None:
        super().__init__(design, theta, gain, **options)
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
        matrix[:size, :size] = -np.reshape(self.gain, (-1, 1)) * gamma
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
        step = self._bounded_step(filtered, gradient) if self._bounds.exist else -gamma @ gradient
        theta = self.state[: self._size] + self.gain * dt * step
        return np.concatenate([theta, gamma.ravel()[self._pack]])

    def _bounded_step(self, hessian: Array, gradient: Array) -> Array:
        """To the quadratic's minimum within the bounds. A clipped step would stop elsewhere."""
        from scipy.optimize import lsq_linear

        root = np.linalg.cholesky(hessian)
        low, high = self._bounds.of_theta(self.amplitude)
        room = low - self.theta, high - self.theta
        step: Array = lsq_linear(root.T, -np.linalg.solve(root, gradient), room, method="bvls").x
        return step
