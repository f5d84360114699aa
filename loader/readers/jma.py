"""JMA's hypocentre records of 96 bytes. Their times are Japan's, and their numbers have no decimal point."""

import re
from collections.abc import Iterator

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import fields
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.parsing.event_types import classify
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude, Origin, Report

JST_S = 9 * 3600
_AUTHORS = {"J": "JMA", "A": "JMA", "B": "JMA", "D": "JMA", "U": "USGS", "I": UNKNOWN_AGENCY}
_USGS_TYPES = {"B": "mb", "S": "MS"}
_KINDS = {
    "1": "earthquake",
    "3": "artificial event",
    "4": "volcanic eruption",
    "5": "low-frequency earthquake",
}
_WHOLE_UNITS_BELOW_ZERO = {"-": 0, "A": 1, "B": 2, "C": 3}
# Intensity and arrival-time files have these records between the hypocentres.
_OTHER_RECORD = re.compile(r"\d{7} |[_CW]|E\s*$")
_ARRIVAL_OR_END = re.compile(r"_|E\s*$")
_MOST_HYPOCENTRES = 20
# How a hypocentre was found: with its depth or all of it fixed, or not at all.
_FIXED, _NOT_ACCEPTED = "39", "8"


class JmaReader(OneLineReader):
    has_ids = False
    shape = re.compile(r"[JUIABD]\d{4}[ \d]{16}[ \d-]{31}")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.legacy_encoding = "cp932"

    def records(self) -> Iterator[list[Line]]:
        """In an arrival-time file an event can have several hypocentres, the adopted one on top."""
        has_arrivals = any(_ARRIVAL_OR_END.match(line) for _, line in self.document.head)
        event: list[Line] = []
        for number, written in self.document.lines():
            line = written.expandtabs()
            is_other = _OTHER_RECORD.match(line)
            if event and (is_other or not has_arrivals or len(event) == _MOST_HYPOCENTRES):
                yield event
                event = []
            if is_other:
                if line[0] != "E":
                    self.warn("a station or comment record was skipped", number)
            elif self.shape.match(line) or (line.strip() and not self.is_stray_text((number, line))):
                if event and not _is_close_in_time(event[0][1], line):  # the E between them is lost
                    yield event
                    event = []
                event.append((number, line))
        if event:
            yield event

    def parse(self, record: list[Line]) -> Report:
        report = self._report(*record[0])
        for number, line in record[1:]:
            try:
                other = self._report(number, line)
            except FieldError as error:
                error.line = number
                raise
            report.origins.append(other.origins[0]._replace(is_preferred=False))
            # Of one agency's magnitudes of a type the last counts, and that must be the adopted hypocentre's.
            report.magnitudes = other.magnitudes + report.magnitudes
        return report

    def _report(self, number: int, line: str) -> Report:
        # A Japanese character of the region's name takes two of the columns.
        tail = line[68:].encode("cp932", "replace")
        self.require_width((number, line[:68] + " " * len(tail)), 96)
        line = line.ljust(68)
        if line[0] not in _AUTHORS:
            raise FieldError("record type", line[0], f"is not one of {', '.join(_AUTHORS)}")
        report = Report(number, "JMA", "jma", [self._origin(number, line, tail)])
        if report.origins[0].is_rejected:
            self.warn(
                "JMA could not determine a hypocentre, or did not accept it; its depth is not used", number
            )
        for start in (52, 55):
            if (value := _magnitude(line[start : start + 2])) is not None:
                letter = line[start + 2].strip()
                agency = "USGS" if letter in _USGS_TYPES else "JMA"
                report.magnitudes.append(Magnitude(number, agency, _USGS_TYPES.get(letter, letter), value))
        report.place = tail[:24].decode("cp932", "ignore").strip() or None
        report.event_type, report.is_earthquake = classify(_KINDS.get(line[60], ""))
        return report

    def _origin(self, number: int, line: str, tail: bytes) -> Origin:
        parts = ((1, 5, "year"), (5, 7, "month"), (7, 9, "day"), (9, 11, "hour"), (11, 13, "minute"))
        year, month, day, hour, minute = (fields.whole_number(line[a:b], field) for a, b, field in parts)
        # Old records may give no seconds, or only their first digit.
        second = _hundredths(line[13:17], "second") if line[14] != " " else None
        japan_time = fields.utc(year, month, day, hour, minute, second or 0)
        depth = _hundredths(line[44:49], "depth")
        stations = tail[24:27].decode("ascii", "ignore").strip()
        return Origin(
            number,
            _AUTHORS[line[0]],
            fields.shifted(japan_time, -JST_S),
            _degrees(line[21:24], line[24:28], "latitude"),
            _degrees(line[32:36], line[36:40], "longitude"),
            depth,
            depth_fixed=line[59] in _FIXED and depth is not None,
            depth_error_km=_hundredths(line[49:52], "depth error"),
            pp_depth_km=depth if line[59] == "4" else None,
            is_preferred=True,
            time_error_s=_hundredths(line[17:21], "time error"),
            n_stations=int(stations) if stations.isdigit() else None,
            time_precision="minute" if second is None else "second",
            is_rejected=line[59] == _NOT_ACCEPTED,
            depth_fixed_inferred=False if line[59].strip() else None,
        )


def _is_close_in_time(line: str, other: str) -> bool:
    """Whether two records lie in one minute or in neighbouring ones, by their hours and minutes."""
    try:
        minutes = [60 * int(each[9:11]) + int(each[11:13]) for each in (line, other)]
    except ValueError:
        return False
    return (minutes[0] - minutes[1]) % 1440 in (0, 1, 1439)


def _hundredths(text: str, field: str) -> float | None:
    """Blank decimals keep their place: "06  " is 6.00."""
    if not text.strip():
        return None
    digits = re.fullmatch(r" *(-?) *(\d*)", text[:-2] + text[-2:].replace(" ", "0"), re.ASCII)
    if not digits:
        raise FieldError(field, text, "is not a number")
    return int(digits[1] + digits[2]) / 100


def _degrees(whole: str, minutes: str, field: str) -> float | None:
    if not (whole + minutes).strip():
        return None
    arc_minutes = _hundredths(minutes, field) or 0
    if not 0 <= arc_minutes <= 60:
        raise FieldError(field, whole + minutes, "its minutes are outside 0 to 60")
    # The sign may stand apart from its digits, and belongs to the minutes too.
    size = fields.whole_number(whole.replace("-", " ", 1), field) + arc_minutes / 60
    return round(-size if "-" in whole else size, 6)


def _magnitude(text: str) -> float | None:
    if not text.strip():
        return None
    if text[0] in _WHOLE_UNITS_BELOW_ZERO:
        return -(10 * _WHOLE_UNITS_BELOW_ZERO[text[0]] + fields.whole_number(text[1], "magnitude")) / 10
    return fields.whole_number(text[0] + text[1].replace(" ", "0"), "magnitude") / 10


READER = JmaReader
