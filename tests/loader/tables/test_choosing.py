"""Which column is which: lists as agencies head them, rivals, and refusals whose advice is then followed."""

import re
import shlex

import pytest

from support.loader import at, read_content, refusal, reports, sizes

INSTANT = "2011-03-21 17:06:18"


def first(text, **options):
    report = reports(text, **options)[0]
    return *report.origins[0][2:6], [size[1:] for size in sizes(report)]


def advised(message, nth=0):
    """The --column options of a refusal's nth choice."""
    choices = re.findall(r"(?:--column (?:'[^']+'|[^\s']+) ?)+", message)
    return tuple(shlex.split(choices[nth])[1::2])


@pytest.mark.parametrize(
    ("header", "row", "mag_type"),
    [
        ("FECHA - HORA UTC;LATITUD (°);LONGITUD (°);PROF. (Km);MAGNITUD;TIPO MAGNITUD;ERROR PROFUNDIDAD (Km)",
         f"{INSTANT};-8.25;125.5;70;4.5;ML;3", "ML"),
        ("Fecha Local;Fecha UTC;Latitud / Longitud;Profundidad;Magnitud",
         f"2011-03-21 14:06:18;{INSTANT};-8.25 125.5;70 km;4.5 Ml GUC", "Ml"),
        ("Tanggal;Jam;Lintang;Bujur;Kedalaman;Magnitude",
         "22 Mar 2011;00:06:18 WIB;8.25 LS;125.5 BT;70 km;4.5", ""),
        ("发震日期（北京时间）;经度(°);纬度(°);震源深度(Km);震级;震级类型",
         "2011-03-22 01:06:18;125.5;-8.25;70;4.5;Ms", "Ms"),
        ("発震日時(JST);緯度;経度;深さ;規模", "2011年3月22日 2時6分18秒;-8.25;125.5;70km;M4.5", ""),
        ("Дата;Время (GMT);Широта, N;Долгота, E;Глубина, км;Ks;Магнитуда ML",
         "21.03.2011;17:06:18;-8,25;125,5;70;10,5;4,5", "ML"),
        ("#YYY/MM/DD;HH:mm:SS.ss;ET;MAG;M;LAT;LON;DEPTH",
         "2011/03/21;17:06:18;eq;4.5;w;-8.25;125.5;70", "Mw"),
        ("Day;Hour;Lat;Lon;Z;Mag", "2011-03-21;17:06:18;-8.25;125.5;70f;4.5[ML]", "ML"),
        ("DATE;HRMN;SEC;LAT;LON;DEPTH;MAG", "20110321;1706;18.0;-8.25;125.5;70;4.5", ""),
        ("year;jday;hr;min;sec;lat;lon;dep;mb_NNC", "2011;80;17;6;18;-8.25;125.5;70;4.5", "mb"),
        ("Date;Time;Half;Lat;Min;Lon;Min;Depth;M", "2011-03-21;5:06:18;PM;-8;15;125;30;70;4.5", ""),
        ("WKT;datetime;mag;depth_m", f"POINT (125.5 -8.25);{INSTANT};4.5;70000", ""),
        ("Date;Lat;Lon;Depth;Magnitude;\n;;;(km);MD;Mw", f"{INSTANT};-8.25;125.5;70;;4.5", "Mw"),
        ('time;lat;lon;"Depth\n(km)";"Magnitude\n(ML)"', f"{INSTANT};-8.25;125.5;70;4.5", "ML"),
        ("time;lat;lon;depth;M_orig;type;Mw", f"{INSTANT};-8.25;125.5;70;4.5;w;4.5", "Mw"),
        ("time;station_lat;station_lon;eq_lat;eq_lon;slab_depth;eq_depth;Mw;Mw_nsta",
         f"{INSTANT};1.5;2.5;-8.25;125.5;90;70;4.5;7", "Mw"),
        ("time;LatM;LonM;MwM;LatDef;LonDef;DepDef;MwDef", f"{INSTANT};1.5;2.5;4.9;-8.25;125.5;70;4.5", "Mw"),
        ("TIME;LATINS;LONINS;LATDEF;LONDEF;DEPDEF;MWDEF", f"{INSTANT};1.5;2.5;-8.25;125.5;70;4.5", "Mw"),
        ("time;lat;lon;latitude;longitude;depth;mag", f"{INSTANT};-8.2;125.5;-8.25;125.50;70;4.5", ""),
        ("time;lat;lon;lat_reloc;lon_reloc;depth;mag", f"{INSTANT};;;-8.25;125.5;70;4.5", ""),
        ("Siku;Wakati;Kaskazini;Mashariki;Kina;Ukubwa", "2011-03-21;17:06:18;-8.25;125.50;70;4.5", ""),
        ("Mwaka;Mwezi;Siku;Saa;Dak;Sekunde;lat;lon;Kina;Ukubwa", "2011;3;21;17;6;18;-8.25;125.5;70;4.5", ""),
    ],
)  # fmt: skip
def test_one_earthquake_under_many_headers(header, row, mag_type):
    assert first(f"{header}\n{row}\n") == (at(INSTANT), -8.25, 125.5, 70, [(mag_type, 4.5)])


@pytest.mark.parametrize(
    ("header", "encoding"),
    [("地震時間,緯度,經度,深度,規模", "big5"), ("发震时刻,纬度,经度,深度,震级", "gbk"),
     ("발생시각,위도,경도,깊이,규모", "cp949"), ("Время,Широта,Долгота,Глубина,Магнитуда", "cp1251")],
)  # fmt: skip
def test_the_header_shows_its_code_page(header, encoding):
    content = f"{header}\n{INSTANT},38.25,21.5,7,4.5\n".encode(encoding)
    assert first(content) == (at(INSTANT), 38.25, 21.5, 7, [("", 4.5)])


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Date;Time;Millisecond", "2011-03-21;17:06:18;050"), ("date;time;ms", "2011-03-21;17:06:18;50"),
     ("time_value;time_value_ms", f"{INSTANT};50000"), ("time;datetime", f"2011-03-21 17:06;{INSTANT}.05")],
)  # fmt: skip
def test_no_part_of_a_time_is_dropped(header, cells):
    assert first(f"{header};lat;lon\n{cells};1.5;2.5\n")[0] == at(f"{INSTANT}.05")


def test_utc_goes_before_local_time_unless_the_zone_is_given():
    text = "Fecha,Hora,lat,lon,Fecha UTC,Hora UTC\n2011-03-21,21:10:05,1.5,2.5,2011-03-22,03:10:05\n"
    result = read_content(text)
    assert result.reports[0].origins[0].time == at("2011-03-22 03:10:05")
    assert result.warned("from 'Fecha UTC' and 'Hora UTC', not from 'Fecha' and 'Hora'") == 1
    assert not result.warned("UTC was assumed")
    assert first(text, time_zone="-06:00")[0] == at("2011-03-22 03:10:05")


def test_a_local_date_is_not_joined_to_a_utc_clock():
    days = [(day, hour) for day in range(21, 25) for hour in (3, 12, 21)]
    text = "Fecha,Hora local,Hora UTC,lat,lon\n" + "".join(
        f"2011-03-{day},{hour}:10,{(hour + 5) % 24}:10,1.5,2.5\n" for day, hour in days
    )
    found = reports(text, columns=advised(refusal(text)), time_zone="-05:00")
    assert found[2].origins[0].time == at("2011-03-22 02:10")


@pytest.mark.parametrize(
    "header", ["Ora (Italia)", "Date - Time (Philippine Time)", "Times are local.\ntime"]
)
def test_a_zone_that_is_named_but_not_known_is_asked_for(header):
    text = f"{header},lat,lon\n2011-03-22 01:06:18,1.5,2.5\n"
    assert "--time-zone" in refusal(text)
    assert first(text, time_zone="+08:00")[0] == at(INSTANT)


def test_the_option_settles_an_abbreviation_that_means_several_zones():
    assert first("time,lat,lon\n2011-03-21 22:36:18 IST,1.5,2.5\n", time_zone="+05:30")[0] == at(INSTANT)


@pytest.mark.parametrize(
    ("text", "nth"),
    [
        (f"time,datetime,lat,lon,dep,mag\n2011-03-21 08:06:18,{INSTANT},38.25,21.5,70,4.5\n", 1),
        (f"time,lat_a,lon_a,dep_a,lat_b,lon_b,dep_b,mag\n{INSTANT},1.5,2.5,9,38.25,21.5,70,4.5\n", 1),
        (f"time,lat,lon,depth,mag,mag\n{INSTANT},38.25,21.5,70,4.5,5.5\n", 0),
        (f"time,lat,lon,depth,Foo,Bar\n{INSTANT},38.25,21.5,70,4.5,5.5\n", 0),
        (f"Wakati,Kaskazini,Mashariki,Kina,Ukubwa\n{INSTANT},38.25,21.50,70,4.5\n", 0),
        (f"time,Where,depth,mag\n{INSTANT},38.25 21.5,70,4.5\n", 0),
        ("2011-03-21,17:06:18,38.25,21.50,70,4.5\n", 0),
        ("38.250 21.500 70.0 2011 3 21 17 6 18.0 4.5\n38.2 21.1 9.5 2011 3 22 1 6 8.0 4.1\n"
         "38.210 21.120 9.5 2011 3 23 1 6 58.0 4.1\n", 0),
    ],
)  # fmt: skip
def test_what_nothing_settles_is_refused_with_options_that_work(text, nth):
    columns = advised(refusal(text), nth)
    assert first(text, columns=columns) == (at(INSTANT), 38.25, 21.5, 70, [("", 4.5)])


def test_swapped_columns_and_heights_are_refused_with_options_that_work():
    swapped = "time,lat,lon\n" + f"{INSTANT},125.5,-8.25\n" * 3
    assert first(swapped, columns=advised(refusal(swapped)))[1:3] == (-8.25, 125.5)
    heights = "time,lat,lon,depth\n" + f"{INSTANT},8.25,71.5,-70\n" * 3
    assert "--flip-sign depth" in refusal(heights)
    assert first(heights, flip_sign="depth,longitude")[1:4] == (8.25, -71.5, 70)


def test_what_is_no_list_of_earthquakes_is_refused():
    header = "EVENTID,STA,LAT,LON,ISCPHASE,DATE,TIME,AUTHOR,DATE,TIME,LAT,LON,DEPTH,AUTHOR,TYPE,MAG\n"
    row = "1,AAA,14.1,-89.2,P,2016-05-14,01:00:20,ISC,2016-05-14,01:00:00,13.2,-88.7,85,ISC,mb,5.0\n"
    assert "lists arrivals" in refusal(header + row)
    assert "no column was found for the time" in refusal("code,lat,lon,height\nAAA,37.12,140.12,120.5\n")
    assert "must be in degrees" in refusal("date,x (km),y (km),mag\n2011-03-21,12.1,3.2,1.1\n")


def test_each_magnitude_with_its_own_type_is_read():
    text = f"time,lat,lon,mag1,magtype1,mag2,magtype2\n{INSTANT},1.5,2.5,5.1,mb,5.4,Mw\n"
    assert first(text)[-1] == [("mb", 5.1), ("Mw", 5.4)]


def test_words_in_place_of_numbers_are_counted():
    result = read_content(f"time,lat,lon,depth,mag\n{INSTANT},1.5,2.5,en revision,no calculable\n")
    assert (result.reports[0].magnitudes, result.warned("given in words")) == ([], 2)


def test_ditto_marks_swallow_no_row():
    rows = ["1953-08-11,38.1,20.6,Ithaca", '1953-08-12,38.3,20.8,"', '1953-08-13,",20.7,"']
    found = reports("date,lat,lon,place\n" + "\n".join(rows) + "\n")
    assert [(each.origins[0].latitude, each.place) for each in found] == [
        (north, "Ithaca") for north in (38.1, 38.3, 38.3)
    ]
    assert len(reports('date,lat,lon,place\n1953-08-11,38.1,20.6,"A\n1953-08-12,38.3,20.8,B"\n')) == 2


def test_shared_headers_do_not_make_a_list_comcats_nor_a_login_an_agency():
    header = "id,time,latitude,longitude,mag,net,updated,magAuthor\n"
    result = read_content(f"{header}77,{INSTANT},1.5,2.5,3.1,HL,{INSTANT},jsmith\n")
    assert (result.format, sizes(result.reports[0])) == ("table", [("HL", "", 3.1)])
    (report,) = reports(f"time,lat,lon,author\n{INSTANT},1.5,2.5,scautoloc@host\n", agency="A")
    assert report.origins[0].agency == "A"


def test_a_tensor_without_a_unit_does_not_cost_the_events():
    result = read_content(f"time,lat,lon,Mw,Mrr,Mtt,Mpp,Mrt,Mrp,Mtp\n{INSTANT},1.5,2.5,5.9,-1,1,0,0,0,0\n")
    assert (result.reports[0].moments, result.warned("--moment-unit")) == ([], 1)


def test_nodal_planes():
    (report,) = reports(
        f"time,lat,lon,strike1,dip1,rake1,strike2,dip2,rake2\n{INSTANT},1,2,213,56,98,20,35,79\n"
    )
    assert report.mechanisms[0][2:] == (213, 56, 98, 20, 35, 79)


@pytest.mark.parametrize(
    ("header", "cells", "start", "precision"),
    [
        ("date", "1905-06-00", "1905-06-01", "month"),
        ("date", "19050000", "1905-01-01", "year"),
        ("date", "00/06/1905", "1905-06-01", "month"),
        ("date", "June 1905", "1905-06-01", "month"),
        ("date", "1905", "1905-01-01", "year"),
        ("date", "1810-03-04 12:--", "1810-03-04 12:00", "hour"),
        ("date;time", "1810-03-04;00:00:00", "1810-03-04", "day"),
        ("date;time", "1980-03-04;00:00:00", "1980-03-04", "second"),
        ("date", "1980-03-04 05:46", "1980-03-04 05:46", "minute"),
        ("year;month;day", "1995;6;0", "1995-06-01", "month"),
        ("year;month;day;hour;minute", "1905;6;7;99;99", "1905-06-07", "day"),
        ("year;month;day;hour;minute;second", "1905;6;7;8;;", "1905-06-07 08:00", "hour"),
        ("year;month;day;hour;minute", "1300;2;29;19;15", "1300-02-28 19:15", "minute"),
    ],
)
def test_a_time_is_as_precise_as_it_is_given(header, cells, start, precision):
    origin = reports(f"{header};lat;lon\n{cells};1.5;2.5\n")[0].origins[0]
    assert (origin.time, origin.time_precision) == (at(start), precision)


def test_calendars_are_spoken_of():
    dates = ("1300-02-29", "1301-02-29", "464 BC", "-0550-01-01", "2565-03-21")
    result = read_content("date,lat,lon\n" + "".join(f"{date},1.5,2.5\n" for date in dates))
    assert [(bad.line, "before AD 1" in bad.reason) for bad in result.bad] == [
        (3, False),
        (4, True),
        (5, True),
    ]
    assert [result.warned(words) for words in ("only the Julian calendar", "another era")] == [1, 1]


def test_isc_csv_without_its_header_or_with_an_added_column():
    start = "11,ISC-EHB  ,2001-02-13,12:47:10.05,  5.7000, 125.3000,170.0,TRUE  ,"
    result = read_content(f"{start}L1     ,ISC      ,mb    , 4.9,HRVD     ,Mw    , 5.1,\n")
    assert (result.format, result.reports[0].catalogue) == ("isc-csv", "ISC-EHB")
    assert sizes(result.reports[0]) == [("ISC", "mb", 4.9), ("HRVD", "Mw", 5.1)]
    header = "EVENTID,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG,Remarks\n"
    (report,) = reports(f"{header}{start}ISC,mb,4.9,checked,HRVD,Mw,5.1\n")
    assert sizes(report) == [("ISC", "mb", 4.9), ("HRVD", "Mw", 5.1)]


@pytest.mark.parametrize(
    ("start", "words"),
    [(b"\0\0\x27\x0a" + bytes(96), "shapefile"), (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
     (b'<?xml version="1.0"?>\n<kml xmlns="x">', "KML")],
)  # fmt: skip
def test_what_is_not_read_is_named_with_a_way_to_convert_it(start, words):
    assert words in refusal(start)
    assert "ogr2ogr" in refusal(start)
