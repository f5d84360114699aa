"""A row's time, from one or several columns. What one row leaves open, the whole column may settle."""

import calendar
import re
import statistics
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

from wadati.loader.errors import FieldError, InputError
from wadati.loader.files.document import Document
from wadati.loader.parsing import fields
from wadati.loader.tables import cells, dates, names, vocabulary, zones
from wadati.loader.tables.date_order import DateOrder
from wadati.loader.tables.dates import Clock, TimeCount
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import TIME_PARTS, Column
from wadati.loader.tables.rows import Row

Day = tuple[int, int | None, int | None]  # year, month and day, as far as they are known

TIME_FIELDS = (
    "date",
    "decimal_year",
    "time",
    "day_of_year",
    *TIME_PARTS,
    "millisecond",
    "microsecond",
    "am_pm",
    "time_zone",
)
_ISO = re.compile(r"(19|20)\d\d-\d\d-\d\d[T ](?!00:00:00)\d\d:\d\d:\d\d(\.\d{1,9})?(Z|\+00:00)?", re.ASCII)
_NUMBER = re.compile(r"-?\d{1,19}([.,]\d+)?", re.ASCII)
_SIX_DIGIT_DATE = re.compile(r"\d{6}(\.0)?|\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])\.\d+")
_UNKNOWN_PART = (-1, -9, 99, -99, -999)
_FRACTIONS = {"millisecond": 1e3, "microsecond": 1e6}
_FIRST_GREGORIAN_DAY = (1582, 10, 15)
_FIRST_INSTRUMENTAL_YEAR = 1900


class Times:
    def __init__(self, document: Document, grid: Grid, columns: dict[str, Column], sample: list[Row]) -> None:
        self._document = document
        self._grid = grid
        self._sample = sample
        self._parts = {part: columns[part] for part in TIME_FIELDS[3:-1] if part in columns}
        self._date: Column | None = columns.get("date")
        self._clock: Column | None = columns.get("time")
        has_day = bool(self._parts.keys() & {"day", "day_of_year"})
        if self._clock and self._holds_dates(self._clock):
            self._date, self._clock = self._clock, None
        elif self._date is None and not has_day:
            lone_year = None if "month" in self._parts else self._parts.get("year")
            self._date, self._clock = self._clock or columns.get("decimal_year") or lone_year, None
        elif self._date and {"year", "month", "day", "hour"} <= self._parts.keys() and self._clock is None:
            self._date = None
        self._year_column = columns.get("decimal_year") or columns.get("year")
        self.order = DateOrder(document, grid, self._date)
        leading = filter(None, (self._clock, self._parts.get("hour"), self._date, self._parts.get("year")))
        values = {column: self._values(column) for column in leading}
        self.zone = zones.find_zone(document, grid, values, columns.get("time_zone"), self._is_unix)
        self._given_zone = self.zone.tzinfo if document.options.time_zone else None
        # Beside a header that names a zone, a column of zones says where the event was.
        is_settled = self._given_zone or any(zones.in_header(column.header) for column in values)
        column = columns.get("time_zone")
        self._has_local_marks = column is not None and zones.marks_local_times(self._values(column))
        self._zone_column = None if is_settled and not self._has_local_marks else column
        has_others = self._clock or self._zone_column or self._parts.keys() - {"year", "month", "day"}
        self._is_one_utc_column = (
            self.zone.tzinfo is UTC and not has_others and not self.order.is_half_swapped
        )
        if "hour" in self._parts and "minute" not in self._parts and self._clock is None:
            document.warn("no column was found for the minute; --column minute= names one", grid.line)

    def of(self, row: Row) -> tuple[datetime, str]:
        """The time, and the finest part of it that the row gives."""
        if self._date is None:
            return self._on_day(self._day_from_parts(row), None, row)
        text = row.cells[self._date.position]
        if self._is_one_utc_column and _ISO.fullmatch(text):
            try:
                return datetime.fromisoformat(
                    text if text.endswith(("Z", "+00:00")) else text + "Z"
                ), "second"
            except ValueError:
                pass  # perhaps 60 seconds; the long way carries them or explains
        if self.count and _NUMBER.fullmatch(text):
            return self._counted(text.replace(",", "."), self.count, row)
        date = self.order.written(text)
        if date and (orders := date.orders()) and not (date.rest and dates.is_before_ad_1(date.rest)):
            year, month, day = date.in_order(self.order.of(date, orders, text))
            return self._on_day((self._year(int(year), len(year) <= 2, row), month, day), date.rest, row)
        known_year, known_month, rest = dates.partial_date(text)
        return self._on_day((known_year, known_month, None), rest, row)

    def like_the_others(self, text: str, row: Row) -> datetime | None:
        """A time of revision, spelled as the origin times are. It is not worth refusing a row for."""
        date = dates.written_date(text)
        try:
            if date and (orders := date.orders()):
                year, month, day = date.in_order(self.order.of(date, orders, text))
                clock = dates.clock(date.rest) if date.rest else Clock()
                wall_time = fields.utc(self._year(int(year), len(year) <= 2, row), month, day, *clock[:3])
                return dates.to_utc(wall_time, clock.zone or self.zone.tzinfo)
        except (FieldError, InputError):
            pass
        self._document.warn("a time of revision could not be read and was left out", row.line)
        return None

    def _counted(self, text: str, count: TimeCount, row: Row) -> tuple[datetime, str]:
        time = dates.from_number(float(text), count)
        if self._is_unix:
            return time, "second"
        self._document.warn(f"times were read as {count.value}", row.line)
        if self._clock or "hour" in self._parts:
            return self._on_day((time.year, time.month, time.day), None, row)
        return dates.to_utc(time, self.zone.tzinfo), dates.precision_of_count(text, count)

    def _on_day(self, day: Day, written_clock: str | None, row: Row) -> tuple[datetime, str]:
        warn = self._document.warn
        year, month, day_of_month = day
        clock = self._clock_of(written_clock, year, row)
        if not (month and day_of_month):
            warn("a date has no month or day; the first was taken", row.line)
            if day_of_month or (clock and any(clock[:3])):
                warn(
                    "a day or time of day was left out, because the month or day before it is unknown",
                    row.line,
                )
            # The start of a period is not moved by the zone, which would put it into the period before.
            return fields.utc(year, month or 1, 1), "month" if month else "year"
        if clock is None:
            warn("a date has no time of day; midnight was taken", row.line)
            clock = Clock(precision="day")
        if not _FIRST_INSTRUMENTAL_YEAR < year < 2100:
            day_of_month = self._in_our_calendar(year, month, day_of_month, clock, row)
        wall_time = fields.utc(year, month, day_of_month, *clock[:3])
        zone = clock.zone or self._zone_of(row)
        if zone is UTC:
            return wall_time, clock.precision
        if wall_time.replace(tzinfo=zone).utcoffset() != wall_time.replace(tzinfo=zone, fold=1).utcoffset():
            warn("a local time falls in a change of the clocks; it may be an hour off", row.line)
        return dates.to_utc(wall_time, zone), clock.precision

    def _in_our_calendar(self, year: int, month: int, day: int, clock: Clock, row: Row) -> int:
        """The day of the month under which the date is stored."""
        warn = self._document.warn
        if (
            year >= 2100
            or (1300 < year < 1500 and clock.second > 1)
            or (80 < year < 130 and clock.minute > 1)
        ):
            warn(
                "a date looks like one of another era, such as the Persian or Buddhist; if so, convert it",
                row.line,
            )
        elif (year, month, day) < _FIRST_GREGORIAN_DAY:
            warn("dates before 15 October 1582 were stored as written, with no change of calendar", row.line)
        if (month, day) == (2, 29) and year % 100 == 0 and year < 2000 and not calendar.isleap(year):
            warn("a 29 February that only the Julian calendar has was stored as the 28th", row.line)
            return 28
        return day

    def _zone_of(self, row: Row) -> tzinfo:
        written = cells.text(row.cells[self._zone_column.position]) if self._zone_column else ""
        if written.upper() in vocabulary.LOCAL_MARKS:
            if self._given_zone is None:
                raise self._document.refusal(
                    f"the column {self._zone_column} marks some times as local; give their zone, as in "
                    "--time-zone America/Sao_Paulo. The rows without a mark are then taken as UTC. "
                    "If the column means something else, give --column time_zone=",
                    row.line,
                )
            return self._given_zone
        if written:
            return dates.zone(written)
        return UTC if self._has_local_marks else self.zone.tzinfo

    def _day_from_parts(self, row: Row) -> Day:
        written = self._part(row, "year")
        if dates.is_before_ad_1(written):
            raise FieldError("year", written, dates.BEFORE_AD_1)
        decimal_year = cells.number(written, "year")  # ZMAP has decimals beside month and day
        if decimal_year is None or decimal_year > 9999:
            raise FieldError("year", written, "is not a year" if decimal_year else "is missing")
        year = self._year(int(decimal_year), decimal_year < 100 and not self._has_long_years, row)
        if "day_of_year" in self._parts and "day" not in self._parts:
            number = cells.count(self._part(row, "day_of_year"), "day of the year")
            if number and not 0 < number <= 365 + calendar.isleap(year):
                raise FieldError("day of the year", number, f"is not a day of {year}")
            date = fields.utc(year, 1, 1) + timedelta(days=(number or 1) - 1)
            return (year, date.month, date.day) if number else (year, None, None)
        written = self._part(row, "month")
        month = (written.isalpha() and dates.month_number(written)) or self._count(row, "month")
        if month == 12 and decimal_year.is_integer() and re.search(r"[.,]0+$", self._part(row, "year")):
            year -= self._has_decimal_years  # rounded up in the last hours of the year
        return year, month, self._count(row, "day")

    def _part(self, row: Row, part: str) -> str:
        return cells.text(row.cells[self._parts[part].position]) if part in self._parts else ""

    def _count(self, row: Row, part: str) -> int | None:
        value = cells.count(self._part(row, part), part)
        return None if value in _UNKNOWN_PART else value

    def _clock_of(self, written: str | None, year: int, row: Row) -> Clock | None:
        clock = dates.clock(written, self._given_zone) if written and re.search(r"\d", written) else None
        if clock is None or not any(clock[:3]):  # spreadsheets add midnight to a plain date
            clock = self._clock_from_columns(row) or clock
        if clock is None:
            if self._part(row, "minute").strip("0") and self._count(row, "minute"):
                self._document.warn("a minute was left out, because the hour is unknown", row.line)
            return None
        if self._parts:
            clock = self._with_small_parts(clock, row)
        # Lists that cannot leave a time blank write midnight.
        is_placeholder = not any(clock[:3]) and (year < _FIRST_INSTRUMENTAL_YEAR or self._is_always_midnight)
        return None if is_placeholder else clock

    def _with_small_parts(self, clock: Clock, row: Row) -> Clock:
        second = cells.number(self._part(row, "second"), "second")
        if second is not None and second not in _UNKNOWN_PART:
            if clock.precision == "minute" or (clock.precision == "second" and not clock.second):
                clock = clock._replace(second=second, precision="second")
            elif second and clock.precision == "hour":
                self._document.warn("a second was left out, because the minute is unknown", row.line)
        for part, per_second in _FRACTIONS.items():
            if (
                part in self._parts
                and clock.second % 1 == 0
                and (count := cells.number(self._part(row, part), part))
            ):
                if not 0 < count < per_second:
                    raise FieldError(part, f"{count:g}", "is not a part of one second")
                clock = clock._replace(second=clock.second + count / per_second)
        if "am_pm" in self._parts and (half := self._part(row, "am_pm")):
            clock = clock._replace(hour=dates.hour_of_day(clock.hour, half, half))
        return clock

    def _clock_from_columns(self, row: Row) -> Clock | None:
        if self._clock is None:
            hour, minute = self._count(row, "hour"), self._count(row, "minute")
            return (
                None
                if hour is None
                else Clock(hour, minute or 0, precision="hour" if minute is None else "minute")
            )
        text = cells.text(row.cells[self._clock.position])
        if not text.strip("-:?. "):
            return None
        if _NUMBER.fullmatch(text):
            whole, _, decimals = text.replace(",", ".").partition(".")
            if self._clock_digits == 0 and whole == "0":  # a spreadsheet's fraction of a day
                minutes, second = divmod(round(float(f"0.{decimals}0") * 86400, 3), 60)
                return Clock(*divmod(int(minutes), 60), second)
            if self._clock_digits < 3:
                raise FieldError("time", text, "may be hours and minutes or decimal hours; write it as hh:mm")
            text = whole.zfill(6 if self._clock_digits > 4 else 4) + (f".{decimals}" if decimals else "")
        return dates.clock(dates.SPREADSHEET_DAY_ZERO.sub("", text), self._given_zone)

    def _year(self, year: int, is_short: bool, row: Row) -> int:
        if not is_short:
            return year
        first = self._document.options.first_year
        if first is None:
            raise self._document.refusal(
                f"the year '{year:02}' has two digits, so its century is open; give --first-year, "
                "the earliest year that the file can hold, as in --first-year 1950",
                row.line,
            )
        return first + (year - first) % 100

    @cached_property
    def _has_long_years(self) -> bool:
        """Among years of three or four digits, 79 is AD 79."""
        with self._document.warnings.paused():
            years = (self._part(row, "year") for row in self._grid.rows() if not row.problem)
            is_historical = any(re.match(r"\d{3}(?!\d)|0\d{3}|1[0-8]\d\d", year) for year in years)
        return is_historical and self._document.options.first_year is None

    @cached_property
    def _has_decimal_years(self) -> bool:
        return any(re.search(r"[.,]\d*[1-9]", text) for text in self._values(self._parts["year"]))

    @cached_property
    def _is_always_midnight(self) -> bool:
        clocks = [
            text
            for column in (self._clock, self._parts.get("hour"))
            if column
            for text in self._values(column)
        ]
        if self._date:
            clocks += [date.rest for date in map(dates.written_date, self._values(self._date)) if date]
        return len(self._sample) >= 10 and not any(re.match(r"[0:. ]*[1-9]", text) for text in clocks)

    @cached_property
    def count(self) -> TimeCount | None:
        """What the date column counts, if it holds plain numbers that are not yyyymmdd…."""
        values = self._values(self._date) if self._date else []
        numbers = [text for text in values if _NUMBER.fullmatch(text)]
        compact = [
            text
            for text in numbers
            if re.match(r"(1\d|20)\d\d(0\d|1[0-2])[0-3]\d(\d\d){0,3}(?!\d)", text)
            and not re.fullmatch(r"1[0-8]\d{8}(\D.*)?", text)
        ]
        if len(numbers) <= len(values) / 2 or len(compact) > len(numbers) * 0.6:
            return None
        if self.order.is_six_digits or all(map(_SIX_DIGIT_DATE.fullmatch, numbers)):
            return None
        sizes = [abs(float(text.replace(",", "."))) for text in numbers]
        size = statistics.median(sizes)
        is_called_year = self._date is not None and self._date == self._year_column
        is_called_date = self._date is not None and names.field_named(self._date.header) == "date"
        are_years = is_called_year or (is_called_date and size > 100 and all(map(str.isdecimal, numbers)))
        if size < 50_000 and not are_years and (size < 1000 or 0 < min(sizes) < 1):
            raise self._document.refusal(
                f"the column {self._date} seems to count the time since some start, as in {numbers[0]}; "
                "add the start to make dates of it, or name another column with --column time=HEADER",
                self._grid.line,
            )
        return dates.count_of_size(size)

    @property
    def _is_unix(self) -> bool:
        return self.count in dates.UNIX_COUNTS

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
