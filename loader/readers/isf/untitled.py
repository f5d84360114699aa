"""ISC's ISF as it comes without headers: no titles, so no event ids, and only the layout parts the events."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from wadati.loader import input_limits
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import spacing

ORIGIN = re.compile(r"\s*\d{4}/\d\d/\d\d \d\d:\d\d")
_PHASE = re.compile(r".{27} \d\d:\d\d:\d\d|\S+ +\d+\.\d\d ")
_HEADER = re.compile(r"\s*date\s+time\s", re.IGNORECASE)
_END = re.compile(r"\s*(STOP\s*$|DATA_TYPE\s)", re.IGNORECASE)
_LONGEST_SPREAD_MINUTES = 10  # of one event's origin times


def announced_events(document: Document) -> int | None:
    said = (re.search(r"Events found: *(\d{1,9})", line) for _, line in document.head[:100])
    return next((int(match[1]) for match in said if match), None)


def events(document: Document) -> Iterator[list[Line]]:
    """An origin starts an event, unless it follows straight on one that is near in time and not prime."""
    step = spacing.line_spacing(document)
    event: list[Line] = []
    last_origin = ""  # empty once the block of origins has ended
    for (number, line), gap in spacing.lines_with_gaps(document):
        if _HEADER.match(line):
            last_origin = ""
            continue
        is_origin = ORIGIN.match(line)
        if event and (_END.match(line) or (is_origin and (gap > step or not _are_near(last_origin, line)))):
            yield event
            event = []
        if is_origin:
            last_origin = line
        elif not line.lstrip().startswith("(") or "#PRIME" in line.upper():
            last_origin = ""
        if is_origin or (event and not _PHASE.match(line)):
            event.append((number, line))
            if len(event) > 10 * input_limits.RECORDS_PER_EVENT:
                raise document.refusal("the event has more lines than any real one", event[0][0])
    if event:
        document.warn(
            "no STOP line ends the bulletin; if it is a download, it may be incomplete", event[-1][0]
        )
        yield event


def _are_near(*lines: str) -> bool:
    try:
        first, second = (datetime.strptime(line.lstrip()[:16], "%Y/%m/%d %H:%M") for line in lines)
    except ValueError:
        return False
    return abs(first - second) <= timedelta(minutes=_LONGEST_SPREAD_MINUTES)
