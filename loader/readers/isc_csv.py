"""ISC's catalogue CSV: the prime origin, then any number of author, type and magnitude triples."""

import re

from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError, FieldError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.parsing import agencies
from wadati.loader.records import Identifier, Magnitude, Report
from wadati.loader.tables import cells
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column, key
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row, Rows, is_data

_ROW = re.compile(
    r' *"?[\d. ]+"? *([,;\t])(?P<type>[ "a-z]{0,8}\1)?[ "]*[A-Z][^,;\t]*\1'
    r'[ "]*[\w./ -]{5,18}"?\1[ "]*\d\d?:[\d:., "]+?\1'
    r'(?:[ "]*-?\d*[.,]?\d*"?\1){3}[ "]*(?:TRUE)?[ "]*(?:\1(?P<quality>[ "]*L\d\b)?|$)'
)


class IscCsvReader(TableReader):
    product = "isc-csv"
    ragged = True

    @classmethod
    def find_grid(cls, document: Document) -> Grid | None:
        """ISC's form can leave the header out. Its rows are plain all the same."""
        grid = super().find_grid(document)
        if grid is not None and grid.has_header:
            return grid
        rows = [(number, line) for number, line in document.head[:100] if _ROW.match(line)]
        if not rows or len(rows) < sum(is_data(line) for _, line in document.head[:100]) / 2:
            return None
        number = rows[0][0]
        starts = [each for _, text in rows if (each := _ROW.match(text))]
        header = [
            "EVENTID",
            *["TYPE"] * (starts[0]["type"] is not None),
            "AUTHOR",
            "DATE",
            "TIME",
            "LAT",
            "LON",
            "DEPTH",
            "DEPFIX",
        ]
        header += [*["DEPQUAL"] * any(start["quality"] for start in starts), "AUTHOR", "TYPE", "MAG"]
        separator = starts[0][1]
        below = Rows(document, separator.join(header), header, separator, True, (number - 1, number - 1))
        return Grid(header, number, [text for n, text in document.head[:100] if n < number], below.read)

    @classmethod
    def has_my_columns(cls, grid: Grid) -> bool:
        start = _first_triple(grid)
        if start is None or grid.has("sta"):
            return False
        ids = grid.first_cells(position) if (position := grid.position("eventid")) is not None else [""]
        has_isc_ids = sum(cells.plain_id(text).isdecimal() for text in ids) >= len(ids) / 2
        return grid.has("depfix") or (has_isc_ids and (grid.position("author") or start) < start)

    def least_cells(self) -> int:
        start = _first_triple(self.grid)
        if start is None:
            raise self.document.refusal(
                "has no columns AUTHOR, TYPE, MAG; try --format table", self.grid.line
            )
        return start

    def adapt(self) -> None:
        header = self.grid.header
        self._start = self.least_cells()
        # The header names one triple however many follow, unless someone has added columns after them.
        added = (i for i in range(self._start, len(header)) if not _TRIPLE_HEADER.fullmatch(key(header[i])))
        self._end = next(added, None)
        if self._end is not None:
            self.warn(
                f"columns that were not read: {excerpt(', '.join(header[self._end :]), 200)}", self.grid.line
            )
        self.columns = {field: c for field, c in self.columns.items() if c.position < self._start}
        if not {"latitude", "longitude"} <= self.columns.keys():
            raise self.document.refusal(
                "has its position after its magnitudes; try --format table", self.grid.line
            )
        if (position := self.grid.position("type")) is not None and position < self._start:
            self.columns["event_type"] = Column(position, "TYPE")
        self.scales = []
        self.catalogue = agencies.isc_data_set(self.grid.title) or self._whose()

    def _whose(self) -> str:
        if any("ISC Bulletin" in line for line in self.grid.title[-3:]):
            return "ISC"
        if self.options.agency:
            return self.options.agency
        authors = {self.text(row, "agency") for row in self.sample}
        if len(authors) != 1 or not authors <= {"EHB", "ISC-EHB", "IASPEI"}:
            return "ISC"
        with self.document.warnings.paused():
            rows = (row for row in self.grid.rows() if len(row.cells) >= self._start)
            return authors.pop() if all(self.text(row, "agency") in authors for row in rows) else "ISC"

    def parse(self, record: Row) -> Report:
        if record.line == self.document.unended_line:
            self._refuse_cut_off(record)
        if len(record.cells) < self._start and not record.problem:
            depth = self.columns.get("depth", self.columns["longitude"])
            if len(record.cells) <= depth.position:
                raise FieldError("row", record.text, "ends before its depth")
            record = record._replace(cells=record.cells + [""] * self._start)
        return super().parse(record)

    def _refuse_cut_off(self, row: Row) -> None:
        triples = row.cells[self._start : self._end]
        # ISC always prints a magnitude's decimal; a spreadsheet drops it, and its padding too.
        is_bare = bool(triples) and re.search(r", +-?\d?\.?$|, +$|\.$", row.text) is not None
        if (
            len(row.cells) < self._start
            or (len(triples) % 3 and any(triples[len(triples) // 3 * 3 :]))
            or is_bare
        ):
            raise CutOffError("row", row.text, SEEMS_CUT_OFF)
        self.warn("the last line has no line end; a download may have been cut off", row.line)

    def identifiers(self, row: Row) -> list[Identifier]:
        return [Identifier("ISC", self.id_of(row))]

    def magnitudes(self, row: Row) -> list[Magnitude]:
        triples = row.cells[self._start : self._end]
        if self._end is not None:  # further triples may follow the added columns
            triples = triples[: len(triples) // 3 * 3] + row.cells[len(self.grid.header) :]
        triples += ["", ""]
        found = []
        for author, mag_type, written in zip(triples[::3], triples[1::3], triples[2::3], strict=False):
            value = cells.number(written, "magnitude")
            if value is not None:
                found.append(Magnitude(row.line, cells.text(author), cells.text(mag_type), value))
            elif re.fullmatch(r"-?[\d.,]+", author) or re.fullmatch(r"-?[\d.,]+", mag_type):
                raise FieldError(
                    "magnitude", f"{author},{mag_type}", "is not a triple of author, type and value"
                )
            elif cells.text(author) or cells.text(mag_type):
                self.warn("a magnitude has no value", row.line)
        return found


_TRIPLE_HEADER = re.compile(r"((mag(nitude)?)?(author|type)|mag|magnitude|unnamed|column|)\d*")


def _first_triple(grid: Grid) -> int | None:
    keys = ",".join(map(key, grid.header)) + ","
    triple = re.search(r"(?<=,)(mag(nitude)?)?author\d*,(mag(nitude)?)?type\d*,mag(nitude)?\d*,", keys)
    return keys.count(",", 0, triple.start()) if triple else None


READER = IscCsvReader
