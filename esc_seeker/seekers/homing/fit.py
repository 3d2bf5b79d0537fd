"""Robust Gauss–Newton steps for a few guesses at once, and how probable each one is."""

import numpy as np

from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.model import BACKGROUND, KNOWN_GAIN, STRENGTH
from esc_seeker.seekers.homing.samples import Array, Window

_FREEDOM = 4.0  # the errors follow Student's t
_LEAST_SCALE, _OUTLIER = 0.05, 3.0
# No step is longer than this in any unknown.
_LONGEST_STEP = np.clip(np.maximum(model.FLAT_CELL, model.NARROWING_CELL)[1] * 3.0, 0.03, 1.0)
_LONGEST_STEP[:2], _LONGEST_STEP[STRENGTH], _LONGEST_STEP[BACKGROUND:] = 0.6, 2.0, 1.0
_LINEAR = np.ix_(*[[STRENGTH, *range(KNOWN_GAIN, len(_LONGEST_STEP))]] * 2)


class Fit:
    """`priors` is [guess, mean or σ, unknown], and `known` the remembered sources' signal.

    Costs are negative logarithms of probabilities. A sample is worth `worth` of an independent one.
    """

    def __init__(
        self, values: Array, priors: Array, window: Window, known: Array, shadow_cost: Array,
        worth: float, arm_length: float, steps: int,
    ) -> None:  # fmt: skip
        mean, sigma, eye = priors[:, 0], priors[:, 1], np.eye(values.shape[1])
        terms, error = model.background_terms(window), window.error(known)
        slopes = np.empty((*values.shape, len(known)))
        meant = pinned = np.empty(0)
        for step in range(steps):
            source = model.source_signal(values, window, arm_length)
            if step:  # Height and distance share a curved valley. The strength leads back into it.
                gap = np.clip(meant - np.log((pinned * source[STRENGTH]).sum(1) + 1e-200), -2, 2)
                values[:, STRENGTH] += gap
                source *= np.exp(gap)[:, None]
            background = np.exp(np.minimum(values[:, BACKGROUND:] @ terms, 99.0))
            others = known * np.exp(values[:, KNOWN_GAIN, None])
            totals = np.array([background + others + source[STRENGTH], background + others]) + 1e-40
            readings, gains = window.converted(np.log(totals))
            misses = (window.reading - np.minimum(readings, window.ceiling)) / error
            if not step:
                median = np.sort(abs(misses).min(axis=0))[:, len(known) // 2, None]
                scale = 1.5 * median + _LEAST_SCALE
            lit, shaded = 0.5 * (_FREEDOM + 1.0) * np.log(1.0 + (misses / scale) ** 2 / _FREEDOM)
            # Only an outlier may be put in a shadow, or noise would pass for flickering shadows.
            is_lit = lit < np.maximum(shaded + shadow_cost, _OUTLIER)
            miss, offset = np.where(is_lit, misses[0], misses[1]), (values - mean) / sigma
            loss = np.where(is_lit, lit, shaded + shadow_cost) + np.log(scale)
            weight = (_FREEDOM + 1.0) / (_FREEDOM + (miss / scale) ** 2)
            root = np.sqrt(worth * weight) / scale
            gain = root * np.where(is_lit, *(gains / totals)) / error * (miss != 0.0)
            np.multiply(source.swapaxes(0, 1), (gain * is_lit)[:, None], out=slopes[:, :KNOWN_GAIN])
            np.multiply(terms, (gain * background)[:, None], out=slopes[:, BACKGROUND:])
            slopes[:, KNOWN_GAIN] = gain * others
            cost = worth * loss.sum(axis=1) + 0.5 * (offset * offset).sum(axis=1)
            information = slopes @ slopes.swapaxes(1, 2) + eye / sigma[:, None] ** 2
            pull = slopes @ (root * miss)[:, :, None] - (offset / sigma)[:, :, None]
            scale = np.sqrt((weight * miss**2).sum(1) / weight.sum(1) + _LEAST_SCALE**2)[:, None]
            move = np.linalg.solve(information * (1.0 + 1e-6 * eye), pull)[:, :, 0]
            move /= np.maximum(abs(move / _LONGEST_STEP).max(axis=1), 1.0)[:, None]
            values, pinned = values + move, slopes[:, STRENGTH] * gain + 1e-9
            means = (source * pinned).sum(axis=2).T + 1e-200
            growth = (means * move[:, :KNOWN_GAIN]).sum(axis=1) / means[:, STRENGTH]
            meant = np.log(means[:, STRENGTH]) + growth
        self.values, self._information, self._residual = values, information, root * miss
        self.contrast = (source[STRENGTH] * is_lit / background).max(axis=1)
        # Laplace's approximation: a guess pays for each unknown that the samples pin down.
        self.cost = cost + 0.5 * np.linalg.slogdet(information)[1] + np.log(sigma).sum(axis=1)

    def quality(self, guess: int) -> tuple[Array, float, float]:
        """The covariance of BEARING and DISTANCE, the significance, and a sample's worth."""
        information, residual = self._information[guess], self._residual[guess]
        # An error of the model lasts for several samples, which then tell less than they seem to.
        lasting = min(max(residual[1:] @ residual[:-1] / (residual @ residual + 1e-9), 0.0), 0.6)
        significance = 1.0 / np.linalg.inv(information[_LINEAR])[0, 0]
        return np.linalg.inv(information)[:2, :2], significance, (1.0 - lasting) / (1.0 + lasting)
