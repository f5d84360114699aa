"""a and b from magnitude bins that were observed for unequal numbers of years.

Weichert, D. H. (1980). Estimation of the earthquake recurrence parameters for unequal observation periods for
different magnitudes. Bull. Seism. Soc. Am. 70, 1337-1346. With n events in the bin at m, observed for T
years, β = b ln 10 solves

    Σ n·m / N = Σ T·m·exp(−βm) / Σ T·exp(−βm),

and its variance is 1 / (N·V), where V is the variance of m under the weights T·exp(−βm).

>>> line = weichert(np.array([5.0, 5.1, 5.2]), np.array([100.0, 160.0, 256.0]), np.array([1.0, 2.0, 4.0]))
>>> round(line.b, 4), round(-10 * math.log10(0.8), 4)
(0.9691, 0.9691)
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.rates.sample import BIN, LN10

B_RANGE = (0.1, 5.0)


class NoEstimateError(Exception):
    """The events cannot give the number that was asked for. The message says why."""


class Prior(NamedTuple):
    b: float
    sigma: float


class Line(NamedTuple):
    """log10 of the yearly number at or above Mw is a − b·Mw."""

    a: float
    b: float
    a_variance: float
    b_variance: float
    covariance: float

    def log_rate(self, mw: float) -> float:
        return self.a - self.b * mw

    def log_rate_sigma(self, mw: float) -> float:
        return math.sqrt(self.a_variance - 2 * mw * self.covariance + mw**2 * self.b_variance)

    def yearly_in_bins(self, centres: Floats) -> Floats:
        return np.asarray(10 ** (self.a - self.b * (centres - BIN / 2)) * (1 - 10 ** (-self.b * BIN)))

    def widened(self, a_variance: float, b_variance: float, covariance: float) -> "Line":
        return Line(
            self.a,
            self.b,
            self.a_variance + a_variance,
            self.b_variance + b_variance,
            self.covariance + covariance,
        )


def weichert(
    centres: Floats,
    counts: Floats,
    years: Floats,
    prior: Prior | None = None,
    *,
    blur: float = 0.0,
    unbiased: bool = False,
) -> Line:
    """The line of greatest likelihood. Counts may be fractions.

    `blur` is the variance with which each event was spread over the bins: it widens V and tells nothing of b.
    `unbiased` adds Firth's (1993) term, which takes away the bias of about b / N that a small sample has.
    """
    total = float(counts.sum())
    mean = float(counts @ centres) / total
    offset = centres - mean
    prior_beta, prior_weight = (prior.b * LN10, (prior.sigma * LN10) ** -2) if prior else (0.0, 0.0)

    def moments(beta: float) -> tuple[float, float, float]:
        weights = years * np.exp(-beta * offset)
        weights /= weights.sum()
        shift = float(weights @ offset)
        variance = float(weights @ (offset - shift) ** 2)
        information = total * max(variance - blur, variance / 4) + prior_weight
        return shift, information, total * float(weights @ (offset - shift) ** 3)

    def score(beta: float) -> float:
        shift, information, skew = moments(beta)
        firth = skew / (2 * information) if unbiased else 0.0
        return total * shift - prior_weight * (beta - prior_beta) - firth

    low, high = (b * LN10 for b in B_RANGE)
    if np.count_nonzero(years) < 2 or not score(low) > 0 > score(high):
        raise NoEstimateError(f"the magnitudes give no b between {B_RANGE[0]:g} and {B_RANGE[1]:g}")
    beta = float(brentq(score, low, high, xtol=1e-9))
    shift, information, _ = moments(beta)
    b, b_variance = beta / LN10, 1 / (information * LN10**2)
    # The yearly number in a bin centred on `mean`, and from it the number above that bin's lower edge.
    in_bin = total / float(years @ np.exp(-beta * offset))
    a = math.log10(in_bin / -math.expm1(-beta * BIN)) + b * (mean - BIN / 2)
    # At this magnitude the rate does not depend on b, so its error is that of the count alone.
    pivot = mean + shift - BIN / 2 - BIN / math.expm1(beta * BIN)
    return Line(a, b, 1 / (total * LN10**2) + pivot**2 * b_variance, b_variance, pivot * b_variance)
