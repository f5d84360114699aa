"""Tables found from the events, tables that are given, and the time that a catalogue covers."""

from itertools import pairwise

import numpy as np
import pytest

from wadati.rates.table_file import read_entries
from wadati.schema.errors import WadatiError
from wadati.sqlfuncs.rates.completeness import find_table
from wadati.sqlfuncs.rates.given import Entry, given_table
from wadati.sqlfuncs.rates.observation import observed_years
from wadati.sqlfuncs.rates.recurrence import recurrence
from wadati.sqlfuncs.rates.sample import Events, Period, Years

from support.catalogues import YEARS, catalogue


def estimate(events, years=YEARS):
    table, thin = find_table(events, years)
    years = years.without(thin)
    events = events.where(years.cover(events.year))
    return table, thin, recurrence(events, years, table, None, table_is_estimated=True).line


def joined(*parts):
    return Events(*map(np.concatenate, zip(*parts, strict=True)))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"history": "steps", "step": 0.1, "b": 0.8},
        {"curve": "logistic", "sigma": 0.15, "b": 1.1, "step": 0.1},
        {"curve": "ramp", "history": "relapse"},
        {"curve": "saturating"},
    ],
    ids=str,
)
def test_b_and_the_rate_come_out_with_no_table_given(settings):
    events, a = catalogue(0, **settings)
    table, thin, line = estimate(events)
    b = settings.get("b", 1)
    assert line.b == pytest.approx(b, abs=0.05)
    assert 10 ** line.log_rate(5.5) == pytest.approx(10 ** (a - 5.5 * b), rel=0.1)
    assert (table[0].first_year, table[-1].last_year, thin) == (events.year.min(), 2019, [])
    assert all(later.first_year == earlier.last_year + 1 for earlier, later in pairwise(table))
    assert min(period.last_year - period.first_year for period in table) >= 3


def test_sharp_steps_are_found():
    table, _, _ = estimate(catalogue(0, curve="sharp", history="steps")[0])
    assert [period.first_year for period in table] == [1960, 1978, 1996]
    # Where events are few, the magnitude may be a bin too cautious, but never too low.
    assert [period.mw for period in table] == pytest.approx([5.65, 4.95, 4.35], abs=0.051)


def test_the_errors_of_small_zones_are_of_the_right_size():
    """benchmarks/rates.py counts the intervals that hold, over many more seeds."""
    scores = []
    for seed in range(30):
        events, a = catalogue(seed, 400, step=0.1)
        line = estimate(events)[2]
        scores.append(
            [(line.b - 1) / line.b_variance**0.5, (line.log_rate(5) - a + 5) / line.log_rate_sigma(5)]
        )
    assert np.sqrt(np.mean(np.square(scores), axis=0)) == pytest.approx([1, 1], abs=0.25)


def test_a_few_stray_old_events_claim_no_completeness():
    events, a = catalogue(1)
    no = np.zeros(4, bool)
    strays = Events(np.array([1902, 1921, 1930, 1948]), np.array([7.6, 4.6, 5.0, 6.1]), 0.0 * no, no, no)
    table, _, line = estimate(joined(strays, events), Years(1902, np.ones(118)))
    assert table[0].first_year == 1902
    assert all(period.mw > 7 for period in table if period.first_year < 1955)
    assert 10 ** line.log_rate(5.5) == pytest.approx(10 ** (a - 5.5), rel=0.1)


def test_a_year_that_was_hardly_loaded_is_left_out():
    events, _ = catalogue(2)
    kept = (events.year != 2010) | (np.arange(len(events.mw)) % 20 == 0)
    table, thin, _ = estimate(events.where(kept))
    assert thin == [2010]
    assert table[-1].mw < 4.8


def test_a_dense_local_network_does_not_set_the_table_for_the_whole_zone():
    whole, a = catalogue(3, history="steady")
    random, no = np.random.default_rng(3), np.zeros(20_000, bool)
    # It adds the small events of a tenth of the zone.
    local = Events(
        random.integers(1960, 2020, len(no)), 2.85 + random.exponential(0.434, len(no)), 0.0 * no, no, no
    )
    table, _, line = estimate(joined(whole, local.where(local.mw < 4.3)))
    assert min(period.mw for period in table) >= 4.6
    assert 10 ** line.log_rate(5.5) == pytest.approx(10 ** (a - 5.5), rel=0.15)


def days(*spans, every=1):
    return np.concatenate(
        [np.arange(*np.array(span, "datetime64[D]").astype(float), every) for span in spans]
    )


def test_only_the_time_that_was_loaded_is_counted():
    def shares(*spans, every=1, **limits):
        first, observed = observed_years(days(*spans, every=every), **limits)
        return first, pytest.approx(observed.tolist(), abs=0.003)

    assert shares(("2001-07-02", "2003-04-02")) == (2001, [0.5, 1, 0.25])
    assert shares(("2001-01-20", "2002-12-10"), every=20) == (2001, [1, 1])
    assert shares(("2001-01-05", "2001-12-25"), ("2003-01-08", "2003-12-31"), every=9) == (2001, [1, 0, 1])
    assert shares(("2014-03-01", "2014-04-01"), ("2015-06-01", "2015-07-01")) == (2014, [31 / 365, 30 / 365])
    assert shares(("2001-01-01", "2002-01-01"), start=days(("2001-07-02", "2001-07-03"))[0]) == (2001, [0.5])
    # A table may begin before the first of a few old events, but not before a dense bulletin.
    assert shares(("1903-06-01", "1905-12-01"), every=400, since=1901) == (1901, [1] * 5)
    assert shares(("1903-01-01", "1904-01-01"), since=1901) == (1903, [1])


def test_a_zone_takes_the_rows_that_name_it_most_closely():
    entries = [Entry(1995, 5.0), Entry(1964, 5.8), Entry(2030, 3.0), Entry(1970, 5.5, "Japan", "in_slab")]
    assert given_table(entries, "Japan", "crustal", 2020) == [
        Period(1964, 1994, 5.8),
        Period(1995, 2020, 5.0),
    ]
    assert given_table(entries, "Japan", "in_slab", 2020) == [Period(1970, 2020, 5.5)]
    assert given_table(entries[3:], "Sunda", "in_slab", 2020) is None


@pytest.mark.parametrize(
    "content",
    [
        b"1964,5.5\n1995,4.8\n",
        b"# mine\n1964:5.5\n\n1995 : 4.8",
        b"1964  5.5\n1995  4.8\n",
        b"\xef\xbb\xbfMw;Year\r\n5,5;1964\r\n4,8;1995\r\n;\r\n",
        "region\tyear\tmag\n\t1964.0\t5.5\n\t1995.0\t4.8\n".encode("utf-16"),
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, content):
    (tmp_path / "table.csv").write_bytes(content)
    assert read_entries(tmp_path / "table.csv") == [Entry(1964, 5.5), Entry(1995, 4.8)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "holds no completeness table"),
        ("1964,5.5\n4.8,1995\n", "line 2: '4.8:1995' is not YEAR:MW"),
        ("1964,5,5\n", "line 1: there are more than 2 values"),
        ("area,year,mw\nJapan,1964,5.5\n", "line 1: the column 'area' is not known"),
        ("class,year,mw\nslab,1964,5.5\n", "line 2: tectonic_class must be one of"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, content, message):
    (tmp_path / "table.csv").write_text(content)
    with pytest.raises(WadatiError, match=message):
        read_entries(tmp_path / "table.csv")
