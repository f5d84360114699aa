"""Dates and times of day as people spell them."""

import calendar
import contextlib
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from enum import Enum
from operator import itemgetter
from typing import NamedTuple

from wadati.loader.errors import FieldError
from wadati.loader.options import parse_time_zone
from wadati.loader.parsing import fields
from wadati.loader.tables.names import key

# English, then what differs in German, French, Spanish, Italian, Portuguese, Dutch, Indonesian, Turkish
# and Russian.
_MONTH_STARTS = (
    "jan ene gen oca янв", "feb fev peb sub фев", "mar mrz mrt maa мар", "apr avr abr nis апр",
    "may mai mag mei маи мая", "jun juin giu haz июн", "jul juil lug tem июл", "aug aou ago agu agt ags авг",
    "sep set eyl сен", "oct okt ott out eki окт", "nov nop kas ноя", "dec dez dic des ara дек",
)  # fmt: skip
_MONTHS = {start: month for month, starts in enumerate(_MONTH_STARTS, 1) for start in starts.split()}
# Abbreviations that mean one offset only; CST, IST and BST do not.
ZONE_HOURS = {
    "JST": 9, "KST": 9, "NZST": 12, "NZDT": 13, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "WIB": 7,
    "PHT": 8, "TRT": 3, "PDT": -7, "EDT": -4, "WITA": 8, "WIT": 9, "AEST": 10, "AEDT": 11, "AWST": 8,
    "MSK": 3, "HST": -10, "AKST": -9, "AKDT": -8, "NPT": 5.75, "IRST": 3.5, "PKT": 5, "SAST": 2,
    "MEZ": 1, "MESZ": 2,
}  # fmt: skip
_USUAL_MEANINGS = {
    "IST": "+05:30 for India",
    "CST": "+08:00 for China or --time-zone -06:00 for North America",
    "PST": "+08:00 for the Philippines or --time-zone -08:00 for North America",
    "EST": "-05:00 for North America",
    "BST": "Europe/London for Britain or --time-zone +06:00 for Bangladesh",
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_PART = r"([0-9]{1,4}|[^\W\d_]{3,10})(?:st|nd|rd|th)?"
_APART = r"(?:(?<![0-9])|(?![0-9]))"  # not between two digits
_DATE = re.compile(
    rf"{_WEEKDAY}{_PART}([-/.,年년]? *){_APART}{_PART}[-/.,月월]? *{_APART}"
    r"([0-9]{1,4})(?![0-9:])[.日일]?(.*)",
    re.IGNORECASE,
)
# pandas gives a column of whole numbers a ".0".
_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0|((?:[T _-]?|\.(?=\d{6}(?!\d)))\d\d.*))?", re.ASCII)
# In any language: "Mánudagur 14.09.2020", "lunes, 14 de septiembre de 2020".
_WORD_BEFORE_A_DATE = re.compile(r"^[^\W\d_][^\d\s,]+,? (?=\d\d?[-/. ]+\w+[-/. ]+\d{4}(?![\d:]))")
_HALVES_OF_THE_DAY = {"上午": "AM", "下午": "PM", "午前": "AM", "午後": "PM", "오전": "AM", "오후": "PM"}
_CLOCK = re.compile(
    r"(\d\d?)(?:(?:: ?|h ?|[. -] ?)(\d\d?)(?:(?:: ?|m ?|[. -] ?)(\d\d?(?:[.,]\d*)?|[.,]\d+)s?|m)?"
    r"|(\d\d)(\d\d(?:\.\d+)?)?)"
    r" ?(?:([ap])\.? ?m\.?)? ?\(?((?:[a-z]{1,4})? ?(?:[-+]\d\d?(?::?\d\d)?)?)\)?",
    re.IGNORECASE | re.ASCII,
)
IN_UNITS = re.compile(r"(\d\d?) ?h(?: ?(\d\d?) ?(?:min|mn|m)(?: ?(\d\d?(?:[.,]\d+)?) ?(?:sec|s))?)?")
_WITHOUT_HOUR = re.compile(r"\d\d?:\d\d\.\d+")
_CLOCK_FIRST = re.compile(r"^(\d\d?:[\d:.]+(?: [A-Z]{2,4})?),? (\S*\d{4}\S*|\d\d? \w+ \d{4})$")
_RUN_TOGETHER = re.compile(r"^(\d{4}-\d\d-\d\d)(?=\d\d:\d\d:)")  # in a copy with all blanks taken out
# As `date` prints it.
_YEAR_LAST = re.compile(r"^([A-Za-z ]{3,20} \d\d?) (\d\d:[\d:.]+(?: [A-Z]{3,4})?) (\d{4})$")
_UNKNOWN = r"(?:0?0|99|[-?xX*]{1,2})"
_MONTH = rf"(?:(?P<month>0?[1-9]|1[0-2]|[^\W\d_]{{3,10}})|{_UNKNOWN})"
_PARTIAL_DATES = (
    rf"(?P<year>\d{{3,4}})(?:[-/. ]+{_MONTH}(?:[-/. ]{_UNKNOWN})?)?",
    rf"(?P<year>\d{{3,4}})[-/. ]{_UNKNOWN}[-/. ]\d\d?",
    rf"(?P<year>\d{{3,4}})/{_MONTH}?/?",
    r"(?P<year>\d{4})(?:(?P<month>0[1-9]|1[0-2])|00)00",
    r"(?P<year>1[0-8]\d\d)(?:(?P<month>0[1-9]|1[0-2])|00)000000(?:00)?",
    rf"(?:{_UNKNOWN}[-/. ])?{_MONTH}(?:[-/. ]{_UNKNOWN})?[-/., ]+(?P<year>\d{{3,4}})",
)
BEFORE_AD_1 = "is before AD 1, and earlier years cannot be stored"
# Some put this before a time of day.
SPREADSHEET_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01])[ T]")
_ORDERS = ("ymd", "dmy", "mdy")
_IN_ORDER = {order: itemgetter(*map(order.index, "ymd")) for order in (*_ORDERS, "ydm")}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MATLAB_DAY_OF_EPOCH = 719529
_EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


class TimeCount(Enum):
    """What a time that is one number counts. The values are for messages."""

    DECIMAL_YEARS = "decimal years"
    SPREADSHEET_DAYS = "spreadsheet days"
    UNIX_SECONDS = "Unix seconds"
    UNIX_MILLISECONDS = "Unix milliseconds"
    UNIX_MICROSECONDS = "Unix microseconds"
    UNIX_NANOSECONDS = "Unix nanoseconds"
    MATLAB_DAYS = "MATLAB's day numbers"


# How many of each make a second.
UNIX_COUNTS = {
    TimeCount.UNIX_SECONDS: 1.0,
    TimeCount.UNIX_MILLISECONDS: 1e3,
    TimeCount.UNIX_MICROSECONDS: 1e6,
    TimeCount.UNIX_NANOSECONDS: 1e9,
}


class Clock(NamedTuple):
    hour: int = 0
    minute: int = 0
    second: float = 0.0
    zone: tzinfo | None = None
    precision: str = "second"


class WrittenDate(NamedTuple):
    """A date's three parts in the order written, and whatever follows them."""

    parts: tuple[str, str, str]
    is_dotted: bool
    rest: str

    def orders(self) -> list[str]:
        """The orders of day, month and year in which the parts can make a date."""
        orders = ("ymd",) if len(self.parts[0]) > 2 and self.parts[0].isdecimal() else _ORDERS
        return [order for order in orders if self._fits(order)]

    def in_order(self, order: str) -> tuple[str, int, int]:
        """The year as written, the month and the day."""
        year, month, day = _IN_ORDER[order](self.parts)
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
    text = " ".join(text.split()).replace(" de ", " ")
    if not text[:1].isdigit():
        text = _WORD_BEFORE_A_DATE.sub("", re.sub(r"^\((.*)\)$", r"\1", text))  # R's chron has brackets
    if ":" in text:
        text = _CLOCK_FIRST.sub(r"\2 \1", _YEAR_LAST.sub(r"\1 \3 \2", text))
        text = _RUN_TOGETHER.sub(r"\1 ", text)
    if compact := _COMPACT_DATE.fullmatch(text):
        return WrittenDate((compact[1], compact[2], compact[3]), False, (compact[4] or "").lstrip("T _-."))
    if date := _DATE.fullmatch(text):
        rest = date[5].lstrip("Tt ,_–—-").removeprefix("at ")
        return WrittenDate((date[1], date[3], date[4]), date[2].startswith("."), rest)
    return None


def is_before_ad_1(text: str) -> bool:
    return bool(re.match(r"-\d|0000\b", text) or re.search(r"\b(B\.?C\.?E?|a\. ?C|v\. ?Chr)\b", text))


def partial_date(text: str) -> tuple[int, int | None, str | None]:
    """Year, month and time of day of a date that lacks its day: 1905, 1905-06, 1905-06-00 or June 1905."""
    if is_before_ad_1(text):
        raise FieldError("date", text, BEFORE_AD_1)
    for pattern in _PARTIAL_DATES:
        if parts := re.fullmatch(rf"{pattern}(?:[ T]+(?P<rest>\d\d?:.*))?", text):
            month = parts.groupdict().get("month")
            if not month or month_number(month):
                return int(parts["year"]), month_number(month) if month else None, parts["rest"]
    if re.fullmatch(r"\d{6}0{6,8}|\d[.,]\d+E\+1[13]", text):
        raise FieldError(
            "date", text, "was rounded by a spreadsheet, and lost its day; get the original file"
        )
    raise FieldError("date", text, "is not a date such as 2011-03-11" if text else "is missing")


def clock(text: str, for_unsure: tzinfo | None = None) -> Clock:
    """`for_unsure` is the zone that an abbreviation such as IST or CST stands for, if the user has said."""
    plain = " ".join(text.split())
    parts = _CLOCK.fullmatch(plain)
    if not parts:
        if half := _HALVES_OF_THE_DAY.get(plain[:2]):
            plain = f"{plain[2:].strip()} {half}"
        if spelt := IN_UNITS.fullmatch(plain):
            plain = ":".join(filter(None, spelt.groups()))
        plain = re.sub(r"(:[-?x]{0,2})+$|[秒초]", "", re.sub(r" ?[時时分시분] ?", ":", plain))
        if hour := re.fullmatch(r"(\d\d?) ?h?", plain, re.ASCII):
            return Clock(int(hour[1]), precision="hour")
        parts = _CLOCK.fullmatch(re.sub(r"(?<=:\d\d:\d\d):(?=\d{3}$)", ".", plain))
    # A spreadsheet shows a time with decimals as mm:ss.0, and saves it so, without the hour.
    if not parts or _WITHOUT_HOUR.fullmatch(text):
        raise FieldError("time", text, "is not a time of day such as 14:05:09.3")
    second = parts[3] or parts[5]
    return Clock(
        hour_of_day(int(parts[1]), parts[6], text) if parts[6] else int(parts[1]),
        int(parts[2] or parts[4]),
        float(second.replace(",", ".")) if second else 0.0,
        zone(parts[7], for_unsure) if parts[7].strip() else None,
        "second" if second else "minute",
    )


def hour_of_day(hour: int, am_or_pm: str, text: str) -> int:
    is_pm = am_or_pm.lower().startswith("p")
    if hour > 12 and not is_pm:
        raise FieldError("time", text, "has AM after an hour above 12")
    return hour % 12 + 12 * is_pm if hour < 24 else hour


def zone(text: str, for_unsure: tzinfo | None = None) -> tzinfo:
    if "/" in text:
        with contextlib.suppress(ValueError):
            return parse_time_zone(text)
    text = text.strip().upper()
    if text in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[text]))
    if re.fullmatch(r"Z|(UTC?|GMT)? ?([-+]([01]?\d)(:?[0-5]\d)?)?", text):
        return parse_time_zone(text)
    if for_unsure and text.isalpha():
        return for_unsure
    example = _USUAL_MEANINGS.get(text, "+08:00")
    reason = f"is not one that Wadati can be sure of; say which is meant, as in --time-zone {example}"
    raise FieldError("time zone", text, reason)


def to_utc(wall_time: datetime, time_zone: tzinfo) -> datetime:
    """The instant at which a clock in the zone shows the given date and time."""
    offset = wall_time.replace(tzinfo=time_zone).utcoffset()
    return fields.shifted(wall_time, -offset.total_seconds()) if offset else wall_time


def from_number(value: float, kind: TimeCount) -> datetime:
    """A time that is one number: a decimal year, a spreadsheet's or MATLAB's day, or Unix time."""
    if kind is TimeCount.DECIMAL_YEARS:
        if not 1 <= value < 9999:
            raise FieldError("time", value, "is not a decimal year")
        year = int(value)
        return fields.shifted(
            fields.utc(year, 1, 1), round(value % 1 * (365 + calendar.isleap(year)) * 86400, 3)
        )
    if kind is TimeCount.SPREADSHEET_DAYS:
        return fields.shifted(_EXCEL_EPOCH, round(value * 86400, 3))
    if kind is TimeCount.MATLAB_DAYS:
        return fields.shifted(_EPOCH, round((value - _MATLAB_DAY_OF_EPOCH) * 86400, 3))
    return fields.shifted(_EPOCH, value / UNIX_COUNTS[kind])


def count_of_size(size: float) -> TimeCount | None:
    """What times count, told from how large they usually are."""
    if size < 2200:
        return TimeCount.DECIMAL_YEARS if size > 100 else None
    if size < 50_000:  # above this lie modified Julian days
        return TimeCount.SPREADSHEET_DAYS
    if 1e8 < size < 4e9:
        return TimeCount.UNIX_SECONDS
    if 690_000 < size < 750_000:
        return TimeCount.MATLAB_DAYS
    if 1e14 < size < 4e15:
        return TimeCount.UNIX_MICROSECONDS
    if 1e17 < size < 4e18:
        return TimeCount.UNIX_NANOSECONDS
    return TimeCount.UNIX_MILLISECONDS if 4e9 <= size < 1e13 else None


def precision_of_count(text: str, kind: TimeCount) -> str:
    """The finest part of the time that a decimal year's or a spreadsheet day's last digit still gives."""
    decimals = text.partition(".")[2]
    if kind is not TimeCount.DECIMAL_YEARS:  # a spreadsheet drops the zeros at the end
        return "second" if decimals.strip("0") else "day"
    return ("year", "year", "month", "day", "hour", "hour", "minute", "second")[min(len(decimals), 7)]
