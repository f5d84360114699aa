"""Agencies' own files: their counts, and their values against ObsPy's readers."""

import csv
import gzip
import io
import warnings
from collections import Counter
from datetime import UTC

import pytest

from wadati.loader.errors import InputError
from wadati.loader.files.inputs import open_inputs
from wadati.loader.read import ReadOptions, read
from wadati.loader.records import Report

from support.loader import read_path, reports


@pytest.mark.parametrize(
    "folder",
    [
        "isf",
        "isc_csv",
        "ndk",
        "iscgem",
        "centennial",
        "comcat",
        "fdsn_text",
        "quakeml",
        "jma",
        "fnet",
        "table",
    ],
)
def test_every_file_gives_its_count(shared_data, folder):
    with (shared_data / "MANIFEST.tsv").open() as manifest:
        rows = [
            row for row in csv.DictReader(manifest, delimiter="\t") if row["file"].startswith(folder + "/")
        ]
    # The two largest tables are laid out as a third is, and would take longer than all other files together.
    expected = {row["file"]: {Report: int(row["events"])} for row in rows if int(row["events"]) < 100_000}
    sources = open_inputs([str(shared_data / name) for name in expected])
    found = [Counter(map(type, read(source, ReadOptions()))) for source in sources]
    assert dict(zip(expected, found, strict=True)) == expected


@pytest.mark.parametrize("name", ["MANIFEST.tsv", "maps/coastline.geojson", "maps/slab2_outlines.geojson"])
def test_other_files_are_refused(shared_data, name):
    with pytest.raises(InputError, match=r"no format that Wadati knows|not a list of earthquakes"):
        read_path(shared_data / name)


@pytest.mark.parametrize(
    ("name", "origins", "magnitudes"),
    [("himalaya_2000_2004.isf", 2757, 5432), ("isc_even_years.isf.gz", 40088, 74365)],
)
def test_isf_keeps_every_origin_and_magnitude(shared_data, name, origins, magnitudes):
    found = read_path(shared_data / "isf" / name).reports
    assert sum(len(report.origins) for report in found) == origins
    assert sum(len(report.magnitudes) for report in found) == magnitudes


def test_okhotsk_2013(shared_data):
    lines = gzip.decompress((shared_data / "ndk/gcmt_2005_2023.ndk.gz").read_bytes()).decode().splitlines()
    name = next(i for i, line in enumerate(lines) if line.startswith("C201305240544A"))
    (report,) = reports("\n".join(lines[name - 1 : name + 4]) + "\n")
    assert [(m.mag_type, round(m.value, 4)) for m in report.magnitudes] == [
        ("Mwc", 8.3308),
        ("mb", 7.5),
        ("", 8.4),
    ]


@pytest.mark.parametrize(
    ("name", "obspy_format", "lines"),
    [
        ("isf/africa_2010_2013.isf", "IMS10BULLETIN", None),
        ("isf/italy_2012_12.isf", "IMS10BULLETIN", None),
        ("ndk/japan_1965_2019.ndk", "NDK", 500),
        ("quakeml/isc_2004_12_26.xml", "QUAKEML", None),
        ("quakeml/iris_nepal_2015.xml", "QUAKEML", None),
        ("fnet/one_record.txt", "FNETMT", None),
        ("fdsn_text/iris_2011.txt", "EVENTTXT", None),
    ],
)
def test_values_agree_with_obspy(shared_data, tmp_path, name, obspy_format, lines):
    content = b"".join(io.BytesIO((shared_data / name).read_bytes()).readlines()[:lines])
    # ObsPy reads only this kind of ISF.
    (tmp_path / "copy").write_bytes(
        content.replace(b"DATA_TYPE EVENT IMS1.0", b"DATA_TYPE BULLETIN IMS1.0:short")
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        events = pytest.importorskip("obspy").read_events(str(tmp_path / "copy"), format=obspy_format)
    for report, event in zip(reports(content), events, strict=True):
        for ours, theirs in zip(report.origins, event.origins, strict=True):
            assert abs((ours.time - theirs.time.datetime.replace(tzinfo=UTC)).total_seconds()) < 1e-3
            depth = None if theirs.depth is None else theirs.depth / 1000
            assert ours[3:6] == pytest.approx((theirs.latitude, theirs.longitude, depth))
        values = sorted(each.mag for each in event.magnitudes if each.mag or obspy_format != "NDK")
        assert sorted(each.value for each in report.magnitudes) == pytest.approx(values, abs=0.0051)
        if obspy_format == "FNETMT":
            continue  # ObsPy leaves its tensor unscaled
        tensors = [each.moment_tensor for each in event.focal_mechanisms if each.moment_tensor]
        for moment, given in zip(report.moments, tensors, strict=True):
            elements = [given.tensor[f"m_{name}"] for name in ("rr", "tt", "pp", "rt", "rp", "tp")]
            assert moment[2:] == pytest.approx((given.scalar_moment, *elements))
