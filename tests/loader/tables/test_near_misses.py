"""Headers and cells that only look like a field, a zone, a hemisphere or a placeholder."""

import pytest

from wadati.loader.options import ReadOptions
from wadati.loader.tables.layout import lay_out

from support.loader import at, reports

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
