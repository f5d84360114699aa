"""Orthogonal curves, against ODRPACK and against distances measured by GEOS."""

import warnings

import numpy as np
import pytest
from scipy.optimize import minimize

from wadati.sqlfuncs.regression.curves import fit_curve
from wadati.sqlfuncs.regression.lines import fit_line

SHAPES = {
    "quadratic": (lambda c, x: c[0] + c[1] * x + c[2] * x**2, [2.816, -0.372, 0.165]),  # Table 1, mbIN
    "two_segment": (
        lambda c, x: c[0] + c[1] * x + (c[3] - c[1]) * np.maximum(x - c[2], 0),
        [2.1, 0.67, 5.5, 1.1],
    ),
    "exponential": (lambda c, x: np.exp(c[0] + c[1] * x) + c[2], [-0.6, 0.35, 2.1]),
}


def sample(form, seed=0, n=300, noise=0.12):
    shape, coefficients = SHAPES[form]
    random = np.random.default_rng(seed)
    true = random.uniform(3.6, 7, n)
    x, y = true + random.normal(0, noise, n), shape(coefficients, true) + random.normal(0, noise, n)
    return (x.round(1), y.round(1)) if noise else (x, y)


@pytest.mark.parametrize("form", SHAPES)
def test_exact_points_give_back_their_coefficients(form):
    curve = fit_curve(*sample(form, n=40, noise=0), form)
    assert curve.coefficients == pytest.approx(SHAPES[form][1], abs=1e-4)
    assert (curve.sigma, curve.r2, curve.n) == pytest.approx((0, 1, 40), abs=1e-5)


@pytest.mark.parametrize("eta", [0.25, 1, 4])
@pytest.mark.parametrize("form", ["quadratic", "exponential"])
def test_smooth_curves_agree_with_odrpack(form, eta):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        odr = pytest.importorskip("scipy.odr")
    shape, start = SHAPES[form]
    x, y = sample(form)
    solver = odr.ODR(odr.Data(x, y, wd=eta), odr.Model(shape), start, sstol=1e-14, partol=1e-14, maxit=500)
    solver.set_job(deriv=1)
    peer = solver.run()
    curve = fit_curve(x, y, form, "gor", eta)
    assert curve.coefficients == pytest.approx(peer.beta, abs=1e-3)
    assert curve.standard_errors == pytest.approx(peer.sd_beta, rel=0.01)
    assert curve.sigma == pytest.approx(np.sqrt(np.sum((y - shape(peer.beta, x)) ** 2) / 297), rel=1e-3)


def test_two_segments_minimise_the_distances_that_geos_measures():
    shapely = pytest.importorskip("shapely")
    shape, start = SHAPES["two_segment"]
    x, y = sample("two_segment", n=150)
    points = shapely.points(x, y)

    def misfit(c):
        corners = np.array([0, c[2], 12])
        return np.sum(shapely.distance(points, shapely.linestrings(corners, shape(c, corners))) ** 2)

    peer = minimize(
        misfit, start, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-10, "maxfev": 3000}
    )
    curve = fit_curve(x, y, "two_segment")
    assert misfit(curve.coefficients) <= peer.fun + 1e-6
    assert curve.coefficients == pytest.approx(peer.x, abs=0.05)
    assert np.all(np.abs(np.array(curve.coefficients) - start) < 3 * np.array(curve.standard_errors))


def test_a_segment_does_not_stand_upright_across_the_crowded_end():
    """Most earthquakes are small, and their cloud is as wide as it is long."""
    random = np.random.default_rng(5)
    true = 4 + random.exponential(0.45, 1500)
    x, y = (true + random.normal(0, 0.2, (2, 1500))).round(1)
    y += 0.5 * np.maximum(true - 5.2, 0)
    _, low, corner, high = fit_curve(x, y, "two_segment").coefficients
    assert (low, corner, high) == pytest.approx((1, 5.2, 1.5), abs=0.25)


def test_standard_quadratic_is_the_least_squares_polynomial():
    x, y = sample("quadratic")
    coefficients, covariance = np.polyfit(x, y, 2, cov=True)
    curve = fit_curve(x, y, "quadratic", "sr")
    assert curve.coefficients == pytest.approx(coefficients[::-1])
    assert curve.standard_errors == pytest.approx(np.sqrt(np.diag(covariance))[::-1], rel=1e-4)


def test_a_line_comes_in_the_order_of_a_relation():
    x, y = sample("quadratic")
    line, curve = fit_line(x, y, "isr"), fit_curve(x, y, "line", "isr")
    assert (curve.form, curve.coefficients) == ("polynomial", [line.intercept, line.slope])
    assert (curve.x_min, curve.x_max) == (x.min(), x.max())


def test_a_curve_that_turns_over_says_so():
    x = np.linspace(3, 9, 30)
    assert "turns inside the range" in fit_curve(x, -1.12 + 2.105 * x - 0.14 * x**2, "quadratic").advice


STRAIGHT = np.linspace(4, 7, 20)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([4, 5, 6], [4, 5, 7], "quadratic"), "at least 4 pairs"),
        (([4, 4, 6, 6], [4, 4.1, 6, 6.1], "quadratic"), "3 different x"),
        (([4, 5, 6, 7, 8], [4, 5, 6, 8, 10], "two_segment"), "at least 6 pairs"),
        (([4, 5, 6, 7, 7, 7], [4, 5, 6, 7, 7.1, 7.2], "two_segment"), "no break"),
        ((STRAIGHT, STRAIGHT, "two_segment"), "do not determine"),
        ((STRAIGHT, np.sqrt(STRAIGHT), "exponential"), "ever more steeply"),
        ((STRAIGHT, -STRAIGHT, "exponential"), "ever more steeply"),
        ((STRAIGHT, STRAIGHT, "cubic"), "form must be"),
        ((STRAIGHT, STRAIGHT, "quadratic", "isr"), "gor or sr"),
    ],
)
def test_unusable_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit_curve(*arguments)
