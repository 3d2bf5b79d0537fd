"""From samples of a cost to estimates of its derivatives: demodulating, holding and filtering."""

import copy
import math

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError
from esc_seeker.estimation.checks import Array, positive, vector
from esc_seeker.estimation.demodulator import Design
from esc_seeker.estimation.filters import Washout
from esc_seeker.estimation.monomials import taylor_factors

# A hold of this share of the slowest wave sees enough of it for a fit.
_FITTED_SHARE = 0.75
# A fit waits until its samples excite each monomial with this share of the dither's own power.
_LEAST_EXCITATION = 0.1
_MOST_HOLDS_WAITED = 50
_ROUNDING = 1e-9


class Estimator:
    """A scheme's front end. Everything here is worked at unit amplitude, and scaled at the end.

    Samples are orthogonal as the design assumes only if the steps divide the dither's period. So
    a hold solves the design's equation again, with the means of the samples that it really took.
    """

    # The sums of the present hold.
    _products: Array
    _moments: Array
    _offset: float | None
    _held: float

    def __init__(
        self,
        design: Design,
        order: int,
        *,
        washout: float,
        hold: float,
        low_pass: float,
        phase: ArrayLike,
    ) -> None:
        self._design = design
        self._washout = Washout(positive("washout", washout, or_zero=True))
        self._hold = positive("hold", hold, or_zero=True)
        self._low_pass = positive("low_pass", low_pass, or_zero=True)
        channels = design.dither.channels
        periods = np.array([each.period for each in channels for _ in range(each.width)])
        self._delays = vector("phase", phase, len(periods)) * periods / math.tau
        if design.reference is not None and not np.allclose(self._delays, self._delays[0]):
            raise InputError("With a reference, phase must be the same delay on every axis.")
        self._is_fitted = self._hold >= _FITTED_SHARE * periods.max()
        # A fit needs only the dither itself to be resolved. A mean needs h times each monomial.
        self._samples_a_cycle = 2 if self._is_fitted else order + design.order
        self._shortest_period = float(periods.min())

        self._derivatives = np.flatnonzero([sum(index) >= 1 for index in design.indices])
        self._exponents = np.array(design.indices)[self._derivatives]
        self._count = int((self._exponents.sum(axis=1) <= order).sum())
        self._degrees = self._exponents.sum(axis=1)[: self._count]
        self._to_unit = taylor_factors(design.indices, design.amplitude)[self._derivatives]
        self._unit_factors = taylor_factors(design.indices, 1.0)[self._derivatives][: self._count]
        self._filtered = np.zeros(self._count)
        self._restart()

    def check_step(self, dt: float) -> float:
        longest = self._shortest_period / self._samples_a_cycle
        if positive("dt", dt) >= longest * (1 - _ROUNDING):
            raise InputError(
                f"A step of {dt:g} s aliases the dither, whose fastest period is"
                f" {self._shortest_period:g} s. Keep dt below {longest:g} s, or slow the dither."
            )
        return float(dt)

    def signals(self, times: Array) -> tuple[Array, Array]:
        """(1, h) and (1, ρ) with a row for each time, as they come out of the lagging plant."""
        design, ones = self._design, np.ones((len(times), 1))
        points = design.dither(times - self._delays[0])
        for axis in np.flatnonzero(self._delays != self._delays[0]):
            points[:, axis] = design.dither(times - self._delays[axis])[:, axis]
        reference = None if design.reference is None else design.reference(times - self._delays[0])
        h = design.h_at(points, reference)[:, self._derivatives] * self._to_unit
        monomials = np.prod(points[:, None, :] ** self._exponents, axis=2)
        return np.hstack([ones, h]), np.hstack([ones, monomials])

    def add(
        self, cost: float, h: Array, monomials: Array, amplitude: float, dt: float
    ) -> tuple[Array, float] | None:
        """Take a sample, with its row of `signals`. A hold's last gives (estimates, length)."""
        value = self._washout.step(cost, dt)
        before, self._held = self._held, self._held + dt
        if self._is_fitted:
            # The sample that crosses the hold's end counts only up to there.
            weight = min(dt, self._hold - before) if before < self._hold else dt
            coefficients = self._fit(value, h * weight, monomials)
        else:
            self._products = self._products + h * (value * dt)
            is_due = self._held + dt / 2 >= self._hold
            coefficients = self._products[1:] / self._held if is_due else None
        if coefficients is None:
            return None
        held = self._held
        self._restart()
        estimates = coefficients[: self._count] / (self._unit_factors * amplitude**self._degrees)
        if self._low_pass:
            kept = math.exp(-self._low_pass * held)
            estimates = self._filtered = kept * self._filtered + (1 - kept) * estimates
        return estimates, held

    def _fit(self, value: float, weighted_h: Array, monomials: Array) -> Array | None:
        if self._offset is None:
            self._offset = value  # a large one would cost digits
        self._products = self._products + weighted_h * (value - self._offset)
        self._moments = self._moments + weighted_h[:, None] * monomials
        if self._held < self._hold * (1 - _ROUNDING):
            return None
        means, products = self._moments / self._moments[0, 0], self._products / self._moments[0, 0]
        excitation = means[1:, 1:] - np.outer(means[1:, 0], means[0, 1:])  # ideally, the identity
        if np.abs(np.linalg.eigvals(excitation)).min() >= _LEAST_EXCITATION:
            return np.linalg.solve(excitation, products[1:] - means[1:, 0] * products[0])
        if self._held > _MOST_HOLDS_WAITED * self._hold:
            raise InputError(
                f"These steps alias the dither: {self._held:g} s of samples cannot tell its"
                f" monomials apart. Shorten dt to under 1/{2 * self._design.order} of the fastest"
                " period, or set the frequencies further apart."
            )
        return None

    def _restart(self) -> None:
        size = len(self._derivatives) + 1
        self._products, self._moments = np.zeros(size), np.zeros((size, size))
        self._offset = None
        self._held = 0.0

    def __copy__(self) -> "Estimator":
        """The arrays are replaced and never changed, so only the washout needs copying."""
        twin = object.__new__(Estimator)
        vars(twin).update(vars(self), _washout=copy.copy(self._washout))
        return twin
