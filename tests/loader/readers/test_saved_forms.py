"""However a file was saved or packed, it gives the same reports; however it was damaged, a clean refusal."""

import bz2
import csv
import gzip
import html
import io
import lzma
import math
import random
import re

import pytest

from wadati.loader.errors import InputError, describe
from wadati.loader.options import format_names
from wadati.schema import limits

from support.loader import facts, read_content, reports
from support.samples import SAMPLES

FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a bom": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp932" if "震" in text else "cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last line end": lambda text: text.rstrip("\n"),
    "blanks stripped": lambda text: re.sub(" +\n", "\n", text),
    "blanks added": lambda text: text.replace("\n", "  \n"),
    "web page": lambda text: (
        f"<html><body><pre></pre>\n<p>Hello</p><pre>{html.escape(text)}</pre></body></html>"
    ),
    "gz": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz in gz": lambda text: gzip.compress(lzma.compress(text.encode())),
}
MARKUP = ("geojson", "quakeml", "seiscomp")
SEPARATOR = {"comcat-csv": ",", "isc-csv": ",", "iscgem": ",", "table": ",", "fdsn-text": "|", "fnet": "\t"}
SEPARATOR |= dict.fromkeys(["homogenisor", "isc-fm", "jma-list", "pycsep", "rcmt", "wadati-csv"], ",") | {
    "zmap": "\t"
}


def same(content, name):
    result = read_content(content)
    assert (result.format, result.bad) == (name, [])
    assert list(map(facts, result.reports)) == list(map(facts, reports(SAMPLES[name])))


def test_every_format_has_a_sample():
    assert sorted(SAMPLES) == format_names()


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("form", FORMS)
def test_saved_another_way(name, form):
    same(FORMS[form](SAMPLES[name]), name)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in MARKUP])
def test_a_title_above(name):
    same("ISC and other earthquakes by time, latitude and longitude, 2020\n\n" + SAMPLES[name], name)


@pytest.mark.parametrize("name", SEPARATOR)
@pytest.mark.parametrize("separator", [";", "\t"])
def test_through_a_spreadsheet_with_decimal_commas_and_capitals(name, separator):
    saved = io.StringIO()
    for row in csv.reader(SAMPLES[name].splitlines(), delimiter=SEPARATOR[name]):
        cells = [re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell.strip()) for cell in row]
        is_header = any(cell.lower().startswith("lat") for cell in cells)
        csv.writer(saved, delimiter=separator).writerow(
            [cell.upper() for cell in cells] if is_header else cells
        )
    same(saved.getvalue(), name)


def test_a_code_page_is_a_warning_until_it_is_named():
    content = SAMPLES["comcat-csv"].replace("Bétown", "Πάτρα").encode("cp1253")
    assert read_content(content).warned("--encoding") == 1
    assert "Πάτρα" in reports(content, encoding="cp1253")[1].place


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_cut_inside_a_line_never_changes_a_value_silently(name):
    text = SAMPLES[name]
    whole = read_content(text)
    expected = list(map(facts, whole.reports))
    for end in range(len(text) // 2, len(text), 1 + len(text) // 300):
        if "\n" in (text[end], text[end - 1]):
            continue
        try:
            result = read_content(text[:end])
        except InputError:
            continue
        unchanged = list(map(facts, result.reports)) == expected[: len(result.reports)]
        assert unchanged or result.warned("cut off") or result.warned("incomplete"), text[:end][-60:]
        if len(result.reports) < len(expected) and text[:end].rpartition("\n")[2].strip():
            assert result.bad or result.warnings.keys() - whole.warnings.keys(), text[:end][-60:]


@pytest.mark.parametrize(
    ("name", "last_words"),
    [("isf", "ML    -0.4          WA"), ("isf", "50.10"), ("isf", "Event  9000"), ("ndk", "  8.2"),
     ("ndk", "B021380A "), ("comcat-csv", "33.5,-117.2"), ("isc-csv", "ML    , 2."), ("geojson", "[-116.5,3"),
     ("quakeml", "<value>5.2"), ("centennial", " 6."), ("hdf", " 9000000"), ("jma", "A2v")],
)  # fmt: skip
def test_a_cut_off_download_is_named(name, last_words):
    text = SAMPLES[name]
    try:
        (bad,) = read_content(text[: text.rindex(last_words) + len(last_words)]).bad
        message = describe("file", bad)
    except InputError as error:
        message = str(error)
    assert "cut off" in message


def test_a_last_number_with_too_few_decimals_is_cut_off():
    result = read_content("time,lat,lon,mag\n" + "2011-03-21,1.5,2.5,5.25\n" * 4 + "2011-03-21,1.5,2.5,5.2")
    assert (len(result.reports), "cut off" in result.bad[0].reason) == (4, True)


TOKENS = [
    *'09-+.,;:|"<>&#/ \t\n\0eé²٣',
    "nan",
    "inf",
    "1e999",
    "1e-99",
    "9" * 30,
    "-1",
    "\\u0000",
    "\\ud800",
    "[",
    "{",
]


def mutate(text, rng):
    for _ in range(rng.randint(1, 3)):
        lines = text.splitlines(keepends=True) or [""]
        at, token = rng.randrange(len(text) + 1), rng.choice(TOKENS)
        number = rng.choice(list(re.finditer(r"[\d.]+|$", text)))
        line = rng.randrange(len(lines))
        text = rng.choice(
            [
                text[:at] + token + text[at:],
                text[:at] + token + text[at + len(token) :],
                text[:at] + text[at + rng.randint(1, 20) :],
                text[: number.start()] + token.rjust(len(number[0])) + text[number.end() :],
                "".join(lines[:line] + lines[line + 1 :]),
                "".join([*lines[:line], rng.choice(lines), *lines[line:]]),
            ]
        )
    return text


def assert_storable(report):
    assert sum(origin.is_preferred for origin in report.origins) == 1
    values = [value for part in report.origins + report.magnitudes + report.moments for value in part]
    values += [
        report.catalogue,
        report.place,
        report.event_type,
        *(i for pair in report.identifiers for i in pair),
    ]
    assert all(value.isprintable() for value in values if isinstance(value, str))
    assert all(math.isfinite(value) for value in values if isinstance(value, float))
    assert all(0 <= value < 2**31 for value in values if isinstance(value, int))
    for origin in report.origins:
        assert origin[3:5] == (None, None) or (abs(origin.latitude) <= 90 and abs(origin.longitude) <= 180)
        assert limits.DEPTH_KM[0] <= (origin.depth_km or 0) <= limits.DEPTH_KM[1]
        assert origin.time.utcoffset().total_seconds() == 0
    assert all(limits.MAGNITUDE[0] <= each.value <= limits.MAGNITUDE[1] for each in report.magnitudes)
    assert all(limits.MOMENT_NM[0] <= each.m0_nm <= limits.MOMENT_NM[1] for each in report.moments)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutated_file_loads_or_is_refused_cleanly(name, rounds=80):
    rng = random.Random(name)
    loaded = 0
    for _ in range(rounds):
        try:
            result = read_content(mutate(SAMPLES[name], rng), format=rng.choice([None, name]))
        except InputError as error:
            assert "sample.dat" in str(error)
            continue
        loaded += len(result.reports)
        for report in result.reports:
            assert_storable(report)
        assert all(bad.reason and b"\0" not in "".join(bad[1:]).encode() for bad in result.bad)
    assert loaded
