"""Finding a table in a document: its header, its separator and its rows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, zip_longest

from wadati.loader import input_limits
from wadati.loader.files.document import Document
from wadati.loader.tables import splitting
from wadati.loader.tables.header_search import find_header
from wadati.loader.tables.names import SCALE, TIME_PARTS, key, meaning
from wadati.loader.tables.rows import DECIMAL, RULER, Row, Rows, is_data
from wadati.loader.tables.splitting import SPACES

_UNIT = re.compile(r"[(\[].*[)\]]|[^\d]{0,20}|(1e|10\^)\d+ ?[a-z *.-]+", re.IGNORECASE)


@dataclass
class Grid:
    header: list[str]
    line: int
    title: list[str]  # the lines above the header
    rows: Callable[[], Iterator[Row]]  # from the start, each time
    has_header: bool = True  # if not, the columns are called by their numbers

    def has(self, *names: str) -> bool:
        return set(names) <= set(map(key, self.header))

    def first_cells(self, position: int, count: int = 20) -> list[str]:
        """For telling a format by its cells."""
        return [
            row.cells[position]
            for row in islice(self.rows(), count)
            if not row.problem and position < len(row.cells)
        ]

    def position(self, name: str, start: int = 0) -> int | None:
        return next((i for i in range(start, len(self.header)) if key(self.header[i]) == name), None)


@lru_cache(maxsize=2)  # each table format asks in turn
def find_grid(document: Document, ragged: bool = False) -> Grid | None:
    """The document's table of events. With `ragged`, rows may have any number of cells."""
    found = find_header(document)
    if found is None:
        return None
    head = document.head
    line, separator, index, last = found
    number = head[index][0]
    if not line:
        return _headerless_grid(document, index, separator, ragged)
    if _has_row_names(line, [text for _, text in head[last + 1 : last + 20]], separator):
        line = f'"row"{separator}{line}'
    elif separator == SPACES and _has_an_index(line, [text for _, text in head[last + 1 : last + 6]]):
        line = f"n{line[1:]}"
    header = splitting.split_header(line, separator)
    if separator == SPACES:
        header = _up_to_the_place(header)
    for above, text in head[:index]:
        if (
            is_data(text)
            and len(DECIMAL.findall(text)) >= 3
            and len(splitting.split(text, separator)) == len(header)
        ):
            raise document.refusal(
                f"this row stands above the header in line {number}; move the header up", above
            )
    last_header_line = head[last][0]
    below = next((each for each in head[last + 1 : last + 3] if not RULER.fullmatch(each[1])), None)
    if below and (
        with_units := _with_subheads(line, below[1], separator)
        or _with_units(header, line, below[1], separator)
    ):
        header, last_header_line = with_units, below[0]
    rows = Rows(document, line, header, separator, ragged, (number, last_header_line))
    return Grid(header, number, [text for _, text in head[:index]], rows.read)


def _has_row_names(header_line: str, rows: list[str], separator: str) -> bool:
    """R's write.table starts each row with its number in quotes, and gives that column no header."""
    width = len(splitting.split(header_line, separator)) + 1
    return (
        bool(rows)
        and all(
            re.match(r'"\d+"', row) and len(cells := splitting.split(row, separator)) == width and cells[-1]
            for row in rows
        )
        and header_line.endswith('"')
    )


def _has_an_index(header_line: str, rows: list[str]) -> bool:
    """pandas and R print each row's number to the left of the first header."""
    indent = len(header_line) - len(header_line.lstrip(" "))
    return (
        indent > 1
        and bool(rows)
        and all(
            (number := re.match(r"\d+ ", row)) and number.end() <= indent and len(row) == len(header_line)
            for row in rows
        )
        and rows[0].split()[0] in ("0", "1")
    )


def _up_to_the_place(header: list[str]) -> list[str]:
    """Where spaces part the cells, a name and the remarks after it cannot be told apart."""
    fields = [found.field if (found := meaning(text)) else None for text in header]
    if "place" in fields and not any(fields[fields.index("place") + 1 :]):
        return header[: fields.index("place") + 1]
    return header


def _with_subheads(header_line: str, line: str, separator: str) -> list[str] | None:
    """The header with the names below a merged cell in its place, such as ML and Mw below "Magnitude"."""
    if separator == SPACES or is_data(line):
        return None
    upper, lower = splitting.split_header(header_line, separator), splitting.split_header(line, separator)
    is_name = [bool((found := meaning(text)) and found.field in (SCALE, *TIME_PARTS)) for text in lower]
    if not any(named and not "".join(upper[i : i + 1]) for i, named in enumerate(is_name)):
        return None
    return [
        below if named else f"{above} ({below.strip('()[]')})" if above and below else above or below
        for above, below, named in zip_longest(upper, lower, is_name, fillvalue="")
    ]


def _with_units(header: list[str], header_line: str, line: str, separator: str) -> list[str] | None:
    """The header with the units that a second header line gives, if that is what the line is."""
    units = splitting.split_header(line, separator)
    if not any(units) or len(units) > len(header) or not all(map(_UNIT.fullmatch, units)):
        return None
    if not re.search(r"[(\[]|\b(km|m|deg\w*|utc|gmt)\b", line, re.IGNORECASE) or sum(map(bool, units)) < 2:
        return None
    if separator == SPACES and len(units) < len(header):
        # The units stand under some run of columns: the one that puts (km) under the depth.
        depth = next((i for i, name in enumerate(header) if key(name).startswith("dep")), None)
        length = next((i for i, unit in enumerate(units) if key(unit) in ("km", "m")), None)
        if depth is None or length is None or depth < length:
            return header
        units = [""] * (depth - length) + units
    units = [unit.strip("()[]") for unit in units] + [""] * len(header)
    return [
        f"{name} ({unit})" if unit and f"({unit})" not in name else name
        for name, unit in zip(header, units, strict=False)
    ]


def _headerless_grid(document: Document, index: int, separator: str, ragged: bool) -> Grid | None:
    number, line = document.head[index]
    header = [str(i) for i in range(1, len(splitting.split(line, separator)) + 1)]
    if len(header) > input_limits.TABLE_COLUMNS:
        return None
    rows = Rows(document, " ".join(header), header, separator, ragged, (number - 1, number - 1))
    return Grid(header, number, [text for _, text in document.head[:index]], rows.read, has_header=False)
