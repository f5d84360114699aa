"""Linking only what a change reaches gives what linking everything would."""

import pytest

from wadati.sqlfuncs.merging.event_ids import number_events

from support.bulletins import row

ROW_VERSIONS = "SELECT event_id, xmin::text FROM wadati.event"


def test_one_more_report_in_a_swarm_leaves_the_other_events_untouched(bench):
    bench.table("A", *(row(f"a{n}", 5 * n, mag=1.5) for n in range(300)))
    bench.table("B", *(row(f"b{n}", 5 * n + 0.2, 1, mag=1.5) for n in range(300)))
    before = bench.rows(ROW_VERSIONS)
    bench.table("C", row("c", 750.1, mag=1.5))
    assert [entry.event_id for entry in set(bench.rows(ROW_VERSIONS)) - set(before)] == [
        bench.event_id("a150")
    ]


def test_a_change_is_followed_as_far_as_it_spreads(bench):
    # Each gap is a little longer than the last, so the first pair decides every other, half an hour away too.
    times = [20 * n + n * n / 100 for n in range(80)]
    bench.table("A", *(row(f"a{n:02}", times[n]) for n in range(0, 80, 2)))
    bench.table("B", *(row(f"b{n:02}", times[n]) for n in range(1, 80, 2)))
    before = bench.groups()
    assert before[-1] == "a78 b79"
    first = bench.table("B", row("b", -1))
    assert bench.groups()[-2:] == ["a78 b77", "b79"]
    bench.unload(first)
    assert bench.groups() == before


@pytest.mark.parametrize(("number", "date"), [(0, "2005,6,1"), (1, "2005,6,"), (2, "2005,,")])
def test_a_report_finds_an_earlier_one_whose_period_holds_it(module_bench, number, date):
    text = f"id,year,month,day,lat,lon,depth,Mw\nold{number},{date},-20,{number * 30},100,7.0\n"
    module_bench.store(module_bench.write("csv", text), "OLD")
    module_bench.table("ISC", row(f"new{number}", 0, 10, lon=number * 30, mag=7.1))
    assert f"new{number} old{number}" in module_bench.groups()
    precision = ["day", "month", "year"][number]
    said = f"to ISC new{number}: the same {precision}, 10 km, 0 km in depth, 0.1 in magnitude apart; odds of"
    assert said in module_bench.cli.ok("explain", f"old{number}")


def test_an_alias_applies_whenever_it_is_added(bench):
    bench.table("GSRAS", row("1"), row("2", 9000), row("3", 18000))
    bench.cli.ok("event", "false", "GSRAS:3")
    bench.table("MOS", row("1", 2, 160, depth=150), row("9", 9001))
    bench.db.execute("INSERT INTO wadati.agency_alias VALUES ('GSRAS', 'MOS'); SELECT wadati.refresh()")
    bench.table("GSRAS", row("3", 18001))
    assert (bench.groups(), bench.entry("1").depth_km) == (["1", "2", "9"], 150)
    assert bench.rows("SELECT DISTINCT catalogue FROM wadati.reports") == [("MOS",)]


def test_an_unchanged_event_keeps_an_id_that_is_also_the_home_of_anothers_guest():
    present, homes = {1: 10, 2: 10, 3: 20}, {1: 10, 2: 20, 3: 20}
    assert number_events([[1, 2], [3]], present, homes, iter([30])).event_ids == [10, 20]
