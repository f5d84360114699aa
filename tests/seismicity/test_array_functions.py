"""gr_fit and the histograms, in SQL."""

import psycopg
import pytest

from wadati.sqlfuncs.seismicity.gutenberg_richter import FitOptions, gr_fit

COUNTS = [3, 8, 20, 16, 12, 10, 7, 5, 4, 2, 1]
WORKED = [round(4 + step / 10, 1) for step, count in enumerate(COUNTS) for _ in range(count)]


def test_gr_fit_gives_the_worked_example(module_db):
    cursor = module_db.execute("SELECT * FROM wadati.gr_fit(%s)", [[*WORKED, None]])
    assert [column.name for column in cursor.description][:6] == ["mc", "mc_sigma", "b", "b_sigma", "a", "n"]
    assert cursor.fetchone()[:6] == pytest.approx((4.2, None, 1.611599, 0.141169, 8.655206, 77), abs=1e-6)


def test_a_seed_gives_the_same_in_the_server_as_in_the_client(module_db):
    query = "SELECT * FROM wadati.gr_fit(%s, b_method => 'exact', bootstraps => 300, seed => 9000000000)"
    here = gr_fit(WORKED, FitOptions(b_method="exact", bootstraps=300, seed=9_000_000_000))
    assert module_db.execute(query, [WORKED]).fetchone() == pytest.approx(tuple(here), rel=1e-9)


@pytest.mark.parametrize("sample", ["NULL", "'{}'", "'{NULL,NaN}'", "ARRAY[4.1, 4.2, 5]"])
def test_too_few_events_give_nulls(module_db, sample):
    assert module_db.execute(f"SELECT * FROM wadati.gr_fit({sample})").fetchone()[:7] == (None,) * 7


def test_histograms_list_the_empty_bins(module_db):
    magnitudes = module_db.execute("SELECT * FROM wadati.magnitude_histogram('{4.04,4.05,4.1,4.3,NULL}')")
    assert magnitudes.fetchall() == [(4.0, 1, 4), (4.1, 2, 3), (4.2, 0, 1), (4.3, 1, 1)]
    depths = module_db.execute("SELECT * FROM wadati.depth_histogram('{-1,0,49.9,100,NULL,NaN}', 50)")
    assert depths.fetchall() == [(-50, 0, 1), (0, 50, 2), (50, 100, 0), (100, 150, 1)]
    for function in ("magnitude_histogram", "depth_histogram"):
        assert module_db.execute(f"SELECT * FROM wadati.{function}('{{}}')").fetchall() == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("gr_fit('{4,999}')", "999 is not a magnitude"),
        ("gr_fit('{4,Infinity}')", "inf is not a magnitude"),
        ("gr_fit('{4}', bin_width => 0)", "bin_width must be from"),
        ("gr_fit('{4}', bin_width => 'NaN')", "bin_width must be from"),
        ("gr_fit('{4}', mc_method => 'best')", "one of maxc, gft, mbs, not 'best'"),
        ("gr_fit('{4}', bootstraps => 1)", "bootstraps must be"),
        ("gr_fit('{4}', seed => NULL)", "seed must not be null"),
        ("magnitude_histogram('{4}', -1)", "bin_width must be from"),
        ("depth_histogram('{4}', 0)", "bin_km must be from"),
        ("depth_histogram('{120000}')", "120000 is not a depth in km"),
        ("mc_map(spacing_deg => 0.7)", "divide 180"),
        ("mc_map(radius_km => 0)", "radius_km must be"),
        ("mc_map(b_method => 'positive')", "on the map use"),
        ("mc_map(periods => '{1990-1980}')", "'1990-1980' is not a period"),
        ("mc_map(periods => '{2011-02-30/2012-01-01}')", "is not a period"),
        ("mc_map(periods => '{}')", "periods is empty"),
        ("mc_in_time(window_events => 5)", "at least 20 events"),
        ("mc_in_time(step_events => 0)", "at least 1 event"),
        ("decluster('manhattan')", "one of epicentral, hypocentral"),
        ("decluster(foreshock_fraction => 2)", "from 0 to 1"),
    ],
)
def test_a_bad_argument_is_named(module_db, call, message):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=message):
        module_db.execute(f"SELECT * FROM wadati.{call}")
