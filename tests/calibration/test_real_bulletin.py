"""Fits, comparisons and calibration on the ISC bulletin."""

import json

import pytest


@pytest.fixture(scope="module")
def run(shared_data, module_cli):
    module_cli.ok("load", shared_data / "isf" / "isc_even_years.isf.gz")
    return lambda *arguments: json.loads(module_cli.ok(*arguments, "--json"))


def test_shallow_ms_against_gcmt(run):
    fit = run("fit", "ISC:MS", "GCMT", "--max-depth", "69.99", "--max-mag", "6.1")
    assert fit["n"] == 744
    assert fit["coefficients"] == pytest.approx([2.333, 0.624], abs=5e-4)


def test_nied_reads_lower_than_gcmt_most_of_all_for_small_events(run):
    """As Tsampas et al. (2013) found."""
    result = run("compare", "NIED", "GCMT")
    assert (result["verdict"], result["eta_is_one"]) == ("scaling", True)
    assert result["slope"] > 1
    assert -0.1 < result["mean_difference"] < 0


def test_the_papers_error_bar_is_too_small(run):
    total = run("validate", "--recipe", "tsampas2016")["recipes"][0]
    assert (total["n"], total["bias"], total["rms"]) == pytest.approx((359, 0.021, 0.225), abs=5e-4)
    assert total["coverage"] == pytest.approx(0.74, abs=0.005)


def test_calibration_beats_the_paper_on_events_and_periods_left_out(run):
    scores = run("calibrate", "learned")["scores"]
    for test in ("cross_validation", "other_periods"):
        score = scores[test]
        assert (score["n"], score["base"]["rms"]) == pytest.approx((359, 0.225), abs=5e-4)
        assert score["calibrated"]["rms"] < 0.88 * score["base"]["rms"]
        assert 0.92 <= score["calibrated"]["coverage"] <= 0.98
    assert sum(score["n"] for score in scores["by_region"].values()) == scores["other_regions"]["n"] == 359
    assert set(scores["b_value"]["deep_catalog"]["fits"]) == {"base", "calibrated"}
