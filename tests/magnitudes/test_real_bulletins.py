"""Figures from an independent script, on real bulletins."""

import gzip

import pytest
from pytest import approx


def test_peru_2010(bench, shared_data):
    bench.load(shared_data / "isf/peru_2010_isf21.isf")
    entry = bench.entry(14721049)
    assert (entry.depth_km, entry.depth_source) == (100.0, "pP")
    assert (entry.mw_proxy, entry.mw_proxy_sigma) == approx((6.329498, 0.133231), abs=1e-6)
    # GCMT's rounded Mw is 6.1; its moment, 1.828e18 N·m, comes first.
    assert entry.mw == approx(6.108, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("himalaya_2000_2004.isf", (705, 2757, 5432, 61, 56)),
        ("isc_even_years.isf.gz", (6414, 40088, 74365, 1264, 1254)),
    ],
)
def test_counts(bench, shared_data, name, counts):
    bench.load(shared_data / "isf" / name)
    query = """
        SELECT (SELECT count(*) FROM wadati.catalog) AS events,
               (SELECT count(*) FROM wadati.origins) AS origins,
               (SELECT count(*) FROM wadati.magnitudes) AS magnitudes, count(*) AS deep, count(mw_proxy)
        FROM wadati.catalog WHERE depth_km >= 60
    """
    assert bench.rows(query) == [counts]


def test_proxy_against_direct_mw(bench, shared_data):
    bench.load(shared_data / "isf/isc_even_years.isf.gz")
    ((n, bias, rms, coverage),) = bench.rows(
        """
        SELECT count(*), avg(miss), sqrt(avg(miss ^ 2)),
               avg((abs(miss) <= 1.96 * mw_proxy_sigma)::int)::float8 AS held
        FROM wadati.catalog, LATERAL (SELECT mw_proxy - mw_direct AS miss) AS m WHERE miss IS NOT NULL
        """
    )
    assert (n, round(bias, 3), round(rms, 3), round(coverage, 2)) == (359, 0.021, 0.225, 0.74)


def test_okhotsk_2013_from_its_moment(bench, shared_data):
    lines = gzip.decompress((shared_data / "ndk/gcmt_2005_2023.ndk.gz").read_bytes()).decode().splitlines()
    start = next(n for n, line in enumerate(lines) if line.startswith("C201305240544A")) - 1
    bench.load(bench.write("ndk", "\n".join(lines[start : start + 5]) + "\n"))
    entry = bench.entry("C201305240544A")
    assert (entry.mw, entry.depth_source) == approx((8.3308, "GCMT"), abs=1e-4)
    # Its second magnitude, 8.4, is not an Ms and must not vote.
    assert entry.n_proxies == 0
