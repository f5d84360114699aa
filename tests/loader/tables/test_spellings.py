"""Zones, hemispheres, dates and placeholders that a list may spell so that they are easily misread."""

import pytest

from support.loader import at, read_content, refusal, reports, sizes

TIME = "2021-03-14 05:06:07"


def origins(content, **options):
    return [each.origins[0] for each in reports(content, **options)]


def times(content, **options):
    return [each.time for each in origins(content, **options)]


def dated(header, *cells):
    return f"{header},lat,lon\n" + "".join(f"{cell},38.15,121.52\n" for cell in cells)


@pytest.mark.parametrize(
    ("zone", "utc"),
    [("GMT + 8", "04:00"), ("UTC+5.5", "06:30"), ("UTC+5.75", "06:15"), ("UTC+5.30", "06:30")],
)
def test_offsets_in_a_header(zone, utc):
    assert times(dated(f"Time ({zone})", "2021-03-14 12:00:00")) == [at(f"2021-03-14 {utc}")]


def test_a_zone_in_the_title_is_not_passed_over():
    table = "All times are JST\n" + dated("time", "2021-03-14 12:00:00")
    assert "--time-zone +09:00" in refusal(table)
    assert times(table, time_zone="+09:00") == [at("2021-03-14 03:00")]


@pytest.mark.parametrize(
    "title", ["Time of download: 10:15 JST", "Intensities are MSK", "Times: UTC, not JST"]
)
def test_titles_that_do_not_give_the_zone(title):
    assert times(f"{title}\n" + dated("time", TIME)) == [at(TIME)]


def test_only_the_rows_marked_as_local_are_shifted():
    table = dated("year,month,day,hour,min,L", "1950,1,2,12,0,L", "1960,1,2,12,0,")
    assert "marks some times as local" in refusal(table)
    assert times(table, time_zone="-03:00") == [at("1950-01-02 15:00"), at("1960-01-02 12:00")]
    assert times(table, columns=("time_zone=",))[0] == at("1950-01-02 12:00")


def test_a_column_of_zones_under_any_header():
    table = dated("date,time,ket", "2021-03-14,12:00:00,WIB", "2021-03-14,12:00:00,WIT")
    assert times(table) == [at("2021-03-14 05:00"), at("2021-03-14 03:00")]


@pytest.mark.parametrize(
    ("header", "row", "position"),
    [
        ("Latitud (N),Longitud (O)", "10.5,67.5", (10.5, -67.5)),
        ("Latitud (º),Longitud (º)", "10.5,67.5", (10.5, 67.5)),
        ("Latitud (ºS),Longitud (ºO)", "10.5º,67.5", (-10.5, -67.5)),
        ("Breite (N),Länge (O)", "10.5,67.5", (10.5, 67.5)),
        ("Latitude Sud,Longitude Ouest", "10.5,67.5", (-10.5, -67.5)),
        ("Lintang (LS),Bujur (BT)", "10.5,67.5", (-10.5, 67.5)),
        ("LatS,LONGW", "10.5,67.5", (-10.5, -67.5)),
        ("lats,lons", "10.5,67.5", (10.5, 67.5)),
        ("S21_lat,W21_lon", "10.5,67.5", (10.5, 67.5)),
        ("Lat (N/S),Lon (E/W)", "10.5,67.5", (10.5, 67.5)),
        ("Latitud,Longitud", "10.5 Sur,67.5 O", (-10.5, -67.5)),
        ("NS,Lat,EW,Lon", "S,10.5,W,67.5", (-10.5, -67.5)),
        ("Lat,Lon,NS,EW", "10.5,67.5,S,W", (-10.5, -67.5)),
        ("Lat,a,Lon,b", "10.5,South,-67.5,West", (-10.5, -67.5)),
        ("Lat,Lon,depth,felt", "10.5,67.5,9,S", (10.5, 67.5)),
        ("LatD,LatM,LonD,LonM", "10,30.0,-67,15.0", (10.5, -67.25)),
        ("Lat,,,Lon,,,depth", "10,30,36.0,67,15,0.0,9", (10.51, 67.25)),
        ("Lat,Lon,x1", "10,67,15.5", (10, 67)),
    ],
)
def test_positions(header, row, position):
    (origin,) = origins(f"time,{header}\n{TIME},{row}\n")
    assert (origin.latitude, origin.longitude) == position


def test_minutes_follow_degrees_that_an_option_names():
    table = f"time,LatD,LatM,LonD,LonM\n{TIME},10,30.0,67,15.0\n"
    assert origins(table, columns=("latitude=LatD", "longitude=LonD"))[0].latitude == 10.5


def test_a_flip_that_undoes_the_header_is_named():
    assert read_content(f"time,lat,lon (W)\n{TIME},10.5,67.5\n", flip_sign="longitude").warned("undoes") == 1


def test_one_solution_is_not_mixed_with_another():
    table = f"time,lon.geo,lat.geo,z.geo,lon.b,lat.b,z.b\n{TIME},121.1,38.1,11.5,122.2,39.2,22.5\n"
    for name, expected in (("lat.geo", (121.1, 11.5)), ("lat.b", (122.2, 22.5))):
        (origin,) = origins(table, columns=(f"latitude={name}",))
        assert (origin.longitude, origin.depth_km) == expected


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("time", "20210314.170607"),
        ("date,time", "20210314.0,170607.0"),
        ("time", "1615741567000000"),
        ("time", "1615741567000000000"),
        ("time", "738229.71258102"),
        ("time", "2021/3/14 下午 05:06:07"),
        ("date,time", "Sunnudagur 14.03.2021,17:06:07"),
        ("date,t", "20210314,(2021-Mar-14 17:06:07)"),
    ],
)
def test_times(header, cells):
    assert times(dated(header, cells)) == [at("2021-03-14 17:06:07")]


def test_a_later_stamp_does_not_give_a_date_its_time_of_day():
    assert times(dated("date,t", "2021-03-14,2021-03-15 17:06:07")) == [at("2021-03-14")]


def test_six_digits_are_a_date_in_the_order_that_is_stated():
    assert times(dated("YYMMDD", "040102", "50304"), first_year=2000) == [at("2004-01-02"), at("2005-03-04")]
    assert "--date-order" in refusal(dated("date", "040102"), first_year=2000)
    assert times(dated("date", "890314"), first_year=1950) == [at("1989-03-14")]


def test_elapsed_time_is_no_date():
    assert "since some start" in refusal(dated("time", "120.25", "365.91", "900.12"))
    assert "since some start" in refusal(dated("time", "0.25", "2365.91", "4900.12"))


def test_dates_that_a_spreadsheet_swapped_are_swapped_back():
    table = dated("date", "28/01/2015", "2015-01-02", "2015-05-02", "2015-11-02", "13/02/2015")
    assert [f"{time:%m-%d}" for time in times(table)] == ["01-28", "02-01", "02-05", "02-11", "02-13"]
    assert read_content(table).warned("swapped back")


def test_two_spellings_that_are_in_order_stay():
    assert times(dated("date", "28/01/2015", "2015-02-01", "2015-02-05", "13/02/2015"))[1] == at("2015-02-01")


def test_a_stamp_that_a_spreadsheet_rounded_is_named():
    assert "rounded by a spreadsheet" in read_content(dated("date", "20030800000000")).bad[0].reason
    assert origins(dated("date", "18030400000000"))[0].time_precision == "month"


def magnitudes(*values):
    rows = "".join(f"{TIME},38.{n}1,121.52,{value}\n" for n, value in enumerate(values))
    return [[size[2] for size in sizes(each)] for each in reports(f"time,lat,lon,mag\n{rows}")]


def test_placeholders_among_magnitudes():
    assert magnitudes(0, 9.9, 2.8, 3.1, 4.2, 3.3, 5.0)[:3] == [[], [], [2.8]]
    assert magnitudes(0, 0.4, 2.8, 3.1, 4.2, 3.3, 5.0)[0] == [0]


def test_a_flag_marks_a_converted_mw():
    one, two = reports(dated("time,Mw,MwConvFlag", f"{TIME},5.1,1", f"{TIME},5.2,0"))
    assert (sizes(one)[0][1], sizes(two)[0][1]) == ("Mw_proxy", "Mw")


def test_a_position_of_zeros_is_named():
    assert read_content(f"time,lat,lon\n{TIME},0,0\n").warned("exactly 0°N 0°E") == 1


def test_numbers_that_fill_their_widths():
    one, two = origins(
        "Date       Time         Lat     Lon Depth Clo  RMS\n"
        "2021/03/14 05:06:07  38.151 -21.521  10.5  4611.48\n"
        "2021/03/15 05:06:07  38.151-121.521  10.5   6 0.48\n"
    )
    assert (one.rms_s, two.longitude) == (11.48, -121.521)


def test_a_printed_data_frame():
    (origin,) = origins(f"                  time    lat     lon\n0  {TIME}  10.21  -67.51\n")
    assert (origin.time, origin.latitude) == (at(TIME), 10.21)


def test_hemispheres_in_a_spaced_header():
    assert origins(f"DATE TIME LAT N LONG W DEPTH\n{TIME} 10.21 67.51 8.1\n")[0].longitude == -67.51
