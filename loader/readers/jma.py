"""JMA's hypocentre records of 96 bytes. Their times are Japan's, and their numbers have no decimal point."""

import re
from collections.abc import Iterator

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import fields
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.parsing.event_types import classify
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude, Origin, Report

_JST_S = 9 * 3600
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


class JmaReader(OneLineReader):
    shape = re.compile(r"[JUIABD]\d{4}[ \d]{8}[ \d]{9}[ \d-]{30}")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.legacy_encoding = "cp932"

    def records(self) -> Iterator[list[Line]]:
        for record in super().records():
            if _OTHER_RECORD.match(record[0][1]):
                self.warn("a station or comment record was skipped", record[0][0])
            else:
                yield record

    def parse(self, record: list[Line]) -> Report:
        number, line = record[0]
        # A Japanese character of the region's name takes two of the columns.
        tail = line[68:].encode("cp932", "replace")
        self.require_width((number, line[:68] + " " * len(tail)), 96)
        line = line.ljust(68)
        if line[0] not in _AUTHORS:
            raise FieldError("record type", line[0], f"is not one of {', '.join(_AUTHORS)}")
        report = Report(number, "JMA", "jma", [self._origin(number, line, tail)])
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
        japan_time = fields.utc(year, month, day, hour, minute, _hundredths(line[13:17], "second") or 0)
        depth = _hundredths(line[44:49], "depth")
        stations = tail[24:27].decode("ascii", "ignore").strip()
        return Origin(
            number,
            _AUTHORS[line[0]],
            fields.shifted(japan_time, -_JST_S),
            _degrees(line[21:24], line[24:28], "latitude"),
            _degrees(line[32:36], line[36:40], "longitude"),
            depth,
            depth_fixed=line[59] == "3" and depth is not None,
            depth_error_km=_hundredths(line[49:52], "depth error"),
            pp_depth_km=depth if line[59] == "4" else None,
            is_preferred=True,
            time_error_s=_hundredths(line[17:21], "time error"),
            n_stations=int(stations) if stations.isdigit() else None,
        )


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
