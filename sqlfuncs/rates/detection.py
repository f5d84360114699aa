"""How likely an earthquake of each magnitude was to be listed, year by year.

A year's magnitudes follow Gutenberg and Richter's law times a detection curve q((M − μ) / w), as in Ogata and
Katsura (1993, Geophys. J. Int. 113, 727-738), and its count is that of a steady rate times the same curve.
Letting μ and w drift or jump from year to year, as a hidden Markov chain, is our own addition. The result is
averaged over all the curves that the events allow, so it is cautious where they are few.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, ndtr

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.rates.sample import BIN, LN10, SLACK, Events, Years

_MIDPOINT_STEP = 0.05
_WIDTHS = np.array([0.01, 0.08, 0.13, 0.18, 0.24, 0.31, 0.4, 0.55])
_LOGISTIC_SCALE = 1.7  # a logistic curve of this steepness is the closest to the normal one
_STRAY_SHARE = 0.005
_DRIFT_PER_YEAR, _JUMP_SIZE, _JUMP_CHANCE = 0.03, 0.5, 0.03
# A year's count is negative binomial. Most years vary by 30 % beyond chance; a few hold a great sequence.
_COUNT_SHAPES = ((10.0, 0.97), (0.5, 0.03))
_PASSES = 3
_FIRST_B, _FIRST_B_WEIGHT = 1.0, 30
# A year with so small a share of the events that its magnitudes imply has been loaded only in part.
_THIN_SHARE, _THIN_EXPECTED = 0.2, 25


class Detection(NamedTuple):
    magnitudes: Floats  # the bins' lower edges
    listed: Floats  # by year and bin, the probability of being listed
    yearly: Floats  # by bin, the number of earthquakes in a year, listed or not
    is_thin: Flags  # by year


def detection(events: Events, years: Years) -> Detection:
    lowest, counts = _histograms(events, years)
    edges = (lowest + np.arange(counts.shape[1], dtype=np.float64)) * BIN
    midpoints = np.arange(edges[0] - 2 * BIN, edges[-1], _MIDPOINT_STEP)
    z = (edges + BIN / 2 - midpoints[:, None, None]) / _WIDTHS[:, None]
    # The third kind of curve rises steeply and then nears 1 slowly, as where part of a zone is poorly
    # covered.
    curves = np.hstack(
        [ndtr(z), expit(_LOGISTIC_SCALE * z), -np.expm1(-np.maximum(z + math.log(2), 0))]
    ).reshape(-1, len(edges))
    per_year = counts.sum(axis=1)
    beta, rate, is_thin = _FIRST_B * LN10, 0.0, np.zeros(len(counts), bool)
    for _ in range(_PASSES):
        law = np.exp(-beta * (edges - edges[0]))
        mass = curves @ law
        shape = (1 - _STRAY_SHARE) * curves * law / mass[:, None] + _STRAY_SHARE / len(edges)
        likelihood = counts @ np.log(shape).T
        if rate:
            likelihood += _count_likelihood(per_year, rate * np.outer(years.observed, mass))
        listed = _smooth(likelihood, midpoints) @ curves
        beta = _slope(counts, listed)
        law = np.exp(-beta * (edges - edges[0]))
        reach = years.observed * (listed @ law)
        rate = _steady_rate(per_year, reach)
        is_thin = (rate * reach > _THIN_EXPECTED) & (per_year < _THIN_SHARE * rate * reach)
    return Detection(edges, listed, rate * law, is_thin)


def _histograms(events: Events, years: Years) -> tuple[int, Floats]:
    """The number of the lowest bin, and the counts by year and bin."""
    bins: Ints = np.floor((events.mw + SLACK) / BIN).astype(np.int64)
    lowest = int(bins.min())
    # A list that was cut at 3.95 fills only half of its first bin, which says nothing about detection.
    if events.mw.min() - lowest * BIN > BIN / 5 and bins.max() > lowest:
        lowest += 1
    size = int(bins.max()) - lowest + round(1 / BIN)
    cells = ((events.year - years.first) * size + bins - lowest)[bins >= lowest]
    return lowest, np.bincount(cells, minlength=len(years.observed) * size).reshape(-1, size).astype(
        np.float64
    )


def _count_likelihood(count: Floats, expected: Floats) -> Floats:
    n, expected = count[:, None], expected + 1e-12
    log_expected = np.log(expected)
    usual, rare = (
        math.log(chance * k**k)
        + gammaln(n + k)
        - gammaln(k)
        + n * log_expected
        - (n + k) * np.log(expected + k)
        for k, chance in _COUNT_SHAPES
    )
    return np.asarray(np.logaddexp(usual, rare))


def _smooth(log_likelihood: Floats, midpoints: Floats) -> Floats:
    """Each curve's probability in each year, given all years: the forward-backward algorithm."""
    shape = (len(log_likelihood), len(midpoints), -1)
    likelihood = np.exp(np.maximum(log_likelihood - log_likelihood.max(axis=1, keepdims=True), -200)).reshape(
        shape
    )
    distance = np.abs(midpoints - midpoints[:, None])
    drift, jump = np.exp(-0.5 * (distance / _DRIFT_PER_YEAR) ** 2), np.exp(-distance / _JUMP_SIZE)
    drift *= (1 - _JUMP_CHANCE) / drift.sum(axis=1).max()
    jump *= _JUMP_CHANCE / jump.sum(axis=1).max()

    def carried(years: Floats) -> Floats:
        beliefs = np.ones_like(years)
        for year in range(1, len(years)):
            known = beliefs[year - 1] * years[year - 1]
            known /= known.sum()
            # Half of the jumps change the curve's shape too.
            beliefs[year] = drift @ known + jump @ (known + known.mean(axis=1, keepdims=True)) / 2
        return beliefs

    posterior = (carried(likelihood) * likelihood * carried(likelihood[::-1])[::-1]).reshape(
        len(likelihood), -1
    )
    return np.asarray(posterior / posterior.sum(axis=1, keepdims=True))


def _slope(counts: Floats, listed: Floats) -> float:
    """β from the events that were nearly sure to be listed, drawn toward the usual value if they are few."""
    sure = listed > 0.96
    n = float((counts * sure).sum())
    steps = float((counts * sure * (sure.cumsum(axis=1) - 1)).sum())
    usual_steps = 1 / math.expm1(_FIRST_B * LN10 * BIN)
    return math.log1p((n + _FIRST_B_WEIGHT) / (steps + _FIRST_B_WEIGHT * usual_steps)) / BIN


def _steady_rate(count: Floats, reach: Floats) -> float:
    """count / reach in the ordinary years, which neither great sequences nor a few stray events decide."""
    known = np.flatnonzero((count > 0) & (reach > 0))
    known = known[np.argsort(count[known] / reach[known])]
    weight = np.minimum(count[known], 30).cumsum()
    middle = known[np.searchsorted(weight, weight[-1] / 2)]
    expected = reach * count[middle] / reach[middle]
    margin = 3 * np.sqrt(expected) + 1
    ordinary = (count <= 2 * expected + margin) & (count >= expected / 2 - margin)
    return float(count[ordinary].sum() / reach[ordinary].sum())
