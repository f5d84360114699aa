"""The Centennial catalogue of Engdahl and Villaseñor: an event a line, with up to eight magnitudes."""

import re

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Line
from wadati.loader.parsing import fields
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude, Origin, Report

FIXED_DEPTH_CODES = ("FEQ", "LEQ", "HEQ")
_GROUP = 13


class CentennialReader(OneLineReader):
    shape = re.compile(
        r".{12}\d{4}( [ \d]\d){2} ( [ \d]\d){2} [ \d]\d\.\d\d [ \d-]{4}\.\d{3}[ \d-]{4}\.\d{3}"
    )

    def parse(self, record: list[Line]) -> Report:
        self.require_width(record[0], 161)  # up to the eighth magnitude, which is printed even if 0.0
        number, line = record[0]
        parts = ((12, 16, "year"), (16, 19, "month"), (19, 22, "day"), (22, 26, "hour"), (26, 29, "minute"))
        year, month, day, hour, minute = (fields.whole_number(line[a:b], field) for a, b, field in parts)
        if day == 0:
            self.warn("a date has no day; the first was taken", number)
        origin = Origin(
            number,
            line[:6].strip(" -") or UNKNOWN_AGENCY,
            fields.utc(year, month, day or 1, hour, minute, fields.column(line, 29, 35, "second")),
            fields.column(line, 35, 44, "latitude"),
            fields.column(line, 44, 52, "longitude"),
            fields.column(line, 52, 58, "depth"),
            depth_fixed=line[7:10] in FIXED_DEPTH_CODES,
            is_preferred=True,
            n_stations=fields.count(line[62:66], "number of observations") or None,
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


READER = CentennialReader
