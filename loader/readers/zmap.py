"""ZMAP's matrix of numbers, which has no header."""

import re
from functools import cached_property

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document
from wadati.loader.parsing import partial_times
from wadati.loader.parsing.delimited import DelimitedReader, Layout, Row
from wadati.loader.records import UNKNOWN_AGENCY, Origin, Report
from wadati.loader.tables import cells, splitting

_COLUMNS = ["longitude", "latitude", "year", "month", "day", "magnitude", "depth", "hour", "minute", "second"]
_ERRORS = ["horizontal error", "depth error", "magnitude error"]  # CSEP's extension
_LEAST_COLUMNS = 9
_RANGES = ((-180, 360), (-90, 90), (0, 2200), (0, 12), (0, 31), (-10, 10), (-1e4, 1e6), (0, 24), (0, 60))
_SAMPLE_LINES = 200
# Programs differ on the length of a year, and some count only the months.
_LARGEST_MISFIT_YEARS = 0.1


class ZmapReader(DelimitedReader):
    has_ids = False

    @classmethod
    def header_in(cls, line: str) -> Layout | None:
        return None

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        lines = [line for _, line in document.head[:_SAMPLE_LINES] if len(line) < 1000]
        first = next((at for at, line in enumerate(lines) if len(re.findall(r"\d+", line)) >= 7), None)
        if first is None:
            return None
        for separator in ("\t", ";", ",", splitting.SPACES):
            rows = [
                splitting.split(line, separator) for line in lines[first:] if re.match(r"\W*\d|NaN", line)
            ]
            fitting = [row for row in rows if _could_be_zmap(row)]
            if not fitting or len(fitting) < len(rows) / 2:
                continue
            width = max(at for row in fitting for at, cell in enumerate(row, 1) if cell)
            # A header may give the columns another order. That is a table's business.
            has_header = any(_is_header(line, separator, width) for line in lines[:first])
            if has_header and not document.options.format:
                return None
            names = _COLUMNS + (_ERRORS if width == len(_COLUMNS + _ERRORS) else [""] * width)
            return Layout(separator, names[:width])
        return None

    def parse(self, record: Row) -> Report:
        self.require_cells(record, len(self.header) if self.separator == splitting.SPACES else _LEAST_COLUMNS)
        self.warn(self._understanding, record.line)
        later_parts = [record.number(name) for name in ("month", "day", "hour", "minute", "second")]
        time, precision = partial_times.from_parts(self._year(record), *later_parts)
        origin = Origin(
            record.line,
            self.options.agency or UNKNOWN_AGENCY,
            self.in_utc(time) if precision in ("hour", "minute", "second") else time,
            record.number("latitude"),
            record.number("longitude"),
            self.depth_km(record.cell("depth")),
            depth_error_km=record.number("depth error"),
            is_preferred=True,
            semi_major_km=record.number("horizontal error"),
            time_precision=precision,
        )
        magnitudes = self.bare_magnitude(
            record.line, record.number("magnitude"), record.number("magnitude error")
        )
        return Report(record.line, self.catalogue, "zmap", [origin], magnitudes)

    @cached_property
    def _understanding(self) -> str:
        unread = f", and {self.header.count('')} more that were not read" if "" in self.header else ""
        zone = "" if self.options.time_zone else "; UTC was assumed, and --time-zone names another"
        names = ", ".join(filter(None, self.header))
        return f"there is no header, so the columns were taken to be ZMAP's: {names}{unread}{zone}"

    def _year(self, row: Row) -> int:
        """The calendar year. A rounded decimal year can name the next one: 2010.00 on 31 December."""
        written, month, day = (row.number(name) for name in ("year", "month", "day"))
        if written is None or not 0 <= written < 9999:
            raise FieldError("year", row.cell("year"), "is not a year from AD 1 on")
        year = int(written)
        if month and 1 <= month <= 12 and (written != year or (month == 12 and self._has_decimal_years)):
            elapsed = (month - 1 + min(abs(day or 15), 31) / 31) / 12
            year = round(written - elapsed)
            if abs(year + elapsed - written) > _LARGEST_MISFIT_YEARS:
                raise FieldError(
                    "year", row.cell("year"), "its decimals do not agree with the month and the day"
                )
            if year != int(written):
                self.warn("a decimal year was rounded across New Year; month and day decided", row.line)
        if written >= 100 or self._has_full_years:
            return year
        if self.options.first_year is None:
            raise self.document.refusal(
                "its years have two digits; give the earliest with --first-year", row.line
            )
        return self.options.first_year + (year - self.options.first_year) % 100

    @cached_property
    def _kinds_of_row(self) -> set[tuple[bool, bool, bool]]:
        """Of the file's rows: whether the year is whole, has over two digits, and is in mid-year."""
        kinds = set()
        with self.document.warnings.paused():
            for row in self.records():
                if _could_be_zmap(row.cells):
                    year, month = row.number("year") or 0, row.number("month") or 0
                    kinds.add((year == int(year), year >= 100, 1 < month < 12))
        return kinds

    @property
    def _has_decimal_years(self) -> bool:
        """A whole year in mid-year shows that some rows have plain years."""
        kinds = self._kinds_of_row
        return not all(whole for whole, _, _ in kinds) and not any(whole and mid for whole, _, mid in kinds)

    @property
    def _has_full_years(self) -> bool:
        return any(is_long for _, is_long, _ in self._kinds_of_row)


def _could_be_zmap(row: list[str]) -> bool:
    try:
        values = [cells.number(cell, "") for cell in row[: len(_COLUMNS)]]
    except FieldError:
        return False
    return (
        len(values) >= _LEAST_COLUMNS
        and values[2] is not None
        and all(v is None or least <= v <= most for v, (least, most) in zip(values, _RANGES, strict=False))
        and all((values[at] or 0) % 1 == 0 for at in (3, 4, 7, 8))
    )


def _is_header(line: str, separator: str, width: int) -> bool:
    names = splitting.split_header(line, separator)
    return len(names) >= min(width, _LEAST_COLUMNS) and not any(name.isdigit() for name in names)


READER = ZmapReader
