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


def from_text(text: str, order: str = "ymd") -> tuple[datetime, str]:
    """A date with as much of a time of day as there is. A stated zone is applied."""
    # A spreadsheet's day.
    if serial := re.fullmatch(r"(\d{5}(?:[.,]\d+)?)(?: +(.*))?", text.strip(), re.ASCII):
        instant = dates.from_number(float(serial[1].replace(",", ".")), dates.TimeCount.SPREADSHEET_DAYS)
        return from_text(f"{instant:%Y-%m-%d} {serial[2]}") if serial[2] else (instant, "second")
    date = dates.written_date(text)
    if date is None or order not in date.orders() or len(date.in_order(order)[0]) != 4:
        raise FieldError("time", text, "does not start with a date such as 2011-03-11, with the year in full")
    year, month, day = date.in_order(order)
    if not date.rest:
        return from_parts(int(year), month, day)
    clock = dates.clock(date.rest)
    time = dates.to_utc(fields.utc(int(year), month, day, *clock[:3]), clock.zone or UTC)
    return time, clock.precision
