"""The estimators, against worked values, known populations and SeismoStats."""

import csv
import gzip
import math

import numpy as np
import pytest
from scipy.special import ndtr

from wadati.sqlfuncs.seismicity.estimators import slope_of_the_larger
from wadati.sqlfuncs.seismicity.gutenberg_richter import Fit, FitOptions, fit_histogram, gr_fit, to_bins

COUNTS = [3, 8, 20, 16, 12, 10, 7, 5, 4, 2, 1]
WORKED = np.repeat(np.linspace(4.0, 5.0, 11), COUNTS)


def fit(magnitudes, **options):
    return gr_fit(magnitudes, FitOptions(**options))


def population(b, size=40_000):
    """Complete from the 4.0 bin upward, with detection falling off quickly below it."""
    random = np.random.default_rng(1)
    magnitudes = 3.45 + random.exponential(1 / (b * math.log(10)), size)
    detected = np.where(magnitudes >= 3.95, 1, ndtr((magnitudes - 3.92) / 0.1))
    return magnitudes[random.random(size) < detected]


def test_worked_example():
    result = fit(WORKED)
    assert (result.mc, result.n, result.n_total, result.mc_sigma) == (4.2, 77, 88, None)
    assert (result.b, result.b_sigma) == pytest.approx((1.611599, 0.141169), abs=1e-6)
    assert result.a == pytest.approx(math.log10(77) + 1.611599 * 4.2, abs=1e-5)
    assert result.a_sigma == pytest.approx(math.hypot(0.434294 / math.sqrt(77), 4.2 * 0.141169), abs=1e-5)
    assert fit(WORKED, b_method="exact")[2:4] == pytest.approx((1.630484, 0.144496), abs=1e-6)


def test_halves_go_to_the_upper_bin():
    assert to_bins([4.05, 4.15, 4.25, 4.35, 4.349, -0.05, -0.15], 0.1).tolist() == [41, 42, 43, 44, 43, 0, -1]


def test_single_precision_halves_go_upward_too():
    assert to_bins(np.array([4.95, 5.45, 8.45], np.float32), 0.1).tolist() == [50, 55, 85]


def test_unbinned_magnitudes():
    quantiles = 4 - np.log10(1 - (np.arange(1000) + 0.5) / 1000)  # of the law with b = 1
    result = fit([3.99, *quantiles], bin_width=0, fixed_mc=4)
    assert (result.n, result.n_total) == (1000, 1001)
    assert (result.b, result.b_sigma, result.a) == pytest.approx((1, 1000**-0.5, 7), abs=0.002)


def test_ties_corrections_and_a_fixed_mc():
    tied = np.repeat([4.0, 4.1, 4.2, 4.3, 4.4], [20, 5, 20, 10, 5])
    assert fit(tied).mc == 4.2
    assert fit(tied, tie="lowest").mc == 4.0
    assert fit(tied, tie="lowest", correction=0.2) == fit(tied) == fit(tied, fixed_mc=4.2)


@pytest.mark.parametrize("bootstraps", [0, 20])
def test_too_few_events_give_no_numbers(bootstraps):
    assert fit([], bootstraps=bootstraps) == Fit()
    assert fit([*WORKED[:19], None, math.nan], bootstraps=bootstraps) == Fit(n_total=19)
    one_bin = fit([4.0] * 50, bootstraps=bootstraps)
    assert (one_bin.mc, one_bin.n, one_bin.b, one_bin.a) == (4.0, 50, None, None)
    short_tail = fit(WORKED, fixed_mc=4.8, bootstraps=bootstraps)
    assert (short_tail.n, short_tail.b, short_tail.b_sigma) == (7, None, None)
    assert fit(WORKED, fixed_mc=9, b_method="positive", bootstraps=bootstraps).b is None


@pytest.mark.parametrize("b", [0.8, 1.2])
@pytest.mark.parametrize("mc_method", ["maxc", "gft", "mbs"])
@pytest.mark.parametrize("b_method", ["aki_utsu", "exact", "positive"])
def test_a_known_population_is_recovered(b, mc_method, b_method):
    result = fit(population(b), mc_method=mc_method, b_method=b_method, bootstraps=20)
    # Goodness of fit accepts a 5 % misfit, which lets in the bin below.
    assert result.mc == pytest.approx(4.0, abs=0.11)
    assert result.b == pytest.approx(b, rel=0.08 if mc_method == "gft" else 0.04)


@pytest.mark.parametrize("size", [20, 40])
def test_the_unbiased_b_is_so_where_the_fullest_bin_is_not(size):
    bins = to_bins(population(1.0, 300_000)[: 1000 * size], 0.1).reshape(1000, size)
    counts = np.array([np.bincount(sample, minlength=120) for sample in bins])
    assert np.nanmedian(slope_of_the_larger(counts, 0.1).b) == pytest.approx(1, abs=0.03)
    assert np.nanmedian(np.array([fit_histogram(row, 0, FitOptions()).b for row in counts], float)) > 1.05


def test_goodness_of_fit_follows_its_definition():
    bins = to_bins(population(1.0, 3000), 0.1)

    def explained(cutoff):
        tail = bins[bins >= cutoff]
        b = math.log10(math.e) / (0.1 * (tail.mean() - cutoff) + 0.05)
        observed = np.array([(tail >= level).sum() for level in range(cutoff, tail.max() + 1)])
        expected = len(tail) * 10 ** (-b * 0.1 * np.arange(len(observed)))
        return 1 - np.abs(observed - expected).sum() / observed.sum()

    first = next(cutoff for cutoff in range(bins.min(), 50) if explained(cutoff) >= 0.95)
    assert fit(bins / 10, mc_method="gft").mc == first / 10


@pytest.mark.parametrize("mc_method", ["gft", "mbs"])
def test_a_sample_without_a_power_law_has_no_mc(mc_method):
    rising = np.repeat(np.linspace(4, 5, 11), 2 ** np.arange(11))
    assert fit(rising, mc_method=mc_method) == Fit(n_total=2047)


def test_the_bootstrap_is_seeded_and_blind_to_order():
    first = fit(WORKED, bootstraps=100, seed=7)
    assert first == fit(WORKED[::-1], bootstraps=100, seed=7)
    assert first == fit_histogram(np.array([0, 0, *COUNTS, 0]), 38, FitOptions(bootstraps=100, seed=7))
    assert first.b != fit(WORKED, bootstraps=100, seed=8).b


def test_the_bootstrap_agrees_with_resampling_the_events():
    random = np.random.default_rng(3)
    plain = np.array([fit(random.choice(WORKED, len(WORKED)))[0:3:2] for _ in range(2000)])
    result = fit(WORKED, bootstraps=2000)
    assert (result.mc, result.b) == pytest.approx(plain.mean(axis=0), rel=0.01)
    assert (result.mc_sigma, result.b_sigma) == pytest.approx(plain.std(axis=0), rel=0.12)


@pytest.mark.parametrize("b_method", ["exact", "positive"])
def test_at_a_fixed_mc_the_bootstrap_error_is_shi_and_bolts(b_method):
    options = {"fixed_mc": 4.0, "b_method": b_method}
    sample = population(1.0, 5000)
    assert fit(sample, bootstraps=1000, **options).b_sigma == pytest.approx(
        fit(sample, **options).b_sigma, rel=0.1
    )


@pytest.mark.parametrize("table", ["gcmt", "comcat"])
def test_real_samples_agree_with_seismostats(shared_data, table):
    from seismostats import analysis as peer

    with gzip.open(shared_data / f"table/{table}_deep_1965_2012.csv.gz", "rt") as file:
        rows = sorted((row["time"], float(row["mag"])) for row in csv.DictReader(file))
    magnitudes = np.round(to_bins([magnitude for _, magnitude in rows], 0.1) * 0.1, 1)
    for sample in (magnitudes[:2000], magnitudes[-3000:]):
        mc, _ = peer.estimate_mc_maxc(sample, fmd_bin=0.1)
        for b_method, estimator in [
            ("aki_utsu", peer.UtsuBValueEstimator),
            ("exact", peer.ClassicBValueEstimator),
            ("positive", peer.BPositiveBValueEstimator),
        ]:
            ours = fit(sample, tie="lowest", correction=0.2, b_method=b_method)
            theirs = peer.estimate_b(sample, mc, 0.1, method=estimator, return_std=True)
            assert (ours.mc, ours.b, ours.b_sigma) == pytest.approx((mc, *theirs))
        stable, _ = peer.estimate_mc_b_stability(sample, 0.1)
        assert fit(sample, mc_method="mbs", b_method="exact").mc == pytest.approx(stable)
