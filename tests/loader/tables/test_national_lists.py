"""Every row of real national lists, against a plain parse that knows each file's layout."""

import csv
import gzip
from datetime import UTC, datetime, timedelta

import pytest

from support.loader import read_path


def number(text):
    return float(text) if text.strip() not in ("", "-") else None


def from_parts(year, month, day, hour, minute, second=""):
    if (year, month, day) == ("1400", "02", "29"):
        day = "28"
    start = datetime(int(year), int(number(month) or 1), int(number(day) or 1))
    return start + timedelta(
        hours=number(hour) or 0, minutes=number(minute) or 0, seconds=number(second) or 0
    )


def cpti15(lines):
    for row in list(csv.reader(lines))[1:]:
        yield from_parts(*row[2:8]), row[11:14], [row[16]]


def emec(lines):
    for row in csv.reader((line for line in lines if line[0] not in "#-"), delimiter=";"):
        yield from_parts(*row[:5]), row[5:8], [row[9], row[11]]


def noa(lines):
    for row in map(str.split, lines[2:]):
        month = str(datetime.strptime(row[1], "%b").month)
        yield from_parts(row[0], month, *row[2:6]), row[6:9], row[9:]


def koeri(lines):
    for row in csv.reader(line for line in lines[1:] if ":73.00" not in line):
        yield (
            from_parts(*row[2].split("."), *row[3].split(":")),
            row[4:7],
            [each for each in row[7:13] if number(each)],
        )


def peru(lines):
    for row in csv.reader(lines[1:], delimiter=";"):
        yield datetime.strptime(row[1] + row[2].zfill(6), "%Y%m%d%H%M%S"), row[3:6], [row[6]]


def phivolcs(lines):
    for row in csv.reader(lines[1:]):
        yield datetime.strptime(row[0], "%d %B %Y - %I:%M %p"), row[1:4], [row[4]]


def bmkg(lines):
    for row in csv.reader(line for line in lines[1:] if not line.endswith("North Coast")):
        yield datetime.strptime(row[0] + row[1], "%Y/%m/%d%H:%M:%S.%f"), row[2:5], [row[5]]


@pytest.mark.parametrize(
    ("name", "parse", "n_bad"),
    [
        ("italy_cpti15.csv.gz", cpti15, 0),
        ("europe_emec.csv.gz", emec, 0),
        ("greece_noa_1978.txt", noa, 0),
        ("turkey_koeri.csv.gz", koeri, 1),
        ("peru_igp.csv.gz", peru, 0),
        ("philippines_phivolcs_2023.csv.gz", phivolcs, 0),
        ("indonesia_bmkg.csv", bmkg, 1),
    ],
)
def test_every_row(shared_data, name, parse, n_bad):
    path = shared_data / "national" / name
    content = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    lines = [line for line in content.decode("utf-8-sig").replace("\r", "").split("\n") if line.strip()]
    result = read_path(path)
    expected = [
        (time.replace(tzinfo=UTC), *map(number, place), {*map(number, values)} - {None})
        for time, place, values in parse(lines)
    ]
    found = [(*each.origins[0][2:6], {size.value for size in each.magnitudes}) for each in result.reports]
    assert len(result.bad) == n_bad
    assert [pair for pair in zip(found, expected, strict=True) if pair[0] != pair[1]] == []
