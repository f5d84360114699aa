"""Regression and pooling of correlated measurements, most of which are missing (NaN) in any one row."""

from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats

_MAX_ITERATIONS = 500
_TOLERANCE = 1e-4


class Patterns:
    """The distinct combinations of columns that rows have. They are few, so each is inverted once."""

    def __init__(self, seen: Flags) -> None:
        packed = np.ascontiguousarray(np.packbits(seen, axis=1))
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, self.of_row = np.unique(keys, return_index=True, return_inverse=True)
        self.seen = seen
        self._both = seen[first, :, None] & seen[first, None, :]

    def invert(self, scatter: Floats) -> Floats:
        """For each combination, the inverse of its part of `scatter`, with zeros for the other columns."""
        return np.asarray(np.linalg.inv(np.where(self._both, scatter, np.eye(len(scatter)))) * self._both)

    def times(self, matrices: Floats, vectors: Floats) -> Floats:
        """Each row's matrix times its vector; column by column, so that no digit depends on the batch."""
        product = np.zeros_like(vectors)
        for column in range(vectors.shape[1]):
            product += matrices[self.of_row, column] * vectors[:, column, None]
        return product


def fit_regression(
    values: Floats, design: Floats, ridge: Floats, prior_scatter: Floats, prior_rows: float, nu: float
) -> tuple[Floats, Floats]:
    """Coefficients and scatter of values = design·coefficients + errors, by expectation–maximisation.

    A row's errors follow a multivariate t with `nu` degrees of freedom. `ridge` draws each coefficient
    toward zero, and the scatter is drawn toward `prior_scatter` as if by `prior_rows` more rows.
    """
    n, patterns = len(values), Patterns(np.isfinite(values))
    coefficients, scatter = np.zeros((design.shape[1], values.shape[1])), prior_scatter
    for _ in range(_MAX_ITERATIONS):
        # Expectation: fill each gap from the row's other errors, and weigh down rows that fit badly.
        inverses = patterns.invert(scatter)
        residual = np.where(patterns.seen, values - design @ coefficients, 0.0)
        score = patterns.times(inverses, residual)
        filled = design @ coefficients + score @ scatter
        weight = (nu + patterns.seen.sum(axis=1)) / (nu + (score * residual).sum(axis=1))
        in_gaps = n * scatter - scatter @ np.tensordot(np.bincount(patterns.of_row), inverses, 1) @ scatter

        # Maximisation: weighted ridge regression, and the scatter about it mixed with its prior.
        weighted = design.T * weight
        new_coefficients = np.linalg.solve(weighted @ design + np.diag(ridge), weighted @ filled)
        residual = filled - design @ new_coefficients
        sums = (residual.T * weight) @ residual + in_gaps + prior_rows * prior_scatter
        new_scatter = (sums + sums.T) / (2 * (n + prior_rows))

        change = max(np.abs(new_coefficients - coefficients).max(), np.abs(new_scatter - scatter).max())
        coefficients, scatter = new_coefficients, new_scatter
        if change < _TOLERANCE:
            break
    return coefficients, scatter


class Pooled(NamedTuple):
    estimate: Floats
    information: Floats  # one over its variance; 0 for a row with nothing in it
    weight: Floats  # of each value / slope; a row's add up to 1
    misfit: Floats  # the squared Mahalanobis length of the residuals
    surprise: Floats  # how far each value lies from what the row's others predict, in standard deviations


def pool(values: Floats, slopes: Floats, scatter: Floats, patterns: Patterns) -> Pooled:
    """Each row's generalised least-squares estimate of z, where values = slopes·z + errors."""
    inverses, values = patterns.invert(scatter), np.where(patterns.seen, values, 0.0)
    pull = patterns.times(inverses, slopes)
    information = (pull * slopes).sum(axis=1)
    gain = pull / np.where(information > 0, information, 1.0)[:, None]
    estimate = (gain * values).sum(axis=1)
    residual = values - slopes * estimate[:, None]
    score = patterns.times(inverses, residual)
    score_variance = np.diagonal(inverses, axis1=1, axis2=2)[patterns.of_row] - pull * gain
    surprise = np.abs(score) / np.sqrt(np.maximum(score_variance, 1e-9))
    return Pooled(estimate, information, gain * slopes, (score * residual).sum(axis=1), surprise)
