"""The formats of other programs: invented samples, and real files beside ObsPy or a plain parse."""

import csv
import gzip
import re
import warnings
from datetime import timedelta
from pathlib import Path

import obspy
import pytest

from wadati.loader import input_limits

from support import samples
from support.loader import at, facts, read_content, read_path, refusal, reports, sizes

OBSPY_IO = Path(obspy.__file__).parent / "io"


def place(origin):
    return origin.time, origin.latitude, origin.longitude, origin.depth_km


def test_nordic():
    first, blast = reports(samples.NORDIC)
    own, other, centroid = first.origins
    assert place(own) == (at("2012-05-14 04:11:15.676"), -38.60025, 176.10025, 150.469)  # from line H
    assert (own.is_preferred, own.gap_deg, own.depth_error_km, own.n_stations) == (True, 86, 3.2, 8)
    assert (own.semi_major_km, own.semi_minor_km, own.ellipse_strike_deg) == (4, 3, 90)
    assert (other.agency, other.depth_fixed, centroid.is_centroid, centroid.depth_km) == (
        "PDE",
        True,
        True,
        148,
    )
    assert sizes(first) == [
        ("WEL", "ML", 4.1), ("PDE", "mb", 4.4), ("WEL", "Mc", 4), ("WEL", "Ms", 4.2), ("WEL", "Mw", 4.3)
    ]  # fmt: skip
    # zz, xx, yy, zx, zy, xy: the last two change their sign.
    assert first.moments[0][2:] == (3.5e15, 1e15, -0.75e15, -0.25e15, 0.5e15, -0.25e15, -0.125e15)
    assert first.mechanisms[0][1:5] == ("WEL", 93, 75, -48)
    assert (first.identifiers, first.place) == ([("WEL", "20120514041115")], "Invented Lake")
    assert (blast.is_earthquake, sizes(blast)) == (False, [("WEL", "ML", -0.6)])


def test_nordic_without_blank_lines():
    lines = samples.NORDIC.splitlines(keepends=True)
    assert len(reports("".join(line for line in lines if line.strip()))) == 2
    compact = reports("".join(line for line in lines if line.endswith("1\n")))
    assert [(len(each.origins), len(each.magnitudes)) for each in compact] == [(2, 4), (1, 1)]
    assert len(reports(lines[0] + lines[0].replace("15.7", "19.7"))) == 2  # one agency's are never one event


def test_nordic_dates():
    line = samples.NORDIC.splitlines()[-2]
    assert facts(reports(line.replace("518", "5 18")[:79] + "1\n")[0]) == facts(reports(line + "\n")[0])
    assert reports(line.replace("2012", "  93") + "\n")[0].origins[0].time.year == 1993
    (origin,) = reports(line.replace("18 1302 41.2", " " * 12) + "\n")[0].origins
    assert (origin.time, origin.time_precision) == (at("2012-05-01"), "month")


@pytest.mark.parametrize(
    ("old", "new"), [(" 2012  514 0411 15.7 LQ", "2012  514 0411 15.7 LQ"), ("LQ-", "LQ -")]
)
def test_a_slipped_nordic_line_is_refused_and_no_other_solution_takes_its_place(old, new):
    result = read_content(samples.NORDIC.replace(old, new, 1))
    assert ([bad.line for bad in result.bad], len(result.reports)) == ([1], 1)


def test_seiscomp():
    (report,) = reports(samples.SEISCOMP)
    first, final, centroid = report.origins
    assert (report.catalogue, report.identifiers, report.place) == (
        "XYZ",
        [("XYZ", "xyz2020aaaa")],
        "Banda Sea",
    )
    assert place(final) == (at("2020-04-14 06:26:51.1"), -7.2, 129.4, 160.5)
    assert (final.is_preferred, final.depth_error_km, final.semi_major_km) == (True, 2.5, 6.5)
    assert (first.is_rejected, first.agency, centroid.is_centroid) == (True, "XYZ", True)
    assert sizes(report) == [("XYZ", "mb", 4.4), ("XYZ", "mb", 4.9), ("ABC", "Mw", 5)]
    assert [each.is_preferred for each in report.magnitudes] == [False, True, False]
    assert [each.is_rejected for each in report.magnitudes] == [True, False, False]
    assert (report.moments[0][1:3], report.mechanisms[0][1:5]) == (("ABC", 4e16), ("ABC", 10, 40, 90))
    assert report.updated == at("2020-04-15")
    assert read_content(samples.SEISCOMP.replace(">first<", "><")).warned("no event") == 1
    assert "scevent" in refusal(re.sub(r"(?s)<event .*</event>", "", samples.SEISCOMP))


def test_cmtsolution():
    (report,) = reports(samples.CMTSOLUTION)
    assert list(map(place, report.origins)) == [
        (at("2015-02-03 09:42:00.7"), -20.6, -178.4, 560),
        (at("2015-02-03 09:42:04.5"), -20.5, -178.3, 571),
    ]
    # M0 = √((12² + 2² + 10²) / 2 + 4² + 9² + 1²) × 1e17 N·m = 1.49e18 N·m
    assert sizes(report) == [("GCMT", "Mwc", 6.049), ("PDE", "mb", 5.8)]
    own = samples.CMTSOLUTION.replace("201502030942X", "my_inversion")
    assert sizes(reports(own)[0])[0][0] == "UNKNOWN"
    lost = read_content(samples.CMTSOLUTION.partition("\n")[2] + samples.CMTSOLUTION)
    assert (len(lost.bad), len(lost.reports)) == (1, 1)


@pytest.mark.parametrize(
    ("rows", "years"),
    [
        (["2009.50 7 2", "2010.00 12 31", "2010.00 1 1"], [2009, 2009, 2010]),
        (["2009.5 7 2", "2010 12 20"], [2009, 2009]),  # a spreadsheet drops the zeros
        (["2009.001 12 31", "2009.5 7 2"], [2008, 2009]),  # day 366 of 365
        (["2009.000 7 2", "2010.000 12 31"], [2009, 2010]),
        (["2.009e+03 7 2", "2009.5 7 2", "2010 12 31"], [2009, 2009, 2010]),
    ],
)
def test_zmap_years(rows, years):
    text = "".join(f"7.5 46.2 {row} 3.1 10 12 0 0\n" for row in rows)
    assert [report.origins[0].time.year for report in reports(text)] == years


def test_zmap():
    result = read_content(samples.ZMAP, agency="SED", mag_type="ML", time_zone="+01:00")
    assert place(result.reports[0].origins[0]) == (at("2009-07-02 11:30:15.25"), 46.25, 7.5, 10.5)
    assert (sizes(result.reports[0]), result.warned("ZMAP's")) == ([("SED", "ML", 3.1)], 2)
    (report,) = reports("7.5 46.2 1356 10 0 NaN NaN 0 0\n")
    assert (report.origins[0].time_precision, report.magnitudes) == ("month", [])
    (report,) = reports("7.5 46.2 2009 7 2 3.1 10 12 0 0 1.5 2.5 0.2\n")
    assert (report.origins[0].depth_error_km, report.magnitudes[0].error) == (2.5, 0.2)
    assert "--first-year" in refusal("7.5 46.2 95.5 7 2 3.1 10 12 0\n")
    swapped = read_content("lat lon year month day mag depth hour minute\n7.5 46.2 2009 7 2 3.1 10 12 0\n")
    assert (swapped.format, swapped.reports[0].origins[0].latitude) == ("table", 7.5)


def test_pycsep():
    first, _ = reports(samples.PYCSEP)
    assert place(first.origins[0]) == (at("2018-04-14 03:22:35.63"), -22.1, -68.4, 115)
    assert facts(reports(samples.PYCSEP.partition("\n")[2])[0]) == facts(first)
    assert "simulated" in refusal(samples.PYCSEP.replace("-1,ab13", "1,ab13"))


def test_dates_that_a_spreadsheet_has_turned_round():
    turned = re.sub(r"2018-04-(\d\d)T", r"4/\1/2018 ", samples.PYCSEP)
    assert list(map(facts, reports(turned))) == list(map(facts, reports(samples.PYCSEP)))
    (counted, _) = reports(samples.PYCSEP.replace("2018-04-14T03:22:35.630000", "43204.25"))
    assert counted.origins[0].time == at("2018-04-14 06:00")
    unclear = turned.replace("4/14/", "4/5/").replace("4/16/", "4/6/")
    assert "--date-order" in refusal(unclear)
    assert reports(unclear, date_order="dmy")[0].origins[0].time.month == 5


def test_a_row_that_starts_with_a_spreadsheet_error_is_no_comment():
    assert len(read_content(samples.ZMAP + samples.ZMAP.replace("7.5", "#DIV/0!")).bad) == 1


def test_homogenisor():
    full, bare = reports(samples.HOMOGENISOR, agency="MINE")
    assert sizes(full) == [("NEIC", "mb", 4.5), ("ISC", "mb", 4.6), ("MINE", "homogenised", 4.86)]
    assert (sizes(bare), bare.origins[0].depth_km, bare.is_earthquake) == (
        [("MINE", "Mw_proxy", 4.5)],
        None,
        False,
    )


def test_jma_list():
    near, unknown, far = reports(samples.JMA_LIST)
    assert place(near.origins[0]) == (at("2021-04-13 20:26:16.4"), 33.5, 137.25, 380)
    assert (unknown.origins[0].time_precision, place(unknown.origins[0])[1:]) == ("minute", (None,) * 3)
    assert [sizes(each) for each in (near, unknown, far)] == [
        [("JMA", "M", 5.6)],
        [],
        [("UNKNOWN", "M", 7.9)],
    ]


def test_an_rcmt_row_with_a_comma_in_its_region():
    (whole,) = reports(samples.RCMT)
    (odd,) = reports(samples.RCMT.replace('"DODECANESE ISLANDS  "', "CRETE, GR"))
    assert (odd.place, odd.origins, odd.moments) == ("CRETE, GR", whole.origins, whole.moments)
    assert odd.mechanisms[0][2:] == (290, 26, 100, 100, 64, 85)


@pytest.mark.parametrize("line_end", ["\n", "\n\n"])
def test_isf_without_titles_or_headers(line_end):
    titled = reports(samples.ISF)
    dropped = re.compile(r"(?i)event |\s*date +time|magnitude |sta |year |\d{4} ")
    lines = [line for line in samples.ISF.splitlines() if not dropped.match(line)]
    bare = reports(line_end.join([*lines, ""]))
    assert [facts(each)[-1] for each in bare] == [facts(each)[-1] for each in titled]
    assert {(each.catalogue, each.product, len(each.identifiers)) for each in bare} == {
        ("ISC", "isf-untitled", 0)
    }


def test_quakeml_credits_a_derived_magnitude_to_its_tensor_and_no_login():
    text = samples.QUAKEML.replace("smi:ISC/evid=", "smi:example.org/").replace(
        "ISC</author>", "jane</author>"
    )
    text = text.replace(
        "<derivedOriginID>", "<momentMagnitudeID>smi:ISC/magid=1</momentMagnitudeID><derivedOriginID>"
    )
    text = text.replace(
        "</momentTensor>", "</momentTensor><creationInfo><agencyID>slm</agencyID></creationInfo>"
    )
    (report,) = reports(text)
    assert ([each.agency for each in report.origins], sizes(report)) == (
        ["UNKNOWN", "GCMT"],
        [("slm", "mb", 5.25)],
    )


def test_a_service_spells_an_id_one_way_in_text_and_in_quakeml():
    public_id = "smi:ch.ethz.sed/sc20a/Event/2021aaaa"
    header = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID\n"
    (row,) = reports(f"{header}{public_id}|2021-06-01T10:00:00|46.0|7.5|8.0|x@y||SED|{public_id}\n")
    (event,) = reports(samples.QUAKEML.replace("smi:ISC/evid=900000030", public_id))
    assert row.identifiers == event.identifiers == [("SED", "2021aaaa")]


def test_one_quakeml_file_is_one_catalogue():
    head, event, tail = re.split(
        r"(?s)(<event .*</event>)", samples.QUAKEML.replace("smi:ISC/evid=", "smi:a.org/")
    )
    events = [
        event.replace("</event>", f"<creationInfo><agencyID>{by}</agencyID></creationInfo></event>")
        for by in "BAA"
    ]
    assert {report.catalogue for report in reports(head + "".join(events) + tail)} == {"A"}


@pytest.mark.parametrize(
    "form",
    ["<x:type>{}</x:type>", "<comment><text><![CDATA[{}]]></text></comment>", '<comment id="{}"/>'],
)
def test_the_limit_on_an_xml_value_is_exact(form):
    def document(length):
        value = ("<" if "CDATA" in form else "a") * length
        return samples.QUAKEML.replace("<pick ", form.format(value) + "\n<pick ")

    assert len(reports(document(input_limits.LINE_CHARACTERS))) == 1
    assert "limit of 1,000,000 characters" in refusal(document(input_limits.LINE_CHARACTERS + 1))


def test_the_limit_on_a_geojson_feature_is_exact(monkeypatch):
    monkeypatch.setattr(input_limits, "FEATURE_BYTES", 200_000)

    def document(size):
        feature = '{"properties": {"time": "2011-03-21T05:46:24Z", "lat": 1.5, "lon": 2.5, "note": "%s"}}'
        room = size - len(feature) + 2
        return '{"features": [' + feature % ("é" * (room // 2) + "a" * (room % 2)) + "]}"

    assert len(reports(document(200_000))) == 1
    assert "larger than the limit" in refusal(document(200_001))


@pytest.mark.parametrize(
    ("name", "obspy_format"),
    [
        ("nordic/tests/data/select.out", "NORDIC"),
        ("nordic/tests/data/03-0345-23L.S202101", "NORDIC"),
        ("nordic/tests/data/collect.out", "NORDIC"),
        ("nordic/tests/data/sfile_highaccuracy", "NORDIC"),
        ("seiscomp/tests/data/iris_events.sc3ml", "SCML"),
        ("seiscomp/tests/data/westaus_events_0.12", "SCML"),
        ("cmtsolution/tests/data/MULTIPLE_EVENTS", "CMTSOLUTION"),
        ("cmtsolution/tests/data/CMTSOLUTION_NEW", "CMTSOLUTION"),
        ("zmap/tests/data/templates.txt", "ZMAP"),
    ],
)
def test_against_obspy(name, obspy_format):
    if not (OBSPY_IO / name).exists():
        pytest.skip("this ObsPy was installed without its test data")
    with warnings.catch_warnings(action="ignore"):
        events = obspy.read_events(OBSPY_IO / name, obspy_format)
    result = read_path(OBSPY_IO / name)
    assert result.bad == []
    for report, event in zip(result.reports, events, strict=True):
        ours = sorted((o.time.timestamp(), o.latitude, o.longitude, o.depth_km) for o in report.origins)
        theirs = sorted((o.time.timestamp, o.latitude, o.longitude, o.depth / 1000) for o in event.origins)
        assert ours == [pytest.approx(each, rel=0, abs=1e-5) for each in theirs]
        sized = sorted(each.mag for each in event.magnitudes if each.mag)
        assert sorted(each.value for each in report.magnitudes) == pytest.approx(sized, abs=0.006)
        for moment, mechanism in zip(report.moments, event.focal_mechanisms, strict=False):
            tensor = mechanism.moment_tensor.tensor
            assert moment[3:] == pytest.approx(
                [tensor[f"m_{axes}"] for axes in ("rr", "tt", "pp", "rt", "rp", "tp")]
            )


@pytest.mark.parametrize(
    ("name", "count"),
    [("isf_no_titles.txt.gz", 5999), ("rcmt.csv", 5), ("pycsep.csv", 829), ("seiscomp.xml", 2)],
)
def test_real_files_have_their_counts(shared_data, name, count):
    result = read_path(shared_data / "community" / name)
    assert (len(result.reports), result.bad) == (count, [])


def zmap_row(row):
    east, north, year, month, day, size, depth, hour, minute, second = row
    time = at(f"{year}-{month:0>2}-{day:0>2}") + timedelta(
        hours=int(hour), minutes=int(minute), seconds=int(second)
    )
    return time, float(north), float(east), float(depth), [float(size)]


def homogenisor_row(row):
    time = at("{}-{:0>2}-{:0>2} {:0>2}:{:0>2}".format(*row[3:8])) + timedelta(seconds=float(row[8]))
    values = [float(cell.split("|")[2]) for cell in row[20:] if cell] + [float(row[17])]
    return time, float(row[11]), float(row[10]), float(row[15]), values


def jma_row(row):
    north, east = (round(int(cell[:-7]) + float(cell[-6:-2]) / 60, 9) for cell in row[3:5])
    time = at(f"{row[0].replace('/', '-')} {row[1]}") - timedelta(hours=9)
    return time, north, east, float(row[5][:-3]), [] if row[6] == "不明" else [float(row[6])]


@pytest.mark.parametrize(
    ("name", "parse"),
    [
        ("community/zmap.csv.gz", zmap_row),
        ("community/gem_homogenisor.csv", homogenisor_row),
        ("national/japan_web_list.csv", jma_row),
    ],
)
def test_every_row_of_a_real_file(shared_data, name, parse):
    with (gzip.open if name.endswith(".gz") else open)(shared_data / name, "rt", encoding="utf-8") as file:
        expected = [parse(row) for row in csv.reader(file) if row[0][0].isdigit()]
    found = read_path(shared_data / name).reports
    assert [(*place(each.origins[0]), [m.value for m in each.magnitudes]) for each in found] == expected
