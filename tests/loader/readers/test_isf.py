import pytest

from wadati.loader.errors import describe

from support.loader import at, facts, read_content, reports, sizes
from support.samples import ISF, ISF_HEADER


def test_origins():
    neic, centroid, prime = reports(ISF)[0].origins
    assert neic[:8] == (5, "NEIC", at("2003-04-25 06:07:08.1"), 17.31, -62.72, 123.4, False, 3.1)
    assert (neic.pp_depth_km, neic.pp_depth_error_km) == (121.5, 2.5)
    assert (neic.semi_major_km, neic.ellipse_strike_deg, neic.n_phases, neic.gap_deg) == (
        16.36,
        None,
        120,
        41,
    )
    assert (centroid.is_centroid, centroid.agency_origin_id) == (True, "00000000012")
    assert (prime.depth_km, prime.pp_depth_km, prime.depth_fixed, prime.mode) == (119, 119, True, "manual")
    assert [each.is_preferred for each in (neic, centroid, prime)] == [False, False, True]


def test_magnitudes_keep_their_case_and_bounds():
    result = read_content(ISF)
    report = result.reports[0]
    assert sizes(report) == [("NEIC", "mb", 5.3), ("BJI", "mB", 5.6), ("MOS", "MS", 4.9), ("JMA", "", 5.1)]
    assert [each.bound for each in report.magnitudes] == [None, None, "<", None]
    assert report.magnitudes[0][4:7] == (0.1, 88, "00000011")
    assert result.warnings == {"a magnitude names an origin that is not listed": 1}


def test_moment_tensor_in_newton_metres():
    (moment,) = reports(ISF)[0].moments
    assert moment[1:] == ("GCMT", 2.5e17, -2e17, 0.5e17, 1.5e17, 0.1e17, 0.3e17, 0.2e17)


@pytest.mark.parametrize(
    ("old", "new"), [("17 2.500", "17 1e999"), ("17 2.500", "31 2.500"), ("0.500", "0.5x0")]
)
def test_an_impossible_moment_in_a_comment_is_only_a_warning(old, new):
    result = read_content(ISF.replace(old, new))
    assert (result.bad, result.reports[0].moments, result.warned("#MOMTENS")) == ([], [], 1)


def test_reading_goes_on_past_a_region_and_a_station_called_stop():
    first, second = reports(ISF)
    assert (first.identifiers, first.event_type) == ([("ISC", "900000001")], "earthquake")
    assert (second.event_type, second.is_earthquake) == ("mining explosion", False)
    assert second.origins[0][2:7] == (at("2003-04-27"), 50.1, -19, 1, True)
    assert sizes(second) == [("WAR", "ML", -0.4)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("DATA_TYPE BULLETIN IMS1.0:short\nISC Bulletin\n", ""),
        ("DATA_TYPE", "From: someone\nSubject: a bulletin\n\nBEGIN IMS1.0\nMSG_TYPE DATA\nDATA_TYPE"),
        ("Event ", "EVENT "),
        (ISF_HEADER + "\n", ""),
        (ISF_HEADER, ISF_HEADER.upper()),
        ("Magnitude  Err", "MAGNITUDE  ERR"),
        ("08.55 ", "08.550 "),
        ("\nSTOP\n", "\nSTOP\nAgencies\nISC  International Seismological Centre, +44 1.5\n"),
        (" (#PRIME)\n", " (#PRIME\n (Network Quality Metrics)\n (Local   0.0 1.5  12 180)\n"),
    ],
)
def test_other_ways_to_write_it(old, new):
    assert list(map(facts, reports(ISF.replace(old, new)))) == list(map(facts, reports(ISF)))


def test_bulletins_joined_end_to_end():
    assert len(reports(ISF + ISF)) == 4


def test_free_text_marks_a_depth_phase_depth():
    text = ISF.replace("119.0d", "119.0f")
    assert reports(text)[0].origins[2].pp_depth_km is None
    noted = text.replace(" (#PRIME)", " (#PRIME)\n (Depth fixed to depth phase depth)")
    assert reports(noted)[0].origins[2].pp_depth_km == 119


def test_a_depth_phase_depth_of_zero_is_a_placeholder():
    assert reports(ISF.replace("121.5+2.5", "0+1"))[0].origins[0].pp_depth_km is None


def test_without_a_prime_the_last_hypocentre_is_preferred():
    result = read_content(ISF.replace(" (#PRIME)", " (#CENTROID)"))
    assert [each.is_preferred for each in result.reports[0].origins] == [True, False, False]
    assert result.warned("#PRIME") == 1


def test_whose_bulletin_it_is():
    foreign = ISF.replace("ISC Bulletin", "Bulletin of Elsewhere").replace("ke ISC ", "ke WAR ")
    assert reports(foreign)[0].identifiers == [("WAR", "900000001")]
    assert reports(foreign, agency="MINE")[0].catalogue == "MINE"
    assert reports(ISF, agency="MINE")[0].catalogue == "ISC"  # one --agency may cover a whole folder
    ehb = reports(ISF.replace("ISC Bulletin", "ISC-EHB Bulletin"))[0]
    assert (ehb.catalogue, ehb.identifiers) == ("ISC-EHB", [("ISC", "900000001")])


def test_an_origin_without_a_position_is_a_warning():
    result = read_content(ISF.replace("50.1000  341.0000", " " * 17))
    assert result.reports[1].origins[0][3:5] == (None, None)
    assert result.warned("no position") == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("17.3100", "17.3x00", "line 5: latitude '17.3x00': is not a number"),
        ("17.3100", "97.3100", "line 5: latitude '97.31': is outside -90 to 90"),
        ("17.3100", "    nan", "line 5: latitude 'nan'"),
        ("123.4", "12e.4", "line 5: depth '12e.4'"),
        ("2003/04/25 06:07:08.10", "2003/02/30 06:07:08.10", "line 5: date '2003-02-30'"),
        ("2003/04/25 06:07:08.10", "2003/04/25 26:07:08.10", "line 5: time '26:07:08.10'"),
        ("2003/04/25 06:07:08.10", "2003/O4/25 06:07:08.10", "line 5: date '2003/O4/25'"),
        ("08.10   0.21", "08.10 0.21", "line 5: "),
        ("mb     5.3", "mb    53.0", "line 20: magnitude '53.0': is outside"),
        ("mb     5.3", "mb     x.3", "line 20: magnitude 'x.3'"),
        ("mb     5.3 0.1   88 NEIC", "mb 5.3 0.1 88 NEIC", "line 20: magnitude"),
    ],
)
def test_a_bad_record_names_its_line_field_and_value_and_spoils_no_other(old, new, message):
    result = read_content(ISF.replace(old, new))
    (bad,) = result.bad
    assert f"f.isf, {message}" in describe("f.isf", bad)
    assert bad.text.startswith("Event  900000001")
    assert [report.place for report in result.reports] == ["Poland"]


def test_origins_that_lost_their_title_do_not_join_the_event_above():
    result = read_content(ISF.replace("Event  900000002", "Evnt  900000002"))
    assert [len(report.origins) for report in result.reports] == [3]
    assert [bad.field for bad in result.bad] == ["event title"]
