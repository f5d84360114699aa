"""Tables that one program writes, so that their columns need no guessing and their header may be missing."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from typing import ClassVar, NamedTuple

from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.options import DATE_ORDERS, KM_PER_DEPTH_UNIT, parse_time_zone
from wadati.loader.parsing import agencies, partial_times
from wadati.loader.parsing.base import Reader
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude
from wadati.loader.tables import cells, dates, splitting
from wadati.loader.tables.names import key

_TITLE_LINES = 100
_LINES_PER_ROW = 50
_NOTE = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])|\W?(grand )?(totals?|sum|count|average|mean)\b", re.IGNORECASE)
_NUMBERS = re.compile(r"\d+")


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]
    positions: dict[str, int]

    def cell(self, name: str) -> str:
        """The column's cell; empty if it is blank or the table has no such column."""
        at = self.positions.get(name, len(self.cells))
        return cells.text(self.cells[at]) if at < len(self.cells) else ""

    def number(self, name: str) -> float | None:
        return cells.number(self.cell(name), name)


class Layout(NamedTuple):
    separator: str
    header: list[str]  # as keys: in lower case, without signs or spaces


class DelimitedReader(Reader[Row]):
    rank = 40  # before the general table
    signature: ClassVar[tuple[str, ...]]  # the columns that no other table has together
    separators: ClassVar[tuple[str, ...]] = ("\t", ";", ",", "|")
    date_column: ClassVar[str] = ""
    ragged: ClassVar[bool] = False  # whether rows may have more cells than the header

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        layout = self.find_layout(document)
        if layout is None:
            raise document.refusal(
                "lacks the columns of that format; leave out --format, or try --format table"
            )
        self.separator, self.header = layout
        self.catalogue = self.options.agency or agencies.named_after(document.source.name)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        # Whoever names columns wants the general table.
        return not document.options.columns and cls.find_layout(document) is not None

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        for _, line in document.head[:_TITLE_LINES]:
            if layout := cls.header_in(line):
                return layout
        return None

    @classmethod
    def header_in(cls, line: str) -> Layout | None:
        if len(line) > 5000 or len(_NUMBERS.findall(line, 0, 60)) > 3:
            return None
        for separator in filter(line.__contains__, cls.separators):
            header = [key(name) for name in splitting.split_header(line, separator)]
            if set(cls.signature) <= set(header):
                return Layout(separator, header)
        return None

    def records(self) -> Iterator[Row]:
        positions = _positions(self.header)
        for number, line in self._whole_lines():
            text = line.strip()
            is_last = number == self.document.unended_line
            if not text.strip(',;|\t"-= ') and not (is_last and text == "-"):
                continue
            if layout := self.header_in(line):  # also of a second file that was appended
                self.separator, self.header = layout
                positions = _positions(self.header)
            elif _NOTE.match(text) or (
                len(_NUMBERS.findall(text)) < 5 and not (is_last and text[-1].isdigit())
            ):
                cause = "; the file may be cut off" if is_last else ""
                self.warn(f"a line of text that is not a record was skipped{cause}", number)
            else:
                yield Row(number, line, splitting.split(line, self.separator), positions)

    def _whole_lines(self) -> Iterator[Line]:
        """Joined where a quoted cell holds a line break. A stray quote spoils only its own row."""
        held: list[Line] = []
        for number, line in self.document.lines():
            if held and (len(held) > _LINES_PER_ROW or len(_NUMBERS.findall(line.partition('"')[0])) >= 5):
                yield from held
                held = []
            if held and line.count('"') % 2:
                yield held[0][0], " ".join([*(text for _, text in held), line])
                held = []
            elif held or ('"' in line and splitting.opens_a_quote(line, self.separator)):
                held.append((number, line))
            else:
                yield number, line
        yield from held

    def quote(self, record: Row) -> list[Line]:
        return [(record.line, record.text)]

    def require_cells(self, row: Row, least: int) -> None:
        """Programs drop empty cells from the end of a row, so only the first `least` must be there."""
        if row.line == self.document.unended_line:
            if len(row.cells) < max(least, len(self.header)):
                raise CutOffError("row", row.text, SEEMS_CUT_OFF)
            self.warn("the last line has no line end; a download may have been cut off", row.line)
        if len(row.cells) < least or (not self.ragged and any(row.cells[len(self.header) :])):
            reason = f"has {len(row.cells)} cells, not {len(self.header)}; is a separator lost or unquoted?"
            raise FieldError("row", row.text, reason)

    def cells_through(self, *names: str) -> int:
        return max(at for at, name in enumerate(self.header, 1) if name in names)

    def depth_km(self, cell: str) -> float | None:
        return cells.depth_km(cell, KM_PER_DEPTH_UNIT[self.options.depth_unit or "km"])

    def time(self, text: str) -> tuple[datetime, str]:
        """With its precision. The programs write the year first, but a spreadsheet may have changed that."""
        is_as_written = re.match(r"\d{4}", text) or not dates.written_date(text)
        return partial_times.from_text(text, "ymd" if is_as_written else self._date_order)

    @cached_property
    def _date_order(self) -> str:
        if self.options.date_order:
            return self.options.date_order
        orders = set(DATE_ORDERS) - {"ymd"}
        with self.document.warnings.paused():
            for row in self.records():
                if (date := dates.written_date(row.cell(self.date_column))) and orders & set(date.orders()):
                    orders &= {"dmy"} if date.is_dotted else set(date.orders())
                if len(orders) == 1:
                    return orders.pop()
        raise self.document.refusal("no date tells day from month; give --date-order dmy or --date-order mdy")

    def in_utc(self, time: datetime) -> datetime:
        """The format's times are UTC, unless the user knows better."""
        return dates.to_utc(time, parse_time_zone(self.options.time_zone)) if self.options.time_zone else time

    def bare_magnitude(self, line: int, value: float | None, error: float | None = None) -> list[Magnitude]:
        """For formats that give a number, but neither its type nor its author."""
        if value is None:
            return []
        if not self.options.mag_type:
            self.warn("magnitudes have no type; --mag-type would let them be converted to Mw", line)
        if not self.options.agency:
            self.warn("magnitudes have no agency; --agency names it", line)
        return [
            Magnitude(line, self.options.agency or UNKNOWN_AGENCY, self.options.mag_type or "", value, error)
        ]


def _positions(header: list[str]) -> dict[str, int]:
    return {name: at for at, name in reversed(list(enumerate(header)))}
