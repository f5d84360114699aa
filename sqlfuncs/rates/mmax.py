"""The largest possible magnitude, from the largest observed one.

Kijko, A. (2004). Estimation of the maximum earthquake magnitude, mmax. Pure Appl. Geophys. 161, 1655-1681.
His Kijko-Sellevoll estimator, for n events above m₀ from a law F that ends at Mmax, solves

    Mmax = largest + ∫ F(m)ⁿ dm, from m₀ to Mmax,

and its variance is σ² + (Mmax − largest)², where σ is that of the largest magnitude.
"""

import math

import numpy as np
from scipy.optimize import brentq

from wadati.sqlfuncs.rates.sample import LN10
from wadati.sqlfuncs.rates.weichert import NoEstimateError

# Beyond this step the equation is so flat that a small change in b sends the root to infinity.
LARGEST_STEP = 1.0
LARGEST_MMAX = 10.0
_POINTS = 2000


def kijko_sellevoll(largest: float, sigma: float, b: float, smallest: float, n: float) -> tuple[float, float]:
    """Mmax and its standard deviation."""
    if largest <= smallest:
        raise NoEstimateError("no event is larger than the magnitude of completeness")
    beta, shares = b * LN10, (np.arange(_POINTS) + 0.5) / _POINTS

    def shortfall(mmax: float) -> float:
        """The largest magnitude that is to be expected under this Mmax, less the observed one."""
        span = mmax - smallest
        below = np.expm1(-beta * span * shares) / math.expm1(-beta * span)
        return mmax - span * float((below**n).mean()) - largest

    if shortfall(largest + 6) <= 0:
        raise NoEstimateError(
            "Kijko's estimate does not converge, as the largest event fits a law with no upper end"
        )
    mmax = float(brentq(shortfall, largest, largest + 6, xtol=1e-6))
    if mmax > min(largest + LARGEST_STEP, LARGEST_MMAX):
        raise NoEstimateError("the events hardly bound it: Kijko's estimate lies far above the largest")
    return mmax, math.hypot(sigma, mmax - largest)
