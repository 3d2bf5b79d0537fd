"""The linear algebra of a design.

A signal is a column of `Moments.factor`, or a combination of them, and the mean of a product is
a dot product. Dropping a column's first row removes that signal's mean. ρ are the monomials, and
ζ the standardised monomials, on which every decision is taken.
"""

import math

import numpy as np

from esc_seeker.estimation import monomials
from esc_seeker.estimation.checks import Array
from esc_seeker.estimation.moments import Moments


class Solution:
    """Which monomials can be told apart, and how. `first` is 1 to leave out α = 0, else 0."""

    def __init__(self, moments: Moments, first: int, tolerance: float) -> None:
        signals, factor = moments.signals, moments.factor
        self._indices, self._first, self._tolerance = signals.indices, first, tolerance
        count, dimension = len(signals.indices), len(signals.indices[0])
        self._has_reference = len(factor) > count
        self._to_zeta = signals.from_plain()[first:count, first:count]
        rho = factor @ signals.to_plain()[:count].T
        self.mean, self.rho = rho[0], rho[first:, first:]
        zeta = factor[first:, first:count]
        # A standardised monomial much smaller than 1 vanishes, and must not be scaled up.
        sizes = np.maximum(np.linalg.norm(zeta, axis=0), 1.0)

        # The probes are what h is made of: the reference, or ζ itself.
        to_probes = self._to_probes(moments)
        self.probes = factor[first:] @ to_probes.T
        probe_sizes = signals.spread[dimension:] if self._has_reference else sizes
        usable = _independent(self.probes / probe_sizes, tolerance)
        basis, triangle = np.linalg.qr(self.probes[:, usable])
        seen = basis.T @ zeta
        self.kept = _independent(seen / sizes, tolerance) if self._has_reference else usable
        self._lost = [column for column in range(count - first) if column not in self.kept]
        inverse = np.linalg.pinv((seen / sizes)[:, self.kept], 0.0) / sizes[self.kept, None]
        self._zeta_weights = inverse @ np.linalg.solve(triangle.T, to_probes[usable])
        self._relations = self._relations_in_rho(inverse @ seen[:, self._lost])

    def weights(self) -> Array:
        """The matrix that takes the signals to A h, for the kept monomials."""
        change = self._to_zeta[self.kept]
        change = change[:, self.kept] + change[:, self._lost] @ self._relations[:, self.kept]
        return np.asarray(change.T @ self._zeta_weights)

    def combinations(self) -> Array:
        """The coefficient of a kept monomial takes in those of the lost ones that contain it."""
        rows = np.eye(self.rho.shape[1])[self.kept]
        rows[:, self._lost] = self._relations[:, self.kept].T
        return rows

    def dependencies(self) -> tuple[str, ...]:
        names = list(map(monomials.monomial_name, self._indices))
        lines = []
        for column, row in zip(self._lost, self._relations, strict=True):
            if self._first:
                mean = self.mean[column + 1]
                offset = mean - row @ self.mean[1:]
                size = math.hypot(mean, np.linalg.norm(self.rho[:, column]))
                row = np.append(offset if abs(offset) > self._tolerance * size else 0.0, row)
            lines.append(f"{names[column + self._first]} = {monomials.written_sum(row, names)}")
        return tuple(lines)

    def condition(self) -> float:
        if self._lost:
            return math.inf
        unit = self.rho / np.linalg.norm(self.rho, axis=0)
        if not self._has_reference:
            return float(np.linalg.cond(unit) ** 2)
        return float(np.linalg.cond((self.probes / np.linalg.norm(self.probes, axis=0)).T @ unit))

    def _to_probes(self, moments: Moments) -> Array:
        if self._has_reference:
            rows = moments.signals.to_plain()[len(self._indices) :]
        else:
            rows = np.eye(len(moments.factor))[self._first :]
        if self._first:
            rows[:, 0] -= rows @ moments.factor[0]
        return rows

    def _relations_in_rho(self, in_zeta: Array) -> Array:
        """Each lost monomial as a sum of the kept ones, as a row over all of ρ."""
        null = np.eye(self.rho.shape[1])[self._lost]
        null[:, self.kept] = -in_zeta.T
        null = np.where(np.abs(null) > self._tolerance, null, 0.0) @ self._to_zeta
        for row, column in enumerate(self._lost):
            # Substitute this lost monomial out of the later relations.
            null[row] /= null[row, column]
            null[row + 1 :] -= np.outer(null[row + 1 :, column], null[row])
        null[:, self._lost] = 0.0
        sizes = np.linalg.norm(self.rho, axis=0)
        matters = np.abs(null) * sizes > self._tolerance * sizes[self._lost, None]
        return np.where(matters, -null, 0.0)


def _independent(columns: Array, tolerance: float) -> list[int]:
    """The columns that are not combinations of earlier ones, so that low degrees are kept."""
    kept: list[int] = []
    basis = np.zeros((len(columns), 0))
    for index, column in enumerate(columns.T):
        for _ in range(2):  # the second pass removes the rounding errors of the first
            column = column - basis @ (basis.T @ column)
        length = np.linalg.norm(column)
        if length > tolerance:
            kept.append(index)
            basis = np.column_stack([basis, column / length])
    return kept
