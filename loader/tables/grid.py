"""Finding a table in a document: its header, its separator and its rows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from wadati.loader import input_limits
from wadati.loader.files.document import Document
from wadati.loader.tables import splitting
from wadati.loader.tables.names import key, lay_out
from wadati.loader.tables.rows import DECIMAL, RULER, Row, Rows, header_separator, is_data
from wadati.loader.tables.splitting import SEPARATORS, SPACES

_TITLE_LINES = 400
_UNIT = re.compile(r"[(\[].*[)\]]|[^\d]{0,20}|(1e|10\^)\d+ ?[a-z *.-]+", re.IGNORECASE)


@dataclass
class Grid:
    header: list[str]
    line: int
    title: list[str]  # the lines above the header
    rows: Callable[[], Iterator[Row]]  # from the start, each time

    def has(self, *names: str) -> bool:
        return set(names) <= set(map(key, self.header))

    def position(self, name: str, start: int = 0) -> int | None:
        return next((i for i in range(start, len(self.header)) if key(self.header[i]) == name), None)


@lru_cache(maxsize=2)  # each table format asks in turn
def find_grid(document: Document, ragged: bool = False) -> Grid | None:
    """The document's table of events. With `ragged`, rows may have any number of cells."""
    head = document.head[:_TITLE_LINES]
    found: tuple[int, str] | None = None
    # A title can read like a header, so the header is the last candidate before the data.
    for index, (_, line) in enumerate(head):
        if is_data(line):
            if found:
                break
        elif separator := header_separator(document, line):
            found = index, separator
    if found is None:
        return _headerless_grid(document, ragged)
    index, separator = found
    number, line = head[index]
    header = splitting.split_header(line, separator)
    for above, text in head[:index]:
        if (
            is_data(text)
            and len(DECIMAL.findall(text)) >= 3
            and len(splitting.split(text, separator)) == len(header)
        ):
            raise document.refusal(
                f"this row stands above the header in line {number}; move the header up", above
            )
    last_header_line = number
    below = next((each for each in head[index + 1 : index + 3] if not RULER.fullmatch(each[1])), None)
    if below and (with_units := _with_units(header, line, below[1], separator)):
        header, last_header_line = with_units, below[0]
    rows = Rows(document, line, header, separator, ragged, (number, last_header_line))
    return Grid(header, number, [text for _, text in head[:index]], rows.read)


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


def _headerless_grid(document: Document, ragged: bool) -> Grid | None:
    """A table whose columns --column gives by number."""
    first = next((each for each in document.head[:_TITLE_LINES] if is_data(each[1])), None)
    if not document.options.columns or first is None:
        return None
    for separator in SEPARATORS:
        header = [str(i) for i in range(1, len(splitting.split(first[1], separator)) + 1)]
        if len(header) <= input_limits.TABLE_COLUMNS and lay_out(header, document.options).is_catalogue():
            above = first[0] - 1
            rows = Rows(document, " ".join(header), header, separator, ragged, (above, above))
            return Grid(header, first[0], [], rows.read)
    return None
