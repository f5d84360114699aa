"""Reading text or bytes as a file, for the readers' tests."""

import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import pytest

from wadati.loader.errors import InputError
from wadati.loader.files.inputs import open_inputs
from wadati.loader.read import ReadOptions, read
from wadati.loader.records import BadRecord, Report


class Result(NamedTuple):
    format: str
    reports: list[Report]
    bad: list[BadRecord]
    warnings: dict[str, int]

    def warned(self, words):
        return sum(count for warning, count in self.warnings.items() if words in warning)


def read_path(path, **options):
    (source,) = open_inputs([str(path)])
    stream = read(source, ReadOptions(**options))
    records = list(stream)
    return Result(
        stream.format,
        [record for record in records if isinstance(record, Report)],
        [record for record in records if isinstance(record, BadRecord)],
        {each["warning"]: each["count"] for each in stream.warnings.as_json()},
    )


def read_content(content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample.dat")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_path(path, **options)


def reports(content, **options):
    result = read_content(content, **options)
    assert result.bad == []
    return result.reports


def refusal(content, **options):
    with pytest.raises(InputError) as raised:
        read_content(content, **options)
    return str(raised.value)


def facts(report):
    """A report without its line numbers, which another way of saving the file may move."""
    parts = [part[1:] for part in report.origins + report.magnitudes + report.moments]
    own = report.catalogue, report.product, report.place, report.event_type, report.updated
    return *own, report.identifiers, parts


def sizes(report):
    return [(each.agency, each.mag_type, round(each.value, 3)) for each in report.magnitudes]


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)
