"""Where a table's header is: by its names, or else by the shape of the rows below it."""

import re
from collections import Counter
from typing import NamedTuple

from wadati.loader.files.document import Document, Line
from wadati.loader.tables import splitting
from wadati.loader.tables.layout import lay_out
from wadati.loader.tables.rows import DECIMAL, RULER, header_separator, is_data
from wadati.loader.tables.splitting import SEPARATORS, SPACES

_SPACED_DECIMAL_COMMAS = re.compile(r"^[^.]*\d,\d+ +-?\d+,\d+ +-?\d")
_TITLE_LINES = 400
_WRAPPED_LINES = 40
_LINES_ABOVE_DATA = 4  # the header, a line of units, rulers
# Two for Chinese, then Japanese, Korean, Cyrillic, Greek, Turkish, central European, Thai, Arabic.
_CODE_PAGES = ("gbk", "cp950", "cp932", "cp949", "cp1251", "cp1253", "cp1254", "cp1250", "cp874", "cp1256")


class Header(NamedTuple):
    text: str  # empty where the table has none
    separator: str
    first: int  # index into the document's head; without a header, that of the first row
    last: int  # a cell may be wrapped


def find_header(document: Document) -> Header | None:
    _choose_code_page(document)
    head = document.head[:_TITLE_LINES]
    named = _by_names(document, head)
    if named and named.separator == SPACES and named.last + 1 < len(head) and "  " in head[named.last + 1][1]:
        return named
    shaped = _by_shape(head, least_decimals=0 if document.options.columns else 2)
    if named and shaped and shaped.text and shaped.first > named.last:
        # A title can read like a header, but does not have the cells of one.
        row = next((line for _, line in head[shaped.last + 1 :] if is_data(line)), "")
        is_title = (
            named.separator != shaped.separator
            or len(splitting.split_header(named.text, named.separator))
            < len(splitting.split(row, shaped.separator)) / 2
        )
        return (
            shaped
            if is_title and (shaped.separator != SPACES or _names_a_catalogue(document, shaped))
            else named
        )
    return named or shaped


def _names_a_catalogue(document: Document, header: Header) -> bool:
    return lay_out(splitting.split_header(header.text, header.separator), document.options).is_catalogue()


def _by_names(document: Document, head: list[Line]) -> Header | None:
    """A title can read like a header, so the header is the last candidate before the data."""
    found = None
    for index, (_, line) in enumerate(head):
        if found and index <= found.last:
            continue
        if is_data(line):
            if found:
                break
            continue
        for text, last in dict.fromkeys([_unwrapped(head, index), (line, index)]):
            if separator := header_separator(document, text):
                found = Header(text, separator, index, last)
                break
    return found


def _unwrapped(head: list[Line], index: int) -> tuple[str, int]:
    """The line, joined with the next ones while a quoted cell is open."""
    text = head[index][1]
    for last in range(index, min(index + _WRAPPED_LINES, len(head))):
        if last > index:
            if is_data(head[last][1]):
                break
            text += " " + head[last][1]
        if text.count('"') % 2 == 0:
            return text, last
    return head[index][1], index


def _by_shape(head: list[Line], least_decimals: int) -> Header | None:
    rows = [i for i, (_, line) in enumerate(head) if is_data(line)]
    rows = [i for i in rows if len(DECIMAL.findall(head[i][1][:2000])) >= least_decimals][:50]
    if not rows or len(rows) <= min(rows[-1] + 1 - rows[0], 100) / 2:  # prose, with a number here and there
        return None
    for separator in SEPARATORS:
        widths = {index: len(splitting.split(head[index][1], separator)) for index in rows}
        ((width, count),) = Counter(widths.values()).most_common(1)
        # A place's name may have any number of words.
        if width < 3 or count <= len(rows) * (0.2 if separator == SPACES else 0.6):
            continue
        if separator == "," and _SPACED_DECIMAL_COMMAS.search(head[rows[0]][1]):
            continue
        first = next(index for index in rows if widths[index] == width or separator == SPACES)
        above = [
            i for i in range(max(0, first - _LINES_ABOVE_DATA), first) if not RULER.fullmatch(head[i][1])
        ]
        for index in above[-2:]:
            cells = splitting.split_header(line := head[index][1], separator)
            has_words = sum(bool(re.search(r"[^\W\d_]", cell)) for cell in cells) > len(cells) / 2
            row = splitting.split(head[first][1], separator)
            filled = max(position for position, cell in enumerate(row, 1) if cell) if any(row) else 0
            if (
                has_words
                and not is_data(line)
                and (min(widths.values()) if separator == SPACES else filled) <= len(cells) <= width
            ):
                return Header(line, separator, index, index)
        return Header("", separator, first, first)
    return None


def _choose_code_page(document: Document) -> None:
    """Where a header is not Unicode, the code page is the one in which most of its names make sense."""
    if document.options.encoding or document.is_workbook or document.first_bytes.isascii():
        return
    lines = [
        line for line in document.first_bytes.splitlines()[:50] if not line.isascii() and b"\0" not in line
    ]
    best, most = "", 0
    for line in lines[:5]:
        if _decoded(line, "utf-8") is not None:
            return
        for encoding in (document.legacy_encoding, *_CODE_PAGES):
            text = _decoded(line, encoding)
            if text and not is_data(text) and (separator := header_separator(document, text)):
                n_fields = len(lay_out(splitting.split_header(text, separator), document.options).fields)
                best, most = (encoding, n_fields) if n_fields > most else (best, most)
    if best:
        document.use_legacy_encoding(best)


def _decoded(line: bytes, encoding: str) -> str | None:
    try:
        return line.decode(encoding)
    except UnicodeError:
        return None
