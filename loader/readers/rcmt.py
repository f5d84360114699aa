"""The CSV of the European-Mediterranean RCMT catalogue: NDK's fields, one event a row, without a header."""

import re

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Line
from wadati.loader.parsing import fields, gcmt
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.records import Identifier, Magnitude, Moment, Origin, Report
from wadati.loader.tables import cells, dates, splitting
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw

AGENCY = "MED_RCMT"
_CELLS = 64
_DEPTH_IS_FIXED = {"FREE": False, "FIX": True, "BDY": True}


class RcmtReader(OneLineReader):
    shape = re.compile(r'"?[A-Z]\d{6,12}[A-Z]? *"?([,;])"?\d{4}-\d\d-\d\d"?\1(?:[^,;]*[,;]){55}')

    def parse(self, record: list[Line]) -> Report:
        number, line = record[0]
        row = splitting.split(line, ";" if ";" in line[:20] else ",")
        # Some of the catalogue's own rows have slipped by a column.
        if len(row) < _CELLS or row[29].upper() not in _DEPTH_IS_FIXED:
            raise FieldError("row", line, f"needs {_CELLS} cells, with FREE, FIX or BDY in the 30th")

        def value(index: int, field: str) -> float:
            return fields.number(row[index].replace(",", "."), field)

        clock = dates.clock(row[2].rstrip(":"))
        time = fields.shifted(
            fields.slashed_time(row[1], f"{clock.hour:02}:{clock.minute:02}:{clock.second:05.2f}"),
            (cells.number(row[3], "tenths of a second") or 0) / 10,
        )
        place = value(4, "latitude"), value(5, "longitude"), value(6, "depth")
        hypocentre = Origin(number, row[10], time, *place, is_preferred=True)
        centroid = Origin(
            number,
            AGENCY,
            fields.shifted(time, value(21, "centroid time")),
            value(23, "centroid latitude"),
            value(25, "centroid longitude"),
            value(27, "centroid depth"),
            depth_fixed=_DEPTH_IS_FIXED[row[29].upper()],
            depth_error_km=cells.number(row[28], "centroid depth error"),
            is_centroid=True,
        )
        power = value(32, "exponent") - 7  # from dyne·cm
        if not 0 < power < 25 or not limits.MOMENT_NM[0] <= value(54, "scalar moment") * 10**power < 1e30:
            raise FieldError("scalar moment", f"{row[54]}e{row[32]}", "is not a possible moment in dyne·cm")
        m0, *tensor = (value(index, "moment tensor") * 10**power for index in (54, *range(33, 45, 2)))
        reported = gcmt.reported_magnitudes(
            hypocentre, cells.number(row[7], "mb"), cells.number(row[8], "MS")
        )
        return Report(
            number,
            AGENCY,
            "rcmt",
            [hypocentre, centroid],
            [Magnitude(number, AGENCY, "Mwc", moment_to_mw(m0)), *reported],
            [Moment(number, AGENCY, m0, *tensor)],
            [Identifier(AGENCY, row[0])],
            place=row[9].strip("- ") or None,
        )


READER = RcmtReader
