"""Folders, archives, files that are not bulletins, and the limits."""

import gzip
import hashlib
import io
import json
import subprocess
import sys
import tracemalloc
import zipfile

import click
import pytest
from click.testing import CliRunner

from wadati.commands.shared.read_options import read_options
from wadati.loader.errors import InputError, NoEventsError
from wadati.loader.files.inputs import open_inputs
from wadati.loader.read import ReadOptions, read

from support.loader import read_content, refusal
from support.samples import COMCAT_CSV, GEOJSON, ISF, NDK, QUAKEML, TABLE


def outcome(source):
    try:
        return len(list(read(source, ReadOptions())))
    except InputError as error:
        return str(error).removeprefix(source.name + ": ")


def test_folders_and_archives_go_on_past_what_cannot_be_read(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "loop").symlink_to(tmp_path)
    (tmp_path / "a" / "one.isf").write_text(ISF)
    (tmp_path / ".hidden").write_text("x")
    (tmp_path / "b.zip").write_bytes(b"PK\x03\x04 and no more")
    with zipfile.ZipFile(tmp_path / "c.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("z.ndk.gz", gzip.compress(NDK.encode()))
        archive.writestr("y/t.csv", TABLE)
        archive.writestr("__MACOSX/y/._t.csv", "x")
    sources = list(open_inputs([str(tmp_path / "missing"), str(tmp_path)]))
    names = ["missing", "a/one.isf", "b.zip", "c.zip/y/t.csv", "c.zip/z.ndk.gz"]
    assert [source.name for source in sources] == [f"{tmp_path}/{name}" for name in names]
    missing, isf, broken, table, ndk = map(outcome, sources)
    assert (missing, isf, table, ndk) == ("no such file or folder", 2, 2, 2)
    assert "damaged or cut off" in broken
    assert sources[-1].position() == sources[-1].size


def test_standard_input_and_the_checksum_of_its_content(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(ISF.encode()))))
    (source,) = open_inputs(["-"])
    assert source.checksum() == hashlib.sha256(ISF.encode()).hexdigest()
    assert (source.name, outcome(source)) == ("standard input", 2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "the file is empty"),
        (" \n\n", "the file is empty"),
        (gzip.compress(ISF.encode())[:-30], "cut off"),
        ("Error 400: Bad Request\n\nToo many events\n", "is an error page"),
        (
            "<html><pre>Sorry, but your request cannot be processed at the present time.</pre></html>",
            "error page",
        ),
        ("<!DOCTYPE html>\n<html><title>502 Bad Gateway</title></html>", "502 Bad Gateway"),
        ('{"error": "too many requests"}', "is an error page"),
        ("<html><body>Search for earthquakes</body></html>", "is a web page with no bulletin"),
        ("file\tevents\na.isf\t3\n", "no format that Wadati knows"),
        (
            '{"features": [{"properties": {"name": "a"}, "geometry": {"type": "Polygon"}}]}',
            "not a list of earthq",
        ),
        ("DATA_TYPE BULLETIN GSE2.0\nEVENT 1\n   Date       Time   Err  RMS\n", "is a GSE2 bulletin"),
        ("<svg></svg>", "neither QuakeML nor GeoJSON"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as .xlsx"),
        (TABLE + "\0" * 100, "line 4: holds zero bytes"),
    ],
)
def test_files_are_named_for_what_they_are(content, words):
    with pytest.raises(InputError, match=words) as raised:
        read_content(content)
    assert not isinstance(raised.value, NoEventsError)


@pytest.mark.parametrize(
    "content",
    [
        "<html><pre>\nNo events were found.\n</pre></html>",
        "DATA_TYPE EVENT IMS1.0\nISC Bulletin\n\nSTOP\n",
        COMCAT_CSV.splitlines(keepends=True)[0],
        '{"type":"FeatureCollection","metadata":{"count":0},"features":[]}',
        '<quakeml><eventParameters publicID="smi:a/b"/></quakeml>',
    ],
)
def test_a_reply_with_no_events(content):
    with pytest.raises(NoEventsError):
        read_content(content)


def test_the_wrong_format_is_not_taken_for_no_events():
    assert "holds no isf records" in refusal(TABLE, format="isf")


MAGNITUDE = "mb     5.3 0.1   88 NEIC       00000011\n"
PAST_A_LIMIT = {
    "longer than the limit": lambda: TABLE + "x" * 2_000_000,
    "expands more than": lambda: (
        gzip.compress(TABLE.encode()) + gzip.compress((b" " * 500_000 + b"\n") * 4) * 40
    ),
    "nested deeper": lambda: QUAKEML.replace("<pick ", "<a>" * 100 + "<pick "),
    "nested too deeply": lambda: GEOJSON.replace("5.5", "[" * 100_000),
    "layers of compression": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"x")))),
    "columns": lambda: "time,latitude,longitude" + ",x" * 3000 + "\n",
    "XML entities": lambda: QUAKEML.replace("<q:quakeml", '<!DOCTYPE q [<!ENTITY a "b">]><q:quakeml'),
}


@pytest.mark.parametrize("words", PAST_A_LIMIT)
def test_limits(words):
    assert words in refusal(PAST_A_LIMIT[words]())


def test_the_limit_of_records_in_an_event():
    (bad,) = read_content(ISF.replace(MAGNITUDE, MAGNITUDE * 10_001)).bad
    assert "limit of 10,000" in bad.reason


def repeated(name, times):
    if name == "quakeml":
        start, end = QUAKEML.index("<event "), QUAKEML.index("</eventP")
        return QUAKEML[:start] + QUAKEML[start:end] * times + QUAKEML[end:]
    if name == "geojson":
        return json.dumps({"features": json.loads(GEOJSON)["features"] * times})
    return ISF * times


@pytest.mark.parametrize("name", ["isf", "geojson", "quakeml"])
def test_memory_does_not_grow_with_the_file(name, tmp_path):
    peaks = []
    for times in (250, 600):
        (tmp_path / "file").write_text(repeated(name, times))
        (source,) = open_inputs([str(tmp_path / "file")])
        tracemalloc.start()
        assert sum(1 for _ in read(source, ReadOptions())) >= times
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_reading_text_imports_no_heavy_library(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    code = (
        "import sys; from wadati.loader import read; from wadati.loader.files import inputs\n"
        "list(read.read(next(inputs.open_inputs(sys.argv[1:])), read.ReadOptions()))\n"
        "print(sorted({'openpyxl', 'numpy', 'lxml', 'sqlalchemy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path / "t.csv"], text=True) == "[]\n"


def test_command_line_options():
    seen = []

    @click.command()
    @read_options
    def command(options):
        seen.append(options)

    CliRunner().invoke(command, ["--agency", "ATH", "--column", "lat=2", "--date-order", "DMY"])
    assert seen == [ReadOptions(agency="ATH", columns=("lat=2",), date_order="dmy")]
    for wrong in ("--column=lat", "--time-zone=Mars", "--moment-unit=erg", "--encoding=hex", "--format=doc"):
        assert CliRunner().invoke(command, [wrong]).exit_code == 2
