"""Straight lines and the comparison of two agencies, as pure functions."""

import math

import numpy as np
import pytest
from scipy import stats

from wadati.sqlfuncs.regression.comparison import compare
from wadati.sqlfuncs.regression.lines import advised_method, fit_line

X = [4.1, 4.4, 4.6, 4.9, 5.0, 5.3, 5.7, 6.0, 6.4, 6.8]
Y = [4.0, 4.1, 4.5, 4.6, 4.9, 5.2, 5.4, 5.9, 6.1, 6.7]


def noisy_pairs(seed, n, slope=1.0, intercept=0.0, sigma_x=0.1, sigma_y=0.1):
    random = np.random.default_rng(seed)
    true = random.uniform(4, 7, n)
    return true + random.normal(0, sigma_x, n), intercept + slope * true + random.normal(0, sigma_y, n)


def test_orthogonal_line_has_the_check_values():
    assert fit_line(X, Y)[:4] == pytest.approx((1.003399, -0.198085, 0.041393, 0.222926), abs=1e-6)


@pytest.mark.parametrize(
    ("method", "eta", "slope"), [("gor", 0.25, 1.007477), ("sr", 1, 0.996618), ("ISR", 1, 1.010181)]
)
def test_slopes_have_the_check_values(method, eta, slope):
    assert fit_line(X, Y, method, eta).slope == pytest.approx(slope, abs=1e-6)


def test_standard_regression_agrees_with_scipy():
    peer = stats.linregress(X, Y)
    line = fit_line(X, Y, "sr")
    assert line[:4] == pytest.approx((peer.slope, peer.intercept, peer.stderr, peer.intercept_stderr))
    assert line.r2 == pytest.approx(peer.rvalue**2)
    assert line.sigma == pytest.approx(np.std(np.array(Y) - peer.slope * np.array(X), ddof=2))


def test_inverted_regression_is_x_on_y_solved_for_y():
    back = stats.linregress(Y, X)
    line = fit_line(X, Y, "isr")
    assert line[:3] == pytest.approx(
        (1 / back.slope, -back.intercept / back.slope, back.stderr / back.slope**2)
    )
    assert line.sigma == pytest.approx(fit_line(Y, X, "sr").sigma / back.slope)


@pytest.mark.parametrize("eta", [0.2, 1, 5])
@pytest.mark.parametrize("slope", [0.6, -1.4])
def test_orthogonal_line_is_the_first_principal_axis(eta, slope):
    x, y = noisy_pairs(1, 200, slope)
    axis = np.linalg.svd(np.column_stack([x - x.mean(), (y - y.mean()) / math.sqrt(eta)]))[2][0]
    line = fit_line(x, y, "gor", eta)
    assert line.slope == pytest.approx(math.sqrt(eta) * axis[1] / axis[0])
    assert fit_line(y, x, "gor", 1 / eta).slope == pytest.approx(1 / line.slope)


def test_extreme_eta_gives_the_two_one_sided_lines():
    assert fit_line(X, Y, "gor", 1e18).slope == pytest.approx(fit_line(X, Y, "sr").slope)
    assert fit_line(X, Y, "gor", 1e-18).slope == pytest.approx(fit_line(X, Y, "isr").slope)


@pytest.mark.parametrize(
    ("method", "sigma_x", "sigma_y"), [("sr", 0, 0.2), ("isr", 0.2, 0), ("gor", 0.2, 0.2)]
)
def test_standard_errors_match_the_scatter_of_repeated_samples(method, sigma_x, sigma_y):
    lines = np.array(
        [fit_line(*noisy_pairs(s, 80, 0.7, 2, sigma_x, sigma_y), method)[:4] for s in range(400)]
    )
    assert lines[:, :2].mean(axis=0) == pytest.approx((0.7, 2), rel=0.02)
    assert lines[:, 2:].mean(axis=0) == pytest.approx(lines[:, :2].std(axis=0), rel=0.12)


@pytest.mark.parametrize(
    ("eta", "method"), [((0.09 / 0.2) ** 2, "isr"), (0.49, "gor"), (1, "gor"), (3.24, "gor"), (3.25, "sr")]
)
def test_advice_follows_the_root_of_eta(eta, method):
    assert advised_method(eta) == fit_line(X, Y, "auto", eta).method == method
    assert f"({method})" in fit_line(X, Y, "sr", eta).advice


def test_points_on_a_line_have_no_error():
    assert fit_line([4, 5, 6], [4.5, 5.3, 6.1])[:6] == pytest.approx((0.8, 1.3, 0, 0, 0, 1), abs=1e-9)


def test_incomplete_pairs_are_left_out():
    assert fit_line([*X, None, 5], [*Y, 5, math.nan]) == fit_line(X, Y)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], []), "too few points"),
        (([4, 5, None], [4, 5, 6]), "at least 3 pairs, and there are 2"),
        (([4, 5, 6], [4, 5]), "same length"),
        (([5.1, 5.1, 5.1], [4, 5, 6]), "every x is 5.1"),
        (([4, 5, 6], [0.3, 0.1 + 0.2, 0.3]), "every y is 0.3"),
        (([4, 4, 6, 6], [4, 6, 4, 6]), "uncorrelated"),
        (([4, 5, math.inf], [4, 5, 6]), "finite"),
        (([[4, 5], [6, 7]], [[4, 5], [6, 7]]), "one-dimensional"),
        ((X, Y, "ols"), "sr, isr, gor or auto"),
        ((X, Y, "gor", 0), "eta"),
        ((X, Y, "gor", math.nan), "eta"),
    ],
)
def test_unusable_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit_line(*arguments)


@pytest.mark.parametrize(
    ("slope", "intercept", "verdict"), [(1, 0, "same"), (1, -0.18, "offset"), (0.8, 1.1, "scaling")]
)
def test_verdict_names_what_was_put_in(slope, intercept, verdict):
    b, a = noisy_pairs(3, 185, slope, intercept)
    assert compare(a, b).verdict == verdict


def test_both_t_tests():
    result = compare(Y, X)
    peer = stats.ttest_rel(Y, X)
    assert (result.t_difference, result.p_difference) == pytest.approx((peer.statistic, peer.pvalue))
    assert result.mean_difference == pytest.approx(-0.18)
    assert result.t_slope == pytest.approx(0.003399 / 0.041393, rel=1e-3)
    assert result.p_slope == pytest.approx(2 * stats.t.sf(result.t_slope, 8))


def test_angular_check():
    middle = (math.atan(0.996618) + math.atan(1.010181)) / 2
    assert compare(Y, X).angular_deviation_percent == pytest.approx(
        100 * abs(math.atan(1.003399) - middle) / middle, abs=1e-4
    )
    assert compare(Y, X).eta_is_one
    b, a = noisy_pairs(4, 500, sigma_x=0.05, sigma_y=0.7)
    assert not compare(a, b).eta_is_one


@pytest.mark.parametrize(("shift", "verdict"), [(0, "same"), (0.1, "offset")])
def test_copied_magnitudes_need_no_t(shift, verdict):
    result = compare(np.array(X) + shift, X)
    assert (result.verdict, result.t_slope, result.t_difference) == (verdict, None, None)
