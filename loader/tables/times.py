"""A row's time, from one, two or up to six columns. What one row leaves open, the whole column may settle."""

import re
import statistics
from datetime import UTC, datetime, tzinfo
from functools import cached_property

from wadati.loader.errors import FieldError, InputError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.options import parse_time_zone
from wadati.loader.parsing import fields
from wadati.loader.tables import cells, dates
from wadati.loader.tables.dates import Clock, TimeCount, WrittenDate
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import TIME_PARTS, Column
from wadati.loader.tables.rows import Row

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,6})?(Z|\+00:00)?", re.ASCII)
_NUMBER = re.compile(r"-?\d{1,15}([.,]\d+)?", re.ASCII)
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Times:
    def __init__(self, document: Document, grid: Grid, columns: dict[str, Column], sample: list[Row]) -> None:
        self._document = document
        self._options = document.options
        self._grid = grid
        self._sample = sample
        self._parts = {part: columns[part] for part in TIME_PARTS if part in columns}
        self._date: Column | None = columns.get("date")
        self._clock: Column | None = columns.get("time")
        if self._clock and self._holds_dates(self._clock):
            self._date, self._clock = self._clock, None
        elif self._date is None and "day" not in self._parts:
            lone_year = None if "month" in self._parts else self._parts.get("year")
            self._date, self._clock = self._clock or columns.get("decimal_year") or lone_year, None
        elif self._date and {"year", "month", "day"} <= self._parts.keys() and self._clock is None:
            self._date = None if "hour" in self._parts else self._date
        self._zone_column = None if self._options.time_zone else columns.get("time_zone")
        self._zone = self._find_zone()
        has_others = self._clock or self._zone_column or "hour" in self._parts
        self._is_one_utc_column = self._zone is UTC and not has_others
        if "hour" in self._parts and "minute" not in self._parts and self._clock is None:
            document.warn("no column was found for the minute; --column names one", grid.line)

    def of(self, row: Row) -> datetime:
        if self._date is None:
            return self._on_day(self._day_from_parts(row), None, row)
        text = row.cells[self._date.position]
        if self._is_one_utc_column and _ISO.fullmatch(text):
            try:
                return datetime.fromisoformat(text).replace(tzinfo=UTC)
            except ValueError:
                pass  # perhaps 60 seconds; the long way carries them or explains
        if self._number_kind and _NUMBER.fullmatch(text):
            time = dates.from_number(float(text.replace(",", ".")), self._number_kind)
            if self._number_kind in (TimeCount.UNIX_SECONDS, TimeCount.UNIX_MILLISECONDS):
                return time
            self._document.warn(f"times were read as {self._number_kind.value}", row.line)
            if self._clock is None and "hour" not in self._parts:
                return dates.to_utc(time, self._zone)
            return self._on_day((time.year, time.month, time.day), None, row)
        date = dates.written_date(text)
        if date is None or not (orders := date.orders()):
            raise FieldError("date", text, "is not a date such as 2011-03-11" if text else "is missing")
        year, month, day = date.in_order(self._order_of(date, orders, text))
        return self._on_day((self._year(int(year), len(year) <= 2, row), month, day), date.rest, row)

    def like_the_others(self, text: str, row: Row) -> datetime | None:
        """A time of revision, spelled as the origin times are. It is not worth refusing a row for."""
        date = dates.written_date(text)
        try:
            if date and (orders := date.orders()):
                year, month, day = date.in_order(self._order_of(date, orders, text))
                clock = dates.clock(date.rest) if date.rest else Clock()
                wall_time = fields.utc(self._year(int(year), len(year) <= 2, row), month, day, *clock[:3])
                return dates.to_utc(wall_time, clock.zone or self._zone)
        except (FieldError, InputError):
            pass
        self._document.warn("a time of revision could not be read and was left out", row.line)
        return None

    def _on_day(self, day: tuple[int, int, int], written_clock: str | None, row: Row) -> datetime:
        clock = dates.clock(written_clock) if written_clock else None
        if clock is None or clock[:3] == (0, 0, 0):  # spreadsheets add midnight to a plain date
            clock = self._clock_from_columns(row) or clock
        if clock is None:
            self._document.warn("a date has no time of day; midnight was taken", row.line)
            clock = Clock()
        wall_time = fields.utc(*day, *clock[:3])
        zone = clock.zone or self._zone_of(row)
        if wall_time.replace(tzinfo=zone).utcoffset() != wall_time.replace(tzinfo=zone, fold=1).utcoffset():
            self._document.warn(
                "a local time falls in a change of the clocks; it may be an hour off", row.line
            )
        return dates.to_utc(wall_time, zone)

    def _zone_of(self, row: Row) -> tzinfo:
        written = cells.text(row.cells[self._zone_column.position]) if self._zone_column else ""
        return dates.zone(written) if written else self._zone

    def _day_from_parts(self, row: Row) -> tuple[int, int, int]:
        decimal_year = cells.number(self._part(row, "year"), "year")  # ZMAP has decimals beside month and day
        if decimal_year is None or abs(decimal_year) > 9999:
            raise FieldError(
                "year", self._part(row, "year"), "is not a year" if decimal_year else "is missing"
            )
        year = int(decimal_year)
        written = self._part(row, "month")
        month = (written.isalpha() and dates.month_number(written)) or cells.count(written, "month")
        day = cells.count(self._part(row, "day"), "day")
        if not month or not day:
            if year >= 1900 and self._part(row, "day") + written != "":
                raise FieldError("date", f"{year}-{written}-{self._part(row, 'day')}", "is not a date")
            self._document.warn("a date has no month or day; the first was taken", row.line)
        return self._year(year, 0 <= year < 100 and not self._has_long_years, row), month or 1, day or 1

    def _part(self, row: Row, part: str) -> str:
        return cells.text(row.cells[self._parts[part].position]) if part in self._parts else ""

    def _clock_from_columns(self, row: Row) -> Clock | None:
        if self._clock is None:
            hour = cells.count(self._part(row, "hour"), "hour")
            minute = cells.count(self._part(row, "minute"), "minute")
            second = cells.number(self._part(row, "second"), "second")
            return None if hour is None else Clock(hour, minute or 0, second or 0)
        text = cells.text(row.cells[self._clock.position])
        if not text:
            return None
        if _NUMBER.fullmatch(text):
            whole, _, decimals = text.replace(",", ".").partition(".")
            if self._clock_digits == 0 and whole == "0":  # a spreadsheet's fraction of a day
                minutes, second = divmod(round(float(f"0.{decimals}0") * 86400, 3), 60)
                return Clock(*divmod(int(minutes), 60), second)
            if self._clock_digits < 3:
                raise FieldError("time", text, "may be hours and minutes or decimal hours; write it as hh:mm")
            text = whole.zfill(6 if self._clock_digits > 4 else 4) + (f".{decimals}" if decimals else "")
        return dates.clock(re.sub(r"^(1899-12-3[01]|1900-01-0[01])[ T]", "", text))

    def _year(self, year: int, is_short: bool, row: Row) -> int:
        if not is_short:
            return year
        first = self._options.first_year
        if first is None:
            raise self._document.refusal(
                f"the year '{year:02}' has two digits, so its century is open; give --first-year, "
                "the earliest year that the file can hold",
                row.line,
            )
        return first + (year - first) % 100

    def _order_of(self, date: WrittenDate, orders: list[str], text: str) -> str:
        has_month_name = not all(part.isdecimal() for part in date.parts)
        if len(orders) == 1 and (has_month_name or len(date.parts[0]) > 2):
            return orders[0]
        order = self._options.date_order or self._column_order
        if order not in orders:
            raise FieldError("date", text, f"is not a date with the {_ORDER_NAMES[order]}; see --date-order")
        return order

    @cached_property
    def _column_order(self) -> str:
        """The one order that fits every date of the file."""
        if self._date is None:
            return "ymd"
        possible = {"ymd", "dmy", "mdy"}
        open_date: tuple[int, str, WrittenDate] | None = None
        with self._document.warnings.paused():
            for row in self._grid.rows():
                text = "" if row.problem else "".join(row.cells[self._date.position :][:1])
                date = dates.written_date(text)
                if date is None or len(date.parts[0]) > 2 or not (orders := date.orders()):
                    continue
                if not possible & set(orders):
                    raise self._document.refusal(
                        f"the date '{excerpt(text, 40)}' has day and month the other way round; "
                        "mend the dates, or give --date-order",
                        row.line,
                    )
                possible &= set(orders)
                if open_date is None and len({date.in_order(order) for order in orders}) > 1:
                    open_date = row.line, text, date
        if len(possible) == 1 or open_date is None:
            return min(possible)
        line, text, date = open_date
        if date.is_dotted and possible == {"dmy", "mdy"}:  # nobody writes the month first with dots
            return "dmy"
        choices = " or ".join(f"--date-order {order} ({_ORDER_NAMES[order]})" for order in sorted(possible))
        raise self._document.refusal(f"the date '{excerpt(text, 40)}' is ambiguous; give {choices}", line)

    @cached_property
    def _has_long_years(self) -> bool:
        """Among years of three or four digits, 79 is AD 79."""
        with self._document.warnings.paused():
            years = (self._part(row, "year") for row in self._grid.rows() if not row.problem)
            is_historical = any(re.match(r"\d{3}(?!\d)|0\d{3}|1[0-8]\d\d", year) for year in years)
        return is_historical and self._options.first_year is None

    @cached_property
    def _number_kind(self) -> TimeCount | None:
        """What the date column counts, if it holds plain numbers that are not yyyymmdd…."""
        assert self._date is not None
        numbers = [text for text in self._values(self._date) if _NUMBER.fullmatch(text)]
        compact = [text for text in numbers if (date := dates.written_date(text)) and "ymd" in date.orders()]
        if not numbers or len(compact) > len(numbers) * 0.6:
            return None
        size = statistics.median(abs(float(text.replace(",", "."))) for text in numbers)
        if size < 2200:
            return TimeCount.DECIMAL_YEARS if size > 100 else None
        if size < 50_000:  # above this lie modified Julian days
            return TimeCount.SPREADSHEET_DAYS
        if 1e8 < size < 4e9:
            return TimeCount.UNIX_SECONDS
        return TimeCount.UNIX_MILLISECONDS if 4e9 <= size < 1e13 else None

    @cached_property
    def _clock_digits(self) -> int:
        """The most whole digits in a time column of plain numbers, where hhmmss loses leading zeros."""
        assert self._clock is not None
        wholes = [re.split("[.,]", text)[0] for text in self._values(self._clock) if _NUMBER.fullmatch(text)]
        return max((len(whole) for whole in wholes if whole != "0"), default=0)

    def _values(self, column: Column) -> list[str]:
        return [text for row in self._sample if (text := cells.text(row.cells[column.position]))]

    def _holds_dates(self, column: Column) -> bool:
        values = self._values(column)
        dated = [
            text for text in values if re.search(r"(?!1899-|1900-01-0)\d{4}[-/]\d|[-/.]\d{4} |^\d{9}", text)
        ]
        return len(dated) > len(values) / 2

    def _find_zone(self) -> tzinfo:
        if self._options.time_zone:
            return parse_time_zone(self._options.time_zone)
        for column in filter(None, (self._clock, self._parts.get("hour"), self._date)):
            if stated := dates.zone_in_header(column.header):
                self._zone_column = None  # it says where the event was, not how the time is written
                return stated if stated.utcoffset(None) else UTC
            is_local = re.search(
                r"local|(?<![a-z])([a-z]{1,2}[sd]t|lt)(?![a-z])", column.header, re.IGNORECASE
            )
            if (
                is_local
                and not self._zone_column
                and not all(re.search(r":\d.*([-+]\d|Z)", text) for text in self._values(column))
            ):
                raise self._document.refusal(
                    f"the column '{excerpt(column.header, 40)}' holds local times; give --time-zone",
                    self._grid.line,
                )
        return UTC
