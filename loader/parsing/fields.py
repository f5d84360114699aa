"""Single values from text. Each function raises FieldError, naming the field, for what it cannot read."""

import re
from datetime import UTC, datetime, timedelta

from wadati.loader.errors import FieldError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)
# Fortran fills a field that overflows with asterisks.
_UNPRINTED = re.compile(r"\**|-?nan|-?inf", re.IGNORECASE)


def number(text: str, field: str) -> float:
    text = text.strip()
    is_plain = text.isascii() and text.replace(".", "", 1).isdigit()  # quicker than the pattern
    if not is_plain and not _NUMBER.fullmatch(text):
        raise FieldError(field, text, "is not a number" if text else "is missing")
    return float(text)


def optional_number(text: str, field: str) -> float | None:
    return number(text, field) if text.strip() else None


def column(line: str, start: int, end: int, field: str) -> float:
    """A number that is printed flush with the end of its columns, so that a slipped line shows."""
    if len(line) < end or not line[end - 1].isdigit() or "." not in line[start:end]:
        number(line[start:end], field)
        raise FieldError(
            field, line[start:end], "the columns are out of line; the file must keep its spacing"
        )
    return number(line[start:end], field)


def whole_number(text: str, field: str) -> int:
    value = number(text, field)
    if not value.is_integer():
        raise FieldError(field, text, "is not a whole number")
    return int(value)


def statistic(text: str, field: str) -> float | None:
    """An error, a gap or the like, which the agency's program may have failed to print."""
    if not text[-1:].isdigit() and _UNPRINTED.fullmatch(text.strip()):
        return None
    value = number(text, field)
    return value if value >= 0 else None  # -1 is the usual "unknown"


def count(text: str, field: str) -> int | None:
    return None if statistic(text, field) is None else whole_number(text, field)


def utc(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: float = 0) -> datetime:
    """A time from its parts. The 60 seconds, 60 minutes or 24:00 that rounding leaves are carried."""
    try:
        midnight = datetime(year, month, day, tzinfo=UTC)
    except (ValueError, OverflowError):
        reason = "is not a date" if year > 0 else "years before AD 1 cannot be stored"
        raise FieldError("date", f"{year:04}-{month:02}-{day:02}", reason) from None
    on_the_clock = 0 <= hour < 24 and 0 <= minute <= 60 and 0 <= second < 70
    if not on_the_clock and (hour, minute, second) != (24, 0, 0):
        raise FieldError("time", f"{hour:02}:{minute:02}:{second:05.2f}", "is not a time of day")
    return shifted(midnight, hour * 3600 + minute * 60 + second)


def shifted(time: datetime, seconds: float) -> datetime:
    try:
        return time + timedelta(seconds=seconds)
    except (OverflowError, ValueError):
        raise FieldError(
            "time", f"{time:%Y-%m-%d} {seconds:+g} s", "lies outside the years 1 to 9999"
        ) from None


def slashed_time(date: str, clock: str) -> datetime:
    """yyyy/mm/dd and hh:mm:ss.ss, as ISF and NDK write them."""
    day = re.fullmatch(r"(\d{4})[/-]([ \d]\d)[/-]([ \d]\d)", date, re.ASCII)
    if not day:
        raise FieldError("date", date, "is not a date of the form yyyy/mm/dd")
    time = re.fullmatch(r"([ \d]\d):([ \d]\d)(?::([ \d]\d(?:\.\d*)?))? *", clock, re.ASCII)
    if not time:
        raise FieldError("time", clock, "is not a time of the form hh:mm:ss.ss")
    return utc(int(day[1]), int(day[2]), int(day[3]), int(time[1]), int(time[2]), float(time[3] or 0))
