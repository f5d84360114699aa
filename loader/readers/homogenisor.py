"""The CSV of the homogenisor in GEM's catalogue toolkit. Agencies' magnitudes run on past its header."""

from wadati.loader.errors import FieldError
from wadati.loader.parsing import partial_times
from wadati.loader.parsing.delimited import DelimitedReader, Row
from wadati.loader.parsing.event_types import classify
from wadati.loader.records import TIME_PRECISIONS, Identifier, Magnitude, Origin, Report
from wadati.loader.tables import cells

_FLAGS = {"": "", "false": "", "0": "", "true": "anthropogenic event", "1": "anthropogenic event"}


class HomogenisorReader(DelimitedReader):
    signature = ("eventid", "agency", "identifier", "year", "latitude", "longitude", "sigmamagnitude")
    separators = ("\t", ";", ",")
    ragged = True

    def parse(self, record: Row) -> Report:
        self.require_cells(record, self.cells_through("depth", "magnitude", "latitude", "longitude"))
        time, precision = partial_times.from_parts(*map(record.number, TIME_PRECISIONS))
        origin = Origin(
            record.line,
            record.cell("agency"),
            self.in_utc(time),
            record.number("latitude"),
            record.number("longitude"),
            self.depth_km(record.cell("depth")),
            depth_error_km=record.number("deptherror"),
            is_preferred=True,
            time_error_s=record.number("timeerror"),
            semi_major_km=record.number("semimajor90"),
            semi_minor_km=record.number("semiminor90"),
            ellipse_strike_deg=record.number("errorstrike"),
            time_precision=precision,
        )
        report = Report(record.line, self.catalogue, "homogenisor", [origin], self._reported(record))
        if (value := record.number("magnitude")) is not None:
            # It was converted from one of the others. Beside them it must not vote a second time.
            mag_type = "homogenised" if report.magnitudes else "Mw_proxy"
            error = record.number("sigmamagnitude")
            report.magnitudes.append(Magnitude(record.line, self.catalogue, mag_type, value, error))
        report.identifiers = [Identifier(self.catalogue, cells.plain_id(record.cell("eventid")))]
        flag = record.cell("anthropogenic")
        report.event_type, report.is_earthquake = classify(_FLAGS.get(flag.lower(), flag))
        return report

    def _reported(self, row: Row) -> list[Magnitude]:
        found = []
        for at, cell in enumerate(row.cells):
            parts = cell.split("|")
            if len(parts) == 4:
                origin_id, agency, written, mag_type = map(cells.text, parts)
                if (value := cells.number(written, "magnitude")) is not None:
                    found.append(Magnitude(row.line, agency, mag_type, value, None, None, origin_id or None))
            elif cell and at >= len(self.header):
                raise FieldError("magnitude", cell, "is not of the form ORIGIN|AGENCY|VALUE|TYPE")
        return found


READER = HomogenisorReader
