"""ISC's bulletin, through its own search, which alone gives the comments with pP depths and moments."""

import re
from pathlib import Path

from wadati.fetching import search
from wadati.fetching.download import Parameters, Piece, TryAgainError, Verdict, gist
from wadati.fetching.filters import Filters, Span
from wadati.fetching.search import Search, named
from wadati.schema.errors import WadatiError


class IscSearch(Search):
    suffix = ".isf"

    def get(self, path: Path, span: Span, filters: Filters) -> Verdict:
        url = f"{self.base_url}/cgi-bin/web-db-run"
        return self.downloader.get(Piece(path, url, lambda: _parameters(span, filters), span.end, _judge))


def _parameters(span: Span, filters: Filters) -> Parameters:
    parameters: Parameters = {"request": "COMPREHENSIVE", "out_format": "ISF", "searchshape": "GLOBAL"}
    if filters.box:
        parameters |= {"searchshape": "RECT", **named("left_lon bot_lat right_lon top_lat", *filters.box)}
    for side, time in span._asdict().items():
        parameters |= named(f"{side}_year {side}_month {side}_day", time.year, time.month, time.day)
        parameters[f"{side}_time"] = f"{time:%H:%M:%S}"
    depths = named("min_dep max_dep", filters.min_depth_km, filters.max_depth_km)
    magnitudes = named("min_mag max_mag", filters.min_magnitude, filters.max_magnitude)
    # An event of unknown depth or size is wanted unless that is what is being filtered.
    parameters |= depths or {"null_dep": "on"}
    parameters |= (
        {**magnitudes, "req_mag_type": "Any", "req_mag_agcy": "Any"} if magnitudes else {"null_mag": "on"}
    )
    # The comments hold the prime origin's mark, the pP depths and the moments.
    switches = ("null_phs", "include_magnitudes", "include_headers", "include_comments")
    return parameters | dict.fromkeys(switches, "on")


def _judge(status: int, body: bytes) -> Verdict:
    if status == 204:
        return Verdict.EMPTY
    if status != 200 or b"search could not be run" in body:
        raise WadatiError(f"ISC refused (HTTP {status}): {gist(body)}")
    n_events = len(re.findall(rb"(?m)^Event +\S", body))
    match = re.search(rb"Events found: *(\d+)", body)
    announced = int(match[1]) if match else None
    if not n_events and (announced == 0 or b"No events were found" in body):
        return Verdict.EMPTY
    if max(n_events, announced or 0) >= search.MOST_EVENTS:
        return Verdict.TOO_MANY
    if not n_events:
        is_busy = re.search(rb"cannot be processed at the present|[Pp]lease try again", body)
        raise TryAgainError("ISC is busy" if is_busy else f"the reply is no bulletin: {gist(body)}")
    if not re.search(rb"(?m)^STOP\b", body):
        raise TryAgainError("the bulletin is cut off")
    return Verdict.TOO_MANY if announced and n_events < announced else Verdict.EVENTS
