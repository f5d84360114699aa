"""The reader of tables whose columns no format fixes."""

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
        if "id" not in self.columns:
            return repeats.with_copies_named(rows, self.warn)
        return repeats.with_shared_ids_settled(rows, self.columns, self.warn) if self.is_general else rows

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
        for each in [each for each in found if each.value in self._placeholders]:
            self.warn(f"a magnitude of {each.value} was taken to mean none", row.line)
            found.remove(each)
        return found

    @cached_property
    def _placeholders(self) -> tuple[float, ...]:
        """A list that truly goes down to 0.0 also has magnitudes just above it."""
        if not self.is_general:
            return ()
        sizes = []
        with self.document.warnings.paused():
            for row in self.sample:
                with suppress(FieldError):
                    sizes += [each.value for each in TableReader.magnitudes(self, row) if each.value]
        is_far_above = len(sizes) >= 5 and not any(-2 < size < 2 for size in sizes)
        return (0.0, *_NO_MAGNITUDE) if is_far_above else _NO_MAGNITUDE

    def author(self, row: Row, field: str) -> str:
        author = self.text(row, field)
        if author and not agencies.is_agency(
            author, may_be_login="auth" in self.columns[field].header.lower()
        ):
            self.warn("a program or a login was not taken for an agency", row.line)
            return ""
        return author
