"""All the pieces of one request, in order."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import httpx

from wadati.fetching import gcmt
from wadati.fetching.download import Downloader
from wadati.fetching.fdsn import FdsnSearch
from wadati.fetching.filters import Filters, Span
from wadati.fetching.isc import IscSearch
from wadati.fetching.search import Search
from wadati.fetching.services import ANY_FDSN, Service
from wadati.fetching.usgs import UsgsSearch
from wadati.terminal import note, progress

# ISC is silent for minutes while it searches.
_TIMEOUT = httpx.Timeout(900, connect=30)
_OWN_SEARCHES: dict[str, type[Search]] = {"isc": IscSearch, "usgs": UsgsSearch}


class Request(NamedTuple):
    name: str
    service: Service
    span: Span
    filters: Filters


def fetch_files(request: Request, folder: Path, pause_s: float, tries: int, again: bool) -> list[Path]:
    """Download what the folder does not have yet. Return every file of the request that lists events."""
    folder = folder / _folder_name(request)
    headers = {"User-Agent": f"wadati/{version('wadati')}"}
    with httpx.Client(headers=headers, timeout=_TIMEOUT, follow_redirects=True) as client:
        downloader = Downloader(client, pause_s, tries, again)
        steps = _steps(request, folder, downloader)
        paths: list[Path] = []
        with progress(f"Fetching from {request.name.upper()}", len(steps)) as advance:
            for done, step in enumerate(steps, 1):
                paths += step
                advance(done)
    note(f"Requests: {downloader.n_asked:,} made, {downloader.n_kept:,} answered by what is in {folder}")
    return paths


def _folder_name(request: Request) -> str:
    """Each FDSN service has its own, so that one's pieces never pass for another's."""
    if request.name != ANY_FDSN:
        return request.name
    url = httpx.URL(request.service.base_url)
    return f"{ANY_FDSN}/" + quote(f"{url.netloc.decode()}{url.path}".rstrip("/"), safe="")


def _steps(request: Request, folder: Path, downloader: Downloader) -> list[Iterator[Path]]:
    name, service, span, filters = request
    if name == "gcmt":
        files = gcmt.published_files(downloader, service.base_url, folder, span)
        return [gcmt.fetch(downloader, service.base_url, folder, span, file) for file in files]
    search = _OWN_SEARCHES.get(name, FdsnSearch)(downloader, service.base_url)
    if service.has_exclusive_bounds:
        filters = filters.widened()
    return [search.fetch(folder, month, side) for month in span.months() for side in filters.sides()]
