"""The CSV of the European-Mediterranean RCMT catalogue: NDK's fields, one event a row."""

import re

from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document
from wadati.loader.parsing import fields, gcmt
from wadati.loader.parsing.delimited import DelimitedReader, Layout, Row
from wadati.loader.records import Identifier, Magnitude, Mechanism, Moment, Origin, Report
from wadati.loader.tables import cells
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw, scalar_moment

AGENCY = "MED_RCMT"
_CELLS = 64
_REGION, _MOMENT = 9, 54
_FARTHEST_CENTROID_DEG = 3
_ROW = re.compile(r'"?[A-Z]\d{6,12}[A-Z]? *"?([,;\t|])[^,;\t|]+\1 *"?[ \d]?\d:')
_COLUMNS = ["id", "date", *[""] * (_CELLS - 2)]


class RcmtReader(DelimitedReader):
    signature = ("evid", "timeorig", "timeorigdecimals")
    date_column = "date"
    ragged = True

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        """By a row, since the header is mostly missing."""
        for _, line in document.head[:100]:
            if (start := _ROW.match(line)) and (line.count(start[1]) > _MOMENT or line.count('"') % 2):
                return Layout(start[1], _COLUMNS)
        return None

    def parse(self, record: Row) -> Report:
        number, row = record.line, _in_line(record.cells, record.text)
        if number == self.document.unended_line and not (len(row) >= _CELLS and row[_CELLS - 1]):
            raise CutOffError("row", record.text, SEEMS_CUT_OFF)

        def value(index: int, field: str) -> float:
            if (found := cells.number(row[index], field)) is None:
                raise FieldError(field, row[index], "is missing")
            return found

        time, precision = self.time(f"{row[1]} {row[2].replace(': ', ':').rstrip(':')}")
        time = fields.shifted(time, (cells.number(row[3], "tenths of a second") or 0) / 10)
        place = value(4, "latitude"), value(5, "longitude"), value(6, "depth")
        source = row[10] if row[10].strip("0.,") else ""
        hypocentre = Origin(number, source, time, *place, is_preferred=True, time_precision=precision)
        centroid = Origin(
            number,
            AGENCY,
            fields.shifted(time, value(21, "centroid time")),
            value(23, "centroid latitude"),
            value(25, "centroid longitude"),
            value(27, "centroid depth"),
            depth_fixed=row[29].upper() in ("FIX", "BDY"),
            depth_error_km=cells.number(row[28], "centroid depth error"),
            is_centroid=True,
            time_precision=precision,
            depth_fixed_inferred=False if row[29].isalpha() else None,
        )
        power = value(32, "exponent") - 7  # from dyne·cm
        if (
            not 0 < power < 25
            or not limits.MOMENT_NM[0] <= value(_MOMENT, "scalar moment") * 10**power < 1e30
        ):
            raise FieldError(
                "scalar moment", f"{row[_MOMENT]}e{row[32]}", "is not a possible moment in dyne·cm"
            )
        m0, *tensor = (value(index, "moment tensor") * 10**power for index in (_MOMENT, *range(33, 45, 2)))
        if len(row) != _CELLS and not 0.5 < scalar_moment(tensor[:3], tensor[3:]) / m0 < 2:
            raise FieldError("scalar moment", row[_MOMENT], "does not fit the tensor; is a cell lost?")
        reported = gcmt.reported_magnitudes(
            hypocentre, cells.number(row[7], "mb"), cells.number(row[8], "MS")
        )
        report = Report(
            number,
            AGENCY,
            "rcmt",
            [hypocentre, centroid],
            [Magnitude(number, AGENCY, "Mwc", moment_to_mw(m0)), *reported],
            [Moment(number, AGENCY, m0, *tensor)],
            [Identifier(AGENCY, row[0])],
            place=row[_REGION].strip("- ") or None,
        )
        if len(row) >= _CELLS:  # which cell a shorter row has lost cannot be told
            report.mechanisms.append(Mechanism(number, AGENCY, *(value(at, "plane") for at in range(55, 61))))
            report.is_provisional = row[62].upper() == "Q"
        return report


def _in_line(row: list[str], line: str) -> list[str]:
    """Some of the catalogue's own rows have a comma in the region's name. The centroid shows how many."""
    for end in range(_REGION + 1, _REGION + 4):
        joined = [*row[:_REGION], ", ".join(row[_REGION:end]), *row[end:]]
        if len(joined) > _MOMENT and all(_are_near(joined[a], joined[b]) for a, b in ((4, 23), (5, 25))):
            return joined
    if len(row) == _CELLS:
        return row
    raise FieldError("row", line, f"needs {_CELLS} cells, with the centroid's latitude in the 24th")


def _are_near(*degrees: str) -> bool:
    try:
        hypocentre, centroid = (float(text.replace(",", ".")) for text in degrees)
    except ValueError:
        return False
    return abs(hypocentre - centroid) < _FARTHEST_CENTROID_DEG


READER = RcmtReader
