"""Lists that have passed through someone's scripts or spreadsheet."""

from datetime import UTC, datetime

import pytest

from support.loader import at, read_content, refusal, reports, sizes

TIME = "2021-03-14 05:06:07"
OTHER = "2021-03-15 08:09:10,39.25,122.62"


def test_a_copy_is_named_wherever_it_stands():
    row = f"{TIME},38.15,121.52"
    assert read_content(f"n,time,lat,lon\n1,{row}\n2,{OTHER}\n3,{row}\n").warned("is a copy") == 1


def test_two_shocks_of_one_day_and_town_are_no_copies():
    table = "n,date,lat,lon\n1,1755-03-14,38.15,21.52\n2,1755-03-14,38.15,21.52\n"
    assert read_content(table).warned("is a copy") == 0


@pytest.mark.parametrize("more", [("", ""), (",dmin", ",0.5")], ids=["table", "comcat"])
def test_two_agencies_at_one_time_are_named(more):
    rows = [f"{TIME},38.15,121.52,us", f"{TIME},38.21,121.49,at", f"{OTHER},us"]
    table = f"time,lat,lon,net{more[0]}\n" + "".join(f"{row}{more[1]}\n" for row in rows)
    assert read_content(table).warned("another agency") == 1


def test_rounded_ids_are_not_said_to_merge_rows():
    table = f"id,time,lat,lon\n2.02E+13,{TIME},38.15,121.52\n2.02E+13,{OTHER}\n"
    assert read_content(table).warned("share an id") == 0


def test_a_magnitude_of_completeness_is_no_coda_magnitude():
    def table(mc):
        return "time,lat,lon,mag,Mc\n" + "".join(f"{TIME},38.{n},21.5,3.{n},{mc(n)}\n" for n in range(10, 30))

    assert len(sizes(reports(table(lambda n: 2.7))[0])) == 1
    assert len(sizes(reports(table(lambda n: 2.7), columns=("mag:Mc=Mc",))[0])) == 2
    assert len(sizes(reports(table(lambda n: n / 10))[0])) == 2


def test_times_that_lost_their_hour():
    table = "date,time,lat,lon\n" + "".join(f"2021-03-{n},12:{n}:07 AM,38.15,21.52\n" for n in range(10, 25))
    assert "--column time= " in refusal(table)
    assert reports(table, columns=("time=",))[0].origins[0].time_precision == "day"
    assert reports(table, columns=("time=time",))[0].origins[0].time == at("2021-03-10 00:10:07")


def test_a_point_under_the_header_of_a_place():
    (report,) = reports(f"time,location,mag\n{TIME},POINT (21.52 38.15),4.4\n")
    assert (report.origins[0].latitude, report.origins[0].longitude, report.place) == (38.15, 21.52, None)


def test_french_hours_without_a_header():
    table = "1755/03/14,6 h,47.15,1.52\n1756/04/15,23 h 55 min,47.25,1.62\n1757/,,47.35,1.72\n"
    assert "--column date=1 --column time=2" in refusal(table)
    found = reports(table, columns=("date=1", "time=2", "latitude=3", "longitude=4"))
    assert [each.origins[0].time for each in found[1:]] == [
        at("1756-04-15 23:55"),
        datetime(1757, 1, 1, tzinfo=UTC),
    ]


def test_a_header_with_decimals_in_its_names():
    header = "time,Ev_lat,Ev_lon,SA(0.2),SA(0.5),SA(1.0)"
    assert reports(f"{header}\n{TIME},38.15,121.52,0.1,0.2,0.3\n")[0].origins[0].latitude == 38.15


def test_positions_that_lost_their_decimal_marks():
    rows = f"{TIME},381512,1215234,14131\n" * 3
    assert "decimal marks" in refusal(f"time,lat,lon,depth\n{rows}")


def test_a_strike_between_dip_and_rake():
    (report,) = reports(f"time,lat,lon,dip,strike,rake\n{TIME},38.15,121.52,30,200,90\n")
    assert len(report.mechanisms) == 1


def test_a_copy_with_a_spaced_time_and_another_magnitude():
    table = "date,time,lat,lon,mag\n" + "".join(f"2021-03-14,05 06 07,38.15,21.52,{m}\n" for m in (4.1, 4.3))
    assert read_content(table).warned("is a copy") == 1


def test_a_copy_with_more_decimals():
    assert (
        read_content(f"time,lat,lon\n{TIME}.7,38.15,21.52\n{TIME}.70,38.15,21.52\n").warned("is a copy") == 1
    )
