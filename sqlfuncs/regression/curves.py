"""Orthogonal fits of the forms that a relation can take: line, quadratic, two segments, exponential."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.magnitudes.relations import evaluate
from wadati.sqlfuncs.regression.lines import advice, complete_pairs, fit_line

TERMS = {
    "line": ("a0", "b1"),
    "quadratic": ("a0", "b1", "b2"),
    "two_segment": ("a", "b_low", "break", "b_high"),
    "exponential": ("a", "b", "c"),
}
MIN_POINTS_PER_SEGMENT = 3
_MIN_SHARE_PER_SEGMENT = 0.05
_BREAKS_TRIED = 12
# Of a segment's slope over that of the whole cloud.
_SLOPE_LIMITS = (-0.25, 5.0)
# Of the exponential's b times the span of x. Below the first it is a line; above the second, a step.
_BEND_LIMITS = (0.01, 30.0)
_STEP = 1e-6


class Curve(NamedTuple):
    """A fitted relation. `form` and `coefficients` are as the relation table holds them."""

    form: str
    terms: list[str]
    coefficients: list[float]
    standard_errors: list[float]
    sigma: float
    r2: float
    n: int
    x_min: float
    x_max: float
    method: str
    advice: str


@dataclass
class _Sample:
    """The distinct points, and how often each occurs: magnitudes are rounded, so most repeat."""

    x: Floats
    y: Floats
    count: Floats
    eta: float  # infinite for standard regression

    def distances(self, form: str, coefficients: Floats) -> Floats:
        """Signed distances to the curve in units of y, x counting η times; each weighted by its count."""

        def curve(x: Floats) -> Floats:
            return evaluate(form, coefficients.tolist(), x)

        above = self.y - curve(self.x)
        if self.eta == math.inf:
            return above * np.sqrt(self.count)
        if form == "two_segment":
            squares = np.minimum(
                *(self._squares(curve, foot) for foot in self._feet_on_segments(coefficients))
            )
        else:
            squares = self._descend(curve)
        return np.asarray(np.copysign(np.sqrt(squares * self.count), above))

    def _squares(self, curve: Callable[[Floats], Floats], foot: Floats) -> Floats:
        return np.asarray(self.eta * (self.x - foot) ** 2 + (self.y - curve(foot)) ** 2)

    def _feet_on_segments(self, coefficients: Floats) -> tuple[Floats, Floats]:
        a, low, corner, high = coefficients
        across, up = self.x - corner, self.y - a - low * corner
        on_low, on_high = ((self.eta * across + slope * up) / (self.eta + slope**2) for slope in (low, high))
        return corner + np.minimum(on_low, 0), corner + np.maximum(on_high, 0)

    def _descend(self, curve: Callable[[Floats], Floats]) -> Floats:
        """Slide each point's foot along the curve by Gauss–Newton steps, halving those that overshoot."""
        foot, stride = self.x, np.ones_like(self.x)
        squares = self._squares(curve, foot)
        for _ in range(100):
            slope = (curve(foot + _STEP) - curve(foot - _STEP)) / (2 * _STEP)
            step = (self.eta * (self.x - foot) + slope * (self.y - curve(foot))) / (self.eta + slope**2)
            if np.abs(stride * step).max() < 1e-8:
                break
            trial = self._squares(curve, foot + stride * step)
            closer = trial < squares
            foot, squares = np.where(closer, foot + stride * step, foot), np.where(closer, trial, squares)
            stride = np.where(closer, stride, stride / 2)
        return squares


class _Solution(NamedTuple):
    coefficients: Floats
    covariance: Floats  # per unit variance of the distances
    squares: float
    at_limit: bool


def fit_curve(x: ArrayLike, y: ArrayLike, form: str, method: str = "gor", eta: float = 1.0) -> Curve:
    """Minimise Σ η·Δx² + Δy² between the points and a curve (`gor`), or Σ Δy² alone (`sr`).

    The quadratic is the form of Tsampas 2016, Table 1. A line may also be fitted by `isr`.

    >>> x = np.linspace(4, 7, 13)
    >>> np.round(fit_curve(x, 2.816 - 0.372 * x + 0.165 * x**2, "quadratic").coefficients, 3).tolist()
    [2.816, -0.372, 0.165]
    """
    if form not in TERMS:
        raise ValueError(f"form must be one of {', '.join(TERMS)}, not {form!r}")
    terms = list(TERMS[form])
    xs, ys = complete_pairs(
        x, y, at_least=2 * MIN_POINTS_PER_SEGMENT if form == "two_segment" else len(terms) + 1
    )
    n, span = len(xs), (float(xs.min()), float(xs.max()))
    if form == "line":
        line = fit_line(xs, ys, method, eta)
        estimates = [line.intercept, line.slope], [line.intercept_se, line.slope_se]
        return Curve("polynomial", terms, *estimates, line.sigma, line.r2, n, *span, line.method, line.advice)

    notes = [advice(eta)]
    method = "gor" if method.lower() == "auto" else method.lower()
    if method not in ("sr", "gor"):
        raise ValueError(
            f"a curve is fitted by gor or sr, not {method!r}; gor with a small eta stands for isr"
        )
    distinct = len(np.unique(xs))
    if distinct < len(terms):
        raise ValueError(
            f"degenerate points: this form needs {len(terms)} different x, and there are {distinct}"
        )
    points, count = np.unique(np.column_stack([xs, ys]), axis=0, return_counts=True)
    sample = _Sample(points[:, 0], points[:, 1], count.astype(float), eta if method == "gor" else math.inf)
    fitter = {"quadratic": _fit_quadratic, "two_segment": _fit_two_segment, "exponential": _fit_exponential}
    with np.errstate(over="ignore", invalid="ignore"):  # a trial step may overflow; the solver backs off
        solution = fitter[form](sample)

    form = "polynomial" if form == "quadratic" else form
    coefficients = solution.coefficients.tolist()
    errors = np.sqrt(np.diag(solution.covariance) * solution.squares / (n - len(terms)))
    fitted = evaluate(form, coefficients, xs)
    sigma = math.sqrt(np.sum((ys - fitted) ** 2) / (n - len(terms)))
    rises = np.diff(evaluate(form, coefficients, np.linspace(*span, 200)))
    if rises.min() < 0 < rises.max():
        notes.append("The curve turns inside the range of x: narrow the range, or fit a line.")
    if solution.at_limit:
        notes.append("The break lies at the edge of the data: a single line may do as well.")
    r2 = float(np.corrcoef(ys, fitted)[0, 1] ** 2)
    return Curve(form, terms, coefficients, errors.tolist(), sigma, r2, n, *span, method, " ".join(notes))


def _parabola(sample: _Sample) -> tuple[float, Floats]:
    """The middle of x, and the least-squares value, slope and half curvature there."""
    middle = float(np.average(sample.x, weights=sample.count))
    return middle, np.polyfit(sample.x - middle, sample.y, 2, w=np.sqrt(sample.count))[::-1]


def _fit_quadratic(sample: _Sample) -> _Solution:
    middle, start = _parabola(sample)
    # The search runs about the middle of x, where the three terms are nearly independent.
    shift = np.array([[1, -middle, middle**2], [0, 1, -2 * middle], [0, 0, 1]])
    return _determined(_solve(sample, "polynomial", lambda centred: shift @ centred, start))


def _fit_exponential(sample: _Sample) -> _Solution:
    middle, (value, slope, half_curvature) = _parabola(sample)
    least, most = np.array(_BEND_LIMITS) / np.ptp(sample.x)

    def coefficients(parameters: Floats) -> Floats:
        value, slope, b = parameters
        return np.array([math.log(slope / b) - b * middle, b, value - slope / b])

    if slope > 0:
        start = np.array([value, slope, np.clip(2 * half_curvature / slope, 10 * least, most / 10)])
        limits = np.array([[-np.inf, slope * 1e-3, least], [np.inf, np.inf, most]])
        solution = _solve(sample, "exponential", coefficients, start, limits)
        if not solution.at_limit:
            return _determined(solution)
    raise ValueError(
        "degenerate points: they do not rise ever more steeply, as exp(a + b·x) + c does; "
        "fit a line or a quadratic"
    )


def _fit_two_segment(sample: _Sample) -> _Solution:
    every_x, distinct = np.repeat(sample.x, sample.count.astype(int)), np.unique(sample.x)
    fewest = max(MIN_POINTS_PER_SEGMENT, math.ceil(_MIN_SHARE_PER_SEGMENT * len(every_x)))
    lowest, highest = max(every_x[fewest - 1], distinct[1]), min(every_x[-fewest], distinct[-2])
    if lowest >= highest:
        raise ValueError(f"degenerate points: no break leaves {fewest} points on each segment")
    least, most = _slope_limits(sample)
    limits = np.array([[-np.inf, least, lowest, least], [np.inf, most, highest, most]])

    def coefficients(parameters: Floats) -> Floats:
        value, low, corner, high = parameters
        return np.array([value - low * corner, low, corner, high])

    # The misfit has a local minimum near many a break, so start from several.
    solutions = []
    root = np.sqrt(sample.count)
    for corner in np.linspace(lowest, highest, _BREAKS_TRIED + 2)[1:-1]:
        across = sample.x - corner
        design = np.column_stack([np.ones_like(across), np.minimum(across, 0), np.maximum(across, 0)])
        value, low, high = np.linalg.lstsq(design * root[:, None], sample.y * root, rcond=None)[0]
        start = np.clip([value, low, corner, high], limits[0], limits[1])
        solution = _solve(sample, "two_segment", coefficients, start, limits)
        if not np.isclose(solution.coefficients[[1, 3], None], [least, most], 1e-3, 0).any():
            solutions.append(solution)
    if not solutions:
        raise ValueError(
            "degenerate points: one segment turns upright or doubles back; fit a line, or use sr"
        )
    return _determined(min(solutions, key=lambda solution: solution.squares))


def _slope_limits(sample: _Sample) -> list[float]:
    """Left free, one orthogonal segment would stand upright across the end of the cloud and lie close to
    every point there. That has the least misfit, and converts nothing."""
    if sample.eta == math.inf:
        return [-math.inf, math.inf]
    (sxx, sxy), (_, syy) = np.cov(sample.x, sample.y, aweights=sample.count).tolist()
    overall = math.copysign(math.sqrt(syy / sxx), sxy)
    return sorted(factor * overall for factor in _SLOPE_LIMITS)


def _solve(
    sample: _Sample,
    form: str,
    coefficients: Callable[[Floats], Floats],
    start: Floats,
    limits: Floats | None = None,
) -> _Solution:
    """Search over well-behaved parameters, and carry their covariance over to the form's coefficients."""
    lower, upper = np.outer([-np.inf, np.inf], np.ones_like(start)) if limits is None else limits

    def distances(parameters: Floats) -> Floats:
        return sample.distances(form, coefficients(parameters))

    found = least_squares(
        distances,
        start,
        jac="3-point",
        bounds=(lower, upper),
        ftol=1e-12,
        xtol=1e-10,
        gtol=1e-12,
        max_nfev=200,
    )
    nudges = np.diag(_STEP * np.maximum(np.abs(found.x), 1e-3))
    change = np.column_stack(
        [
            (coefficients(found.x + nudge) - coefficients(found.x - nudge)) / (2 * nudge.sum())
            for nudge in nudges
        ]
    )
    curvature = np.asarray(found.jac).T @ np.asarray(found.jac)
    settled = found.success and np.isfinite(curvature).all() and np.linalg.cond(curvature) < 1e12
    covariance = change @ np.linalg.inv(curvature) @ change.T if settled else np.full_like(curvature, np.nan)
    at_limit = bool(np.isclose(found.x, lower, 1e-4, 0).any() or np.isclose(found.x, upper, 1e-4, 0).any())
    return _Solution(coefficients(found.x), covariance, 2 * float(found.cost), at_limit)


def _determined(solution: _Solution) -> _Solution:
    if not np.isfinite(solution.covariance).all():
        raise ValueError("degenerate points: they do not determine this form's coefficients; fit a line")
    return solution
