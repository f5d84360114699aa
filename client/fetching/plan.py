"""All the pieces of one request, in order."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import httpx

from wadati.fetching import gcmt
from wadati.fetching.download import Downloader
from wadati.fetching.searches import SEARCHES
from wadati.fetching.selection import Filters, Span
from wadati.terminal import note, progress

# ISC is silent for minutes while it searches.
_TIMEOUT = httpx.Timeout(900, connect=30)


class Request(NamedTuple):
    service: str
    base_url: str
    span: Span
    filters: Filters


def fetch_files(request: Request, folder: Path, pause_s: float, tries: int, again: bool) -> list[Path]:
    """Download what the folder does not have yet. Return every file of the request that lists events."""
    folder = folder / request.service
    headers = {"User-Agent": f"wadati/{version('wadati')}"}
    with httpx.Client(headers=headers, timeout=_TIMEOUT, follow_redirects=True) as client:
        downloader = Downloader(client, pause_s, tries, again)
        steps = _steps(request, folder, downloader)
        paths: list[Path] = []
        with progress(f"Fetching from {request.service.upper()}", len(steps)) as advance:
            for done, step in enumerate(steps, 1):
                paths += step
                advance(done)
    note(f"Pieces: {downloader.n_asked:,} downloaded, {downloader.n_kept:,} already in {folder}")
    return paths


def _steps(request: Request, folder: Path, downloader: Downloader) -> list[Iterator[Path]]:
    service, base_url, span, filters = request
    if service == "gcmt":
        return [gcmt.fetch(downloader, base_url, folder, span, file) for file in gcmt.published_files(span)]
    return [
        SEARCHES[service].fetch(downloader, base_url, folder, month, side)
        for month in span.months()
        for side in filters.sides()
    ]
