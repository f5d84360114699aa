"""Headers and cells that only look like a field, a zone, a hemisphere or a placeholder."""

import pytest

from wadati.loader.options import ReadOptions
from wadati.loader.tables.layout import lay_out

from support.loader import at, read_content, refusal, reports

TIME = "2021-03-14 05:06:07"


def origin(content, **options):
    return reports(content, **options)[0].origins[0]


@pytest.mark.parametrize(
    ("near", "exact"),
    [
        ("types", "type"),
        ("mags", "mag"),
        ("magnitudes", "mag"),
        ("times", "time"),
        ("depths", "depth"),
        ("lats", "lat"),
        ("time_local", "time"),
        ("depth (m)", "depth"),
    ],
)
def test_the_exact_name_wins_in_a_known_format(near, exact):
    assert [each.header for each in lay_out([near, exact], ReadOptions()).fields.values()] == [exact]


def test_the_exact_name_wins_in_a_general_table():
    (report,) = reports(
        "types,mags,times,lats,time,lat,lon,mag,type\n"
        f"origin,3.3,2020-01-01 01:02:03.5,11.1,{TIME},38.15,121.52,4.4,quarry blast\n"
    )
    assert (report.origins[0].time, report.origins[0].latitude) == (at(TIME), 38.15)
    assert ([each.value for each in report.magnitudes], report.is_earthquake) == ([4.4], False)


def test_a_plural_serves_where_there_is_no_other():
    (report,) = reports(f"times,lats,lons,mags\n{TIME},38.15,121.52,4.4\n")
    assert report.magnitudes[0].value == 4.4


@pytest.mark.parametrize(
    ("header", "row", "position"),
    [
        ("Lat,Lon,h", "38,21,33", (38, 21)),
        ("Lat,Lat_reloc,Lon,Lon_reloc", "38,38.21,21,21.47", (38, 21)),
        ("Lat (d m s),Lon (d m s)", "10 30 0,67 15 0", (10.5, 67.25)),
        ("lat_w,lon_w", "10.5,67.5", (10.5, 67.5)),
        ("lat_ls,lon_ls", "10.5,67.5", (10.5, 67.5)),
        ("Lat (S negative),Lon (west = negative)", "10.5,67.5", (10.5, 67.5)),
        ("Lat (-S),Lon (-W)", "10.5,67.5", (10.5, 67.5)),
        ("Lat (S positive),Lon-W", "10.5,67.5", (-10.5, -67.5)),
        ("lat,lon,magtype,mag", "10.5,67.5,w,5.5", (10.5, 67.5)),
        ("lon,lat,sentido", "67.5,10.5,S", (10.5, 67.5)),
        ("lat,lon,calculated", "-10.5,67.5,N", (-10.5, 67.5)),
    ],
)
def test_positions_stay(header, row, position):
    found = origin(f"time,{header}\n{TIME},{row}\n")
    assert (found.latitude, found.longitude) == position


def test_small_numbers_after_whole_degrees_may_be_errors():
    table = f"time,lat,dla,lon,dlo\n{TIME},38,0.5,21,1.0\n"
    assert "--column latitude_minutes=dla --column longitude_minutes=dlo" in refusal(table)
    assert origin(table, columns=("latitude_minutes=",)).latitude == 38
    assert origin(table, columns=("latitude_minutes=dla", "longitude_minutes=dlo")).longitude > 21


@pytest.mark.parametrize(
    ("header", "cell"),
    [("GT", "L"), ("etype", "L"), ("kind", "local"), ("net", "HL"), ("intensity scale", "MSK"), ("Q", "A")],
)
def test_letters_after_the_time_that_are_no_zone(header, cell):
    assert origin(f"time,{header},lat,lon\n{TIME},{cell},38.15,121.52\n").time == at(TIME)


def test_a_column_that_calls_every_time_local():
    assert "marks some times as local" in refusal(f"time,zone,lat,lon\n{TIME},L,38.15,121.52\n")


@pytest.mark.parametrize(
    ("title", "header", "utc"),
    [
        ("", "Time (UTC - 24h)", TIME),
        ("", "Time (UTC+3h)", "2021-03-14 02:06:07"),
        ("Origin times in UTC - 1900 to 2021\n", "time", TIME),
        ("Origin times and MSK-64 intensities\n", "time", TIME),
    ],
)
def test_numbers_after_a_zone(title, header, utc):
    assert origin(f"{title}{header},lat,lon\n{TIME},38.15,121.52\n").time == at(utc)


def dated(*cells):
    return "date,lat,lon\n" + "".join(f"{cell},38.15,121.52\n" for cell in cells)


def test_early_years_are_no_elapsed_time():
    assert [each.origins[0].time.year for each in reports(dated(365, 551, 1202))] == [365, 551, 1202]


def test_yymmdd_with_a_decimal_point_is_no_matlab_day():
    assert origin(dated("710314.0"), first_year=1950).time == at("1971-03-14")


def test_one_row_out_of_order_does_not_swap_dates():
    result = read_content(dated("13/01/2015", "2015-06-03", "20/04/2015"))
    assert (result.reports[1].origins[0].time, result.warned("may have swapped")) == (at("2015-06-03"), 1)


def test_a_real_zero_in_a_list_that_starts_with_large_events():
    sizes = [3.5] * 400 + [0.2, 0.0]
    rows = "".join(f"{TIME},38.{n:03},121.52,{size}\n" for n, size in enumerate(sizes))
    assert reports(f"time,lat,lon,mag\n{rows}")[-1].magnitudes[0].value == 0


@pytest.mark.parametrize(
    ("sizes", "first"),
    [
        ([-1, 0.4, 1.5, 2.5, 3.1, 2.2], []),
        ([-1, -0.6, 0.4, 1.5, 2.5, 3.1], [-1]),
        ([0, 1.4, *[3.5] * 100], []),
        ([0, 1.4, *[3.5] * 10], [0]),
    ],
)
def test_a_placeholder_stands_apart_from_the_magnitudes(sizes, first):
    rows = "".join(f"{TIME},38.{n:03},121.52,{size}\n" for n, size in enumerate(sizes))
    assert [each.value for each in reports(f"time,lat,lon,mag\n{rows}")[0].magnitudes] == first


def test_minus_one_beside_a_real_magnitude():
    (report,) = reports(f"time,lat,lon,mag,Mw\n{TIME},38.15,121.52,-1,4.4\n")
    assert [each.value for each in report.magnitudes] == [4.4]
