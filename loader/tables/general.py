"""The reader of tables whose columns no format fixes."""

from collections.abc import Iterator

from wadati.loader.errors import excerpt
from wadati.loader.files.document import Document
from wadati.loader.parsing import agencies
from wadati.loader.tables import repeats
from wadati.loader.tables.choosing.choice import choose
from wadati.loader.tables.choosing.evidence import Evidence
from wadati.loader.tables.layout import Layout
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row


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

    def author(self, row: Row, field: str) -> str:
        author = self.text(row, field)
        if author and not agencies.is_agency(
            author, may_be_login="auth" in self.columns[field].header.lower()
        ):
            self.warn("a program or a login was not taken for an agency", row.line)
            return ""
        return author
