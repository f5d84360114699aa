"""The reader of tables whose columns no format fixes."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from wadati.loader.errors import FieldError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.parsing import agencies
from wadati.loader.records import Magnitude, Origin
from wadati.loader.tables import repeats
from wadati.loader.tables.choosing.choice import choose
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.layout import Layout
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row

_NO_MAGNITUDE = (9.9, 9.99)  # above any earthquake
_SMALL_PLACEHOLDERS = (0.0, -1.0)


class GeneralTableReader(TableReader):
    rank = 90  # after the tables whose columns are known
    is_general = True  # a subclass may find that it knows a file's columns after all

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return cls.find_grid(document) is not None

    def lay_out(self) -> Layout:
        evidence = Evidence(self.document, self.grid, self.sample)
        found = choose(evidence)
        self.sample = evidence.sample
        for note in evidence.notes:
            self.warn(excerpt(note, 400), self.grid.line)
        return found

    def records(self) -> Iterator[Row]:
        if self.is_general:
            self._warn_of_what_is_lacking()
        rows = super().records()
        if self.is_general and "id" in self.columns:
            return repeats.with_shared_ids_settled(rows, self.columns, self.warn)
        return rows

    def _warn_of_what_is_lacking(self) -> None:
        line = self.grid.line
        if self.times.zone.is_assumed:
            self.warn("no time zone is stated, so UTC was assumed; for local times, give --time-zone", line)
        lacking = [] if "depth" in self.columns else ["depth"]
        if not ("mag" in self.columns or self.scales or self.moments.column):
            lacking.append("magnitude")
        if lacking:
            self.warn(f"no column was found for {' or '.join(lacking)}; --column names one", line)
        used = Layout(self.columns, self.scales).positions()
        unread = [
            name or str(position + 1)
            for position, name in enumerate(self.grid.header)
            if position not in used and (name or any(row.cells[position] for row in self.sample))
        ]
        if unread:
            self.warn(f"columns that were not read: {excerpt(', '.join(unread), 1000)}", line)

    def origins(self, row: Row) -> list[Origin]:
        origins = super().origins(row)
        if origins[0].latitude == origins[0].longitude == 0:
            self.warn("a position is exactly 0°N 0°E; if that means unknown, empty its cells", row.line)
        return origins

    def magnitudes(self, row: Row) -> list[Magnitude]:
        found = super().magnitudes(row)
        for each in [each for each in found if self._means_none(each.value, found)]:
            self.warn(f"a magnitude of {each.value} was taken to mean none", row.line)
            found.remove(each)
        return found

    def _means_none(self, value: float, of_the_row: list[Magnitude]) -> bool:
        if not self.is_general or value not in _SMALL_PLACEHOLDERS:
            return self.is_general and value in _NO_MAGNITUDE
        if value == -1 and any(2 <= each.value < min(_NO_MAGNITUDE) for each in of_the_row):
            return True
        # A list that truly goes down to the value also has magnitudes just above it.
        least, count = self._least_and_count
        return count >= 5 and least >= (2 if value == 0 and count < 100 else value + 1)

    @cached_property
    def _least_and_count(self) -> tuple[float, int]:
        """Of the file's magnitudes that are no placeholders, up to the first below zero."""
        least, count = math.inf, 0
        with self.document.warnings.paused():
            for row in self.grid.rows():
                with suppress(FieldError):
                    for each in [] if row.problem else TableReader.magnitudes(self, row):
                        if each.value > -2 and each.value not in _SMALL_PLACEHOLDERS:
                            least, count = min(least, each.value), count + 1
                if least < 0:
                    break
        return least, count

    def author(self, row: Row, field: str) -> str:
        author = self.text(row, field)
        if author and not agencies.is_agency(
            author, may_be_login="auth" in self.columns[field].header.lower()
        ):
            self.warn("a program or a login was not taken for an agency", row.line)
            return ""
        return author
