"""ISF, IMS1.0 and ISF 2.1 bulletins. Phases and references are skipped."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from operator import attrgetter

from wadati.loader import input_limits
from wadati.loader.errors import CUT_OFF, SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import agencies
from wadati.loader.parsing.base import LineReader
from wadati.loader.parsing.event_types import classify
from wadati.loader.readers.isf import columns, untitled
from wadati.loader.records import Identifier, Origin, Report

_DATA_TYPE = re.compile(r"DATA_TYPE\s+(EVENT|BULLETIN)\s+(IMS|ISF)", re.IGNORECASE)
_TITLE = re.compile(r"\s*event\s+(\S*\d\S*)(.*)", re.IGNORECASE)
_ISC_TITLE = re.compile(r"\s*Event\s+\d+(?!\S)")
_ORIGIN_HEADER = re.compile(r"\s*date\s+time\s+err\s+rms", re.IGNORECASE)
_ORIGIN = untitled.ORIGIN
_WHOLE_ORIGIN = re.compile(
    r"\d{4}/\d\d/\d\d \d\d:\d\d[^,;|\t]{20}[ \d-]{3}\.\d{4} [ \d-]{4}\.\d{4}[^,;|\t]{63} \w"
)
_MAGNITUDE = re.compile(r".{5}[ <>][ \d-]\d\.\d ")
_END = re.compile(r"\s*(STOP\s*$|DATA_TYPE\s|BEGIN\s+(IMS|ISF))", re.IGNORECASE)
_SKIPPED_HEADER = re.compile(r"(sta|net|year|effects)\s", re.IGNORECASE)
_ISC_NAME = re.compile(r"\bISC\b|International Seismological Centre")
_ISC_AUTHORS = {"ISC", "ISCJB", "ISS", "GUTE", "ISC-EHB", "EHB"}
# Most lines of a bulletin are told from a title or a header by their first two characters.
_NOTABLE_STARTS = {"Ev", "EV", "ev", "ST", "St", "st", "DA", "Da", "da", "BE", "  ", " E", "\tE"}
_origin_id = attrgetter("agency_origin_id")
_PREFERRED = Origin._fields.index("is_preferred")
_LINE_COST = 150  # bytes that a line takes in memory, beyond its text


class _Block(Enum):
    ORIGINS = auto()
    MAGNITUDES = auto()
    SKIPPED = auto()


_BLOCKS = tuple(_Block)  # unpacking the class itself is slow


class IsfReader(LineReader):
    rank = 30

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        if any(re.match(r"DATA_TYPE +\w+ +GSE2", line, re.IGNORECASE) for _, line in document.head[:50]):
            raise document.refusal(
                "is a GSE2 bulletin, whose columns are not ISF's; ask for IMS1.0 or QuakeML"
            )
        self._catalogue, self._issuer = self._whose()
        self._has_titles = any(_TITLE.match(line) for _, line in document.head)

    @classmethod
    def recognises(cls, document: Document) -> bool:
        lines = [line for _, line in document.head]
        if any(_DATA_TYPE.search(line) or _ORIGIN_HEADER.match(line) for line in lines):
            return True
        is_origin = _ORIGIN.match if any(map(_TITLE.match, lines)) else _WHOLE_ORIGIN.match
        return any(map(is_origin, lines))

    def _whose(self) -> tuple[str, str]:
        """The catalogue, and the issuer of its event ids."""
        lines = [line for _, line in self.document.head]
        first = next((i for i, line in enumerate(lines) if _TITLE.match(line) or _ORIGIN.match(line)), 0)
        title = [line for line in lines[:first] if not _END.match(line)]
        if data_set := agencies.isc_data_set(title):
            return data_set, "ISC"
        if any(map(_ISC_NAME.search, title)):
            return "ISC", "ISC"
        if self.options.agency:
            return self.options.agency, self.options.agency
        authors = [columns.aligned(line)[118:127].strip() for line in lines if _ORIGIN.match(line)]
        # An extract of ISC's may hold only others' origins. Most other programs write EVENT in capitals.
        is_extract = not title and all(
            _ISC_TITLE.match(event[0]) or agencies.NEW_ISC_ID.fullmatch(event[1])
            for event in filter(None, map(_TITLE.match, lines))
        )
        if is_extract or not any(authors) or _ISC_AUTHORS & {*authors}:
            return "ISC", "ISC"
        author = max(dict.fromkeys(filter(None, authors)), key=authors.count)
        return author, author

    def records(self) -> Iterator[list[Line]]:
        return self._titled_events() if self._has_titles else self._untitled_events()

    def _untitled_events(self) -> Iterator[list[Line]]:
        announced = untitled.announced_events(self.document)
        for count, event in enumerate(untitled.events(self.document), 1):
            if announced and count > announced:
                try:
                    with self.document.warnings.paused():
                        self.parse(event)
                except FieldError:
                    self.warn(
                        f"events added after the {announced:,} that the bulletin announces do not keep "
                        "ISF's columns, and were left out",
                        event[0][0],
                    )
                    continue
            yield event

    def _titled_events(self) -> Iterator[list[Line]]:
        """Each event from its title on. Origins that have lost their title make a record of their own."""
        event: list[Line] = []
        has_header = False
        room = input_limits.EVENT_BYTES
        for numbered in self.document.lines():
            line = numbered[1]
            if line[:2] in _NOTABLE_STARTS:
                if _ORIGIN_HEADER.match(line):
                    if has_header and event:
                        yield event
                        event, room = [], input_limits.EVENT_BYTES
                    event.append(numbered)
                    has_header = True
                    continue
                is_title = _TITLE.match(line)
                if is_title or _END.match(line):
                    if event:
                        yield event
                    event = [numbered] if is_title else []
                    has_header, room = False, input_limits.EVENT_BYTES
                    continue
            if event:
                event.append(numbered)
                room -= len(line) + _LINE_COST
                if room < 0:
                    message = f"the event is larger than the limit of {input_limits.EVENT_BYTES >> 20} MB"
                    raise self.document.refusal(message, event[0][0])
            elif _ORIGIN.match(line) and len(line) > 118:
                event = [numbered]
        if event:
            self.warn(
                "no STOP line ends the bulletin; if it is a download, it may be incomplete", event[-1][0]
            )
            yield event

    def parse(self, record: list[Line]) -> Report:
        first, line = record[0]
        title = _TITLE.match(line)
        if title:
            report = Report(first, self._catalogue, "isf", [], [], [], [Identifier(self._issuer, title[1])])
            report.place = title[2].strip() or None
        elif self._has_titles:
            raise FieldError("event title", "", "no line 'Event ID REGION' stands above these origins")
        else:  # mostly the prime origin alone, which must not replace a full entry
            report = Report(first, self._catalogue, "isf-untitled", [])
        if record[-1][0] == self.document.unended_line:
            self._refuse_cut_off(record)
        codes = self._read_blocks(record[1:] if title else record, report)
        if title and not report.origins:
            raise CutOffError("event", title[1], f"has no origin; if it is the last one, {CUT_OFF}")
        self._settle_prime(report, codes)
        listed = {None, *map(_origin_id, report.origins)}
        if not listed.issuperset(map(_origin_id, report.magnitudes)):
            for magnitude in report.magnitudes:
                if magnitude.agency_origin_id not in listed:
                    self.warn("a magnitude names an origin that is not listed", magnitude.line)
        return report

    def _read_blocks(self, record: list[Line], report: Report) -> list[str]:
        """Fill the report, and return the event type code of each origin."""
        origins, magnitudes = report.origins, report.magnitudes
        parse_origin, parse_magnitude = columns.origin, columns.magnitude
        in_origins, in_magnitudes, skipped = _BLOCKS
        block = in_origins
        codes: list[str] = []
        keyword = ""
        for number, line in record:
            if not line:
                continue
            try:
                if block is in_magnitudes and line[8:9] == "." and line[1] != "(":
                    magnitudes.append(parse_magnitude(number, line))
                elif block is in_origins and line[4:5] == "/" == line[7:8] and line[1] != "(":
                    origins.append(parse_origin(number, line))
                    codes.append(line[115:118])
                    keyword = ""
                elif line.startswith("Magnitude"):
                    block = in_magnitudes
                elif line == " (#PRIME)" and block is in_origins and origins:
                    origins[-1] = _preferred(origins[-1])
                elif block is skipped and line[4:5] != "/" and line[:3].lower() != "mag":
                    pass  # a phase or a reference
                elif not (text := line.strip()) or text.startswith("Date  "):
                    continue
                elif text[0] != "(":
                    block = self._other_line(number, line, block, report)
                elif block is in_origins and origins:
                    keyword = self._comment(number, text, keyword, report)
            except FieldError as error:
                error.line = number
                raise
        return codes

    def _other_line(self, number: int, line: str, block: _Block, report: Report) -> _Block:
        """A header, a damaged line of data, or stray text. Returns the block that follows."""
        if line.lstrip().lower().startswith("magnitude "):
            return _Block.MAGNITUDES
        if _ORIGIN_HEADER.match(line):
            return block
        if _ORIGIN.match(line):
            raise FieldError(
                "origin", line, "stands outside a block of origins, or does not start in column 1"
            )
        if block is _Block.SKIPPED or _SKIPPED_HEADER.match(line.lstrip()):
            return _Block.SKIPPED
        if not re.search(r"\d[.,:]\d|\d{5}", line) and not (
            block is _Block.MAGNITUDES and line[10:11] == " "
        ):
            self.warn("a line of text inside an event was skipped", number)
        elif block is _Block.MAGNITUDES:
            if line[:10].strip() and not line[5:10].strip():
                self.warn("a magnitude has no value", number)
            else:
                report.magnitudes.append(columns.magnitude(number, line))
        elif _MAGNITUDE.match(line):
            report.magnitudes.append(columns.magnitude(number, line))
            return _Block.MAGNITUDES
        else:
            raise FieldError("date", line[:10], "is not a date of the form yyyy/mm/dd")
        return block

    def _comment(self, number: int, comment: str, keyword: str, report: Report) -> str:
        """Apply a comment to the origin above it. Returns the keyword of the comment that is under way."""
        origin = report.origins[-1]
        if comment[:7].upper() == "(#PRIME":
            report.origins[-1] = _preferred(origin)
            return ""
        if keyword not in ("(#MOMTENS", "(#FAULT_P") or not comment.startswith(("(# ", "(+")):
            report.origins[-1] = columns.with_comment(origin, comment)
            return comment[:9].upper()
        try:
            if keyword == "(#FAULT_P":
                _add_plane(number, " " + comment, report)
            elif moment := columns.moment(number, " " + comment, origin.agency):
                report.moments.append(moment)
        except FieldError:
            if keyword == "(#FAULT_P":
                self.warn("a #FAULT_PLANE comment cannot be read and was left out", number)
            else:
                self.warn("a #MOMTENS comment holds no possible moment and was left out", number)
        return keyword

    def _settle_prime(self, report: Report, codes: list[str]) -> None:
        origins = report.origins
        prime = len(origins) - 1
        while prime >= 0 and not origins[prime].is_preferred:
            prime -= 1
        if len(origins) == 1 and prime < 0:
            origins[0] = _preferred(origins[0])
        elif prime < 0:
            self.warn("no origin is marked #PRIME; the last hypocentre was taken", report.line)
        report.event_type, report.is_earthquake = classify(codes[prime])
        if report.event_type is None:
            # The prime's author has no opinion: take the others', if they agree.
            opinions = {classify(code) for code in codes} - {(None, True)}
            if len({is_earthquake for _, is_earthquake in opinions}) == 1:
                report.event_type, report.is_earthquake = min(opinions)

    def _refuse_cut_off(self, record: list[Line]) -> None:
        """The file ends inside this event, without a line end: accept only a line that is plainly whole."""
        number, last = record[-1]
        origin_ids = {columns.aligned(line)[128:139].strip() for _, line in record if _ORIGIN.match(line)}
        if any(_SKIPPED_HEADER.match(line) for _, line in record[1:-1]) and len(last) >= 122:
            return
        if _ORIGIN.match(last):
            whole = len(last) >= 136 and not any(_ORIGIN.match(line) for _, line in record[:-1])
        elif _MAGNITUDE.match(last):
            whole = len(last) > 30 and last[30:41].strip() in origin_ids
        else:
            whole = last.lstrip().startswith("(") and last.rstrip().endswith(")")
        if not whole:
            raise CutOffError("record", last, SEEMS_CUT_OFF, number)


def _add_plane(number: int, line: str, report: Report) -> None:
    mechanisms = report.mechanisms
    is_second = line[2] == "+" and bool(mechanisms) and mechanisms[-1].line == number - 1
    if found := columns.with_plane(
        mechanisms[-1] if is_second else None, number, line, report.origins[-1].agency
    ):
        mechanisms[len(mechanisms) - is_second :] = [found]


def _preferred(origin: Origin) -> Origin:
    row = (*origin[:_PREFERRED], True, *origin[_PREFERRED + 1 :])
    return tuple.__new__(Origin, row)  # three times as fast as _replace


READER = IsfReader
