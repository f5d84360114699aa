"""The HDF files of EHB and ISC-EHB: one line for each event."""

import re

from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import fields
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.readers.centennial import FIXED_DEPTH_CODES
from wadati.loader.records import Identifier, Magnitude, Origin, Report

_FIRST_YEAR = 1940  # years have two digits, and both catalogues start in the 1960s
# The file does not say whose its magnitudes are; the catalogues take them from these agencies.
_MAGNITUDES = ((56, "ISC", "mb"), (60, "ISC", "Ms"), (64, "GCMT", "Mw"))


class HdfReader(OneLineReader):
    shape = re.compile(
        r".[A-Z]EQ..[ \d]\d( [ \d]\d){2} ( [ \d]\d){2} [ \d]{2}\.\d\d.[ \d-]{4}\.\d{3}[ \d-]{4}\.\d{3}"
    )

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        widths = [len(line.rstrip()) for _, line in document.head if self.shape.match(line)]
        self.has_ids = any(width > 147 for width in widths)
        self._width = 157 if self.has_ids else min(147, max(widths, default=0))
        self._catalogue = self.options.agency or ("ISC-EHB" if self.has_ids else "EHB")

    def parse(self, record: list[Line]) -> Report:
        self.require_width(record[0], self._width)
        number, line = record[0]
        parts = ((6, 8, "year"), (8, 11, "month"), (11, 14, "day"), (14, 18, "hour"), (18, 21, "minute"))
        year, month, day, hour, minute = (fields.whole_number(line[a:b], field) for a, b, field in parts)
        first = self.options.first_year or _FIRST_YEAR
        origin = Origin(
            number,
            self._catalogue,
            fields.utc(
                first + (year - first) % 100, month, day, hour, minute, fields.number(line[21:27], "second")
            ),
            fields.column(line, 28, 36, "latitude"),
            fields.column(line, 36, 44, "longitude"),
            fields.column(line, 44, 50, "depth"),
            depth_fixed=line[1:4] in FIXED_DEPTH_CODES,
            depth_error_km=fields.statistic(line[100:108], "depth error"),
            is_preferred=True,
            rms_s=fields.statistic(line[84:92], "standard error"),
            n_phases=fields.count(line[68:72], "number of observations"),
            gap_deg=fields.statistic(line[114:120], "gap"),
            depth_fixed_inferred=False,
        )
        report = Report(number, self._catalogue, "hdf", [origin])
        for start, agency, mag_type in _MAGNITUDES:
            if value := fields.optional_number(line[start : start + 4], mag_type):
                report.magnitudes.append(Magnitude(number, agency, mag_type, value))
        if line[147:].strip():
            report.identifiers.append(Identifier("ISC", str(fields.whole_number(line[147:], "event id"))))
        if line[4] == "X":
            report.event_type, report.is_earthquake = "explosion", False
        return report


READER = HdfReader
