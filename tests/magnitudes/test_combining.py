"""weighted_mw, mw_mean and moment_to_mw."""

import math

import psycopg
import pytest
from pytest import approx

VOTES, SIGMAS = [5.0, 5.2, 5.1, 6.0], [0.214, 0.257, 0.226, 0.229]


@pytest.fixture
def weighted(module_db):
    def call(mw, sigma, rejection="2sigma", weighting="1/sigma"):
        query = "SELECT * FROM wadati.weighted_mw(%s::float8[], %s::float8[], %s, %s)"
        return module_db.execute(query, (mw, sigma, rejection, weighting)).fetchone()

    return call


def test_first_pass_is_equations_1_and_2(weighted):
    total = sum(1 / sigma for sigma in SIGMAS)
    mean = sum(vote / sigma for vote, sigma in zip(VOTES, SIGMAS, strict=True)) / total
    assert weighted(VOTES, SIGMAS, "none") == approx((mean, 4 / (math.sqrt(3) * total), 4))
    assert weighted(VOTES, SIGMAS, "none") == approx((5.321943, 0.133064, 4), abs=1e-6)


def test_a_vote_beyond_twice_its_sigma_is_dropped(weighted):
    assert weighted(VOTES, SIGMAS) == approx((5.093981, 0.163320, 3), abs=1e-6)


def test_rejection_by_the_sigma_of_the_mean_drops_more(weighted):
    # 2 × 0.133 around 5.322 keeps only 5.1 and 5.2.
    assert weighted(VOTES, SIGMAS, "2sigma_mean") == approx(weighted([5.2, 5.1], [0.257, 0.226]))


def test_all_votes_stay_if_all_would_go(weighted):
    assert weighted([4.0, 6.0], [0.2, 0.2]) == approx((5.0, 0.2, 2))


def test_one_vote_keeps_its_own_sigma(weighted):
    assert weighted([5.5], [0.3]) == approx((5.5, 0.3, 1))


def test_weights_by_variance(weighted):
    # Weights 100 and 25; the usual error 1/√125, times Eq. 2's √(n/(n−1)).
    assert weighted([5.0, 5.1], [0.1, 0.2], weighting="1/variance") == approx((5.02, math.sqrt(2 / 125), 2))


@pytest.mark.parametrize(
    ("mw", "sigma", "expected"),
    [
        (None, [0.2], (None, None, None)),
        ([], [], (None, None, 0)),
        ([None], [0.2], (None, None, 0)),
        ([5.0, None, 7.0], [0.2, 0.2, None], (5.0, 0.2, 1)),
    ],
)
def test_nulls_and_empty_arrays(weighted, mw, sigma, expected):
    assert weighted(mw, sigma) == approx(expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([5.0, 5.1], [0.2]), "one sigma for each"),
        (([5.0], [0.0]), "sigma must be positive"),
        (([5.0], [-0.1]), "sigma must be positive"),
        (([5.0], [math.nan]), "sigma must be positive"),
        (([math.inf], [0.2]), "mw must be finite"),
        (([[5.0]], [[0.2]]), "one dimension"),
        (([5.0], [0.2], "3sigma"), "rejection must be one of"),
    ],
)
def test_impossible_votes_are_refused(weighted, arguments, message):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=message):
        weighted(*arguments)


def test_the_aggregate_agrees_and_passes_over_nulls(module_db):
    query = "SELECT (wadati.mw_mean(mw, sigma)).* FROM unnest(%s::float8[], %s::float8[]) AS v (mw, sigma)"
    result = module_db.execute(query, ([*VOTES, None], [*SIGMAS, 0.2])).fetchone()
    assert result == approx((5.093981, 0.163320, 3), abs=1e-6)
    assert module_db.execute(query, ([], [])).fetchone() == (None, None, 0)


def test_moment_to_mw(module_db):
    query = (
        "SELECT wadati.moment_to_mw(10 ^ 18.1), wadati.moment_to_mw(1e18, 9.05), wadati.moment_to_mw(NULL)"
    )
    das_equation_2 = math.log10(1e25) / 1.5 - 10.7
    assert module_db.execute(query).fetchone() == approx((6.0, das_equation_2, None))
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="must be positive"):
        module_db.execute("SELECT wadati.moment_to_mw(0)")
