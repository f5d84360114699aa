"""pyCSEP's CSV of one observed catalogue, with or without its header."""

import re
from collections.abc import Iterator
from itertools import islice

from wadati.loader.files.document import Document
from wadati.loader.parsing.delimited import DelimitedReader, Layout, Row
from wadati.loader.records import UNKNOWN_AGENCY, Identifier, Origin, Report

_COLUMNS = ["lon", "lat", "mag", "timestring", "depth", "catalogid", "eventid"]
_ROW = re.compile(r"(-?[\d.]+,){3}\d{4}-\d\d?-\d\d?T[\d:.]+Z?,-?[\d.]+,-?\d*,[^,]*")


class PyCsepReader(DelimitedReader):
    signature = ("lon", "lat", "timestring", "depth")
    date_column = "timestring"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        with document.warnings.paused():
            self.has_ids = any(map(_event_id, islice(super().records(), 1)))

    @classmethod
    def find_layout(cls, document: Document) -> Layout | None:
        is_bare = any(_ROW.fullmatch(line.strip()) for _, line in document.head[:1])
        return Layout(",", _COLUMNS) if is_bare else super().find_layout(document)

    def records(self) -> Iterator[Row]:
        catalog_ids = set()
        for row in super().records():
            if row.line != self.document.unended_line and row.cell("catalogid"):
                catalog_ids.add(row.cell("catalogid"))
            if len(catalog_ids) > 1:
                raise self.document.refusal(
                    "has more than one catalog_id, as a forecast's simulated catalogues do; "
                    "keep the rows of the one that was observed, or load all with --format table",
                    row.line,
                )
            yield row

    def parse(self, record: Row) -> Report:
        self.require_cells(record, self.cells_through(*self.signature))
        time, precision = self.time(record.cell("timestring"))
        origin = Origin(
            record.line,
            self.options.agency or UNKNOWN_AGENCY,
            self.in_utc(time),
            record.number("lat"),
            record.number("lon"),
            self.depth_km(record.cell("depth")),
            is_preferred=True,
            time_precision=precision,
        )
        size = next((name for name in ("mag", "m", "magnitude") if name in record.positions), "mag")
        report = Report(record.line, self.catalogue, "pycsep", [origin])
        report.magnitudes = self.bare_magnitude(record.line, record.number(size))
        if event_id := _event_id(record):
            report.identifiers = [Identifier(self.catalogue, event_id)]
        return report


def _event_id(row: Row) -> str:
    written = re.sub(r"^b'(.*)'$", r"\1", row.cell("eventid"))  # some versions write bytes as they print
    return "" if written == "-1" else written


READER = PyCsepReader
