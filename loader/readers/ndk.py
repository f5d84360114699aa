"""Global CMT's NDK: five lines of 80 columns for each event."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from wadati.loader.errors import CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.parsing import fields, gcmt
from wadati.loader.parsing.base import LineReader
from wadati.loader.records import Identifier, Magnitude, Mechanism, Moment, Origin, Report
from wadati.schema import limits
from wadati.sqlfuncs.magnitudes.moment import moment_to_mw

_HYPOCENTRE = re.compile(r".{4} \d{4}/[ \d]\d/[ \d]\d [ \d]\d:")
_ELEMENT_STARTS = range(2, 80, 13)
_PLANE_COLUMNS = ((56, 60), (60, 63), (63, 68), (68, 72), (72, 75), (75, 80))


class NdkReader(LineReader):
    rank = 30

    @classmethod
    def recognises(cls, document: Document) -> bool:
        lines = [line for _, line in document.head[:200]]
        return any(line.startswith("CENTROID:") for line in lines) and any(map(_HYPOCENTRE.match, lines))

    def records(self) -> Iterator[list[Line]]:
        """Five lines, or fewer if the next hypocentre comes early: a lost line spoils only its own event."""
        record: list[Line] = []
        for number, line in self.document.lines():
            if not line.strip():
                continue
            if _HYPOCENTRE.match(line):
                if record:
                    yield record
                record = []
            elif not record and self.is_stray_text((number, line)):
                continue
            record.append((number, line.expandtabs()))
            if len(record) == 5:
                yield record
                record = []
        if record:
            yield record

    def parse(self, record: list[Line]) -> Report:
        if len(record) < 5:
            reason = f"has {len(record)} of its five lines; a line is lost, or {CUT_OFF}"
            raise CutOffError("event", record[0][1][:26], reason)
        self.require_width(record[4], 80)
        (number, first), (_, second) = record[:2]
        hypocentre = _hypocentre(number, first)
        report = Report(number, gcmt.AGENCY, "ndk", [hypocentre], place=first[56:].strip() or None)
        report.identifiers = [Identifier(gcmt.AGENCY, second[:16].strip())]
        sizes = (fields.optional_number(first[at : at + 4], "magnitude") for at in (47, 51))
        report.magnitudes = gcmt.reported_magnitudes(hypocentre, *sizes)
        at = record[2][0]
        try:
            report.origins.append(_centroid(*record[2], hypocentre.time))
            at = record[3][0]
            power, tensor = _tensor(record[3][1])
            at = record[4][0]
            m0 = _scalar_moment(record[4][1], power)
            angles = [fields.optional_number(record[4][1][a:b], "nodal plane") for a, b in _PLANE_COLUMNS]
        except FieldError as error:
            error.line = at
            raise
        report.moments.append(Moment(at, gcmt.AGENCY, m0, *tensor))
        report.magnitudes.insert(0, Magnitude(at, gcmt.AGENCY, "Mwc", moment_to_mw(m0), is_preferred=True))
        report.mechanisms.append(Mechanism._make((at, gcmt.AGENCY, *angles)))
        stamp = record[2][1][64:80]
        report.is_provisional, report.updated = stamp.startswith("Q-"), _solved_at(stamp)
        return report


def _hypocentre(number: int, line: str) -> Origin:
    time = fields.slashed_time(line[5:15], line[16:26])
    latitude = fields.column(line, 26, 33, "latitude")
    longitude = fields.column(line, 33, 41, "longitude")
    depth = fields.column(line, 41, 47, "depth")
    return Origin(number, line[:4].strip(), time, latitude, longitude, depth, is_preferred=True)


def _centroid(number: int, line: str, reference_time: datetime) -> Origin:
    if line[:9].upper() != "CENTROID:":
        raise FieldError("centroid", line[:9], "an event's third line must start with CENTROID:")
    return Origin(
        number,
        gcmt.AGENCY,
        fields.shifted(reference_time, fields.number(line[9:18], "centroid time")),
        fields.number(line[22:29], "centroid latitude"),
        fields.number(line[34:42], "centroid longitude"),
        fields.number(line[47:53], "centroid depth"),
        depth_fixed=line[59:63].strip().upper() in ("FIX", "BDY"),
        depth_error_km=fields.statistic(line[53:58], "centroid depth error"),
        is_centroid=True,
        time_error_s=fields.statistic(line[18:22], "centroid time error"),
        depth_fixed_inferred=False,
    )


def _solved_at(stamp: str) -> datetime | None:
    """S-20050322125201 is a standard solution's stamp, and Q- a quick one's. Old ones have only zeros."""
    try:
        return datetime.fromisoformat(f"{stamp[2:10]}T{stamp[10:].replace(' ', '0')}").replace(tzinfo=UTC)
    except ValueError:
        return None


def _tensor(line: str) -> tuple[str, list[float]]:
    """The exponent that turns the file's dyne·cm into N·m, and the six elements."""
    power = f"e{fields.whole_number(line[:2], 'exponent') - 7}"
    return power, [_scaled(line[at : at + 7], power, "moment tensor") for at in _ELEMENT_STARTS]


def _scalar_moment(line: str, power: str) -> float:
    if len(line) < 57 or line[56] != " ":
        raise FieldError(
            "scalar moment", line[48:57], "the line is too short, or its columns are out of line"
        )
    m0 = _scaled(line[48:56], power, "scalar moment")
    if m0 < limits.MOMENT_NM[0]:
        raise FieldError("scalar moment", line[48:56], "is not a positive moment")
    return m0


def _scaled(text: str, power: str, field: str) -> float:
    try:
        return float(text + power)  # exact, where multiplying is not
    except ValueError:
        raise FieldError(field, text, "is not a number") from None


READER = NdkReader
