"""Global CMT publishes files, not a search. They are fetched whole, then cut to the period."""

import gzip
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from wadati.fetching.download import Downloader, Piece, TryAgainError, Verdict, gist, save
from wadati.fetching.selection import Span
from wadati.schema.errors import WadatiError
from wadati.terminal import note

_ROUTE = "/~gcmt/projects/CMT/catalog/"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LONGEST_DELAY = timedelta(days=365)  # a month usually appears three or four months after it ends
_FIRST_LINE = re.compile(rb"(?m)^.{4} (\d{4}/\d\d/\d\d) ")


class Published(NamedTuple):
    route: str
    span: Span


def _years(first: int, last: int) -> Span:
    return Span(datetime(first, 1, 1, tzinfo=UTC), datetime(last + 1, 1, 1, tzinfo=UTC))


def published_files(span: Span) -> list[Published]:
    files = [
        Published("PRE1976/deep_1962-1976.ndk", _years(1962, 1975)),  # its 1976 is in the main file too
        Published("PRE1976/intdep_1962-1975.ndk", _years(1962, 1975)),
        Published("jan76_dec20.ndk.gz", _years(1976, 2020)),
    ]
    for month in _years(2021, 2999).months():
        name = f"{_MONTHS[month.start.month - 1]}{month.start:%y}.ndk"
        files.append(Published(f"NEW_MONTHLY/{month.start.year}/{name}", month))
    return [file for file in files if file.span.overlap(span)]


def fetch(downloader: Downloader, base_url: str, folder: Path, span: Span, file: Published) -> Iterator[Path]:
    name = PurePosixPath(file.route).name.partition(".")[0]
    whole = folder / "published" / f"{name}.ndk.gz"
    judge = partial(_judge, may_be_absent=datetime.now(UTC) - file.span.end < _LONGEST_DELAY)
    verdict = downloader.get(Piece(whole, base_url + _ROUTE + file.route, {}, file.span.end, judge))
    if verdict is Verdict.UNPUBLISHED:
        note(f"GCMT has not yet published {file.span.start:%Y-%m}.")
        return
    wanted = span.overlap(file.span)
    assert wanted
    if wanted == file.span and not file.route.startswith("PRE1976"):
        yield whole
    elif records := _records_within(gzip.decompress(whole.read_bytes()), wanted):
        part = folder / "cut" / f"{name}_{wanted.label}.ndk.gz"
        save(part, records)
        yield part


def _judge(status: int, body: bytes, may_be_absent: bool) -> Verdict:
    if status == 404 and may_be_absent:
        return Verdict.UNPUBLISHED
    if status != 200:
        raise WadatiError(f"GCMT refused (HTTP {status}): {gist(body)}")
    if not _FIRST_LINE.search(body):
        raise TryAgainError(f"the reply is no catalogue: {gist(body)}")
    if sum(1 for line in body.splitlines() if line.strip()) % 5:
        raise TryAgainError("the file is cut off")
    return Verdict.EVENTS


def _records_within(ndk: bytes, span: Span) -> bytes:
    first, beyond = (f"{time:%Y/%m/%d}".encode() for time in span)
    lines = [line + b"\n" for line in ndk.splitlines() if line.strip()]
    records = (b"".join(lines[start : start + 5]) for start in range(0, len(lines), 5))
    # A record without a readable date stays in, for the reader to refuse by name.
    return b"".join(
        record for record in records if not (date := _FIRST_LINE.match(record)) or first <= date[1] < beyond
    )
