"""SEISAN's Nordic format, old and new, and its compact form. They differ in the phases, which are skipped."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from wadati.loader import input_limits
from wadati.loader.checks import without_placeholders
from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import agencies, placeholders, spacing
from wadati.loader.parsing.base import LineReader
from wadati.loader.parsing.event_types import classify
from wadati.loader.readers.nordic import columns
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Origin, Report

_TIME = re.compile(r" [ \d]{2}\d\d [ \d]{4}[ F][ \d]{4} [ \d.]{4}")
_SPACED_DATE = re.compile(r"( \d{4} [ \d]\d) ([ \d]\d [ \d]{3}\d [ \d]\d\.\d.{57,58}) ?1\s*")
_ID = re.compile(r"ID:(\d{14}d?)")
_EVENT_TYPES = {
    **dict.fromkeys("Q*", "earthquake"),
    **{"E": "explosion", "P": "probable explosion", "I": "induced or triggered event", "V": "volcanic event"},
    **{"L": "landslide", "X": "landslide", "S": "acoustic signal", "O": "other event"},
    **dict.fromkeys("CG", "ice quake"),
}
# In a file of nothing but lines of type 1, two agencies' solutions this close together are one event.
_SAME_EVENT_S, _SAME_EVENT_DEG = 20, 1


def _type_of(line: str) -> str:
    """The character in column 80. It may be left blank on an event's first line, and mostly is on phases."""
    written = line[79:].strip()[-1:]
    return written or ("1" if _TIME.match(line) else "4")


def _in_columns(line: str) -> str:
    """Some programs put a blank between month and day, which moves the rest of the line."""
    moved = _SPACED_DATE.fullmatch(line)
    return f"{moved[1]}{moved[2]}".ljust(79) + "1" if moved else line


def _head(document: Document) -> list[Line]:
    return [(number, _in_columns(line)) for number, line in document.head]


def _is_hypocentre(line: str) -> bool:
    return _type_of(line) == "1" and _TIME.match(line) is not None


class NordicReader(LineReader):
    rank = 30

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._first_year = self.options.first_year or 1900
        self.has_ids = any(_ID.search(line) for _, line in document.head)
        authors = Counter(line[45:48].strip() for _, line in _head(document) if _is_hypocentre(line))
        commonest = next((author for author, _ in authors.most_common() if author), None)
        self._catalogue = self.options.agency or commonest or agencies.named_after(document.source.name)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return any(
            (_is_hypocentre(line) and (line[79:80] == "1" or line[21:22] in ("L", "R", "D")))
            or line.startswith((" STAT SP IPHASW", " STAT COM NTLO"))
            for _, line in _head(document)[:100]
        )

    def records(self) -> Iterator[list[Line]]:
        """An event ends at a blank line. Where that is lost, a hypocentre below phases starts the next."""
        step = spacing.line_spacing(self.document)
        head = [line for line in _head(self.document) if _TIME.match(line[1]) or len(line[1].rstrip()) >= 79]
        is_compact = all(_is_hypocentre(line) for _, line in head) and all(
            below[0] - above[0] <= step for above, below in pairwise(head)
        )
        event: list[Line] = []
        has_phases = False
        for (number, written), gap in spacing.lines_with_gaps(self.document):
            line = _in_columns(written)
            kind = _type_of(line)
            starts_anew = _is_hypocentre(line) and (
                has_phases or (is_compact and gap >= step and not self._continues(event, line))
            )
            if event and (gap > step or starts_anew):
                yield event
                event, has_phases = [], False
            if not event and kind != "1" and (kind == "#" or self._is_title((number, line))):
                continue
            if event and kind in "47" and not is_compact and not re.match(r" *\d{4} [ \d]{4}", line):
                has_phases = True
            elif len(event) <= input_limits.RECORDS_PER_EVENT:
                event.append((number, line))
            else:
                limit = input_limits.RECORDS_PER_EVENT
                raise self.document.refusal(f"the event has more than {limit:,} header lines", event[0][0])
            if number == self.document.unended_line and kind == "4":
                self.warn("the last line has no line end; a download may have been cut off", number)
        if event:
            yield event

    def _is_title(self, line: Line) -> bool:
        return len(line[1].rstrip()) != 80 and self.is_stray_text(line)

    def _continues(self, event: list[Line], line: str) -> bool:
        """Whether the line has more magnitudes of the event, or another agency's solution of it."""
        try:
            first, other = (columns.hypocentre(0, text.ljust(80), 1900) for text in (event[0][1], line))
        except (FieldError, IndexError):
            return False
        if other.latitude is None:
            return other.time == first.time
        return (
            other.agency != first.agency
            and abs((other.time - first.time).total_seconds()) <= _SAME_EVENT_S
            and abs(other.latitude - (first.latitude or 0)) <= _SAME_EVENT_DEG
            and abs((other.longitude or 0) - (first.longitude or 0)) <= _SAME_EVENT_DEG
        )

    def parse(self, record: list[Line]) -> Report:
        number, first = record[0]
        self.require_width(record[-1], 80)
        if not _is_hypocentre(first):
            raise FieldError(
                "event", first, "does not start with a line of type 1, with its year in columns 2-5"
            )
        # A line of the compact form must not replace the event's full entry.
        product = "nordic-compact" if all(_is_hypocentre(line) for _, line in record) else "nordic"
        report = Report(number, self._catalogue, product, [])
        report.event_type, report.is_earthquake = classify(_EVENT_TYPES.get(first[22:23], ""))
        if first[1:3] == "  " and not self.options.first_year:
            self.warn("years of two digits were taken to be 19xx, as SEISAN does; see --first-year", number)
        for number, line in record:
            try:
                self._read_line(number, line.ljust(80), report)
            except FieldError as error:
                error.line = number
                raise
        default_agency = self.options.agency or UNKNOWN_AGENCY
        report.origins = [each._replace(agency=each.agency or default_agency) for each in report.origins]
        report.magnitudes = without_placeholders(report.magnitudes, self.warn)
        # Every solution of an event may repeat the magnitudes of the others.
        distinct = {each[1:]: each for each in reversed(report.magnitudes)}.values()
        report.magnitudes = [
            each._replace(agency=each.agency or default_agency, is_preferred=each is report.magnitudes[0])
            for each in sorted(distinct, key=report.magnitudes.index)
        ]
        return report

    def _read_line(self, number: int, line: str, report: Report) -> None:
        origins, kind = report.origins, _type_of(line)
        if _is_hypocentre(line):
            origin = columns.hypocentre(number, line, self._first_year)
            origin = placeholders.without_null_position(origin, self.warn)
            if not origins or origin.latitude is not None:  # else it only continues the magnitudes
                origins.append(origin._replace(is_preferred=not origins))
            report.magnitudes += columns.magnitudes(number, line)
        elif kind in "14":
            raise FieldError("line", line, "is no line of the Nordic format; are its columns out of line?")
        elif kind == "H":
            origins[:] = [columns.with_more_digits(each, line, self._first_year) for each in origins]
        elif kind == "E" and line[1:5] == "GAP=":
            at = _solution_of(line[11:14].strip(), origins)
            if at is not None and origins[at].gap_deg is None:
                origins[at] = columns.with_errors(origins[at], line)
        elif kind == "F" and (mechanism := columns.mechanism(number, line, origins[0].agency)):
            report.mechanisms.append(mechanism)
        elif kind == "M" and line[1:3] == "MT":
            report.moments += filter(None, [columns.moment(number, line, origins[-1].agency)])
        elif kind == "M":
            centroid = columns.located(columns.origin(number, line, self._first_year), line)
            origins += [centroid._replace(is_centroid=True)] * (centroid.latitude is not None)
            report.magnitudes += columns.magnitudes(number, line, (55,))
        elif kind == "I" and not report.identifiers and (event_id := _ID.search(line)):
            report.identifiers.append(Identifier(self._catalogue, event_id[1]))
        elif kind == "3" and line.startswith(" LOCALITY:"):
            report.place = line.rstrip()[10:-1].strip() or None


def _solution_of(agency: str, origins: list[Origin]) -> int | None:
    """Nordic2 names the agency whose errors a line gives. Before it, they were the first solution's."""
    return next((at for at, origin in enumerate(origins) if agency in ("", origin.agency)), None)


READER = NordicReader
