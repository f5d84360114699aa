import io
from datetime import date, datetime, time

import openpyxl
import pytest

from support.loader import at, facts, read_content, refusal, reports, sizes
from support.samples import COMCAT_CSV, TABLE


def time_of(header, *cells, **options):
    rows = "".join(f"{cell};38.5;21.5\n" for cell in cells)
    return reports(f"{header};lat;lon\n{rows}", **options)[0].origins[0].time


def one(header, row, **options):
    return reports(f"time;{header}\n2011-03-21 05:46:18;{row}\n", **options)[0]


def test_a_table_is_named_after_its_file_unless_an_agency_is_given():
    result = read_content(TABLE)
    assert (result.reports[0].identifiers, sizes(result.reports[0])) == (
        [("sample", "a1")],
        [("UNKNOWN", "ML", 4.5)],
    )
    assert result.warned("--agency") == 2
    named = reports(TABLE, agency="ATH")[0]
    assert (named.catalogue, named.origins[0].agency, sizes(named)) == ("ATH", "ATH", [("ATH", "ML", 4.5)])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("time", "2011-03-21T17:06:18Z"),
        ("time", "2011-03-22T02:06:18+09:00"),
        ("time", "2011-03-21 17:06:18+00"),
        ("time", "2011-03-22 02:06:18 JST"),
        ("time", "2011/03/21,17:06:18"),
        ("Origin Time (JST)", "2011-03-22 02:06:18"),
        ("Time (UTC-5)", "2011-03-21 12:06:18"),
        ("Date", "21/03/2011 17:06:18"),
        ("Date", "3/21/2011 5:06:18 PM"),
        ("Date", "21 March 2011 - 05:06:18 pm"),
        ("Date", "Mon, Mar 21st, 2011 17:06:18 GMT"),
        ("Date", "21MAR2011 17h06m18s"),
        ("Date", "20110321170618"),
        ("time", "1300727178"),
        ("time", "1300727178000"),
        ("date;time", "2011-03-21;17:06:18"),
        ("date;time", "2011-03-21 00:00:00;17:06:18"),
        ("date;time", "20110321;170618"),
        ("Datum;Uhrzeit", "21.03.2011;17:06:18,0"),
        ("date;time", "40623;0.712708333333"),
        ("date;h;m;s", "2011-03-21;17;6;18"),
        ("local time;UTC time", "2011-03-22 02:06:18;2011-03-21 17:06:18"),
        ("time;time zone", "2011-03-21 19:06:18;Europe/Athens"),
        ("year;month;day;hour;minute;second", "2011;3;21;17;6;18"),
        ("YYYY;MM;DD;HH;MM;SS", "2011;03;21;17;06;18"),
        ("DD;MM;YYYY;hh;mm;ss", "21;03;2011;17;06;18"),
        ("Year;Mo;Da;Ho;Mi;Se", "2011.0;3;21;17;6;18"),
        ("year;month;day;time", "2011;Mar;21;17:06:18"),
    ],
)
def test_spellings_of_one_instant(header, cell):
    assert time_of(header, cell) == at("2011-03-21 17:06:18")


def test_sixty_minutes_and_seconds_are_carried():
    assert time_of("date;time", "1999-12-31;04:60:61.33") == at("1999-12-31 05:01:01.33")


def test_years_before_1800():
    result = read_content("year,month,day,lat,lon,mag\n365,7,21,35.2,23.4,8.3\n79,,,40.8,14.4,-0.5\n")
    assert [report.origins[0].time for report in result.reports] == [at("0365-07-21"), at("0079-01-01")]
    assert (result.warned("no month or day"), result.reports[1].magnitudes[0].value) == (1, -0.5)


def test_day_and_month_are_settled_by_any_row_or_by_the_option():
    assert time_of("date", *["01/02/2011"] * 400, "13/02/2011") == at("2011-02-01")
    assert time_of("date", "01/02/2011", "02/13/2011") == at("2011-01-02")
    assert time_of("date", "01/02/2011", date_order="mdy") == at("2011-01-02")
    assert time_of("date", "01.02.2011") == at("2011-02-01")
    assert time_of("date", "21/03/65", date_order="dmy", first_year=1950) == at("1965-03-21")
    assert time_of("time", "2011-07-01 03:00", time_zone="Europe/Athens") == at("2011-07-01 00:00")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "date,lat,lon\n01/02/2011,1.5,2.5\n",
            "line 2: the date '01/02/2011' is ambiguous; give --date-order",
        ),
        ("date,lat,lon\n13/02/2011,1.5,2.5\n02/13/2011,1.5,2.5\n", "line 3: the date '02/13/2011'"),
        ("date,lat,lon\n21/03/65,1.5,2.5\n", "--first-year"),
        ("year,month,day,lat,lon\n65,3,21,1.5,2.5\n", "--first-year"),
        ("local time,lat,lon\n2011-03-21 05:00,1.5,2.5\n", "--time-zone"),
        ("time,lat,lon,M0\n2011-03-21,1.5,2.5,1e18\n", "--moment-unit"),
        ("time,lat,lon,depth\n2011-03-21,1.5,2.5,800\n" + "2011-03-21,1.5,2.5,9500\n" * 2, "--depth-unit m"),
        ("when,north,east\n2011-03-21,1.5,2.5\n", "--column"),
        ("2011-03-21,1.5,2.5,7.5\ntime,lat,lon,depth\n2011-03-22,1.5,2.5,7.5\n", "above the header"),
        (TABLE + "id,time,longitude,latitude,depth,mag,mag_type\n", "line 4: a second table"),
    ],
)
def test_what_is_ambiguous_names_its_remedy(text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lat;lon", "-8,5;288,75"),
        ("lat;lon", "8.5S;71.25 W"),
        ("lat;lon", "S8.5;W71.25"),
        ("lat;lon", "−8.5°;−71.25°"),
        ("lat;lon", "8°30'00''S;71° 15′ W"),
        ("Latitude (°S);Longitude (°W)", "8.5;71.25"),
        ("lat;NS;lon;EW", "8.5;S;71.25;W"),
        ("lat_deg;lat_min;lon_deg;lon_min", "-8;30;-71;15"),
        ("Γεωγρ. Πλάτος (°Β);Γεωγρ. Μήκος (°Α)", "-8.5;-71.25"),
    ],
)
def test_spellings_of_one_position(header, row):
    assert one(header, row).origins[0][3:5] == (-8.5, -71.25)


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [("Depth (m)", "70500", {}), ("depth_m", "70500", {}), ("depth", "70.5 km", {}), ("h", "70,5", {}),
     ("depth", "70500", {"depth_unit": "m"}), ("depth/m", "70,500.0", {}), ("depth [m]", "70 500", {})],
)  # fmt: skip
def test_spellings_of_one_depth(header, cell, options):
    assert one(f"lat;lon;{header}", f"1;2;{cell}", **options).origins[0].depth_km == 70.5


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ("46:18.1;1.5;2.5;10", "date"),
        ("2011-03-21 46:18.1;1.5;2.5;10", "time"),
        ("2011-03-21 05:46 CST;1.5;2.5;10", "time zone"),
        ("2.01103E+13;1.5;2.5;10", "date"),
        ("2011-03-21;-1.5S;2.5;10", "latitude"),
        ("2011-03-21;1.5E;2.5N;10", "latitude"),
        ("2011-03-21;;2.5;10", "latitude"),
        ("2011-03-21;1.5;2.5;-70", "depth"),
        ("2011-03-21;1.5;2.5", "row"),
        ("2011-03-21;1.5;2.5;10;4", "row"),
        ("some words", "row"),
    ],
)
def test_a_bad_row_spoils_no_other(row, field):
    result = read_content(f"time;lat;lon;depth\n{row}\n2011-03-21;1.5;2.5;10\n")
    assert ([(bad.line, bad.field, bad.text) for bad in result.bad], len(result.reports)) == (
        [(2, field, row)],
        1,
    )


def test_several_magnitude_columns():
    report = one(
        "lat;lon;MW;sigmaMw;mb (ISC);mB;Ms;mag_ML;MD", "1;2;6.1;0.1;5.5;5.9;0.0;-999;n/a", agency="A"
    )
    assert sizes(report) == [("A", "Mw", 6.1), ("ISC", "mb", 5.5), ("A", "mB", 5.9)]
    assert report.magnitudes[0].error == 0.1


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("M0 (Nm)", "1e18", {}),
        ("Mo (dyne-cm)", "1e25", {}),
        ("Mo (10^18 N.m)", "1", {}),
        ("moment", "1e5", {"moment_unit": "1e20 dyne-cm"}),
        ("moment;exp", "1;25", {"moment_unit": "dyne-cm"}),
        ("Mo;Mw", "1e25;5.933", {}),
        ("mrr;mtt;mpp;mrt;mrp;mtp", "1e18;-1e18;0;0;0;0", {"moment_unit": "nm"}),
    ],
)
def test_moments(header, cells, options):
    report = one(f"lat;lon;{header}", f"1;2;{cells}", agency="A", **options)
    assert report.moments[0].m0_nm == pytest.approx(1e18)
    assert sizes(report) == [("A", "Mw", round(2 / 3 * (18 - 9.1), 3))]


def test_a_list_with_spaces_inside_its_dates_and_a_line_of_units():
    (report,) = reports(
        "      DATE         TIME     LAT.   LONG.  DEPTH    MAGNITUDE\n"
        "                   (GMT)    (N)    (E)    (km)       (Local)\n"
        " 2015 FEB  3   04 05  6.7 37.1234 22.5678   75         3.2\n",
        agency="ATH",
    )
    assert report.origins[0][2:6] == (at("2015-02-03 04:05:06.7"), 37.1234, 22.5678, 75)
    assert sizes(report) == [("ATH", "ML", 3.2)]


def test_aligned_columns_with_blank_cells_and_names():
    first, second = reports(
        "Date       Time      Lat     Lon     Depth  ML   Mw   Region\n"
        "---------- --------  ------  ------  -----  ---  ---  ------\n"
        "2015.02.03 04:05:06  37.125  22.500   75.0  3.2  3.4  Southern Greece\n"
        "2015.02.04 04:05:06  37.125  22.500   75.0       3.5  Sea of Crete\n",
        agency="A",
    )
    assert (first.place, len(first.magnitudes)) == ("Southern Greece", 2)
    assert (second.place, sizes(second)) == ("Sea of Crete", [("A", "Mw", 3.5)])


def test_columns_by_header_and_by_number():
    columns = ("time=when", "lat=2", "longitude=East", "mag:mB=size", "depth=")
    (report,) = reports(
        "when,north,east,depth,size\n2011-03-21,1.5,2.5,deep,5.5\n", columns=columns, agency="A"
    )
    assert (report.origins[0][3:6], sizes(report)) == ((1.5, 2.5, None), [("A", "mB", 5.5)])
    columns = ("longitude=1", "latitude=2", "year=3", "month=4", "day=5", "mag=6")
    found = reports("2.5 1.5 2011.217 3 21 5.5\n" * 2, columns=columns, mag_type="Mw", agency="A")
    assert [(each.origins[0].time, sizes(each)) for each in found] == [
        (at("2011-03-21"), [("A", "Mw", 5.5)])
    ] * 2
    assert "has no column 'size'" in refusal(TABLE, columns=("mag=size",))
    assert "knows no field 'colour'" in refusal(TABLE, columns=("colour=id",))


def test_a_proxy_from_an_exported_catalogue_does_not_pass_for_a_direct_mw():
    header = "longitude;latitude;depth_km;mw;mw_sigma;mw_basis;mw_direct;mw_proxy"
    assert sizes(one(header, "1;2;70;5.5;0.2;proxy;;5.5", agency="A")) == [("A", "Mw_proxy", 5.5)]
    assert sizes(one(header, "1;2;70;5.5;0.1;direct;5.5;5.3", agency="A")) == [("A", "Mw", 5.5)]


def test_notes_below_a_table_and_line_breaks_in_a_cell():
    result = read_content(COMCAT_CSV.replace("S of Aville", "S of\nAville") + "\nSource: an agency, 2020\n")
    assert list(map(facts, result.reports)) == list(map(facts, reports(COMCAT_CSV)))
    assert (result.bad, result.warned("below the table")) == ([], 1)


def test_a_row_of_units_and_a_row_of_totals():
    header, rows = TABLE.replace("70.5", "70500").replace("600.0", "600000").split("\n", 1)
    found = reports(f"{header}\n,UTC,deg,deg,m,,\n{rows}Total,,29.5,-49.75,670500,10.75,\n")
    assert list(map(facts, found)) == list(map(facts, reports(TABLE)))


def test_an_html_table_on_one_line():
    rows = "".join("<tr><td>" + line.replace(",", "</td><td>") + "</td></tr>" for line in TABLE.splitlines())
    page = f"<html><script>var a = 1;</script><h1>Quakes</h1><table>{rows}</table></html>"
    assert list(map(facts, reports(page))) == list(map(facts, reports(TABLE)))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_workbooks():
    joined = [
        ["My earthquakes"],
        [],
        ["id", "time", "latitude", "longitude", "depth", "mag", "mag_type", "notes"],
        ["a1", datetime(2001, 2, 13, 4, 5, 6, 500000), 38.25, 21.5, 70.5, 4.5, "ML"],
        ["a2", datetime(2002, 3, 4, 14, 15, 16), "-8,75", -71.25, 600, 6.25, "Mw", 'a "deep"\none'],
    ]
    apart = [["date", "time", "lat", "lon"], [date(2002, 3, 4), time(14, 15, 16), 1, 2]]
    assert list(map(facts, reports(workbook(a=joined)))) == list(map(facts, reports(TABLE)))
    both = workbook(a=joined, b=apart)
    assert "--sheet" in refusal(both)
    assert reports(both, sheet="b")[0].origins[0].time == at("2002-03-04 14:15:16")
    assert "damaged or cut off" in refusal(both[:-200])
