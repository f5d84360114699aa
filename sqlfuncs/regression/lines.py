"""Straight lines between two magnitudes: standard, inverted and general orthogonal regression."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs.arrays import Floats

METHODS = ("sr", "isr", "gor")
# Limits on √η (Castellaro and Bormann 2007, as Das 2011 applies them).
ISR_BELOW, SR_ABOVE = 0.7, 1.8
# Variation this small, relative to the values, is rounding.
ROUNDING = 1e-12


class Line(NamedTuple):
    """y = slope·x + intercept. `sigma` is the scatter of y about it, and `r2` the squared correlation."""

    slope: float
    intercept: float
    slope_se: float
    intercept_se: float
    sigma: float
    r2: float
    n: int
    method: str
    advice: str


def complete_pairs(x: ArrayLike, y: ArrayLike, at_least: int) -> tuple[Floats, Floats]:
    """The pairs in which neither value is missing. Refuses a sample that cannot carry a fit."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if xs.ndim != 1 or ys.ndim != 1:
        raise ValueError("x and y must be one-dimensional arrays")
    if len(xs) != len(ys):
        raise ValueError(f"x and y must have the same length, not {len(xs)} and {len(ys)}")
    present = ~(np.isnan(xs) | np.isnan(ys))
    xs, ys = xs[present], ys[present]
    if len(xs) < at_least:
        raise ValueError(f"too few points: this fit needs at least {at_least} pairs, and there are {len(xs)}")
    for name, values in (("x", xs), ("y", ys)):
        # Fourth powers of the values must not overflow.
        if np.abs(values).max() > 1e60:
            raise ValueError(f"{name} must be finite and below 1e60, but holds {np.abs(values).max():g}")
        if np.ptp(values) <= max(ROUNDING * np.abs(values).max(), 1e-60):
            raise ValueError(
                f"degenerate points: every {name} is {values[0]:g}, so no relation can be fitted"
            )
    return xs, ys


def advised_method(eta: float) -> str:
    """The method that suits η = σy²/σx², the ratio of the two error variances."""
    if not 0 < eta < math.inf:
        raise ValueError(f"eta is a ratio of variances and must be positive and finite, not {eta:g}")
    root = round(math.sqrt(eta), 9)
    return "isr" if root < ISR_BELOW else "sr" if root > SR_ABOVE else "gor"


def advice(eta: float) -> str:
    """`advised_method`, with its reason."""
    reason = {
        "isr": f"below {ISR_BELOW}: x carries most of the error, so inverted regression (isr)",
        "sr": f"above {SR_ABOVE}: y carries most of the error, so standard regression (sr)",
        "gor": f"between {ISR_BELOW} and {SR_ABOVE}: the errors are alike, so orthogonal regression (gor)",
    }[advised_method(eta)]
    return f"√η = {math.sqrt(eta):.2f} is {reason} is advised."


def fit_line(x: ArrayLike, y: ArrayLike, method: str = "gor", eta: float = 1.0) -> Line:
    """Fit y = slope·x + intercept (Das 2011, Eqs. 9–14; errors after Fuller 1987).

    `sr` puts all the error in y, `isr` all in x, and `gor` shares it in the ratio η = σy²/σx².
    `auto` takes the method that η advises. Every line is returned as y on x.

    >>> round(fit_line([4, 5, 6, 7], [4.1, 4.9, 6.2, 6.8], "sr").slope, 2)
    0.94
    """
    advised = advised_method(eta)
    method = advised if method.lower() == "auto" else method.lower()
    if method not in METHODS:
        raise ValueError(f"method must be sr, isr, gor or auto, not {method!r}")
    xs, ys = complete_pairs(x, y, at_least=3)
    n = len(xs)
    (sxx, sxy), (_, syy) = np.cov(xs, ys).tolist()
    r2 = min(sxy**2 / (sxx * syy), 1.0)
    if method != "sr" and r2 < ROUNDING:
        raise ValueError(f"degenerate points: x and y are uncorrelated, so {method} has no slope")

    if method == "gor":
        slope = _orthogonal_slope(sxx, sxy, syy, eta)
    else:
        slope = sxy / sxx if method == "sr" else syy / sxy
    intercept = float(ys.mean() - slope * xs.mean())
    scatter = float(np.sum((ys - intercept - slope * xs) ** 2)) / (n - 2)

    if method == "gor":
        # Fuller's variances of the true x and of its error, in forms that do not cancel.
        true_x = sxy / slope
        error_x = scatter * (n - 2) / (n - 1) / (eta + slope**2)
        slope_variance = ((true_x + error_x) * scatter - (slope * error_x) ** 2) / ((n - 1) * true_x**2)
    elif method == "sr":
        slope_variance = scatter / ((n - 1) * sxx)
    else:
        # The error of x on y, carried through the inversion.
        slope_variance = scatter * slope**2 / ((n - 1) * syy)
    intercept_variance = scatter / n + float(xs.mean()) ** 2 * slope_variance
    slope_se, intercept_se, sigma = map(math.sqrt, (slope_variance, intercept_variance, scatter))
    return Line(slope, intercept, slope_se, intercept_se, sigma, r2, n, method, advice(eta))


def _orthogonal_slope(sxx: float, sxy: float, syy: float, eta: float) -> float:
    excess = syy - eta * sxx
    root = math.hypot(excess, 2 * math.sqrt(eta) * sxy)
    # Two forms of one root of a quadratic; each is free of cancellation on its own side.
    return (excess + root) / (2 * sxy) if excess >= 0 else 2 * eta * sxy / (root - excess)
