"""The Centennial catalogue of Engdahl and Villaseñor: an event a line, with up to eight magnitudes."""

import re

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Line
from wadati.loader.parsing import fields
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude, Origin, Report

# Fixed on review, by the program, with the hypocentre, to a waveform's depth and to a broadband depth.
FIXED_DEPTH_CODES = ("FEQ", "LEQ", "HEQ", "WEQ", "BEQ")
_GROUP = 13


class CentennialReader(OneLineReader):
    has_ids = False
    shape = re.compile(
        r".{12}\d{4}( [ \d]\d){2} ( [ \d]\d){2} [ \d]\d\.\d\d [ \d-]{4}\.\d{3}[ \d-]{4}\.\d{3}"
    )

    def parse(self, record: list[Line]) -> Report:
        self.require_width(record[0], 161)  # up to the eighth magnitude, which is printed even if 0.0
        number, line = record[0]
        parts = ((12, 16, "year"), (16, 19, "month"), (19, 22, "day"), (22, 26, "hour"), (26, 29, "minute"))
        year, month, day, hour, minute = (fields.whole_number(line[a:b], field) for a, b, field in parts)
        second = fields.column(line, 29, 35, "second")
        is_relocated = line[8:10] == "EQ"  # the others are quoted from older catalogues, with 0 for unknown
        origin = Origin(
            number,
            line[:6].strip(" -") or UNKNOWN_AGENCY,
            fields.utc(year, month, day, hour, minute, second) if day else fields.utc(year, month or 1, 1),
            fields.column(line, 35, 44, "latitude"),
            fields.column(line, 44, 52, "longitude"),
            fields.column(line, 52, 58, "depth"),
            depth_fixed=line[7:10] in FIXED_DEPTH_CODES,
            is_preferred=True,
            n_stations=fields.count(line[62:66], "number of observations") or None,
            time_precision=_precision(month, day, bool(hour or minute), bool(second) or is_relocated),
            depth_fixed_inferred=False if is_relocated else None,
        )
        report = Report(number, "CENTENNIAL", "centennial", [origin])
        for start in range(66, len(line.rstrip()), _GROUP):
            group = line[start : start + _GROUP]
            if group[4:5].strip() or group[7:8].strip():
                raise FieldError("magnitude", group, "the columns are out of line")
            if value := fields.optional_number(group[:4], "magnitude"):
                report.magnitudes.append(Magnitude(number, group[8:].strip(), group[5:7].strip(), value))
        if line[10] == "X":
            report.event_type, report.is_earthquake = "explosion", False
        return report


def _precision(month: int, day: int, has_clock: bool, has_second: bool) -> str:
    if not day:
        return "month" if month else "year"
    return "second" if has_second else "minute" if has_clock else "day"


READER = CentennialReader
