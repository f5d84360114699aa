"""Konstantinou's (2015) comparison of two agencies' magnitudes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from wadati.sqlfuncs.regression.lines import complete_pairs, fit_line

# The paper accepts η = 1 at deviations up to 1.5 % and names no limit. This one is our choice.
MAX_DEVIATION_PERCENT = 2.0
# Magnitudes that differ by less than this are equal.
NEGLIGIBLE = 1e-9


class Comparison(NamedTuple):
    """A against the reference B: lines are A = slope·B + intercept, differences are A − B."""

    n: int
    verdict: str
    mean_difference: float
    sd_difference: float
    t_difference: float | None
    p_difference: float
    slope: float
    intercept: float
    slope_se: float
    intercept_se: float
    t_slope: float | None
    p_slope: float
    sigma: float
    r2: float
    sr_slope: float
    sr_intercept: float
    isr_slope: float
    isr_intercept: float
    angular_deviation_percent: float
    eta_is_one: bool


def compare(a: ArrayLike, b: ArrayLike, significance: float = 0.01) -> Comparison:
    """The three lines, the angular check of η = 1, and the t-tests of Eqs. 5 and 6.

    The verdict is `scaling` if the slope differs from 1, else `offset` if the mean difference differs
    from 0, else `same`.

    >>> compare([4.2, 5.19, 6.21, 7.2], [4, 5, 6, 7]).verdict
    'offset'
    """
    if not 0 < significance < 1:
        raise ValueError(f"significance must lie between 0 and 1, not {significance:g}")
    x, y = complete_pairs(b, a, at_least=3)
    orthogonal, standard, inverted = (fit_line(x, y, method) for method in ("gor", "sr", "isr"))
    n = orthogonal.n
    mean, sd = float(np.mean(y - x)), float(np.std(y - x, ddof=1))
    t_difference, p_difference = _t_test(mean, sd / math.sqrt(n), n - 1)
    t_slope, p_slope = _t_test(orthogonal.slope - 1, orthogonal.slope_se, n - 2)
    middle = (math.atan(standard.slope) + math.atan(inverted.slope)) / 2
    deviation = 100 * abs(math.atan(orthogonal.slope) / middle - 1)
    return Comparison(
        n=n,
        verdict="scaling" if p_slope < significance else "offset" if p_difference < significance else "same",
        mean_difference=mean,
        sd_difference=sd,
        t_difference=t_difference,
        p_difference=p_difference,
        slope=orthogonal.slope,
        intercept=orthogonal.intercept,
        slope_se=orthogonal.slope_se,
        intercept_se=orthogonal.intercept_se,
        t_slope=t_slope,
        p_slope=p_slope,
        sigma=orthogonal.sigma,
        r2=orthogonal.r2,
        sr_slope=standard.slope,
        sr_intercept=standard.intercept,
        isr_slope=inverted.slope,
        isr_intercept=inverted.intercept,
        angular_deviation_percent=deviation,
        eta_is_one=deviation <= MAX_DEVIATION_PERCENT,
    )


def _t_test(departure: float, standard_error: float, degrees_of_freedom: int) -> tuple[float | None, float]:
    """t and its two-tailed p. Without scatter there is no t, and the answer is certain."""
    if standard_error < NEGLIGIBLE:
        return None, float(abs(departure) < NEGLIGIBLE)
    t = departure / standard_error
    return t, float(2 * stdtr(degrees_of_freedom, -abs(t)))
