"""The CSV that `wadati export` writes."""

from wadati.loader.parsing import own_export
from wadati.loader.parsing.delimited import DelimitedReader, Row
from wadati.loader.records import Report


class WadatiCsvReader(DelimitedReader):
    signature = own_export.SIGNATURE
    date_column = "time"

    def parse(self, record: Row) -> Report:
        self.require_cells(record, self.cells_through(*self.signature))
        return own_export.report(
            record.line, record.cell, self.time(record.cell("time")), self.options.agency
        )


READER = WadatiCsvReader
