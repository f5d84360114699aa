"""Any FDSN event service (fdsnws-event 1.2). Its WADL tells which parameters it takes."""

import re
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path
from xml.etree import ElementTree

from wadati.fetching.download import Downloader, Parameters, Piece, TryAgainError, Verdict, gist
from wadati.fetching.filters import Filters, Span
from wadati.fetching.search import Search, named
from wadati.schema.errors import WadatiError
from wadati.terminal import note

ROUTE = "/fdsnws/event/1/"
_SHORT_NAMES = {
    **{"starttime": "start", "endtime": "end", "minmagnitude": "minmag", "maxmagnitude": "maxmag"},
    **{"minlatitude": "minlat", "maxlatitude": "maxlat", "minlongitude": "minlon", "maxlongitude": "maxlon"},
}
# The most useful first. The last two are SeisComP's and NCEDC's own.
_EXTRAS = ("includeallmagnitudes", "includeallorigins", "includefocalmechanism", "includemechanisms")
_TOO_MANY = re.compile(
    r"exceeds? (the )?(\w+ ){0,2}limit|too (many|much|large|big)|more than \d+ events", re.IGNORECASE
)
_NO_DATA = re.compile(r"no (matching )?(data|events?)\b", re.IGNORECASE)
_EVENT = re.compile(rb"<(?:[\w.-]+:)?event[\s>]")
_END = re.compile(rb"(</|<(?=[^<>]*/>))([\w.-]+:)?quakeml[^<>]*>\s*(<!--[^<>]*-->\s*)*$")


class _ExtrasRefusedError(Exception):
    """The service refuses a search with parameters that its WADL lists."""


def standard_parameters(span: Span, filters: Filters) -> Parameters:
    parameters: Parameters = {
        f"{side}time": f"{time:%Y-%m-%dT%H:%M:%S}" for side, time in span._asdict().items()
    }
    parameters |= named("mindepth maxdepth", filters.min_depth_km, filters.max_depth_km)
    parameters |= named("minmagnitude maxmagnitude", filters.min_magnitude, filters.max_magnitude)
    if filters.box:
        parameters |= named("minlongitude minlatitude maxlongitude maxlatitude", *filters.box)
    return parameters


def says_too_many(status: int, body: bytes) -> bool:
    """The standard's answer is 413. The USGS and others say it with 400."""
    return status == 413 or (status == 400 and _TOO_MANY.search(gist(body)) is not None)


class FdsnSearch(Search):
    suffix = ".xml"

    def __init__(self, downloader: Downloader, base_url: str) -> None:
        super().__init__(downloader, base_url)
        self._refused: set[str] = set()
        self._said: set[str] = set()

    def get(self, path: Path, span: Span, filters: Filters) -> Verdict:
        parameters = partial(self._parameters, span, filters)
        while True:
            try:
                return self.downloader.get(
                    Piece(path, f"{self.base_url}{ROUTE}query", parameters, span.end, self._judge)
                )
            except _ExtrasRefusedError:
                continue  # with fewer of them

    @cached_property
    def _offered(self) -> dict[str, str] | None:
        """The parameters with their defaults, or None if the service does not describe itself."""

        def judge(status: int, body: bytes) -> Verdict:
            if status == 200 and b"<param" in body and not body.rstrip().endswith(b"application>"):
                raise TryAgainError("the description is cut off")
            return Verdict.EVENTS if status == 200 else Verdict.UNPUBLISHED

        name = "application.wadl"
        verdict, body = self.downloader.ask(
            Piece(Path(name), self.base_url + ROUTE + name, dict, datetime.now(UTC), judge)
        )
        try:
            elements = ElementTree.fromstring(body.strip()).findall(".//{*}param")
        except (ElementTree.ParseError, ValueError, LookupError):
            elements = []
        if verdict is not Verdict.EVENTS or not elements:
            note(f"The service has no {name}, so it is asked only for its preferred origins and magnitudes.")
            return None
        return {each.get("name", "").lower(): each.get("default", "") for each in elements}

    @property
    def _extras(self) -> list[str]:
        return [name for name in _EXTRAS if name in (self._offered or ()) and name not in self._refused]

    def _parameters(self, span: Span, filters: Filters) -> Parameters:
        parameters: Parameters = {}
        for name, value in standard_parameters(span, filters).items():
            if self._offered is None or name in self._offered:
                parameters[name] = value
            elif _SHORT_NAMES.get(name) in self._offered:
                parameters[_SHORT_NAMES[name]] = value
            elif name.endswith("time"):
                parameters[name] = value  # no service can do without
            elif name not in self._said:
                self._said.add(name)
                note(f"The service does not offer {name}, so events beyond that limit come too.")
        return parameters | dict.fromkeys(self._extras, "true")

    def _judge(self, status: int, body: bytes) -> Verdict:
        if status == 204 or (status == 404 and self._offered and _NO_DATA.search(gist(body))):
            return Verdict.EMPTY
        if says_too_many(status, body):
            return Verdict.TOO_MANY
        if status in (400, 422, 501) and self._extras:
            # An error often repeats the whole request. Then the least useful goes first.
            dropped = ([name for name in self._extras if name in gist(body).lower()] or self._extras)[-1]
            self._refused.add(dropped)
            note(f"The service refused the search. Asking again without {dropped}.")
            raise _ExtrasRefusedError
        if status != 200:
            hint = " Is --base-url the part of its address before /fdsnws?" if status == 404 else ""
            raise WadatiError(f"the service refused (HTTP {status}): {gist(body)}{hint}")
        if not _END.search(body[-2000:]):
            raise TryAgainError(f"the reply is cut off, or is not QuakeML: {gist(body)[:100]}")
        n_events = len(_EVENT.findall(body))
        if not n_events:
            return Verdict.EMPTY
        # Some services stop at a limit without a word. It is their default for `limit`, or a round number.
        is_at_limit = str(n_events) == (self._offered or {}).get("limit") or n_events % 100 == 0
        return Verdict.TOO_MANY if is_at_limit else Verdict.EVENTS
