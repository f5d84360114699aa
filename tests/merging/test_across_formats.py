"""One earthquake as several formats tell it."""

from datetime import UTC, datetime
from math import log10

import pytest
from pytest import approx

from support import samples
from support.bulletins import at, event, feature, origin, row


def load(bench, text):
    return bench.store(bench.write("txt", text))


def only_entry(bench):
    (entry,) = bench.rows("SELECT * FROM wadati.catalog")
    return entry


def test_gcmt_in_isf_and_ndk_is_one_measurement(bench):
    place = {"time": datetime(2015, 6, 20, 1, 3, 1, tzinfo=UTC), "lat": -20.6, "lon": -178.2}
    load(bench, samples.NDK[: samples.NDK.index("MLI")])
    assert only_entry(bench).depth_source == "GCMT"
    bench.isf(event(101, origin("ISC", 565, **place), [("GCMT", "MW", 6.3), ("NEIC", "mb", 5.9)]))
    entry = only_entry(bench)
    assert (entry.agency_event_id, entry.time, entry.depth_km) == ("101", place["time"], 565)
    assert (entry.mw, entry.n_proxies) == approx((2 / 3 * (log10(3.55e18) - 9.1), 1))


def test_isc_ehb_gives_its_depth_by_id(bench):
    load(bench, samples.HDF)
    far_off = origin("ISC", 33, time=datetime(1999, 3, 14, 15, 7, tzinfo=UTC), lat=-25, flag="f")
    bench.isf(event(900000020, far_off))
    entry = bench.entry(900000020)
    assert (entry.latitude, entry.depth_km, entry.depth_source) == (-25, 601.5, "ISC-EHB")


def test_jma_and_fnet_meet_across_time_zones(bench):
    load(bench, samples.FNET)
    load(bench, samples.JMA.splitlines()[0].replace(
        "2020010103041525 008 352130 024 1391545 02012345 4345D41V",
        "2012012114275201 008 312550 024 1383390 02039650 4361D   ",
    ) + "\n")  # fmt: skip
    entry = only_entry(bench)
    assert (entry.depth_km, entry.depth_source, entry.n_proxies) == (396.5, "JMA", 1)
    assert (entry.mw, entry.mw_proxy) == approx((2 / 3 * (18 - 9.1), 0.923 * 6.1 + 0.37))


def test_a_data_centres_own_id_does_not_make_a_second_earthquake(bench):
    header = samples.FDSN_TEXT.splitlines()[0]
    load(bench, f"{header}\n4000001|2005-06-01T12:00:02|-20.1|-178|100|NEIC|NEIC PDE|NEIC||mb|5|NEIC|FIJI\n")
    bench.comcat(feature("us1"))
    assert bench.groups() == ["4000001 us1"]


@pytest.mark.parametrize(("second", "groups"), [("08.55", ["7 900000001"]), ("28.55", ["7", "900000001"])])
def test_two_ids_of_one_catalogue_are_two_events_unless_the_origin_is_the_same(bench, second, groups):
    load(bench, samples.ISC_CSV[: samples.ISC_CSV.index("Event 9")].replace("08.55", second))
    time = datetime(2003, 4, 25, 6, 7, 8, 550000, tzinfo=UTC)
    bench.isf(event(7, origin(time=time, lat=17.3215, lon=-62.7345)))
    assert bench.groups() == groups


def test_the_newer_of_an_agencys_products_leads(bench):
    old = samples.QUAKEML.replace('"smi:ISC/evid=900000030">', '"quakeml:usgs.gov/event/us1">').replace(
        "</event>", "<creationInfo><creationTime>2010-02-01T00:00:00Z</creationTime></creationInfo></event>"
    )
    seconds = (datetime(2010, 1, 20, tzinfo=UTC) - at()).total_seconds()
    bench.comcat(feature("us1", seconds, 56.7, 16.5, updated=seconds + 1e7))
    load(bench, old)
    assert only_entry(bench).event_type == "earthquake"  # no longer a quarry blast


def test_a_table_may_give_each_magnitude_a_row(bench):
    bench.table("ISC", row("a", mag=5.0), row("a", mag=5.0, mag_type="MS"))
    assert only_entry(bench).n_proxies == 2
    bench.table("ISC", row("a", 1, mag=5.2))
    assert only_entry(bench).n_proxies == 1


def test_a_deleted_report_takes_no_earthquake_with_it(bench):
    header = "time,latitude,longitude,depth,mag,magType,net,id,updated,type,status"
    line = "2005-06-01T12:00:00Z,-20,-178,100,5,mb,us,us1,2005-07-01T00:00:00Z,earthquake,deleted"
    bench.comcat(feature("us1"))
    bench.table("IDC", row("i", 3))
    load(bench, f"{header}\n{line}\n")
    assert bench.rows("SELECT agency_event_id FROM wadati.deep_catalog") == [("i",)]
    assert bench.groups() == ["i"]


def test_a_deep_event_joined_to_a_blast_is_doubtful(bench):
    bench.table("ISC", row("a"))
    bench.comcat(feature("us1", 40, kind="quarry blast"))
    assert bench.rows("SELECT kind FROM wadati.doubtful") == [("types differ",)]


def test_the_summary_counts_merged_and_replaced_reports(bench):
    bench.table("A", row("a"))
    bench.comcat(feature("us1"))
    text = bench.cli.ok("load", bench.comcat_file(feature("us1", updated=9)))
    assert "merged from several reports: 1" in text
    assert "later version (see wadati.reports): 1" in text
