"""The habits of particular services and programs, in invented samples."""

import json

import pytest

from support import samples
from support.loader import at, facts, read_content, refusal, reports, sizes

FDSN_HEADER = samples.FDSN_TEXT.splitlines()[0].replace(" ", "")


def feature(**properties):
    point = {"type": "Point", "coordinates": [175.5, -38.5, 120]}
    return json.dumps({"type": "Feature", "geometry": point, "properties": properties})


def fdsn_text(*rows):
    return "".join(f"{line}\n" for line in (f"{FDSN_HEADER}|EventType", *rows))


def quakeml(origin_id="o", place=(10, 20, 600000), more=""):
    latitude, longitude, depth = place
    return f"""<quakeml><eventParameters><event publicID="smi:local/e1"><origin publicID="{origin_id}">
        <time><value>2020-01-02T03:04:05Z</value></time><latitude><value>{latitude}</value></latitude>
        <longitude><value>{longitude}</value></longitude><depth><value>{depth}</value></depth></origin>
        <magnitude publicID="m"><mag><value>6.1</value></mag><type>Mw</type></magnitude>
        {more}</event></eventParameters></quakeml>"""


@pytest.mark.parametrize(
    "content",
    [
        feature(time=1400000000120, net="ci", ids=",ci01,us02,", types=",origin,", type="quarry blast"),
        "time,latitude,longitude,updated,net,id,ids,types,type\n"
        '2014-05-13T16:53:20Z,33.5,-117.5,2014-05-14,ci,ci01,",ci01,us02,",",origin,",quarry blast\n',
    ],
)
def test_comcats_list_of_products_is_not_the_event_type(content):
    (report,) = reports(content)
    assert (report.event_type, report.is_earthquake) == ("quarry blast", False)
    assert report.identifiers == [("NEIC", "ci01"), ("NEIC", "us02")]


def test_geonets_geojson_with_a_deleted_event():
    (report,) = reports(
        feature(
            publicID="2020p000001",
            time="2020-01-02T03:04:05Z",
            magnitude=4.5,
            locality="X",
            quality="deleted",
        )
    )
    assert (report.identifiers, report.is_withdrawn) == ([("GeoNet", "2020p000001")], True)
    assert sizes(report) == [("GeoNet", "", 4.5)]


@pytest.mark.parametrize("author", ["SURVEY-INGV-OV#ABC", "BULLETIN-SISPICK", "rei#REI"])
def test_ingvs_desks_are_not_agencies(author):
    properties = {
        "eventId": 1,
        "originId": 2,
        "magAuthor": "--",
        "geojson_creationTime": "2021-01-01T00:00:00",
    }
    for content in (
        feature(time="2020-01-02T03:04:05", author=author, magType="ML", mag=3.5, **properties),
        fdsn_text(f"1|2020-01-02T03:04:05|40|15|9|{author}||||ML|3.5|--|X|earthquake"),
    ):
        (report,) = reports(content)
        assert (report.identifiers, report.origins[0].agency) == ([("INGV", "1")], "INGV")
        assert sizes(report) == [("INGV", "ML", 3.5)]


@pytest.mark.parametrize("ids", [["600000001"], ["700001", "700002"]])
def test_iscs_service_names_the_prime_author_as_catalogue(ids):
    rows = (
        f"{event_id}|2020-01-02T03:04:05|10|20|30|{author}|{author}|{author}|9{event_id}|mb|5.0||X|earthquake"
        for event_id, author in zip(ids, ("GCMT", "NEIC"), strict=False)
    )
    found = [(each.catalogue, each.identifiers, sizes(each)) for each in reports(fdsn_text(*rows))]
    assert found == [("ISC", [("ISC", event_id)], [("UNKNOWN", "mb", 5)]) for event_id in ids]


def test_fdsn_text_whose_ids_alone_name_the_service():
    (report,) = reports(fdsn_text("smi:org.invented/event/12|2020-01-02T03:04:05|10|20|30|abcd||||ML|2||X|"))
    assert (report.identifiers, report.origins[0].agency) == ([("org.invented", "12")], "UNKNOWN")


@pytest.mark.parametrize(
    "content",
    [
        fdsn_text("1|2020-01-02T03:04:05|0.0|0.0|0.0|XX||XX||ML|2.0||X|"),
        quakeml(place=(0, 0, 0)),
        " 2020  1 2 0304  5.0 L   0.000   0.000  0.0  XXX".ljust(79) + "1\n",
    ],
)
def test_an_event_at_zero_degrees_was_not_located(content):
    result = read_content(content)
    assert (result.reports[0].origins[0][3:6], result.warned("0°N 0°E")) == ((None, None, None), 1)


def test_magnitudes_that_were_not_measured():
    rows = (f"x{scale}|2020-01-02T03:04:05|10|20|5|XX||XX||{scale}|0.0||X|" for scale in ("", "un", "ML"))
    assert list(map(sizes, reports(fdsn_text(*rows)))) == [[], [], [("XX", "ML", 0)]]
    (report,) = reports(" 2020  1 2 0304  5.0 L  10.000  20.000  5.0  XXX  8 0.2 0.0CXXX 3.8LXXX        1\n")
    assert (sizes(report), report.magnitudes[0].is_preferred) == ([("XXX", "ML", 3.8)], True)


def test_quakeml_with_depths_in_km():
    content = quakeml(place=(10, 20, 600))
    assert read_content(content).warned("--depth-unit km") == 1
    assert read_content(quakeml()).warned("--depth-unit km") == 0
    assert reports(content, depth_unit="km")[0].origins[0].depth_km == 600


def test_the_reference_origin_of_iris_is_no_centroid():
    origin_id = "smi:www.iris.edu/spudservice/momenttensor/gcmtid/C202001020304A#reforigin"
    tensor = f"""<focalMechanism><momentTensor><derivedOriginID>{origin_id}</derivedOriginID>
        <scalarMoment><value>1e18</value></scalarMoment></momentTensor></focalMechanism>"""
    (report,) = reports(quakeml(origin_id, more=tensor))
    assert (report.origins[0].is_centroid, report.origins[0].agency) == (False, "UNKNOWN")
    assert report.moments[0].agency == "GCMT"


@pytest.mark.parametrize(
    ("title", "issuer"), [("Event  12", "ISC"), ("EVENT  12", "NEIC"), ("Event ab12", "NEIC")]
)
def test_whose_ids_a_bulletin_without_a_title_has(title, issuer):
    origin = next(line for line in samples.ISF.splitlines() if line.startswith("2003/"))
    (report,) = reports(f"{title} Somewhere\n{samples.ISF_HEADER}\n{origin}\n")
    assert (report.catalogue, report.identifiers[0].issuer) == (issuer, issuer)


def test_the_point_sources_of_a_rupture_are_refused():
    one = "".join(samples.CMTSOLUTION.splitlines(keepends=True)[:13])
    other = one.replace("3.8000", "9.8000")
    assert "rupture model" in refusal(one + other)
    assert len(reports(one + one)) == len(reports(one + other.replace("0942X", "0942Y"))) == 2


def test_an_ndk_stamp_with_a_blank_for_a_zero():
    lines = samples.NDK.splitlines(keepends=True)[:5]
    lines[2] = lines[2][:64] + "S-20150919 94323\n"
    assert reports("".join(lines))[0].updated == at("2015-09-19 09:43:23")


def test_iscgem_keeps_its_decimals_beside_added_parts_of_the_time():
    (report,) = reports(
        "date,lat,lon,smajax,sminax,depth,unc,mw,eventid,year,month,day,hour,minute,second\n"
        "2005-12-21 09:29:44.70,-19.25,-177.5,21.4,15.1,510,5.5,5.62,900011,2005,12,21,9,29,44\n"
    )
    assert report.origins[0].time == at("2005-12-21 09:29:44.7")


@pytest.mark.parametrize(
    "content",
    [
        *(samples.SAMPLES[name] for name in ("zmap", "jma", "jma-list", "centennial")),
        "20.5,10.5,4.0,2020-01-02T03:04:05.0,30.0,,\n",
        " 2020  1 2 0304  5.0 L  10.000  20.000  5.0  XXX  8 0.2 3.8LXXX                1\n",
    ],
)
def test_a_copied_record_without_an_id_is_named(content):
    assert read_content(content).warned("is a copy") == 0
    assert read_content(content + content.splitlines(keepends=True)[-1]).warned("is a copy") == 1


@pytest.mark.parametrize(("name", "separator"), [("comcat-csv", ","), ("fdsn-text", "|")])
def test_added_columns_do_not_displace_a_formats_own(name, separator):
    header, row = samples.SAMPLES[name].lstrip("#").splitlines()[:2]
    lines = (("origin_time", "mags", "Mw", header), ("2001-01-01 09:00:00", "1", "6.6", row))
    content = "".join(separator.join(line) + "\n" for line in lines)
    result = read_content(content)
    assert (result.format, result.warned("added column 'Mw'")) == (name, 1)
    assert facts(result.reports[0]) == facts(reports(samples.SAMPLES[name])[0])
    (report,) = reports(content, columns=("time=origin_time", "mag:Mw_proxy=Mw"))
    assert (report.origins[0].time.year, sizes(report)[-1][1:]) == (2001, ("Mw_proxy", 6.6))


def other_origin(latitude, longitude, depth):
    return f"""<origin publicID="other"><time><value>2020-01-01T00:00:00Z</value></time>
        <latitude><value>{latitude}</value></latitude><longitude><value>{longitude}</value></longitude>
        <depth><value>{depth}</value></depth></origin>"""


def test_a_depth_unit_meant_for_another_file_leaves_metres_alone():
    assert reports(quakeml(), depth_unit="km")[0].origins[0].depth_km == 600


def test_a_shallow_earthquake_among_metres_raises_no_doubt():
    deep = f'</event><event publicID="smi:local/e2">{other_origin(10, 20, 9000)}'
    assert not read_content(quakeml(place=(10, 20, 500), more=deep)).warned("--depth-unit")


def test_a_made_up_origin_is_left_out():
    result = read_content(quakeml(more=other_origin(0, 0, 58000)))
    assert ([origin.latitude for origin in result.reports[0].origins], result.warned("0°N 0°E")) == ([10], 1)
    assert len(reports(quakeml(place=(0.2, 0.1, 9000), more=other_origin(0, 0, 9000)))[0].origins) == 2


def test_a_choice_among_origins_is_said():
    assert read_content(quakeml(more=other_origin(10, 20, 9000))).warned("the last hypocentre") == 1


@pytest.mark.parametrize(
    ("public_id", "expected"),
    [
        ("smi:net/event/200102030405/-30.25/115.50/", ("net", "200102030405/-30.25/115.50")),
        ("smi:net/event/20200102/0007", ("net", "20200102/0007")),
        ("smi:net/fdsnws/event/1/700123", ("net", "700123")),
        ("quakeml:Net:0a1b", ("Net", "quakeml:Net:0a1b")),
        ("smi:0a1b", ("sample", "smi:0a1b")),
    ],
)
def test_an_id_is_the_events_own_and_no_catalogue(public_id, expected):
    (report,) = reports(quakeml().replace("smi:local/e1", public_id))
    assert (report.catalogue, report.identifiers) == (expected[0], [expected])


def test_a_time_that_excel_has_spoilt_gives_way_to_an_added_one():
    (report,) = reports(
        "time,datetime,latitude,longitude,mag,magType,net,id,updated,locationSource,magSource\n"
        "53:20.1,2014-05-13 16:53:20,33.5,-117.5,4.5,mb,us,us01,2014-05-14,us,us\n"
    )
    assert (report.product, report.origins[0].time.hour) == ("comcat", 16)


def test_zero_is_a_magnitude_among_tiny_ones():
    rows = (f"e{n}|2020-01-02T03:0{n}:05|10|20|5|NET||NET|||{m}|NET|X|" for n, m in enumerate((0.0, -0.2)))
    assert [report.magnitudes[0].value for report in reports(fdsn_text(*rows))] == [0, -0.2]


def test_a_long_id_alone_does_not_make_a_reply_iscs():
    (report,) = reports(fdsn_text("600000001|2020-01-02T03:04:05|10|20|5||||77|ML|1.5||X|"))
    assert report.catalogue == "sample"


def test_an_extract_with_iscs_ids_may_have_titles_in_capitals():
    origin = f"{'2020/01/02 03:04:05':<36} 10.0000   20.0000{'':<64}NET             1"
    (report,) = reports(f"EVENT 600000001 X\n{samples.ISF_HEADER}\n{origin}\n")
    assert report.identifiers == [("ISC", "600000001")]


@pytest.mark.parametrize(
    "telling",
    [
        "4000002|2012-01-02T03:04:05|10|20|5|ISC|ISC|ISC|4400001|mb|4.5|ISC|X",
        "4000002|2014-01-02T03:04:05|10|20|5|US|NEIC PDE|NEIC COMCAT|1400000000000|mb|4.5|US|X",
    ],
)
def test_origin_ids_in_old_replies_of_iris_are_not_iscs_event_ids(telling):
    start = f"{FDSN_HEADER}\n4000001|2001-01-02T03:04:05|10|20|5|ISC|ISC|ISC|4100001|mb|4.5|ISC|X\n"
    assert reports(start)[0].identifiers == [("IRIS", "4000001"), ("ISC", "4100001")]
    ids = [report.identifiers for report in reports(f"{start}{telling}\n")]
    assert ids == [[("IRIS", "4000001")], [("IRIS", "4000002")]]
