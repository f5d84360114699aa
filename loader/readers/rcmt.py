"""The CSV of the European-Mediterranean RCMT catalogue: NDK's fields, one event a row."""

import re
from collections.abc import Iterator
from datetime import datetime

from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Line
from wadati.loader.parsing import fields, gcmt, partial_times
from wadati.loader.parsing.base import OneLineReader
from wadati.loader.records import Identifier, Magnitude, Mechanism, Moment, Origin, Report
from wadati.loader.tables import cells, splitting
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw, scalar_moment

AGENCY = "MED_RCMT"
_CELLS = 64
_REGION, _MOMENT = 9, 54
_FARTHEST_CENTROID_DEG = 3
_HEADER = re.compile(r"\W*ev_id\W+date\W+time_orig", re.IGNORECASE)


class RcmtReader(OneLineReader):
    shape = re.compile(
        r'"?[A-Z]\d{6,12}[A-Z]? *"?([,;\t|])"?\d{4}[-/]\d\d[-/]\d\d"?\1(?:[^,;\t|]*[,;\t|]){55}'
    )

    def records(self) -> Iterator[list[Line]]:
        for line in self.document.lines():
            is_filler = not line[1].strip(",;\t ") or _HEADER.match(line[1])
            if self.shape.match(line[1]) or not (is_filler or self.is_stray_text(line)):
                yield [line]

    def parse(self, record: list[Line]) -> Report:
        number, line = record[0]
        row = _in_line(splitting.split(line, next((each for each in line[:20] if each in ";\t|"), ",")), line)
        if number == self.document.unended_line and not (len(row) >= _CELLS and row[_CELLS - 1]):
            raise CutOffError("row", line, SEEMS_CUT_OFF)

        def value(index: int, field: str) -> float:
            return fields.number(row[index].replace(",", "."), field)

        time, precision = _time(row)
        place = value(4, "latitude"), value(5, "longitude"), value(6, "depth")
        source = row[10] if row[10].strip("0") else ""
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


def _time(row: list[str]) -> tuple[datetime, str]:
    time, precision = partial_times.from_text(f"{row[1]} {row[2].replace(': ', ':').rstrip(':')}")
    return fields.shifted(time, (cells.number(row[3], "tenths of a second") or 0) / 10), precision


READER = RcmtReader
