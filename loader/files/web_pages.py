"""The text of a saved web page, line for line."""

import html
import re
from collections.abc import Iterator

_PAGE = re.compile(r"<(!doctype\s+html|html|head|body|pre|table)[\s>]", re.IGNORECASE)
# A letter must follow "<", and no digit stand alone after it: ISF writes a bound as "mb   < 4.0".
_TAG = re.compile(r"<(/?[a-zA-Z][a-zA-Z0-9]*|!)[^<>]*>")
_ROW_ENDS = {"tr", "/tr", "/table"}
_BREAKS = {"br", "p", "/p", "div", "/div", "pre", "/pre", "table", "/title", "/h1", "/h2", "/h3", "li"}
_UNSEEN = {"script", "style"}


def is_web_page(start: str) -> bool:
    page = _PAGE.search(start, 0, 4000)
    if page is None or start.startswith(("{", "[")) or "quakeml" in start[: page.start()]:
        return False
    return start.startswith("<") or page[1].lower() in ("html", "pre")


def page_lines(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Take the markup off. A table's row becomes one line of tab-separated cells, numbered as it starts."""
    hidden = False
    cells: list[str] = []
    row_number = 0
    for number, line in lines:
        if not hidden and not cells and "<" not in line:
            yield number, _unescape(line)
            continue
        text = ""
        parts = _TAG.split(line)
        for content, tag in zip(parts[::2], [*map(str.lower, parts[1::2]), ""], strict=True):
            if not hidden:
                if cells:
                    cells[-1] += content
                else:
                    text += content
            if tag.lstrip("/") in _UNSEEN:
                hidden = tag in _UNSEEN
            elif tag in ("td", "th"):
                row_number = row_number if cells else number
                cells.append("")
            elif cells and (tag in _ROW_ENDS or tag == "pre"):
                yield row_number, "\t".join(" ".join(_unescape(cell).split()) for cell in cells)
                cells = []
            elif cells and (tag in _BREAKS or not tag):
                cells[-1] += " "
            elif tag in _BREAKS and text:
                yield number, _unescape(text)
                text = ""
        if text:
            yield number, _unescape(text)
    if cells:  # the page ends inside a row: one cell is a row that no reader accepts
        yield row_number, " ".join(cells)


def _unescape(text: str) -> str:
    if "&" not in text:
        return text
    # Only references that end in ";" and have a sane length: "G&R" is an author.
    return re.sub(r"&#?\w{1,10};", lambda match: html.unescape(match[0]), text).replace("\xa0", " ")
