"""The two services that search by time and filter: ISC's bulletin and the USGS's ComCat."""

import json
import re
from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from wadati.fetching.download import Downloader, Piece, TryAgainError, Verdict, gist
from wadati.fetching.selection import Filters, Span
from wadati.schema.errors import WadatiError

# The USGS's documented limit. ISC's is not known to us, so its pieces are held to the same size.
MOST_EVENTS = 20_000
_SHORTEST_PIECE = timedelta(hours=1)

Parameters = dict[str, str | float]


class Search(NamedTuple):
    route: str
    suffix: str
    parameters: Callable[[Span, Filters], Parameters]
    judge: Callable[[int, bytes], Verdict]

    def fetch(
        self, downloader: Downloader, base_url: str, folder: Path, span: Span, filters: Filters
    ) -> Iterator[Path]:
        """The files that cover the span, which is halved until the service gives all of each part."""
        path = folder / filters.label / f"{span.label}{self.suffix}.gz"
        piece = Piece(path, base_url + self.route, self.parameters(span, filters), span.end, self.judge)
        verdict = downloader.get(piece)
        if verdict is Verdict.EVENTS:
            yield path
        elif verdict is Verdict.TOO_MANY:
            if span.end - span.start < _SHORTEST_PIECE:
                raise WadatiError(f"The service does not give all events even for {span.label}. Try later.")
            for half in span.halves():
                yield from self.fetch(downloader, base_url, folder, half, filters)


def _named(names: str, *values: float | None) -> Parameters:
    return {name: value for name, value in zip(names.split(), values, strict=True) if value is not None}


def _isc_parameters(span: Span, filters: Filters) -> Parameters:
    parameters: Parameters = {"request": "COMPREHENSIVE", "out_format": "ISF", "searchshape": "GLOBAL"}
    if filters.box:
        parameters |= {"searchshape": "RECT", **_named("left_lon bot_lat right_lon top_lat", *filters.box)}
    for side, time in span._asdict().items():
        parameters |= _named(f"{side}_year {side}_month {side}_day", time.year, time.month, time.day)
        parameters[f"{side}_time"] = f"{time:%H:%M:%S}"
    depths = _named("min_dep max_dep", filters.min_depth_km, filters.max_depth_km)
    magnitudes = _named("min_mag max_mag", filters.min_magnitude, filters.max_magnitude)
    # An event of unknown depth or size is wanted unless that is what is being filtered.
    parameters |= depths or {"null_dep": "on"}
    parameters |= (
        {**magnitudes, "req_mag_type": "Any", "req_mag_agcy": "Any"} if magnitudes else {"null_mag": "on"}
    )
    # The comments hold the prime origin's mark, the pP depths and the moments.
    switches = ("null_phs", "include_magnitudes", "include_headers", "include_comments")
    return parameters | dict.fromkeys(switches, "on")


def _judge_isc(status: int, body: bytes) -> Verdict:
    if status == 204:
        return Verdict.EMPTY
    if status != 200 or b"search could not be run" in body:
        raise WadatiError(f"ISC refused (HTTP {status}): {gist(body)}")
    n_events = len(re.findall(rb"(?m)^Event +\S", body))
    match = re.search(rb"Events found: *(\d+)", body)
    announced = int(match[1]) if match else None
    if not n_events and (announced == 0 or b"No events were found" in body):
        return Verdict.EMPTY
    if max(n_events, announced or 0) >= MOST_EVENTS:
        return Verdict.TOO_MANY
    if not n_events:
        is_busy = re.search(rb"cannot be processed at the present|[Pp]lease try again", body)
        raise TryAgainError("ISC is busy" if is_busy else f"the reply is no bulletin: {gist(body)}")
    if not re.search(rb"(?m)^STOP\b", body):
        raise TryAgainError("the bulletin is cut off")
    return Verdict.TOO_MANY if announced and n_events < announced else Verdict.EVENTS


def _usgs_parameters(span: Span, filters: Filters) -> Parameters:
    # GeoJSON, because only it lists an event's other ids, and ComCat changes the preferred one.
    parameters: Parameters = {"format": "geojson", "orderby": "time-asc"}
    parameters |= {f"{side}time": f"{time:%Y-%m-%dT%H:%M:%S}" for side, time in span._asdict().items()}
    parameters |= _named("mindepth maxdepth", filters.min_depth_km, filters.max_depth_km)
    parameters |= _named("minmagnitude maxmagnitude", filters.min_magnitude, filters.max_magnitude)
    if filters.box:
        parameters |= _named("minlongitude minlatitude maxlongitude maxlatitude", *filters.box)
    return parameters


def _judge_usgs(status: int, body: bytes) -> Verdict:
    if status == 204:
        return Verdict.EMPTY
    if status == 413 or (status == 400 and b"exceeds search limit" in body):
        return Verdict.TOO_MANY
    if status != 200:
        raise WadatiError(f"the USGS refused (HTTP {status}): {gist(body)}")
    try:
        n_events = len(json.loads(body)["features"])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise TryAgainError(f"the reply is cut off, or is no catalogue: {gist(body)[:100]}") from None
    if n_events >= MOST_EVENTS:
        return Verdict.TOO_MANY
    return Verdict.EVENTS if n_events else Verdict.EMPTY


SEARCHES = {
    "isc": Search("/cgi-bin/web-db-run", ".isf", _isc_parameters, _judge_isc),
    "usgs": Search("/fdsnws/event/1/query", ".geojson", _usgs_parameters, _judge_usgs),
}
