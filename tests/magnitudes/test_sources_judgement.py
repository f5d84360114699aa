"""What a source says of its own values: preferred, rejected, withdrawn, provisional, and how precise."""

import json
from datetime import UTC, datetime

import pytest
from pytest import approx

from support.bulletins import at, event, feature, origin, row
from support.loader import reports

NDK = """\
PDEW 2020/03/01 01:00:00.0 -20.00 -178.00  33.0 5.5 0.0 MADE-UP PLACE
C202003010100A   B: 10   20  40 S:  0    0   0 M:  0    0   0 CMT: 1 TRIHD:  1.0
CENTROID:      2.0 0.2 -20.10 0.02 -178.10 0.02  15.0  1.0 FREE Q-20200301040000
25  1.000 0.010 -1.000 0.010  0.000 0.010  0.000 0.010  0.000 0.010  0.000 0.010
V10   1.000 90   0   0.000  0  90  -1.000  0   0   1.000  90 45  -90 270 45 -100
"""
FDSN = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude\n"
)


def centennial(year, depth, day=7, clock="17 15 51.28", code="DEQ"):
    start = f" EHB   {code}  {year}  9 {day:2}  {clock}   46.812 150.253{depth:6.1f} 221  19 7.6 mB ABE1 "
    return start + " 0.0         " * 7 + "\n"


def jma(second="0600", method="1", author="J", latitude=" 333000"):
    start = (
        f"{author}200202030405{second} 010{latitude} 020 1371000 02035000   55D   5{method}1   3110MADE-UP"
    )
    return start.ljust(96) + "\n"


def test_ndk_gives_planes_a_date_and_an_inferred_default_only_where_it_has_no_flag():
    (report,) = reports(NDK)
    assert (report.is_provisional, report.updated) == (True, datetime(2020, 3, 1, 4, tzinfo=UTC))
    assert report.mechanisms[0][2:] == (90, 45, -90, 270, 45, -100)
    assert [each.depth_fixed_inferred for each in report.origins] == [True, False]


def test_isf_gives_planes_and_infers_no_default():
    comments = (
        "#FAULT_PLANE Typ Strike   Dip    Rake  NP  NS Plane Author   ",
        "#            BDC 104.00 87.00  270.00               HRVD     ",
        "+                257.00  4.00   63.00                        ",
    )
    (report,) = reports(event(1, origin("ISC", 33, *comments)) + "\n")
    assert report.mechanisms[0][1:] == ("HRVD", 104, 87, -90, 257, 4, 63)
    assert report.origins[0].depth_fixed_inferred is False


@pytest.mark.parametrize(
    ("text", "precision"),
    [
        (centennial(1911, 0, 0, " 0  0  0.00", "   "), "month"),
        (centennial(1911, 0, 7, " 0  0  0.00", "   "), "day"),
        (centennial(1911, 0, 7, " 4 39  0.00", "   "), "minute"),
        (centennial(1971, 0, 7, " 4 39  0.00"), "second"),
        (jma(second="7   "), "minute"),
        (jma(second="07  "), "second"),
    ],
)
def test_what_a_fixed_format_leaves_out_sets_the_precision(text, precision):
    assert reports(text)[0].origins[0].time_precision == precision


@pytest.mark.parametrize(
    ("rows", "catalogue"),
    [
        ([("1", "", "", "AAA"), ("2", "", "", "BBB"), ("3", "", "", "AAA")], "AAA"),
        ([("1", "SURVEY-INGV", "", ""), ("2", "rei#REI", "", "")], "INGV"),
        ([("us2000a", "us", "us", "us"), ("ak01b", "ak", "ak", "ak")], "NEIC"),
        ([("se2020abcd", "", "", "SNSN")], "SNSN"),
    ],
)
def test_one_reply_is_one_catalogue(rows, catalogue):
    text = "".join("{}|2020-06-01T10:00:00|45.6|26.5|140.0|{}|{}|{}||Mw|5.0\n".format(*each) for each in rows)
    assert {report.catalogue for report in reports(FDSN + text)} == {catalogue}


def test_rejected_values_have_no_say_and_the_preferred_magnitude_wins(module_bench):
    def part(kind, name, status, **values):
        inner = "".join(f"<{tag}><value>{value}</value></{tag}>" for tag, value in values.items())
        author = "ak" if name == "kept" else "us"
        return (
            f'<{kind} publicID="{name}">{inner}<evaluationStatus>{status}</evaluationStatus>'
            f"{'<type>Mww</type>' * (kind == 'magnitude')}"
            f"<creationInfo><agencyID>{author}</agencyID></creationInfo></{kind}>"
        )

    def quake(name, day, preferred):
        place = {"time": f"2019-05-0{day}T01:00:00Z", "longitude": -151}
        return (
            f'<event publicID="{name}"><preferredMagnitudeID>{preferred}</preferredMagnitudeID>'
            + part("origin", "kept", "final", latitude=61, depth=85000, **place)
            + part("origin", "out", "rejected", latitude=62, depth=20000, **place)
            + part("magnitude", "first", "final", mag=5.6)
            + part("magnitude", "second", "final", mag=4.9)
            + part("magnitude", "third", "rejected", mag=7.0)
            + "</event>"
        )

    events = quake("q1", 1, "first") + quake("q2", 2, "")
    text = f"<quakeml><eventParameters>{events}</eventParameters></quakeml>\n"
    module_bench.store(module_bench.write("xml", text))
    first, second = module_bench.entry("q1"), module_bench.entry("q2")
    assert (first.latitude, first.depth_km, first.mw, second.mw) == approx((61, 85, 5.6, 4.9))
    reasons = module_bench.rows(
        "SELECT kind FROM wadati.explain(%s) WHERE reason ~ 'rejected'", first.event_id
    )
    assert reasons == [("depth",), ("magnitude",)]


def test_jmas_top_hypocentre_is_adopted(module_bench):
    module_bench.store(module_bench.write("txt", jma() + jma("0710", author="U", latitude=" 340000") + "E\n"))
    assert module_bench.rows("SELECT latitude FROM wadati.catalog WHERE time::date = '2002-02-02'") == [
        (33.5,)
    ]


def test_isc_gems_depth_outranks_centennials_before_1964(module_bench):
    module_bench.store(module_bench.write("cat", centennial(1918, 242.4) + centennial(1968, 242.4)))
    starts = {f"g{year}": datetime(year, 9, 7, 17, 15, 50, tzinfo=UTC) for year in (1918, 1968)}
    rows = (row(name, lat=46.8, lon=150.3, depth=15, mag=7.8, start=start) for name, start in starts.items())
    module_bench.table("ISC-GEM", *rows)
    early, late = map(module_bench.entry, starts)
    assert (early.depth_km, early.depth_fixed, early.depth_fixed_inferred) == (15, True, True)
    assert (late.depth_km, late.depth_fixed, late.depth_fixed_inferred) == (242.4, False, False)


def test_the_precision_is_shown(module_bench):
    module_bench.store(module_bench.write("cat", centennial(1911, 0, 0, " 0  0  0.00", "   ")))
    event_id = module_bench.value("SELECT event_id FROM wadati.catalog WHERE time_precision = 'month'")
    assert "1911-09 UTC (known to the month)" in module_bench.cli.ok("explain", f"wadati:{event_id}")


def test_a_withdrawn_event_leaves_the_catalogue_but_not_with_another_agencys_report(module_bench):
    module_bench.comcat(feature("us1"), feature("us2", 9000))
    module_bench.table("ISC", row("i2", 9001))
    deleted = [
        feature(name, seconds, updated=1, kind="deleted") for name, seconds in (("us1", 0), ("us2", 9000))
    ]
    path = module_bench.comcat(*deleted)
    query = "SELECT agency_event_id FROM wadati.catalog WHERE time BETWEEN %s AND %s ORDER BY time"
    assert module_bench.rows(query, at(0), at(9999)) == [("i2",)]
    assert json.loads(module_bench.cli.ok("explain", "us1", "--json"))[0]["is_withdrawn"]
    module_bench.unload(path)
    assert module_bench.rows(query, at(0), at(9999)) == [("us1",), ("i2",)]
