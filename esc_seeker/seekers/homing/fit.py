"""Robust Gauss–Newton steps for a few guesses at once, and which of them is the most probable."""

import numpy as np

from esc_seeker.seekers.homing import model
from esc_seeker.seekers.homing.model import BACKGROUND, KNOWN_GAIN, STRENGTH
from esc_seeker.seekers.homing.samples import Array, Window

# The errors follow Student's t. A cost is the negative logarithm of a probability.
_FREEDOM, _LEAST_SCALE, _OUTLIER_COST, _SHADOW_COST = 4.0, 0.05, 3.0, 1.5
_LONGEST_STEP = np.clip(np.maximum(model.FLAT_CELL, model.NARROWING_CELL)[1] * 3.0, 0.03, 1.0)
_LONGEST_STEP[:2], _LONGEST_STEP[STRENGTH], _LONGEST_STEP[BACKGROUND:] = 0.6, 2.0, 1.0
_EYE = np.eye(len(_LONGEST_STEP))
_LINEAR = np.ix_(*[[STRENGTH, *range(KNOWN_GAIN, len(_EYE))]] * 2)


class Fit:
    """`priors` is [guess, mean or σ, unknown], and `costs` what each guess costs beforehand."""

    def __init__(self, values: Array, priors: Array, costs: Array, window: Window) -> None:
        mean, sigma, terms = priors[:, 0], priors[:, 1], model.background_terms(window)
        for step in range(3 + (len(window.time) < 45)):
            source = model.source_signal(values, window)
            background = np.exp(np.minimum(values[:, BACKGROUND:] @ terms, 99.0))
            others = window.known * np.exp(values[:, KNOWN_GAIN, None])
            totals = np.array([background + others + source[STRENGTH], background + others]) + 1e-40
            readings, gains = window.converted(np.log(totals))  # in the light, and in a shadow
            misses = (window.reading - np.minimum(readings, window.ceiling)) / window.error
            if not step:
                scale = 1.5 * np.sort(abs(misses).min(0))[:, len(terms.T) // 2, None] + _LEAST_SCALE
            lit, shaded = 0.5 * (_FREEDOM + 1.0) * np.log(1.0 + (misses / scale) ** 2 / _FREEDOM)
            # Only an outlier may be put in a shadow, or noise would pass for flickering shadows.
            is_lit = lit < np.maximum(shaded + _SHADOW_COST, _OUTLIER_COST)
            miss, offset = np.where(is_lit, misses[0], misses[1]), (values - mean) / sigma
            loss = np.where(is_lit, lit, shaded + _SHADOW_COST) + np.log(scale)
            weight = (_FREEDOM + 1.0) / (_FREEDOM + (miss / scale) ** 2)
            root = np.sqrt(window.worth * weight) / scale
            gain = root * np.where(is_lit, *(gains / totals)) / window.error * (miss != 0.0)
            parts = source * is_lit, others[None], terms[:, None] * background
            slopes = (np.concatenate(parts) * gain).swapaxes(0, 1)
            information = slopes @ slopes.swapaxes(1, 2) + _EYE / sigma[:, None] ** 2
            pull = slopes @ (root * miss)[:, :, None] - (offset / sigma)[:, :, None]
            scale = np.sqrt((weight * miss**2).sum(1) / weight.sum(1) + _LEAST_SCALE**2)[:, None]
            move = np.linalg.solve(information * (1.0 + 1e-6 * _EYE), pull)[:, :, 0]
            move /= np.maximum(abs(move / _LONGEST_STEP).max(axis=1), 1.0)[:, None]
            values = values + move
        # Laplace's approximation: a guess pays for each unknown that the samples pin down.
        costs = costs + window.worth * loss.sum(1) + (0.5 * offset**2 + np.log(sigma)).sum(1)
        self.best = best = int(np.argmin(costs + 0.5 * np.linalg.slogdet(information)[1]))
        self.values, self.polar_covariance = values, np.linalg.inv(information[best])[:2, :2]
        self.significance = 1.0 / np.linalg.inv(information[best][_LINEAR])[0, 0]
        self.contrast = (source[STRENGTH] * is_lit / background)[best].max()
