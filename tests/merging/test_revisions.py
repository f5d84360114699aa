"""Revised reports, unloading, and ids that last."""

import pytest

from support.bulletins import at, event, feature, origin, row


def magnitudes(bench):
    return [value for (value,) in bench.rows("SELECT value FROM wadati.magnitudes ORDER BY 1")]


def test_the_later_load_replaces_and_unload_brings_back(bench):
    bench.isf(event(101, None, [("ISC", "mb", 5.0)]))
    before = bench.snapshot()
    event_id = bench.event_id(101)
    revised = bench.isf(event(101, origin(time=at(90), lat=-23), [("ISC", "mb", 5.4)]))
    assert (magnitudes(bench), bench.entry(101).latitude, bench.event_id(101)) == ([5.4], -23, event_id)
    assert f"replaced by the version in {revised}" in bench.cli.ok("explain", 101)
    bench.cli.ok("unload", revised)
    assert bench.snapshot() == before


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_the_update_time_decides_even_when_the_preferred_id_changes(bench, order):
    versions = [feature("ak1", mag=4.0, updated=0), feature(["us1", "ak1"], 3, mag=4.5, updated=60)]
    for index in order:
        bench.comcat(versions[index])
    assert (bench.groups(), magnitudes(bench)) == (["us1"], [4.5])
    assert bench.event_id("ak1") == bench.event_id("us1")


def test_an_agency_may_split_one_event_into_two(bench):
    bench.comcat(feature(["us1", "us2"]))
    bench.comcat(feature("us1", updated=60), feature("us2", 20, updated=90))
    assert bench.groups() == ["us1", "us2"]


def test_an_agency_may_join_two_events_and_the_retired_id_resolves(bench):
    bench.comcat(feature("us1"), feature("us2", 20))
    first, second = bench.event_id("us1"), bench.event_id("us2")
    joined = bench.comcat(feature(["us1", "us2"], updated=60))
    assert bench.groups() == ["us1"]
    assert f"Event {first} " in bench.cli.ok("explain", second)
    bench.cli.ok("unload", joined)
    assert (bench.event_id("us1"), bench.event_id("us2")) == (first, second)


def test_a_summary_does_not_displace_the_full_bulletin(bench):
    bench.isf(event(101, origin("ISC", 90, "#PARAM pP_DEPTH=95"), [("IDC", "mb", 4.6)]))
    bench.table("ISC", row("101"))
    assert (bench.entry(101).depth_km, bench.entry(101).n_proxies) == (95, 2)


def test_row_numbers_and_placeholders_used_as_ids_lose_no_earthquake(bench):
    bench.table("A", row("1"), row("9999", 5000), row("9999", 5030))
    bench.table("A", row("1", 1800), row("2", 86400))
    assert bench.groups() == ["1", "1", "2", "9999", "9999"]


def test_a_record_repeated_in_one_file_counts_once(bench):
    bench.isf(event(101, None, [("ISC", "mb", 5.0)]), event(101, None, [("ISC", "mb", 5.2)]))
    assert magnitudes(bench) == [5.2]


def test_records_without_ids_are_revised_one_to_one(bench):
    bench.table("A", row("", 0, mag=4.0), row("", 2, mag=4.1), row("", 30, mag=4.2))
    bench.table("A", row("", 0.3, 2, mag=5.0), row("", 40, mag=5.2))
    assert magnitudes(bench) == [4.1, 4.2, 5.0, 5.2]


def test_ids_outlast_an_unload_and_a_reload(bench):
    first = bench.table("A", row("a1"), row("", 9000))
    ids = bench.snapshot()
    bench.cli.ok("unload", first)
    assert bench.snapshot() == []
    bench.table("B", row("b", 50000))
    bench.load(first, "--agency", "A")
    assert set(ids) < set(bench.snapshot())


def test_an_event_keeps_its_id_when_its_first_report_leaves(bench):
    first = bench.table("A", row("a"))
    event_id = bench.event_id("a")
    bench.table("B", row("b", 1))
    bench.cli.ok("unload", first)
    assert bench.event_id("b") == event_id


def test_unload_frees_a_report_that_was_outmatched(bench):
    bench.table("A", row("a"))
    bench.table("B", row("b1", 20))
    before = bench.snapshot()
    better = bench.table("B", row("b2", 1))
    assert bench.groups() == ["a b2", "b1"]
    bench.cli.ok("unload", better)
    assert (bench.groups(), bench.snapshot()) == (["a b1"], before)
