"""Global CMT publishes files, not a search. They are fetched whole, then cut to the period."""

import gzip
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from wadati.fetching.download import Downloader, Piece, TryAgainError, Verdict, gist, save
from wadati.fetching.filters import Span
from wadati.schema.errors import WadatiError
from wadati.terminal import note

_ROUTE = "/~gcmt/projects/CMT/catalog/"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LONGEST_DELAY = timedelta(days=365)  # a month usually appears three or four months after it ends
_FIRST_ARCHIVED_YEAR = 1976
_FIRST_MONTHLY_YEAR = 2005
_OLDEST_ARCHIVE = 2017  # the earliest last year under which it is looked for
_FIRST_LINE = re.compile(rb"(?m)^.{4} (\d{4}/\d\d/\d\d) ")


class Published(NamedTuple):
    route: str
    span: Span
    is_fetched: bool = False

    @property
    def name(self) -> str:
        return PurePosixPath(self.route).name.partition(".")[0]


def _years(first: int, last: int) -> Span:
    return Span(datetime(first, 1, 1, tzinfo=UTC), datetime(last + 1, 1, 1, tzinfo=UTC))


def published_files(downloader: Downloader, base_url: str, folder: Path, span: Span) -> list[Published]:
    files = [
        Published("PRE1976/deep_1962-1976.ndk", _years(1962, 1975)),  # its 1976 is in the main file too
        Published("PRE1976/intdep_1962-1975.ndk", _years(1962, 1975)),
    ]
    monthly_from = _FIRST_MONTHLY_YEAR
    if span.overlap(_years(_FIRST_ARCHIVED_YEAR, 2999)):
        if archive := _find_archive(downloader, base_url, folder, span):
            files.append(archive)
            monthly_from = archive.span.end.year
        elif span.start.year < _FIRST_MONTHLY_YEAR:
            raise WadatiError(
                f"GCMT has no archive named like jan76_dec25.ndk.gz at {base_url}{_ROUTE}. "
                "Download its catalogue from globalcmt.org, and give it to `wadati load`."
            )
    for month in _years(monthly_from, 2999).months():
        name = f"{_MONTHS[month.start.month - 1]}{month.start:%y}.ndk"
        files.append(Published(f"NEW_MONTHLY/{month.start.year}/{name}", month))
    return [file for file in files if file.span.overlap(span)]


def _find_archive(downloader: Downloader, base_url: str, folder: Path, span: Span) -> Published | None:
    """It is named after its last year. One that is kept serves if it reaches far enough; else the newest."""
    years = range(datetime.now(UTC).year, max(span.start.year, _OLDEST_ARCHIVE) - 1, -1)
    archives = [
        Published(f"jan76_dec{year % 100:02}{suffix}", _years(_FIRST_ARCHIVED_YEAR, year))
        for suffix in (".ndk.gz", ".ndk")
        for year in years
    ]
    kept = [each for each in archives if _kept_as(folder, each).exists() and each.span.end >= span.end]
    for archive in archives if downloader.again else kept + archives:
        if _get(downloader, base_url, folder, archive, may_be_absent=True) is Verdict.EVENTS:
            return archive._replace(is_fetched=True)
    return None


def _kept_as(folder: Path, file: Published) -> Path:
    return folder / "published" / f"{file.name}.ndk.gz"


def _get(
    downloader: Downloader, base_url: str, folder: Path, file: Published, may_be_absent: bool
) -> Verdict:
    judge = partial(_judge, may_be_absent=may_be_absent)
    return downloader.get(
        Piece(_kept_as(folder, file), base_url + _ROUTE + file.route, dict, file.span.end, judge)
    )


def fetch(downloader: Downloader, base_url: str, folder: Path, span: Span, file: Published) -> Iterator[Path]:
    whole = _kept_as(folder, file)
    is_recent = datetime.now(UTC) - file.span.end < _LONGEST_DELAY
    verdict = Verdict.EVENTS if file.is_fetched else _get(downloader, base_url, folder, file, is_recent)
    if verdict is Verdict.UNPUBLISHED:
        note(f"GCMT has not yet published {file.span.start:%Y-%m}.")
        return
    wanted = span.overlap(file.span)
    assert wanted
    if wanted == file.span and not file.route.startswith("PRE1976"):
        yield whole
    elif records := _records_within(gzip.decompress(whole.read_bytes()), wanted):
        part = folder / "cut" / f"{file.name}_{wanted.label}.ndk.gz"
        save(part, records)
        yield part


def _judge(status: int, body: bytes, may_be_absent: bool) -> Verdict:
    if status in (404, 410) and may_be_absent:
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
