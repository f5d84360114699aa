"""Mc and b estimators on magnitude histograms.

Each function takes `counts`, one histogram a row, so that a bootstrap is one call. Magnitudes are
column numbers here, which keeps the sums exact. NaN means that the sample cannot give the estimate.
"""

import math
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints

LN10 = math.log(10)
GOODNESS_LEVELS = (0.95, 0.90)
STABILITY_RANGE = 0.5
SMALLEST_SHARE, FEWEST_LARGE = 0.4, 5


class Slope(NamedTuple):
    b: Floats
    sigma: Floats
    n: Ints


def slope_above(counts: Ints, cutoff: Ints, bin_width: float, *, exact: bool, fewest: int) -> Slope:
    """b from the events at or above each row's cutoff column, with Shi and Bolt's (1982) error.

    Aki (1965) and Utsu (1966): log10(e) / (mean - Mc + d/2).
    Exact for binned magnitudes: ln(1 + d / (mean - Mc)) / (d ln 10).
    """
    excess = np.arange(counts.shape[1]) - cutoff[:, None]
    complete = counts * (excess >= 0)
    weighted = complete * excess
    n, total, squares = complete.sum(axis=1), weighted.sum(axis=1), (weighted * excess).sum(axis=1)
    # Events that all share one bin have no slope, whatever the formula gives.
    size = np.where((n >= fewest) & (complete.max(axis=1) < n), n, np.nan)
    mean = total / size
    b = (np.log1p(1 / mean) if exact else 1 / (mean + 0.5)) / (bin_width * LN10)
    sigma = LN10 * b**2 * bin_width * np.sqrt((squares / size - mean**2) / (size - 1))
    return Slope(b, sigma, n)


def slope_of_the_larger(counts: Ints, bin_width: float) -> Slope:
    """A b that is as often too low as too high, however small the sample. The rule is our own.

    It leaves out the bins that hold the smallest 40 % of the events. Unlike the fullest bin, that cutoff owes
    nothing to the events above it. Their n excesses add up to a gamma variable, whose median is n − 1/3:
    b = ln(1 + (n − 1/3)·d / Σ(M − cutoff)) / (d ln 10), with the error b / √n.
    """
    cutoff = (counts.cumsum(axis=1) >= SMALLEST_SHARE * counts.sum(axis=1, keepdims=True)).argmax(axis=1) + 1
    excess = np.arange(counts.shape[1]) - cutoff[:, None]
    n, total = (counts * (excess >= 0)).sum(axis=1), (counts * excess.clip(0)).sum(axis=1)
    size = np.where((n >= FEWEST_LARGE) & (total > 0), n, np.nan)
    b = np.log1p((size - 1 / 3) / np.maximum(total, 1)) / (bin_width * LN10)
    return Slope(b, b / np.sqrt(size), n)


def maximum_curvature(counts: Ints, *, highest: bool) -> Floats:
    """The fullest bin (Wiemer and Wyss 2000)."""
    column = counts.shape[1] - 1 - counts[:, ::-1].argmax(axis=1) if highest else counts.argmax(axis=1)
    return np.asarray(column, dtype=np.float64)


def goodness_of_fit(counts: Ints, bin_width: float, *, exact: bool, fewest: int) -> Floats:
    """The lowest cutoff whose line explains 95 % of the counts, else 90 % (Wiemer and Wyss 2000)."""
    b, _ = _slope_at_each_cutoff(counts, bin_width, exact, fewest)
    observed = counts[:, ::-1].cumsum(axis=1)[:, ::-1]
    explained = np.full(counts.shape, np.nan)
    for cutoff in np.flatnonzero(~np.isnan(b).all(axis=0)):
        tail = observed[:, cutoff:]
        expected = tail[:, :1] * 10 ** (-b[:, cutoff, None] * bin_width * np.arange(tail.shape[1]))
        misfit = (np.abs(tail - expected) * (tail > 0)).sum(axis=1)
        explained[:, cutoff] = 1 - misfit / np.maximum(tail.sum(axis=1), 1)
    strict, lenient = (_first_passing(counts, explained >= level) for level in GOODNESS_LEVELS)
    return np.where(np.isnan(strict), lenient, strict)


def b_stability(counts: Ints, bin_width: float, *, exact: bool, fewest: int) -> Floats:
    """The lowest cutoff whose b is within its error of the mean b over the next half unit.

    Cao and Gao (2002), with the criterion of Woessner and Wiemer (2005).
    """
    b, sigma = _slope_at_each_cutoff(counts, bin_width, exact, fewest)
    span = max(2, round(STABILITY_RANGE / bin_width))
    padded = np.pad(b, ((0, 0), (0, span - 1)), constant_values=np.nan)
    mean_ahead = np.lib.stride_tricks.sliding_window_view(padded, span, axis=1).mean(axis=2)
    return _first_passing(counts, np.abs(mean_ahead - b) <= sigma)


def _slope_at_each_cutoff(counts: Ints, bin_width: float, exact: bool, fewest: int) -> tuple[Floats, Floats]:
    slopes = [
        slope_above(counts, np.full(len(counts), cutoff), bin_width, exact=exact, fewest=fewest)
        for cutoff in range(counts.shape[1])
    ]
    return np.column_stack([s.b for s in slopes]), np.column_stack([s.sigma for s in slopes])


def _first_passing(counts: Ints, passes: Flags) -> Floats:
    passes = passes & (counts.cumsum(axis=1) > 0)  # Mc cannot lie below the smallest event
    return np.where(passes.any(axis=1), passes.argmax(axis=1), np.nan)
