"""Times whose later parts may be unknown."""

import re
from datetime import UTC, datetime

from wadati.loader.errors import FieldError
from wadati.loader.parsing import fields
from wadati.loader.records import TIME_PRECISIONS
from wadati.loader.tables import dates


def from_parts(*parts: float | None) -> tuple[datetime, str]:
    """The time and its precision, from year to second. None is unknown, and so is a month or day of 0."""
    known: list[float] = []
    for name, part in zip(TIME_PRECISIONS, parts, strict=False):
        if part is None or (part == 0 and name in ("month", "day")):
            break
        if name != "second" and not (abs(part) < 1e5 and part == int(part)):
            raise FieldError(name, part, "is not a whole number in its range")
        known.append(part)
    if not known or any(parts[len(known) :]):
        raise FieldError(
            TIME_PRECISIONS[len(known)], "", "is missing, though later parts of the time are given"
        )
    year, month, day, hour, minute, second = known + [1.0, 1, 1, 0, 0, 0][len(known) :]
    time = fields.utc(int(year), int(month), int(day), int(hour), int(minute), second)
    return time, TIME_PRECISIONS[len(known) - 1]


def from_text(text: str) -> tuple[datetime, str]:
    """A date, year first, with as much of a time of day as there is. A stated zone is applied."""
    date = dates.written_date(text)
    if date is None or "ymd" not in date.orders() or len(date.parts[0]) != 4:
        reason = "does not start with a date such as 2011-03-11; --format table takes other ways to write it"
        raise FieldError("time", text, reason)
    year, month, day = date.in_order("ymd")
    if not date.rest:
        return from_parts(int(year), month, day)
    clock = dates.clock(date.rest)
    time = dates.to_utc(fields.utc(int(year), month, day, *clock[:3]), clock.zone or UTC)
    return time, "minute" if re.fullmatch(r"\d\d?:\d\d?Z?", date.rest) else "second"
