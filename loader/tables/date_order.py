"""Whether a table writes the day or the month first."""

import re
from functools import cached_property

from wadati.loader.errors import FieldError, InputError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.tables import dates
from wadati.loader.tables.dates import WrittenDate
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_IN_HEADER = {
    "dmy": r"(dd|jj|tt|gg)\W?mm\W?(yy|aa|jj)",
    "mdy": r"mm\W?dd\W?(yy|aa)",
    "ymd": r"(yy|aa)\W?mm\W?dd",
}


class DateOrder:
    def __init__(self, document: Document, grid: Grid, column: Column | None) -> None:
        self._document = document
        self._grid = grid
        self._column = column
        self.used: str | None = None  # once a date has needed it

    def of(self, date: WrittenDate, orders: list[str], text: str) -> str:
        has_month_name = not all(part.isdecimal() for part in date.parts)
        if len(orders) == 1 and (has_month_name or len(date.parts[0]) > 2):
            return orders[0]
        order = self.used = self._document.options.date_order or self._of_column
        if order not in orders:
            raise FieldError("date", text, f"is not a date with the {ORDER_NAMES[order]}; see --date-order")
        return order

    @cached_property
    def _of_column(self) -> str:
        """The one order that fits every date of the file."""
        if self._column is None:
            return "ymd"
        possible = set(ORDER_NAMES)
        open_date: tuple[int, str, WrittenDate] | None = None
        with self._document.warnings.paused():
            for row in self._grid.rows():
                text = "" if row.problem else "".join(row.cells[self._column.position :][:1])
                date = dates.written_date(text)
                if date is None or len(date.parts[0]) > 2 or not (orders := date.orders()):
                    continue
                if not possible & set(orders):
                    raise self._refusal(
                        text,
                        "has day and month the other way round; mend the dates, or give",
                        {"dmy", "mdy"},
                        row.line,
                    )
                possible &= set(orders)
                if open_date is None and len({date.in_order(order) for order in orders}) > 1:
                    open_date = row.line, text, date
        if len(possible) == 1 or open_date is None:
            return min(possible)
        for order in sorted(possible):
            if re.search(_IN_HEADER[order], self._column.header, re.IGNORECASE):
                return order
        line, text, date = open_date
        if date.is_dotted and possible == {"dmy", "mdy"}:  # nobody writes the month first with dots
            return "dmy"
        raise self._refusal(text, "is ambiguous; give", possible, line)

    def _refusal(self, text: str, fault: str, orders: set[str], line: int) -> InputError:
        choices = " or ".join(f"--date-order {order} ({ORDER_NAMES[order]})" for order in sorted(orders))
        return self._document.refusal(f"the date '{excerpt(text, 40)}' {fault} {choices}", line)
