"""Which reports are one earthquake."""

from datetime import UTC, datetime

from pytest import approx

from support.bulletins import at, event, feature, origin, row

DAY = 86400


def test_a_window_that_is_set_joins_all_it_holds_and_nothing_else(bench):
    bench.db.execute("SELECT wadati.set_merge_window('1964-01-01Z', 60, 100)")
    bench.table("A", row("a1"), row("a2", DAY), row("a3", 2 * DAY), row("a4", 3 * DAY))
    bench.table(
        "B", row("b1", 60), row("b2", DAY + 60.1), row("b3", 2 * DAY, 99.9), row("b4", 3 * DAY, 100.1)
    )
    assert bench.groups() == ["a1 b1", "a2", "a3 b3", "a4", "b2", "b4"]


def test_the_best_match_comes_first_and_one_to_one(bench):
    bench.table("A", row("a1", 0), row("a2", 30))
    bench.table("B", row("b1", 28), row("b2", 55))
    # Taking the first candidate would give a1 b1 and a2 b2.
    assert bench.groups() == ["a1 b2", "a2 b1"]


def test_a_third_catalogue_does_not_join_two_distinct_events(bench):
    bench.table("A", row("a1", 0), row("a2", 20))
    bench.table("B", row("b", 1))
    bench.table("C", row("c", 19))
    assert bench.groups() == ["a1 b", "a2 c"]


def test_a_catalogue_lists_events_as_distinct_across_its_files(bench):
    bench.isf(event(101))
    bench.isf(event(102, origin(time=at(1))))
    assert bench.groups() == ["101", "102"]


def test_a_shared_id_beats_proximity(bench):
    bench.isf(event(101, origin(time=at(300), lat=-25)), event(102))
    bench.table("ISC", row("101"))
    assert bench.groups() == ["101 101", "102"]


def test_ids_are_kept_apart_by_issuer(bench):
    bench.table("A", row("7"))
    bench.table("B", row("7", 600))
    assert bench.groups() == ["7", "7"]
    result = bench.cli("explain", "7")
    assert "2 events go by the id 7" in result.stderr
    assert result.stdout.count("Origin ") == 2
    assert bench.cli.ok("explain", "b:7").count("Origin ") == 1


def test_across_the_date_line_and_the_pole(bench):
    bench.table("A", row("a1", lon=179.95), row("a2", DAY, lat=89.9, lon=0))
    bench.table("B", row("b1", lon=-179.95), row("b2", DAY, lat=89.9, lon=180))
    assert bench.groups() == ["a1 b1", "a2 b2"]


def test_old_and_tiny_events_merge(bench):
    lisbon = datetime(1755, 11, 1, 9, 40, 5, tzinfo=UTC)
    bench.table("A", row("a", start=lisbon, mag=-0.5))
    bench.table("B", row("b", 15, 40, start=lisbon, mag=-0.4))
    assert bench.groups() == ["a b"]
    assert bench.entry("a").time == lisbon


def test_windows_are_settings_by_period(bench):
    later = datetime(2015, 1, 1, tzinfo=UTC)
    bench.table("A", row("a1"), row("a2", start=later))
    bench.table("B", row("b1", 20), row("b2", 20, start=later))
    bench.cli.ok("event", "windows", "--since", "2010", "--seconds", "10")
    assert bench.groups() == ["a1 b1", "a2", "b2"]
    bench.db.execute("SELECT wadati.set_merge_window('2010-01-01Z', NULL, NULL)")
    assert bench.groups() == ["a1 b1", "a2 b2"]
    bench.db.execute("SELECT wadati.set_merge_window(NULL, 30, 40)")
    assert bench.rows("SELECT seconds, km FROM wadati.merge_windows WHERE since IS NULL") == [(30, 40)]


def test_hypocentres_are_compared_rather_than_centroids(bench):
    bench.isf(event(101, [origin("NEIC"), origin("GCMT", 100, "#CENTROID", time=at(70))]))
    bench.table("A", row("main", 1), row("after", 69))
    assert bench.groups() == ["101 main", "after"]


def test_a_measurement_that_arrives_twice_votes_once(bench):
    bench.isf(event(101, None, [("NEIC", "mb", 5.0), ("IDC", "mb", 4.6)]))
    before = bench.entry(101)
    bench.comcat(feature("us1", 2, mag=5.0))
    assert bench.groups() == ["101 us1"]
    assert bench.entry("us1") == before._replace(event_type="earthquake")
    assert before.n_proxies == 2


def test_each_part_comes_from_the_report_that_knows_best(bench):
    bench.table("GCMT", row("g", 8, 30, mag=5.6, mag_type="Mwc", depth=140))
    bench.table("NEIC", row("n", 1, 10, depth=120))
    entry = bench.entry("g")
    assert (entry.time, entry.origin_agency, entry.agency_event_id) == (at(1), "NEIC", "n")
    assert (entry.depth_km, entry.depth_source, entry.mw, entry.n_proxies) == approx((140, "GCMT", 5.6, 1))


def test_half_a_window_takes_the_usual_other_half_until_it_is_reset(bench):
    bench.table("A", row("a"))
    bench.table("B", row("b", 12, 200))
    last = "SELECT seconds, km, is_builtin FROM wadati.merge_windows WHERE until IS NULL"
    bench.cli.ok("event", "windows", "--seconds", "30")
    assert (bench.groups(), bench.rows(last)) == (["a", "b"], [(30, 100, False)])
    bench.cli.ok("event", "windows", "--reset")
    assert (bench.groups(), bench.rows(last)) == (["a b"], [(180, 1500, True)])
