"""The list from JMA's seismic intensity database (地震リスト.csv). Its times are Japan's."""

import re
import unicodedata
from datetime import datetime

from wadati.loader.files.document import Document
from wadati.loader.parsing import fields
from wadati.loader.parsing.delimited import DelimitedReader, Layout, Row
from wadati.loader.readers.jma import JST_S
from wadati.loader.records import UNKNOWN_AGENCY, Magnitude, Origin, Report
from wadati.loader.tables import cells
from wadati.loader.tables.names import key

_DATE, _CLOCK, _PLACE, _LATITUDE, _LONGITUDE, _DEPTH, _MAGNITUDE = map(
    key, ("地震の発生日", "地震の発生時刻", "震央地名", "緯度", "経度", "深さ", "Ｍ")
)
_UNKNOWN = re.compile(r".*不明.*|ごく浅い")  # "unknown", and "very shallow"
# Beyond these degrees, JMA lists another agency's magnitude or an Mw, and does not say which.
_NETWORK_LATITUDES, _NETWORK_LONGITUDES = (15, 56), (115, 160)


class JmaListReader(DelimitedReader):
    has_ids = False
    signature = (_DATE, _CLOCK, _LATITUDE, _LONGITUDE)
    date_column = _DATE

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        if "地震の発生日".encode("cp932") not in document.first_bytes:
            return super().find_layout(document)
        document.legacy_encoding = "cp932"  # as a Japanese Excel saves it
        lines = document.first_bytes.decode("cp932", "replace").splitlines()
        return next(filter(None, map(cls.header_in, lines)), None)

    def parse(self, record: Row) -> Report:
        self.require_cells(record, self.cells_through(*self.signature, _DEPTH, _MAGNITUDE))
        time, precision = self._time(record)
        latitude = cells.coordinate(_known(record, _LATITUDE), "latitude", "NS")
        longitude = cells.coordinate(_known(record, _LONGITUDE), "longitude", "EW")
        agency = "JMA"
        if latitude is not None and longitude is not None and not _is_near_japan(latitude, longitude):
            self.warn("an earthquake far from Japan was not credited to JMA", record.line)
            agency = UNKNOWN_AGENCY
        depth = cells.depth_km(_known(record, _DEPTH), 1)
        origin = Origin(
            record.line, agency, time, latitude, longitude, depth, is_preferred=True, time_precision=precision
        )
        report = Report(record.line, "JMA", "jma-list", [origin], place=record.cell(_PLACE) or None)
        if (value := cells.number(_known(record, _MAGNITUDE), "magnitude")) is not None:
            report.magnitudes.append(Magnitude(record.line, agency, "M", value))
        return report

    def _time(self, row: Row) -> tuple[datetime, str]:
        clock = unicodedata.normalize("NFKC", _known(row, _CLOCK)).rstrip("-:. ")
        if hour := re.fullmatch(r"(\d\d?)(時台?)?", clock):
            time, precision = self.time(f"{row.cell(_DATE)} {hour[1]}:00")[0], "hour"
        else:
            time, precision = self.time(f"{row.cell(_DATE)} {clock}")
        return (time if precision == "day" else fields.shifted(time, -JST_S)), precision


def _known(row: Row, column: str) -> str:
    return "" if _UNKNOWN.fullmatch(row.cell(column)) else row.cell(column)


def _is_near_japan(latitude: float, longitude: float) -> bool:
    (south, north), (west, east) = _NETWORK_LATITUDES, _NETWORK_LONGITUDES
    return south <= latitude <= north and west <= longitude <= east


READER = JmaListReader
