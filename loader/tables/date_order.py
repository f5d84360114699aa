"""Whether a table writes the day or the month first."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from wadati.loader.errors import FieldError, InputError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.tables import dates
from wadati.loader.tables.dates import WrittenDate
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column, key

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_IN_HEADER = {
    "dmy": r"(dd|jj|tt|gg)\W?mm\W?(yy|aa|jj)",
    "mdy": r"mm\W?dd\W?(yy|aa)",
    "ymd": r"(yy|aa)\W?mm\W?dd",
}
_ROWS_WITHOUT_A_MIXTURE = 5000


Day = tuple[str, int, int]


def _is_year_first(date: WrittenDate) -> bool:
    return len(date.parts[0]) == 4 and "".join(date.parts).isdecimal()


def _disorder(days: list[Day]) -> int:
    return min(sum(a < b for a, b in pairwise(days)), sum(a > b for a, b in pairwise(days)))


class DateOrder:
    def __init__(self, document: Document, grid: Grid, column: Column | None) -> None:
        self._document = document
        self._grid = grid
        self._column = column
        self.used: str | None = None  # once a date has needed it
        self.is_six_digits = bool(
            column and re.search(r"(?<![a-z])(yymmdd|ddmmyy|mmddyy)(?!y)", key(column.header))
        )

    def written(self, text: str) -> WrittenDate | None:
        """Also yymmdd, which as a number loses its leading zeros."""
        if re.fullmatch(r"\d{6}\.0", text):
            text = text[:6]
        if text.isdecimal() and (len(text) == 6 or (self.is_six_digits and len(text) < 6)):
            text = "-".join(re.findall("..", text.zfill(6)))
        return dates.written_date(text)

    def of(self, date: WrittenDate, orders: list[str], text: str) -> str:
        has_month_name = not all(part.isdecimal() for part in date.parts)
        if len(orders) == 1 and (has_month_name or len(date.parts[0]) > 2):
            if _is_year_first(date) and self.is_half_swapped:
                self._document.warn(
                    "a spreadsheet had swapped the day and month of the dates that it could; they were "
                    "swapped back, which restores the order of the rows",
                    self._grid.line,
                )
                return "ydm"
            return orders[0]
        order = self.used = self._document.options.date_order or self._of_column
        if order not in orders:
            raise FieldError("date", text, f"is not a date with the {ORDER_NAMES[order]}; see --date-order")
        return order

    @cached_property
    def is_half_swapped(self) -> bool:
        """A spreadsheet that expects the other order swaps 02/03/2015, and leaves 13/03/2015 as text."""
        days: list[tuple[Day, Day]] = []  # as written, and swapped back
        n_left = 0
        with self._document.warnings.paused():
            for index, (_, _, date) in enumerate(self._dates()):
                if date is None or not (orders := date.orders()):
                    if index > 20 and not days:
                        return False
                    continue
                year, month, day = date.in_order(orders[0])
                is_converted = _is_year_first(date)
                is_left = len(date.parts[2]) == 4 and "".join(date.parts).isdecimal() and day > 12
                if not (day <= 12 if is_converted else is_left):
                    return False
                n_left += is_left
                if not n_left and index > _ROWS_WITHOUT_A_MIXTURE:
                    return False
                days.append(((year, month, day), (year, day, month) if is_converted else (year, month, day)))
        written, swapped = (_disorder([pair[i] for pair in days]) for i in (0, 1))
        if n_left and 2 * swapped < written and written > 1:
            return True
        if (n_left and swapped < written) or (min(n_left, len({*days}) - n_left) >= 5 and written):
            self._document.warn(
                "only dates up to the 12th start with the year; "
                "a spreadsheet may have swapped their day and month",
                self._grid.line,
            )
        return False

    def _dates(self) -> Iterator[tuple[int, str, WrittenDate | None]]:
        """The line, the cell and the date of each row of the file."""
        for row in self._grid.rows() if self._column else ():
            text = "" if row.problem or not self._column else "".join(row.cells[self._column.position :][:1])
            yield row.line, text, self.written(text)

    @cached_property
    def _of_column(self) -> str:
        """The one order that fits every date of the file."""
        if self._column is None:
            return "ymd"
        possible = set(ORDER_NAMES)
        open_date: tuple[int, str, WrittenDate] | None = None
        with self._document.warnings.paused():
            for line, text, date in self._dates():
                if date is None or len(date.parts[0]) > 2 or not (orders := date.orders()):
                    continue
                if not possible & set(orders):
                    raise self._refusal(
                        text,
                        "has day and month the other way round; mend the dates, or give",
                        {"dmy", "mdy"},
                        line,
                    )
                possible &= set(orders)
                if open_date is None and len({date.in_order(order) for order in orders}) > 1:
                    open_date = line, text, date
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
