"""The CSV of ISC's focal mechanism search. It has a row for each solution, so several for one event."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import TypeVar

from wadati.loader import input_limits
from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing.base import Reader
from wadati.loader.parsing.delimited import DelimitedReader, Layout, Row
from wadati.loader.records import Identifier, Magnitude, Mechanism, Moment, Origin, Report
from wadati.loader.tables import cells
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw, scalar_moment

# Not ISC, whose preferred origin is the prime. These are only the origins that the solutions came with.
CATALOGUE = "ISC-FM"
_TENSOR = ("mrr", "mtt", "mpp", "mrt", "mpr", "mtp")
_PLANES = ("strike", "dip", "rake", "strike2", "dip2", "rake2")
_COLUMNS = [
    *("eventid", "author", "date", "time", "lat", "lon", "depth", "centroid", "author2", "ex", "mo", "mw"),
    *("ex2", "mrr", "mtt", "mpp", "mrt", "mtp", "mpr", *_PLANES),
]
_AXES = [""] * 10
_ROW = re.compile(r" *\d+ *,[^,]+,\d{4}-\d\d-\d\d,[\d:. ]+(,[-\d. ]*){3},(TRUE)? *,[A-Z][^,]*(,[-\d. ]*){26}")
_LINK = re.compile(r"\W*Event +\d+\W*")
_OPEN_EVENTS = 1000
_Part = TypeVar("_Part", Origin, Magnitude, Moment, Mechanism)


class _Solutions(DelimitedReader):
    """A report for each row."""

    signature = ("eventid", "author", "centroid", "ex", "mo", "mpr")
    date_column = "date"

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        if layout := super().find_layout(document):
            return layout
        is_bare = any(_ROW.fullmatch(line) for _, line in document.head[:100])
        return Layout(",", _COLUMNS + _AXES) if is_bare else None

    @classmethod
    def header_in(cls, line: str) -> Layout | None:
        """Repeated names are numbered from 2, however a program has told them apart."""
        if not (layout := super().header_in(line)):
            return None
        seen: Counter[str] = Counter()
        header = []
        for name in (written.rstrip("0123456789") for written in layout.header):
            seen[name] += 1
            header.append(name if seen[name] == 1 else f"{name}{seen[name]}")
        return Layout(layout.separator, header)

    def _whole_lines(self) -> Iterator[Line]:
        """Without the links to events, and the web page's text above the header and after STOP."""
        is_outside = True
        for number, line in super()._whole_lines():
            if line.strip(',;\t" ') == "STOP":
                is_outside = True
            elif is_outside and not (self.header_in(line) or re.search(r"\d:\d\d:\d.*\d[.,]\d", line)):
                continue
            elif number == self.document.unended_line or not _LINK.fullmatch(line):
                is_outside = False
                yield number, line

    def parse(self, record: Row) -> Report:
        self.require_cells(record, self.cells_through("centroid", "author2"))
        if not _event_id(record).isdecimal():
            raise FieldError("event id", record.cell("eventid"), "is not ISC's number of an event")
        line, author = record.line, record.cell("author2") or record.cell("author")
        time, precision = self.time(f"{record.cell('date')} {record.cell('time')}")
        place = record.number("lat"), record.number("lon"), record.number("depth")
        is_centroid = record.cell("centroid").upper() == "TRUE"
        origin = Origin(
            line, record.cell("author"), time, *place, is_centroid=is_centroid, time_precision=precision
        )
        report = Report(line, CATALOGUE, "isc-fm", [origin])
        report.identifiers = [Identifier("ISC", _event_id(record))]
        report.mechanisms = [Mechanism._make((line, author, *map(record.number, _PLANES)))]
        mw = record.number("mw")
        if moment := self._moment(record, author):
            report.moments = [moment]
            mw = mw or moment_to_mw(moment.m0_nm)
        report.magnitudes = [Magnitude(line, author, "MW", mw)] if mw else []
        return report

    def _moment(self, row: Row, author: str) -> Moment | None:
        m0 = _scaled(row, "mo", "ex")
        tensor = [value for name in _TENSOR if (value := _scaled(row, name, "ex2")) is not None]
        if len(tensor) < 6 or not any(tensor):
            tensor = []
        elif not m0:
            m0 = scalar_moment(tensor[:3], tensor[3:])
        if m0 and limits.MOMENT_NM[0] <= m0 <= limits.MOMENT_NM[1]:
            return Moment(row.line, author, m0, *tensor)
        if row.number("mo") or tensor:
            self.warn("an impossible moment was left out", row.line)
        return None


class IscFmReader(Reader[list[Row]]):
    rank = 40  # before the general table, which would make an event of each row

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._solutions = _Solutions(document)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return _Solutions.find_layout(document) is not None

    def records(self) -> Iterator[list[Row]]:
        """The rows of events that are close in time may be mixed, so the last events stay open."""
        waiting: dict[str, list[Row]] = {}
        closed: set[str] = set()
        for row in self._solutions.records():
            if (event_id := _event_id(row) or f"line {row.line}") in closed:
                message = "has the solutions of one event far apart; sort its rows by EVENT_ID"
                raise self.document.refusal(message, row.line)
            waiting.setdefault(event_id, []).append(row)
            if len(waiting[event_id]) > input_limits.RECORDS_PER_EVENT:
                message = f"an event has more than the limit of {input_limits.RECORDS_PER_EVENT:,} solutions"
                raise self.document.refusal(message, row.line)
            if len(waiting) > _OPEN_EVENTS:
                closed.add(oldest := next(iter(waiting)))
                yield waiting.pop(oldest)
            if row.line == self.document.unended_line:
                self.warn("the last line has no line end; a download may have been cut off", row.line)
        yield from waiting.values()

    def quote(self, record: list[Row]) -> list[Line]:
        return [(row.line, row.text) for row in record]

    def parse(self, record: list[Row]) -> Report:
        report, *others = map(self._solution, record)
        for other in others:
            report.origins += _new(other.origins, report.origins)
            report.magnitudes += _new(other.magnitudes, report.magnitudes)
            report.moments += _new(other.moments, report.moments)
            report.mechanisms += _new(other.mechanisms, report.mechanisms)
        return report

    def _solution(self, row: Row) -> Report:
        try:
            return self._solutions.parse(row)
        except FieldError as error:
            error.line = row.line
            raise


def _event_id(row: Row) -> str:
    return cells.plain_id(row.cell("eventid"))


def _scaled(row: Row, name: str, exponent: str) -> float | None:
    value, power = row.number(name), row.number(exponent)
    if value is None or power is None or not 0 <= power < 30:
        return None
    return float(f"{value * 10**power:.12g}")


def _new(parts: list[_Part], known: list[_Part]) -> list[_Part]:
    """Those that differ from the known ones in more than their line."""
    return [part for part in parts if all(part[1:] != each[1:] for each in known)]


READER = IscFmReader
