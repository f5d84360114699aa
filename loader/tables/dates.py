"""Dates and times of day as people spell them."""

import calendar
import contextlib
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from enum import Enum
from typing import NamedTuple

from wadati.loader.errors import FieldError
from wadati.loader.options import parse_time_zone
from wadati.loader.parsing import fields
from wadati.loader.tables.names import key

# English, then what differs in German, French, Spanish and Italian.
_MONTH_STARTS = (
    "jan ene gen", "feb fev", "mar mrz", "apr avr abr", "may mai mag", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott", "nov", "dec dez dic",
)  # fmt: skip
_MONTHS = {start: month for month, starts in enumerate(_MONTH_STARTS, 1) for start in starts.split()}
# Abbreviations that mean one offset only; CST, IST and BST do not.
_ZONE_HOURS = {
    "JST": 9, "KST": 9, "NZST": 12, "NZDT": 13, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "WIB": 7,
    "PHT": 8, "TRT": 3, "PDT": -7, "EDT": -4,
}  # fmt: skip
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_PART = r"([0-9]{1,4}|[^\W\d_]{3,10})(?:st|nd|rd|th)?"
_APART = r"(?:(?<![0-9])|(?![0-9]))"  # not between two digits
_DATE = re.compile(
    rf"{_WEEKDAY}{_PART}([-/.,年]? *){_APART}{_PART}[-/.,月]? *{_APART}"
    r"([0-9]{1,4})(?![0-9:])[.日]?(.*)",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(\d\d?)(?:(?:: ?|h ?|[. -] ?)(\d\d?)(?:(?:: ?|m ?|[. -] ?)(\d\d?(?:[.,]\d*)?)s?|m)?"
    r"|(\d\d)(\d\d(?:\.\d+)?)?)"
    r" ?(?:([ap])\.?m\.?)? ?\(?((?:[a-z]{1,4})? ?(?:[-+]\d\d?(?::?\d\d)?)?)\)?",
    re.IGNORECASE | re.ASCII,
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


class TimeCount(Enum):
    """What a time that is one number counts. The values are for messages."""

    DECIMAL_YEARS = "decimal years"
    SPREADSHEET_DAYS = "spreadsheet days"
    UNIX_SECONDS = "Unix seconds"
    UNIX_MILLISECONDS = "Unix milliseconds"


class Clock(NamedTuple):
    hour: int = 0
    minute: int = 0
    second: float = 0.0
    zone: tzinfo | None = None


class WrittenDate(NamedTuple):
    """A date's three parts in the order written, and whatever follows them."""

    parts: tuple[str, str, str]
    is_dotted: bool
    rest: str

    def orders(self) -> list[str]:
        """The orders of day, month and year in which the parts can make a date."""
        return [order for order in ("ymd", "dmy", "mdy") if self._fits(order)]

    def in_order(self, order: str) -> tuple[str, int, int]:
        """The year as written, the month and the day."""
        year, month, day = (self.parts[order.index(letter)] for letter in "ymd")
        return year, month_number(month) or 0, int(day) if day.isdecimal() else 0

    def _fits(self, order: str) -> bool:
        year, month, day = self.in_order(order)
        is_short = len(self.parts[order.index("d")]) <= 2
        return year.isdecimal() and len(year) > 1 and is_short and 1 <= month <= 12 and 1 <= day <= 31


def month_number(text: str) -> int | None:
    if text.isdecimal():
        return int(text[:9])
    return _MONTHS.get(key(text)[:4]) or _MONTHS.get(key(text)[:3])


def written_date(text: str) -> WrittenDate | None:
    text = " ".join(text.split())
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)((?:[T _-]?\d\d.*)?)", text, re.ASCII):
        return WrittenDate((compact[1], compact[2], compact[3]), False, compact[4].lstrip("T _-"))
    if date := _DATE.fullmatch(text):
        rest = re.sub(r"^[Tt ,_-]*(at )?", "", date[5])
        return WrittenDate((date[1], date[3], date[4]), date[2].startswith("."), rest)
    return None


def clock(text: str) -> Clock:
    parts = _CLOCK.fullmatch(" ".join(text.split()))
    # A spreadsheet shows a time with decimals as mm:ss.0, and saves it so, without the hour.
    if not parts or re.fullmatch(r"\d\d?:\d\d\.\d+", text):
        raise FieldError("time", text, "is not a time of day such as 14:05:09.3")
    hour = int(parts[1])
    if parts[6]:
        if hour > 12:
            raise FieldError("time", text, "has AM or PM after an hour above 12")
        hour = hour % 12 + 12 * (parts[6].lower() == "p")
    second = float((parts[3] or parts[5] or "0").replace(",", "."))
    return Clock(hour, int(parts[2] or parts[4]), second, zone(parts[7]) if parts[7].strip() else None)


def zone(text: str) -> tzinfo:
    if "/" in text:
        with contextlib.suppress(ValueError):
            return parse_time_zone(text)
    text = text.strip().upper()
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    if re.fullmatch(r"Z|(UTC?|GMT)? ?([-+]([01]?\d)(:?[0-5]\d)?)?", text):
        return parse_time_zone(text)
    raise FieldError(
        "time zone", text, "is not one that Wadati can be sure of; write an offset such as +08:00"
    )


def zone_in_header(header: str) -> tzinfo | None:
    named = re.search(
        rf"(?<![A-Z])((UTC?|GMT)( ?[-+][01]?\d(:?[0-5]\d)?)?|{'|'.join(_ZONE_HOURS)})(?![A-Z])",
        header.upper(),
    )
    return zone(named[1]) if named else None


def to_utc(wall_time: datetime, time_zone: tzinfo) -> datetime:
    """The instant at which a clock in the zone shows the given date and time."""
    offset = wall_time.replace(tzinfo=time_zone).utcoffset()
    return fields.shifted(wall_time, -offset.total_seconds()) if offset else wall_time


def from_number(value: float, kind: TimeCount) -> datetime:
    """A time that is one number: a decimal year, a spreadsheet's day, or Unix seconds or milliseconds."""
    if kind is TimeCount.DECIMAL_YEARS:
        if not 1 <= value < 9999:
            raise FieldError("time", value, "is not a decimal year")
        year = int(value)
        return fields.shifted(
            fields.utc(year, 1, 1), round(value % 1 * (365 + calendar.isleap(year)) * 86400, 3)
        )
    if kind is TimeCount.SPREADSHEET_DAYS:
        return fields.shifted(_EXCEL_EPOCH, round(value * 86400, 3))
    return fields.shifted(_EPOCH, value / 1000 if kind is TimeCount.UNIX_MILLISECONDS else value)
