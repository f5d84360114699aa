"""Habits of published lists, each in a small invented table."""

import pytest

from support.loader import at, read_content, refusal, reports, sizes

PLACE = "2020-01-02 03:04:05,38.15,121.52"
FDSN = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude"
    "|MagAuthor|EventLocationName\n"
)


def test_rows_that_only_add_a_scale_are_one_event():
    rows = ["10,ML,4.7", "10,Mw,4.2", "12,mb,4.2", "12,mb,4.4"]
    result = read_content("time,lat,lon,depth,magType,mag\n" + "".join(f"{PLACE},{row}\n" for row in rows))
    assert [[size[1:] for size in sizes(each)] for each in result.reports] == [
        [("ML", 4.7), ("Mw", 4.2)],
        [("mb", 4.2)],
        [("mb", 4.4)],
    ]
    assert result.warned("only adds a magnitude") == 1


def test_two_shocks_of_one_day_are_not_joined():
    assert len(reports("date,lat,lon,magType,mag\n1850-01-02,38,21,Ms,6.1\n1850-01-02,38,21,Mw,6.5\n")) == 2


def test_a_copied_row_is_named():
    result = read_content("time,lat,lon,mag\n" + f"{PLACE},4.2\n" * 2)
    assert (len(result.reports), result.warned("is a copy")) == (2, 1)


def test_a_rounded_main_magnitude_counts_once():
    one, two = reports(f"time,lat,lon,mag,magType,ML\n{PLACE},3.4,ML,3.36\n{PLACE},3.4,ML,3.52\n", agency="X")
    assert sizes(one) == [("X", "ML", 3.36)]
    assert sizes(two) == [("X", "ML", 3.4), ("X", "ML", 3.52)]


def test_counts_under_a_header_like_a_scale_are_no_magnitudes():
    (report,) = reports(f"time,lat,lon,M,MType,MDPn\n{PLACE},7.2,s,5\n", agency="X")
    assert sizes(report) == [("X", "Ms", 7.2)]


@pytest.mark.parametrize(
    ("cell", "mag_type"), [("4.5V", "V"), ("4.5/12", ""), ("4.5 ± 0.2", ""), ("M? 4.5", ""), ("4.5M", "")]
)
def test_a_magnitude_with_something_beside_it(cell, mag_type):
    (report,) = reports(f"time,lat,lon,mag\n{PLACE},{cell}\n", agency="X")
    assert sizes(report) == [("X", mag_type, 4.5)]


def test_jmas_d_is_no_duration_magnitude():
    (report,) = reports(f"time,lat,lon,mag,magType\n{PLACE},4.5,D\n", agency="JMA")
    assert sizes(report) == [("JMA", "D", 4.5)]


def test_code_numbers_for_types_are_named():
    assert read_content(f"time,lat,lon,mag,magType\n{PLACE},4.5,4\n").warned("code numbers") == 1


@pytest.mark.parametrize(
    "table",
    [
        f"time,a_Lat,a_Lon,E19_x,E19_y,S21_x,S21_y,Ref 1,mag\n{PLACE},,,,,,4.5\n",
        f'"time,lat,lon,place,mag"\n"{PLACE},""Here, there"",4.5"\n',
        '"date" "time" "lat" "long" "mag"\n"1" "2020-01-02" "03:04:05" 38.15 121.52 4.5\n',
        f'"time","lat","long","mag"\n"1",{PLACE},4.5\n',
        "time,lat,lon,depth,mag\n2020-01-02 03:04:05,38.15? N,121.52Â° E,/,4.5\n",
        "Year,Month,Date,Hour,Min,Sec,Latatitude,Lonitude,Mag\n2020,1,2,3,4,5,38.15,121.52,4.5\n",
        '{"features": [{"attributes": {"time": "2020-01-02T03:04:05Z", '
        '"lat": 38.15, "lon": 121.52, "mag": 4.5}}]}',
    ],
)
def test_one_event_saved_in_many_ways(table):
    (report,) = reports(table, agency="X")
    assert report.origins[0][2:5] == (at("2020-01-02 03:04:05"), 38.15, 121.52)
    assert sizes(report) == [("X", "", 4.5)]


@pytest.mark.parametrize("author", ["JSmith", "A.Person", "A.P", "ab", "Maria", "scautoloc@host"])
def test_seiscomps_analysts_are_not_agencies(author):
    row = f"x2020ab|2020-01-02T03:04:05|38.1|21.5|10|{author}||OBS|x2020ab|ML|4.5|{author}|Here\n"
    (report,) = reports(FDSN + row)
    assert (report.origins[0].agency, report.magnitudes[0].agency) == ("OBS", "OBS")


def test_comcat_in_capitals_keeps_its_ids():
    header = "time,Latitude,Longitude,Magnitude,ID,Location Source,Magnitude Source\n"
    (report,) = reports(f"{header}{PLACE},6.0,ISCGEM123456,ISCGEM,ISCGEM\n")
    assert report.identifiers == [("NEIC", "iscgem123456"), ("ISC", "123456")]


def test_a_list_inside_other_json_is_refused_with_the_way_out():
    assert "jq " in refusal('{"result": {"quakes": [{"time": "2020-01-02", "lat": 1, "lon": 2}]}}')


def test_an_id_that_is_only_the_time_does_not_join_two_events():
    table = "id,date,lat,lon,mag\n{0},1857-02-19,36.1,-120.6,6.1\n{0},1857-02-19,36.3,-120.8,5.6\n"
    assert [len(each.identifiers) for each in reports(table.format("185702190000"))] == [1, 0]
    assert read_content(table.format("a7")).warned("--column id=") == 1
    assert [each.identifiers for each in reports(table.format("a7"), columns=("id=",))] == [[], []]


@pytest.mark.parametrize("header", ["ML2MW", "Mw(mb)", "mw_from_ms"])
def test_a_converted_magnitude_is_a_proxy(header):
    (report,) = reports(f"time,lat,lon,PREFML,{header}\n{PLACE},4.1,4.3\n", agency="X")
    assert sizes(report) == [("X", "ML", 4.1), ("X", "Mw_proxy", 4.3)]


def test_the_guess_for_a_headerless_list_passes_over_hemispheres():
    message = refusal("2017-02-22 15:10 23.93 S 167.34 W 233 3.5\n2017-02-22 11:00 15.82 N 92.78 E 163 3.6\n")
    assert "--column latitude=3 --column longitude=5 --column depth=7 --column mag=8" in message


def test_a_place_of_single_letters_is_a_place():
    assert reports(f"time,lat,lon,place\n{PLACE},a|b <c> & d\n")[0].place == "a|b <c> & d"


def test_a_date_that_runs_into_its_clock():
    (report,) = reports("time,lat,lon\n1900-07-2906:59:01.00,-10.5,165.5\n")
    assert report.origins[0].time.isoformat() == "1900-07-29T06:59:01+00:00"


@pytest.mark.parametrize("known_columns", ["", ",id,net,dmin"], ids=["general", "comcat"])
def test_column_options_outrank_the_tables_own_columns(known_columns):
    cells = ",us1000abcd,us,1" if known_columns else ""
    table = f"time,latitude,longitude,type,moved{known_columns}\n{PLACE},quarry blast,39.5 122.5{cells}\n"
    (plain,) = reports(table)
    (moved,) = reports(table, columns=("lat_lon=moved", "event_type="))
    assert (plain.origins[0][3:5], plain.event_type) == ((38.15, 121.52), "quarry blast")
    assert (moved.origins[0][3:5], moved.event_type) == ((39.5, 122.5), None)
