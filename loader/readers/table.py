"""Any table of earthquakes: a national list, or someone's own spreadsheet."""

from collections.abc import Iterator

from wadati.loader.errors import excerpt
from wadati.loader.tables.names import key
from wadati.loader.tables.reader import TableReader
from wadati.loader.tables.rows import Row


class GeneralTableReader(TableReader):
    rank = 90  # after the tables whose columns are known

    def adapt(self) -> None:
        author = self.columns.get("agency")
        repeats = author and self.grid.position(key(author.header), author.position + 1) is not None
        if author and repeats and not self.options.columns:
            raise self.document.refusal(
                f"several columns are called '{excerpt(author.header, 40)}'; say which is which by number, "
                "with --column origin_agency=N and --column mag_agency=N",
                self.grid.line,
            )

    def records(self) -> Iterator[Row]:
        used = {column.position for column in self.columns.values()}
        used |= {column.position for scale in self.scales for column in (scale.column, scale.error) if column}
        unread = excerpt(
            ", ".join(name for i, name in enumerate(self.grid.header) if name and i not in used), 200
        )
        lacking = [] if "depth" in self.columns else ["depth"]
        if not ("mag" in self.columns or self.scales or self.moments.column):
            lacking.append("magnitude")
        if lacking:
            self.warn(f"no column was found for {' or '.join(lacking)}; --column names one", self.grid.line)
        if unread:
            self.warn(f"columns that were not read: {unread}", self.grid.line)
        return super().records()


READER = GeneralTableReader
