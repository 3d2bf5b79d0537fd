"""The paper's main theorem: which derivatives a dither can estimate, and by which signals."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from esc_seeker.errors import InputError
from esc_seeker.estimation import monomials
from esc_seeker.estimation.checks import Array, finite_array, positive, vector
from esc_seeker.estimation.dithers import Dither, stack
from esc_seeker.estimation.moments import Moments, Signals, measure
from esc_seeker.estimation.quadrature import Average
from esc_seeker.estimation.solution import Solution

FORMS = ("zero-mean", "covariance", "cross-variance")
MAX_ORDER = 12
MAX_MONOMIALS = 200
MAX_DECADES = 130  # of a monomial's size; its square must still be a float
DOUBTFUL_ERROR = 0.05

Cost = Callable[[Array], float]


@dataclass(frozen=True, eq=False)
class Design:
    """The result of `design`. ρ holds the monomials p^α, in the order of `indices`.

    Examples
    --------
    >>> from esc_seeker.estimation import arm, design
    >>> result = design(arm(), order=2)
    >>> result.exists, result.dependencies
    (False, ('y^2 = 1 - x^2',))
    """

    dither: Dither = field(repr=False)
    reference: Dither | None = field(repr=False)
    form: str
    order: int
    amplitude: float
    indices: tuple[monomials.Index, ...]
    mean: Array  # of ρ
    covariance: Array  # Q: the mean of ρ ρᵀ, with ρ less its mean unless α = 0 is included
    cross_variance: Array | None  # R, in that form only
    rank: int  # of Q, or of R
    condition: float  # of Q or R with every signal scaled to unit size; inf when singular
    error: float  # of the averages, relative to the size of their signals
    dependencies: tuple[str, ...]  # such as "y^2 = 1 - x^2"
    combinations: Array  # of derivatives: a row for each that can be estimated
    formulas: tuple[str, ...]  # each row's demodulation signal, in the monomials or the reference
    noise_gain: Array  # the RMS of each row's demodulation signal
    _signals: Signals = field(repr=False)
    _weights: Array = field(repr=False)  # take the signals to h

    @property
    def exists(self) -> bool:
        """Whether every derivative can be estimated on its own."""
        return self.rank == len(self.indices)

    @property
    def monomials(self) -> tuple[str, ...]:
        return tuple(map(monomials.monomial_name, self.indices))

    @property
    def derivatives(self) -> tuple[str, ...]:
        return tuple(map(monomials.derivative_name, self.indices))

    @property
    def estimable(self) -> tuple[str, ...]:
        """The rows of `combinations` in words. The same as `derivatives` when h exists."""
        return tuple(monomials.written_sum(row, self.derivatives) for row in self.combinations)

    @property
    def reason(self) -> str | None:
        """Why no demodulator exists, or None."""
        if self.exists:
            return None
        where = "along the dither" if self.reference is None else "as the reference sees them"
        return (
            f"No demodulator of order {self.order} exists: the rank is {self.rank} of "
            f"{len(self.indices)}, since the monomials are dependent {where}: "
            f"{'; '.join(self.dependencies)}. "
            f"What can still be estimated: {', '.join(self.estimable) or 'nothing'}."
        )

    def h(self, t: ArrayLike, *, partial: bool = False) -> Array:
        """The demodulation signals at one time or many, with a column for each derivative.

        Where no demodulator exists, `partial` gives the signals for `estimable` and not an error.
        """
        return self._demodulate(self._joint()(t), partial)

    def h_at(self, p: ArrayLike, r: ArrayLike | None = None, *, partial: bool = False) -> Array:
        """The same from measured values of the dither, and of the reference in its form."""
        points = _columns("p", p, self.dither.dimension)
        if (r is None) != (self.reference is None):
            raise InputError("r is needed in the cross-variance form, and only there.")
        if r is not None:
            points = np.concatenate([points, _columns("r", r, len(self.indices))], axis=-1)
        return self._demodulate(points, partial)

    def estimate(self, cost: Cost, theta: ArrayLike, *, partial: bool = False) -> Average:
        """The averaged estimates of the derivatives at `theta`: the mean of h J(θ + a p)."""
        dimension = self.dither.dimension
        centre = vector("theta", theta, dimension)

        def demodulated(points: Array) -> Array:
            signals = self._demodulate(points, partial)
            places = centre + self.amplitude * points[:, :dimension]
            costs = finite_array("The cost", [cost(place) for place in places])
            if costs.size != len(places):
                raise InputError("The cost must return one number for each point.")
            return signals * costs.reshape(-1, 1)

        return self._joint().average(demodulated)

    def _joint(self) -> Dither:
        return self.dither if self.reference is None else stack(self.dither, self.reference)

    def _demodulate(self, points: Array, partial: bool) -> Array:
        if not (partial or self.exists):
            raise InputError(self.reason)
        signals = self._signals(points.reshape(-1, points.shape[-1]))
        return (signals @ self._weights.T).reshape(*points.shape[:-1], self.rank)


def design(
    dither: Dither,
    order: int = 1,
    amplitude: float = 1.0,
    form: str | None = None,
    reference: Dither | None = None,
) -> Design:
    """Find h, such that h(t) J(θ + amplitude p(t)) averages to J's derivatives up to `order`.

    The "zero-mean" form, the default, leaves out J itself, and "covariance" includes it. A
    `reference` r selects "cross-variance". It needs one component for each derivative, and one
    more if J itself is wanted.

    Parameters
    ----------
    dither
        The signal p(t).
    order
        Of the highest derivative, from 1 to 12.
    amplitude
        How far the dither reaches, in the units of θ.
    form
        "zero-mean", "covariance" or "cross-variance".
    reference
        The signal r(t) to demodulate with, in place of the dither's own monomials.

    Returns
    -------
    Design
        Whether h exists, h itself, and what can be estimated if it does not.

    Examples
    --------
    >>> from esc_seeker.estimation import design, sine
    >>> result = design(sine(), order=2, amplitude=0.1)
    >>> result.estimate(lambda theta: 3 * theta[0] ** 2, [1.0]).value.round(6).tolist()
    [6.0, 6.0]
    """
    form = form or ("zero-mean" if reference is None else "cross-variance")
    _check(dither, order, amplitude, form, reference)
    indices = monomials.multi_indices(dither.dimension, order)
    with_cost = form == "covariance" if reference is None else reference.dimension == len(indices)
    first = 0 if with_cost else 1
    joint = dither if reference is None else stack(dither, reference)
    moments = measure(joint, indices)
    if moments.error > DOUBTFUL_ERROR:
        warnings.warn(
            f"The dither's averages may be off by {moments.error:.1%}. For a record, take more "
            "samples. For a function, give its period and kinks. For waves, set the frequencies "
            "further apart.",
            stacklevel=2,
        )
    _check_range(moments, order, amplitude)
    # A dependence between monomials holds at every point, so no quadrature error can hide it.
    # A reference that is blind to a monomial is so only on average.
    tolerance = max(joint.tolerance, 0.0 if reference is None else moments.error)
    solution = Solution(moments, first, tolerance)
    factors = monomials.taylor_factors(indices[first:], amplitude)
    kept_factors = factors[solution.kept, None]
    weights = solution.weights() / kept_factors
    return Design(
        dither=dither,
        reference=reference,
        form=form,
        order=int(order),
        amplitude=float(amplitude),
        indices=indices[first:],
        mean=solution.mean[first:],
        covariance=solution.rho.T @ solution.rho,
        cross_variance=None if reference is None else solution.probes.T @ solution.rho,
        rank=len(solution.kept),
        condition=solution.condition(),
        error=moments.error,
        dependencies=solution.dependencies(),
        combinations=solution.combinations() * factors / kept_factors,
        formulas=_formulas(moments, weights),
        noise_gain=np.linalg.norm(weights @ moments.factor.T, axis=1),
        _signals=moments.signals,
        _weights=weights,
    )


def _formulas(moments: Moments, weights: Array) -> tuple[str, ...]:
    """Undo the standardising, and leave out the terms that are only rounding errors."""
    signals = moments.signals
    change = signals.from_plain()
    extra = range(len(change) - len(signals.indices))
    names = [*map(monomials.monomial_name, signals.indices), *(f"r{i + 1}" for i in extra)]
    coefficients = weights @ change
    terms = np.abs(coefficients) * np.linalg.norm(signals.to_plain() @ moments.factor.T, axis=1)
    coefficients[terms < 1e-9 * terms.max(axis=1, keepdims=True)] = 0.0
    return tuple(monomials.written_sum(row, names) for row in coefficients)


def _check_range(moments: Moments, order: int, amplitude: float) -> None:
    spread = moments.signals.spread
    if order * (np.abs(np.log10(spread)).max() + abs(math.log10(amplitude))) > MAX_DECADES:
        raise InputError(
            f"Powers up to {order} of this dither with amplitude {amplitude:g} are beyond the "
            "range of floats. Choose units that bring both nearer to 1."
        )


def _columns(name: str, values: ArrayLike, width: int) -> Array:
    array = np.atleast_1d(finite_array(name, values))
    if array.shape[-1] != width:
        raise InputError(f"{name} must have {width} columns, not the shape {array.shape}.")
    return array


def _check(
    dither: Dither, order: int, amplitude: float, form: str, reference: Dither | None
) -> None:
    for signal in (dither, reference or dither):
        if not isinstance(signal, Dither):
            raise InputError(f"{signal!r} is not a Dither. Wrap a function in from_function.")
    if form not in FORMS:
        raise InputError(f"form must be one of {', '.join(FORMS)}, not {form!r}.")
    if (form == "cross-variance") != (reference is not None):
        raise InputError("A reference is needed in the cross-variance form, and only there.")
    if not (isinstance(order, Integral) and 1 <= order <= MAX_ORDER):
        raise InputError(f"order must be a whole number from 1 to {MAX_ORDER}, not {order}.")
    positive("amplitude", amplitude)
    count = math.comb(dither.dimension + order, order)
    if count > MAX_MONOMIALS:
        raise InputError(
            f"Order {order} in {dither.dimension} dimensions has {count} monomials, and the "
            f"limit is {MAX_MONOMIALS}. Lower the order or the dimension."
        )
    if reference is not None and reference.dimension not in (count - 1, count):
        raise InputError(
            f"The reference needs {count - 1} components, one for each derivative, or {count} "
            f"to estimate J too. It has {reference.dimension}."
        )
