"""Rules of the method, each on an input that a slightly different rule would get wrong."""

import math

import pytest
from pytest import approx

from support.bulletins import at, event, feature, origin


@pytest.mark.parametrize(("sigmas_away", "n"), [(1.98, 4), (2.0, 4), (2.02, 3)])
def test_rejection_begins_just_beyond_two_sigma(module_db, sigmas_away, n):
    # With equal weights, a fourth vote that is d above three others is 3d/4 above their mean.
    votes = [5.0, 5.0, 5.0, 5.0 + sigmas_away * 0.2 * 4 / 3]
    query = "SELECT n FROM wadati.weighted_mw(%s::float8[], %s::float8[])"
    assert module_db.execute(query, (votes, [0.2] * 4)).fetchone() == (n,)


def test_the_order_of_epicentres_below_the_prime_one(module_bench):
    order = ["ISC-EHB", "EHB", "ISC-GEM", "NEIC", "MOS"]
    events = []
    for first in range(len(order) - 1):
        # The prime origin is a centroid, which comes last. On a tie the origin listed last would win.
        time = at(86400 * (first + 1))
        origins = [origin(agency, time=time) for agency in order[first:]]
        events.append(event(100 + first, [*origins, origin("GCMT", 100, "#CENTROID", time=time)]))
    module_bench.isf(*events)
    assert [module_bench.entry(100 + first).origin_agency for first in range(4)] == order[:4]


def test_an_agencys_own_catalogue_beats_a_copy_of_its_magnitude(module_bench):
    module_bench.isf(event(200, magnitudes=[("NEIC", "mb", 5.5)]))
    module_bench.comcat(feature("us200", mag=5.0))
    entry = module_bench.entry("us200")
    assert entry.agency_event_id == "200"  # the bulletin with the copy is the leading report
    assert entry.mw == approx(0.165 * 5.0**2 - 0.372 * 5.0 + 2.816)


# Konstantinou (2015), Results: the range, the pairs, their mean difference, and its t of Eq. 6.
@pytest.mark.parametrize(
    ("name", "lowest", "highest", "n", "mean", "t"),
    [
        ("GCMT-to-NOA", 4.6, 6.8, 185, -0.18, -18.83),
        ("RCMT-to-NOA", 4.1, 6.7, 193, -0.12, -11.11),
        ("ETH-to-NOA", 4.0, 6.2, 140, -0.19, -16.05),
        ("AUTH-to-NOA", 3.3, 6.6, 207, 0.03, 3.32),
    ],
)
def test_sigma_and_range_of_konstantinous_equations_7_to_10(module_db, name, lowest, highest, n, mean, t):
    def convert(value):
        query = "SELECT magnitude, sigma FROM wadati.convert_magnitude(%s, %s)"
        return module_db.execute(query, (value, f"konstantinou2015/{name}")).fetchone()

    sigma = round(mean * math.sqrt(n) / t, 2)
    assert [convert(lowest)[1], convert(highest)[1]] == approx([sigma, sigma])
    assert [convert(lowest - 0.01)[0], convert(highest + 0.01)[0]] == [None, None]
