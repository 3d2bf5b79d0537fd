"""Time averages over an infinite horizon, each with an error estimate.

Channels whose periods are commensurate are integrated over their common period, split at every
kink. Groups with no common period fill a torus evenly (Kronecker and Weyl), so their rules
multiply. What fits neither case is averaged over a long, smoothly tapered window, which converges
far faster than a plain one.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, reduce

import numpy as np

from esc_seeker.errors import InputError
from esc_seeker.estimation.checks import Array

TARGET_ERROR = 1e-10  # relative to the size of what is averaged
MAX_POINTS = 400_000
MIN_POINTS = 200  # two very coarse rules could agree by missing the same feature
MAX_CYCLES = 2000  # of one channel in a common period; a longer period counts as none
MAX_RESONANCE_ORDER = 32
SAME_FREQUENCY = 1e-12  # relative
RECORD_SLIP = 0.01  # of a cycle, over a whole record
# Points for each cycle. Primes, so that successive rules alias different harmonics.
DENSITIES = (3, 5, 7, 11, 17, 23, 37, 53, 79, 127, *(2**power + 1 for power in range(8, 19)))
MAX_GAUSS_POINTS = 20
# Where errors shrink slowly and unevenly, the last change alone understates them.
ERROR_MARGIN = 4.0
ROUNDING = 1e-15

Rule = tuple[Array, Array]  # weights that sum to 1, and one row of the signal for each
Statistic = Callable[[Array, Array], tuple[Array, Array]]  # rule -> value, and its natural size


@dataclass(frozen=True, eq=False)
class Channel:
    """Components of a signal that share one period."""

    values: Callable[[Array], Array]  # times -> one row each
    width: int
    period: float  # only a time scale when it does not repeat
    kinks: tuple[float, ...] = ()
    repeats: bool = True
    sample_times: Array | None = None  # set when the signal is known only at these


@dataclass(frozen=True, eq=False)
class Average:
    """A time average, and an estimate of the absolute error of each entry.

    Examples
    --------
    >>> from esc_seeker.estimation import sine
    >>> mean_square = sine().average(lambda p: p[:, 0] ** 2)
    >>> round(float(mean_square.value), 9), bool(mean_square.error < 1e-9)
    (0.5, True)
    """

    value: Array
    error: Array


def converge(
    channels: Sequence[Channel], statistic: Statistic, max_points: int = MAX_POINTS
) -> tuple[Average, Rule]:
    """Refine the rule until the statistic settles or the points run out. Gives the last rule."""
    recorded = any(channel.sample_times is not None for channel in channels)
    margin = 1.0 if recorded else ERROR_MARGIN  # halving a record already errs on the safe side
    previous = result = None
    changes: list[Array] = []
    for rule in _rules(channels, max_points):
        value, size = statistic(*rule)
        if previous is not None:
            changes.append(np.abs(value - previous))
            change = _trusted_change(changes)
            result = Average(value, margin * (change + ROUNDING * size)), rule
            if not (change > TARGET_ERROR * size).any():
                break
        previous = value
    if result is None:
        raise InputError(
            f"Averaging this dither takes over {max_points} points. "
            "Bring its frequencies closer together, or lower the order."
        )
    return result


def common_period(channels: Sequence[Channel]) -> float | None:
    if not all(channel.repeats for channel in channels):
        return None
    longest = max(channel.period for channel in channels)
    multiple = 1
    for channel in channels:
        ratio = longest / channel.period
        if ratio > MAX_CYCLES + 1:
            return None
        fraction = Fraction(ratio).limit_denominator(MAX_CYCLES)
        if abs(float(fraction) - ratio) > SAME_FREQUENCY * ratio:
            return None
        multiple = math.lcm(multiple, fraction.denominator)
    period = longest * multiple
    return period if round(period / _shortest(channels)) <= MAX_CYCLES else None


def _trusted_change(changes: list[Array]) -> Array:
    """The last change. After slow progress, as at an unknown kink, a tiny one may be luck."""
    if len(changes) < 4:
        return changes[-1]
    slow = changes[-2] > changes[-4] / 1000
    return np.maximum(changes[-1], slow * changes[-2] / 4)


def _rules(channels: Sequence[Channel], max_points: int) -> Iterator[Rule]:
    """Ever finer rules, of the best kind that the channels allow."""
    for channel in channels:
        if channel.sample_times is not None and _all_repeat_within(channels, channel.period):
            return _record_rules(channels, channel.sample_times, channel.period)
    if all(channel.repeats for channel in channels):
        groups = _commensurate_groups(channels)
        periods = tuple(tuple(channel.period for channel in group) for group in groups)
        if len(groups) == 1 or not _resonant(periods):
            roomy = math.prod(len(_period_rule(group, 17)[0]) for group in groups) <= max_points
            kind = _product_rules if roomy or len(groups) == 1 else _lattice_rules
            return kind(channels, groups, max_points)
    return _window_rules(channels, max_points)


def _all_repeat_within(channels: Sequence[Channel], period: float) -> bool:
    """Near enough, since a record's period is itself measured."""
    cycles = [period / channel.period for channel in channels]
    whole = all(abs(count - max(round(count), 1)) < RECORD_SLIP for count in cycles)
    return whole and all(channel.repeats for channel in channels)


def _record_rules(channels: Sequence[Channel], times: Array, period: float) -> Iterator[Rule]:
    """The trapezoid rule on every other sample, then on all: points between them are guesses."""
    for kept in (times[::2], times):
        gaps = np.diff(kept, append=kept[0] + period)
        yield (gaps + np.roll(gaps, 1)) / (2 * period), _evaluate(channels, kept)


def _product_rules(
    channels: Sequence[Channel], groups: list[list[Channel]], max_points: int
) -> Iterator[Rule]:
    previous = 0
    for density in DENSITIES:
        axes = [_period_rule(group, density) for group in groups]
        shape = [len(weights) for weights, _ in axes]
        count = math.prod(shape)
        if count > max_points:
            return
        if count < MIN_POINTS or count == previous:
            continue
        previous = count
        columns = {
            channel: channel.values(times)[index.ravel()]
            for group, (_, times), index in zip(groups, axes, np.indices(shape), strict=True)
            for channel in group
        }
        weights = reduce(np.multiply.outer, [weights for weights, _ in axes]).ravel()
        yield weights, np.concatenate([columns[channel] for channel in channels], axis=1)


def _lattice_rules(
    channels: Sequence[Channel], groups: list[list[Channel]], max_points: int
) -> Iterator[Rule]:
    """For a torus too large for a product rule: each axis is walked with its own whole stride.

    Such a rule is exact for every harmonic but the rare one that the strides happen to alias.
    """
    random = np.random.default_rng(0)
    for share in (1 / 16, 1 / 8, 1 / 4, 1 / 2, 0.8, 0.9, 1.0):
        count = _prime_up_to(int(share * max_points))
        columns = {}
        for group in groups:
            steps = np.arange(count, dtype=np.int64) * random.integers(1, count) % count
            times = (steps + random.random()) * (_period(group) / count)
            columns.update({channel: channel.values(times) for channel in group})
        points = np.concatenate([columns[channel] for channel in channels], axis=1)
        yield np.full(count, 1 / count), points


def _window_rules(channels: Sequence[Channel], max_points: int) -> Iterator[Rule]:
    """A weighted Birkhoff average. Each rule is both longer and denser than the last."""
    cycle = _shortest(channels)
    for level in itertools.count():
        span = 16 * 2**level * max(channel.period for channel in channels)
        density = 24 * 1.19**level
        if span / cycle * density > max_points:
            return
        weights, times = _span_rule(channels, span, density)
        if len(times) > 2 * max_points:
            return
        share = times / span
        weights = weights * np.exp(-1 / np.maximum(share * (1 - share), 1e-3))
        yield weights / weights.sum(), _evaluate(channels, times)


def _period_rule(group: Sequence[Channel], density: int) -> tuple[Array, Array]:
    return _span_rule(group, _period(group), density)


def _period(group: Sequence[Channel]) -> float:
    period = common_period(group)
    assert period is not None
    return period


def _span_rule(channels: Sequence[Channel], span: float, density: float) -> tuple[Array, Array]:
    """Weights and times on [0, span), with about `density` points for each of the fastest cycles.

    Even steps are best for a smooth periodic signal, and Gauss's points between kinks otherwise.
    """
    count = round(span / _shortest(channels) * density)
    if not any(channel.kinks for channel in channels):
        # The irrational offset keeps symmetric signals from giving two rules the same error.
        return np.full(count, 1 / count), (np.arange(count) + math.sqrt(0.1)) * (span / count)
    order = min(math.ceil(density / 2), MAX_GAUSS_POINTS)
    cuts = [np.linspace(0, span, math.ceil(count / order / 2) + 1)]
    for channel in channels:
        starts = np.arange(math.ceil(span / channel.period)) * channel.period
        cuts.append(np.add.outer(starts, np.mod(channel.kinks, channel.period)).ravel())
    edges = np.unique(np.round(np.minimum(np.concatenate(cuts) / span, 1.0), 14))
    nodes, weights = _gauss(order)
    widths = np.diff(edges)[:, None]
    return (widths * weights).ravel(), span * (edges[:-1, None] + widths * nodes).ravel()


@cache
def _gauss(order: int) -> tuple[Array, Array]:
    """Gauss and Legendre's nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _commensurate_groups(channels: Sequence[Channel]) -> list[list[Channel]]:
    groups: list[list[Channel]] = []
    for channel in channels:
        home = next((group for group in groups if common_period([*group, channel])), None)
        if home is None:
            groups.append([channel])
        else:
            home.append(channel)
    return groups


@lru_cache(maxsize=64)
def _resonant(groups: tuple[tuple[float, ...], ...]) -> bool:
    """Whether frequencies cancel across these groups of periods, as 1, √2 and 1 + √2 do."""
    # Imaginary parts carry the same sums with each group retuned at random. Sums that differ
    # there but agree in their real parts reveal a resonance.
    retuning = np.random.default_rng(0).uniform(1, 2, len(groups))
    shortest = min(map(min, groups))
    rates = [
        (1 + 1j * factor) * shortest / period
        for periods, factor in zip(groups, retuning, strict=True)
        for period in periods
    ]
    steps = np.array([0, *rates, *(-rate for rate in rates)])
    sums = steps
    for _ in range(MAX_RESONANCE_ORDER // 2 - 1):
        if len(sums) * len(steps) > MAX_POINTS / 4:
            break
        sums = np.add.outer(sums, steps).ravel()
        sums = sums[np.argsort(sums.imag)]
        sums = sums[np.diff(sums.imag, prepend=-np.inf) > SAME_FREQUENCY]
    gaps = np.diff(np.sort(sums))
    return bool(((gaps.real < SAME_FREQUENCY) & (np.abs(gaps.imag) > SAME_FREQUENCY)).any())


def _prime_up_to(limit: int) -> int:
    odd = range((limit - 1) | 1, 2, -2)
    return next(n for n in odd if all(n % factor for factor in range(3, math.isqrt(n) + 1, 2)))


def _shortest(channels: Sequence[Channel]) -> float:
    return min(channel.period for channel in channels)


def _evaluate(channels: Sequence[Channel], times: Array) -> Array:
    return np.concatenate([channel.values(times) for channel in channels], axis=1)
