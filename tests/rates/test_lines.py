"""Weichert's line, the counting and Mmax, where the completeness is known."""

import math

import numpy as np
import pytest

from wadati.sqlfuncs.rates.counting import probable_counts
from wadati.sqlfuncs.rates.mmax import kijko_sellevoll
from wadati.sqlfuncs.rates.recurrence import plain_recurrence, recurrence
from wadati.sqlfuncs.rates.sample import LN10, Events, Period
from wadati.sqlfuncs.rates.weichert import NoEstimateError, Prior, weichert

from support.catalogues import YEARS, catalogue

STEPS = [Period(1960, 1977, 5.6), Period(1978, 1995, 4.9), Period(1996, 2019, 4.3)]
FROM_5 = [Period(1960, 2019, 5.0)]


def events_of(mw, sigma=0.0, converted=False, expected=False):
    year = 1960 + np.random.default_rng(0).integers(60, size=len(mw))
    return Events(year, mw, *(np.broadcast_to(column, len(mw)) for column in (sigma, converted, expected)))


def law(size, smallest=4.0, b=1.0):
    """The quantiles of the law, which have no noise. Over 60 years, a is log10(size / 60) + b·smallest."""
    return smallest - np.log10((np.arange(size) + 0.5) / size) / b


def line_of(events, table=FROM_5, prior=None):
    return recurrence(events, YEARS, table, prior, table_is_estimated=False).line


def test_without_corrections_it_is_seismostats_weichert():
    from seismostats.analysis.bvalue.weichert import estimate_b_weichert

    events, _ = catalogue(1, 2000, history="steps", step=0.1)
    events = events.where((events.mw >= 4.3) & (events.mw <= 6.5))  # SeismoStats skips empty bins
    line = plain_recurrence(events, YEARS, STEPS, None).line
    table = np.array([[period.mw - 0.05, period.first_year] for period in reversed(STEPS)])
    times = [np.datetime64(f"{year}-07-01") for year in events.year]
    b, b_sigma, rate, _, _ = estimate_b_weichert(
        events.mw, times, table, events.mw.max() + 0.06, last_year=2020
    )
    assert (line.b, line.b_variance**0.5) == pytest.approx((b, b_sigma), rel=1e-3)
    assert 10 ** line.log_rate(4.25) == pytest.approx(rate, rel=1e-3)


def test_the_covariance_is_that_of_repeated_counts():
    centres, random = np.arange(45, 90) / 10, np.random.default_rng(0)
    years = np.where(centres < 5.5, 20.0, 100.0)
    expected = years * 10 ** (6 - (centres - 0.05)) * (1 - 10**-0.1)
    lines = np.array([weichert(centres, 1.0 * random.poisson(expected), years) for _ in range(800)])
    exact = weichert(centres, expected, years)
    assert exact[:2] == pytest.approx((6, 1))
    assert np.cov(lines[:, :2].T)[[0, 1, 0], [0, 1, 1]] == pytest.approx(exact[2:], rel=0.12)


@pytest.mark.parametrize("step", [None, 0.01, 0.1, 0.2])
def test_a_list_that_is_cut_at_the_table_loses_nothing(step):
    mw = law(60_000)
    mw = np.round(np.round(mw / step) * step, 2) if step else mw
    line = line_of(events_of(mw[mw >= 5], sigma=0.01))
    assert (line.b, 10 ** line.log_rate(5.5)) == pytest.approx((1, 10**1.5), rel=0.012)


@pytest.mark.parametrize("expected", [False, True], ids=["scatter", "conditional mean"])
def test_neither_scatter_nor_regression_to_the_mean_bends_the_rate(expected):
    true, sigma = law(300_000, 3.8), 0.3
    mw = true + np.random.default_rng(1).normal(0, sigma, len(true)) - expected * LN10 * sigma**2
    events, truth = events_of(mw, sigma, expected, expected), (true >= 5.5).sum() / 60
    at_its_word = 10 ** plain_recurrence(events, YEARS, FROM_5, None).line.log_rate(5.5)
    assert at_its_word / truth == pytest.approx(
        math.exp((-1) ** expected * (LN10 * sigma) ** 2 / 2), rel=0.03
    )
    line = line_of(events)
    assert (line.b, 10 ** line.log_rate(5.5)) == pytest.approx((1, truth), rel=0.03)


@pytest.mark.parametrize("threshold", [4.9, 5.0, 5.1])
def test_the_holes_of_a_conversion_are_filled(threshold):
    events = events_of(np.round(law(60_000) / 0.14) * 0.14, 0.1, converted=True)  # mb in tenths, times 1.4
    table = [Period(1960, 2019, threshold)]
    assert 0 in plain_recurrence(events, YEARS, table, None).counts.events[:8]
    counts = probable_counts(events, YEARS, table, LN10)
    yearly = (counts.events / np.maximum(counts.years, 1e-9))[
        (counts.centres > 5.15) & (counts.centres < 6.5)
    ]
    assert yearly[1:] / yearly[:-1] == pytest.approx(10**-0.1, rel=0.02)
    assert line_of(events, table).b == pytest.approx(1, abs=0.02)


def test_small_samples_and_an_upper_end_do_not_bias_b():
    random = np.random.default_rng(2)
    samples = 5 - np.log10(random.uniform(10**-1.5, 1, (400, 30)))  # the law ends at 6.5
    slopes = []
    for sample in samples:
        counts = probable_counts(events_of(sample), YEARS, FROM_5, LN10)
        slopes.append(weichert(*counts[:3], blur=counts.blur, unbiased=True).b)
    assert np.mean(slopes) == pytest.approx(1, abs=0.04)
    assert np.mean(1 / (LN10 * (samples.mean(axis=1) - 5))) > 1.12


def test_a_prior_serves_a_small_zone_and_leaves_a_large_one():
    few, many, prior = events_of(law(4, 5.0, b=1.5)), events_of(law(5000, 5.0, b=1.5)), Prior(1.0, 0.1)
    with pytest.raises(NoEstimateError, match="or a prior"):
        line_of(few)
    line = line_of(few, prior=prior)
    assert (line.b, line.b_variance**0.5, 60 * 10 ** line.log_rate(5)) == pytest.approx((1, 0.1, 4), rel=0.04)
    assert line_of(many, prior=prior).b == pytest.approx(1.48, abs=0.02)


def test_a_bent_line_is_flagged_and_its_error_widened():
    straight = law(3000, 5.0)
    bent = np.where(straight < 5.6, straight, 5.6 + (straight - 5.6) / 2)
    good, bad = (
        recurrence(events_of(mw), YEARS, FROM_5, None, table_is_estimated=False) for mw in (straight, bent)
    )
    assert good.straight_p > 0.5 > 1e-6 > bad.straight_p
    assert bad.line.b_variance > 10 * good.line.b_variance


def test_b_is_less_sure_the_vaguer_the_learned_magnitudes():
    # Weichert's own error is 1 / √10,000 = 0.01. To that come 4 % of b, or 0.3σ of it if that is more.
    lines = [line_of(events_of(law(20_000, 4.7), sigma, True, True)) for sigma in (0.1, 0.3)]
    assert [line.b_variance**0.5 for line in lines] == pytest.approx([0.0412, 0.0906], abs=0.002)


def test_a_great_sequence_widens_the_rates_error():
    steady = events_of(law(1000, 5.0))
    burst = steady._replace(year=np.where(np.arange(1000) % 5, steady.year, 2011))
    assert line_of(burst).log_rate_sigma(5) > 4 * line_of(steady).log_rate_sigma(5)


def test_mmax_is_the_end_at_which_the_largest_event_is_expected():
    largest = (5 - np.log10(np.random.default_rng(3).uniform(10**-2, 1, (10_000, 200)).min(axis=1))).mean()
    mmax, sigma = kijko_sellevoll(largest, 0.1, 1.0, 5.0, 200)
    assert (mmax, sigma) == pytest.approx((7.0, math.hypot(0.1, 7.0 - largest)), abs=0.01)


def test_mmax_gives_its_reason_where_it_does_not_converge():
    # With no upper end, the largest of 200 is expected at 5 + (ln 200 + 0.58) / ln 10 = 7.55.
    with pytest.raises(NoEstimateError, match="does not converge"):
        kijko_sellevoll(7.56, 0.1, 1.0, 5.0, 200)
    with pytest.raises(NoEstimateError, match="hardly bound"):
        kijko_sellevoll(7.5, 0.1, 1.0, 5.0, 200)
