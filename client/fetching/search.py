"""What the services that search by time and filter have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import ClassVar

from wadati.fetching.download import Downloader, Parameters, Verdict
from wadati.fetching.filters import Filters, Span
from wadati.schema.errors import WadatiError

# The USGS's documented limit. ISC's is not known to us, so its pieces are held to the same size.
MOST_EVENTS = 20_000
_SHORTEST_PIECE = timedelta(hours=1)


class Search(ABC):
    suffix: ClassVar[str]

    def __init__(self, downloader: Downloader, base_url: str) -> None:
        self.downloader = downloader
        self.base_url = base_url

    @abstractmethod
    def get(self, path: Path, span: Span, filters: Filters) -> Verdict:
        """Ask for one piece. With the verdict EVENTS, it is in `path`."""

    def fetch(self, folder: Path, span: Span, filters: Filters) -> Iterator[Path]:
        """The files that cover the span, which is halved until the service gives all of each part."""
        path = folder / filters.label / f"{span.label}{self.suffix}.gz"
        verdict = self.get(path, span, filters)
        if verdict is Verdict.EVENTS:
            yield path
        elif verdict is Verdict.TOO_MANY:
            if span.end - span.start < _SHORTEST_PIECE:
                raise WadatiError(f"The service does not give all events even for {span.label}. Try later.")
            for half in span.halves():
                yield from self.fetch(folder, half, filters)


def named(names: str, *values: float | None) -> Parameters:
    return {name: value for name, value in zip(names.split(), values, strict=True) if value is not None}
