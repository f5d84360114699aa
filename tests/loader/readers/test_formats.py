"""The values and conventions of each format but ISF and the general table."""

import math

import pytest

from support import samples
from support.loader import at, read_content, reports, sizes


def test_ndk():
    fiji, greece = reports(samples.NDK)
    hypocentre, centroid = fiji.origins
    assert (fiji.catalogue, fiji.identifiers) == ("GCMT", [("GCMT", "C201506200103A")])
    assert hypocentre[1:6] == ("PDEW", at("2015-06-20 01:03:00"), -20.5, -178.25, 560)
    assert centroid[1:8] == ("GCMT", at("2015-06-20 01:03:12.5"), -20.4, -178.3, 571.3, False, 0.4)
    assert (hypocentre.is_preferred, centroid.is_centroid, centroid.time_error_s) == (True, True, 10.1)
    assert fiji.moments[0][1:] == ("GCMT", 3.55e18, -1e18, 4e18, -3e18, 0.5e18, -0.25e18, 0.125e18)
    mw = round(2 / 3 * (math.log10(3.55e25) - 16.1), 3)
    assert sizes(fiji) == [("GCMT", "Mwc", mw), ("PDE", "mb", 5.9), ("PDE", "", 6.4)]
    assert sizes(greece)[1:] == [("MLI", "mb", 5.1), ("MLI", "MS", 4.8)]
    assert greece.origins[1].depth_fixed


def test_ndk_with_a_negative_depth_first():
    second_event = "".join(samples.NDK.splitlines(keepends=True)[5:])
    assert reports(second_event)[0].origins[0].depth_km == -1.1


@pytest.mark.parametrize("lost", range(5))
def test_a_lost_ndk_line_spoils_one_event(lost):
    lines = samples.NDK.splitlines(keepends=True)
    result = read_content("".join(lines[:lost] + lines[lost + 1 :]))
    assert (len(result.bad), [report.place for report in result.reports]) == (1, ["GREECE"])


def test_isc_csv():
    quake, blast = reports(samples.ISC_CSV)
    assert (quake.catalogue, quake.product, quake.identifiers) == ("ISC", "isc-csv", [("ISC", "900000001")])
    assert quake.origins[0][1:7] == ("ISC", at("2003-04-25 06:07:08.55"), 17.3215, -62.7345, 119, True)
    assert sizes(quake) == [("ISC", "mb", 5.2), ("BJI", "mB", 5.6)]
    assert (blast.is_earthquake, blast.origins[0].depth_km, sizes(blast)) == (
        False,
        None,
        [("WAR", "ML", 2.4)],
    )


def test_isc_csv_of_ehb_with_an_added_column():
    (report,) = reports(
        "EVENTID;AUTHOR;DATE;TIME;LAT;LON;DEPTH;DEPFIX;AUTHOR;TYPE;MAG;AUTHOR;TYPE;MAG;Checked by\n"
        "7;ISC-EHB;25.04.2003;06:07:08;17,5;-62,5;119;;ISC;mb;5,2;GCMT;Mw;5,5;me\n"
    )
    assert (report.catalogue, sizes(report)) == ("ISC-EHB", [("ISC", "mb", 5.2), ("GCMT", "Mw", 5.5)])


def test_comcat_csv():
    old, blast = reports(samples.COMCAT_CSV)
    assert old.identifiers == [("NEIC", "iscgem900001"), ("ISC", "900001")]
    assert (old.catalogue, old.product, old.updated) == ("NEIC", "comcat", at("2022-04-26 19:00"))
    assert (old.origins[0].agency, sizes(old)) == ("iscgem", [("hrv", "mw", 6.1)])
    assert (blast.event_type, blast.is_earthquake, blast.origins[0].depth_km) == ("quarry blast", False, -0.5)


def test_comcat_csv_with_renamed_and_added_columns():
    text = samples.COMCAT_CSV.replace("latitude,longitude,depth,mag,", "Lat,Long,Depth (km),Magnitude,")
    text = "".join(f"{i or 'No.'},{line}" for i, line in enumerate(text.splitlines(keepends=True)))
    assert reports(text) == reports(samples.COMCAT_CSV)


def test_comcat_geojson():
    quake, test = reports(samples.GEOJSON)
    assert (quake.product, quake.identifiers) == ("comcat", [("NEIC", "usx001"), ("NEIC", "at00a1")])
    assert quake.origins[0][:6] == (2, "us", at("2014-05-13 16:53:20.12"), 30.25, 140.5, 410.5)
    assert (quake.updated, sizes(quake)) == (at("2014-05-13 17:01:40"), [("us", "mb", 5.5)])
    assert (test.origins[0].time, test.magnitudes, test.is_earthquake) == (at("1969-12-31"), [], False)
    assert ("ISC", "900002") in test.identifiers


def test_geojson_takes_the_depth_property_before_a_height():
    (report,) = reports(
        '{"type": "Feature", "geometry": {"type": "Point", "coordinates": [26.5, 45.5, -140.0]}, '
        '"properties": {"unid": "20200101_0000001", "time": "2020-01-01T01:02:03.4Z", "depth": 140.0, '
        '"auth": "BUC", "mag": 4.1, "magtype": "ml", "evtype": "ke", "flynn_region": "ROMANIA"}}'
    )
    assert (report.origins[0].depth_km, sizes(report)) == (140, [("BUC", "ml", 4.1)])
    assert report.identifiers == [("EMSC", "20200101_0000001")]


def test_fdsn_text_from_iris():
    isc, neic = reports(samples.FDSN_TEXT)
    assert (isc.catalogue, isc.identifiers) == ("ISC", [("IRIS", "4000001"), ("ISC", "900000005")])
    assert sizes(isc) == [("JMA", "", 3.1)]
    assert neic.identifiers == [("IRIS", "9000002"), ("NEIC", "us1000x001"), ("NEIC", "pt17000001")]
    assert (neic.catalogue, neic.origins[0].agency) == ("NEIC", "us")


@pytest.mark.parametrize(
    ("event_id", "authors", "identifier", "magnitude_agency"),
    [
        # ISC's own service has an origin id where IRIS has ISC's event id.
        ("700001", "ISC|ISC|ISC|1500001|mb|5.0|ISC", ("ISC", "700001"), "ISC"),
        ("us7000x001", "us|us|us|us7000x001|mb|5.0|us", ("NEIC", "us7000x001"), "us"),
        ("20200101_01", "BUC|EMSC-RTS|BUC|500001|ml|5.0|BUC", ("EMSC", "20200101_01"), "BUC"),
        ("40000001", "SURVEY-INGV||||ML|5.0|--", ("INGV", "40000001"), "INGV"),
        ("gfz2020abcd", "||GFZ|gfz2020abcd|mb|5.0|", ("GFZ", "gfz2020abcd"), "GFZ"),
    ],
)
def test_fdsn_text_from_other_services(event_id, authors, identifier, magnitude_agency):
    header = samples.FDSN_TEXT.splitlines()[0].replace(" ", "") + "|EventType"
    (report,) = reports(
        f"{header}\n{event_id}|2020-01-01T00:00:01|1.5|2.5|70|{authors}|Somewhere|earthquake\n"
    )
    assert (report.catalogue, report.identifiers) == (identifier[0], [identifier])
    assert report.magnitudes[0].agency == magnitude_agency


def test_iscgem():
    proxy, direct = reports(samples.ISCGEM)
    assert (sizes(proxy), proxy.moments) == ([("ISC-GEM", "Mw_proxy", 7.25)], [])
    assert (direct.catalogue, direct.identifiers, direct.event_type) == ("ISC-GEM", [("ISC", "900011")], None)
    assert (sizes(direct), direct.magnitudes[0].error) == ([("ISC-GEM", "Mw", 5.62)], 0.1)
    assert direct.origins[0][5:8] == (510, False, 5.5)
    assert direct.moments[0][1:] == ("gcmt", 3.35e17, -0.25e17, 3.25e17, -3e17, -0.5e17, 1e17, 0.75e17)


def test_centennial():
    early, late = reports(samples.CENTENNIAL)
    assert early.origins[0][1:5] == ("ABE", at("1905-01-20 06:33"), 20.5, -105.25)
    assert (sizes(early), early.identifiers) == ([("P&S", "Mw", 7.3), ("G&R", "UK", 7.4)], [])
    # An X in column 12 describes the depth; only in column 11 does it mean an explosion.
    assert (late.origins[0].depth_fixed, late.is_earthquake) == (True, True)


def test_hdf():
    deep, explosion = reports(samples.HDF)
    assert (deep.catalogue, deep.identifiers) == ("ISC-EHB", [("ISC", "900000020")])
    assert deep.origins[0][2:8] == (at("1999-03-14 15:09:26.53"), -21.125, -179.25, 601.5, False, 2.2)
    assert sizes(deep) == [("ISC", "mb", 5.8), ("GCMT", "Mw", 6.3)]
    assert (explosion.origins[0].time.year, explosion.is_earthquake) == (2004, False)
    (older,) = reports(samples.HDF[:147] + "\n")
    assert (older.catalogue, older.identifiers) == ("EHB", [])


def test_jma():
    kanto, banda, quarry = reports(samples.JMA)
    assert kanto.origins[0][1:6] == ("JMA", at("2019-12-31 18:04:15.25"), 35.355, 139.2575, 123.45)
    assert (sizes(kanto), kanto.origins[0].n_stations) == ([("JMA", "D", 4.5), ("JMA", "V", 4.1)], 40)
    assert banda.origins[0][1:6] == ("USGS", at("2020-06-15 03:00"), -7.5, 129.1, 55)
    assert sizes(banda) == [("USGS", "mb", 6.1), ("USGS", "MS", 5.8)]
    assert (sizes(quarry), quarry.is_earthquake) == ([("JMA", "v", -1.2)], False)


def test_jma_with_a_japanese_name():
    report = reports(samples.JMA.replace("SOMEWHERE IN KANTO", "関東地方のどこか  ").encode("cp932"))[0]
    assert (report.place, report.origins[0].n_stations) == ("関東地方のどこか", 40)


def test_fnet():
    (report,) = reports(samples.FNET)
    hypocentre, centroid = report.origins
    assert hypocentre[1:6] == ("JMA", at("2012-01-21 05:27:52.01"), 31.425, 138.565, 396.5)
    assert (centroid.agency, centroid.depth_km, centroid.is_centroid) == ("NIED", 360, True)
    assert (report.catalogue, sizes(report)) == ("NIED", [("JMA", "Mj", 6.1), ("NIED", "Mw", 5.9)])
    assert report.moments[0][1:] == ("NIED", 1e18, 0.8e18, -0.1e18, -0.7e18, 0.3e18, 0.5e18, -0.2e18)


def test_rcmt():
    (report,) = reports(samples.RCMT)
    hypocentre, centroid = report.origins
    assert hypocentre[2:6] == (at("2008-01-02 03:04:05.6"), 36.5, 27.25, 140)
    assert centroid[1:8] == ("MED_RCMT", at("2008-01-02 03:04:08.1"), 36.45, 27.3, 145.5, False, 2.5)
    assert report.moments[0][2:] == pytest.approx(
        (1.1e16, 1e16, -0.75e16, -0.25e16, 0.5e16, 0.25e16, 0.125e16)
    )
    assert sizes(report) == [("MED_RCMT", "Mwc", 4.628), ("Nei", "mb", 4.7)]  # (log 1.1e16 − 9.1) × 2/3
    assert [bad.field for bad in read_content(samples.RCMT.replace(",Nei,0,", ",Nei,")).bad] == ["row"]


def test_quakeml():
    (report,) = reports(samples.QUAKEML)
    prime, centroid = report.origins
    assert (report.catalogue, report.identifiers) == ("ISC", [("ISC", "900000030")])
    assert (report.event_type, report.is_earthquake, report.place) == (
        "quarry_blast",
        False,
        "Öland & beyond",
    )
    assert prime[:9] == (9, "ISC", at("2010-01-20 00:00:01.25"), 56.75, 16.5, 123.4, False, 2.5, 123.4)
    assert (prime.is_preferred, prime.mode, prime.agency_origin_id) == (True, "a", "31")
    assert (centroid.time, centroid.is_centroid, centroid.depth_fixed) == (
        at("2010-01-20 00:01:00.5"),
        True,
        True,
    )
    assert (sizes(report), report.moments[0][1:3]) == ([("ISC", "mb", 5.25)], ("GCMT", 1.5e17))


@pytest.mark.parametrize(
    ("public_id", "identifier"),
    [
        (
            "quakeml:earthquake.usgs.gov/fdsnws/event/1/query?eventid=us1x&amp;format=quakeml",
            ("NEIC", "us1x"),
        ),
        ("quakeml:eu.emsc/event/20200101_0000001", ("EMSC", "20200101_0000001")),
        ("smi:webservices.ingv.it/fdsnws/event/1/query?eventId=4001", ("INGV", "4001")),
        ("smi:nz.org.geonet/2020p000001", ("GeoNet", "2020p000001")),
        ("smi:service.iris.edu/fdsnws/event/1/query?eventid=5001", ("IRIS", "5001")),
        ("smi:local/ndk/B010180A/event", ("GCMT", "B010180A")),
        ("smi:org.example/events/77", ("org.example", "77")),
        ("smi:local/77", ("sample", "77")),
    ],
)
def test_quakeml_ids_are_kept_apart_by_issuer(public_id, identifier):
    (report,) = reports(samples.QUAKEML.replace("smi:ISC/evid=900000030", public_id))
    assert (report.catalogue, report.identifiers) == (identifier[0], [identifier])


def test_a_bad_quakeml_value_names_its_origin():
    (bad,) = read_content(samples.QUAKEML.replace("56.5<", "north<")).bad
    assert bad[:3] == (16, "latitude", "north")
