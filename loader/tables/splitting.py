"""One line of a table to its cells."""

import csv
import re
from collections.abc import Callable

from wadati.loader.tables.layout import Layout

SPACES = " "
SEPARATORS = ("\t", "|", ";", ",", SPACES)

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"[^\W\d],? [^\W\d]")
_HEADER_WORD = re.compile(
    r'"[^"]*"|(?:(?:origin|event|centroid) (?=time|date|id|type|depth)'
    r"|(?:date|time|fecha|hora) (?=utc|gmt|local)|mag(?:nitude)? (?=type)|depth (?=km\b)"
    r"|lat\w* (?=[NS] +lon)|lon\w* (?=[EW]\b))?"
    r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]]\S*)?|\S+",
    re.IGNORECASE,
)
_DATE = r"(?:\d{4} +(?:[^\W\d]{3,9}|\d\d?) +\d\d?|\d\d? +[^\W\d]{3,9} +\d{4}|\S+)"
_CLOCK = r"(?:\d\d? +\d\d? +(?:\d\d?(?:[.,]\d*)?|[.,]\d+)|\S+)(?: [AP]M)?(?: UTC| GMT)?"
_COLON_CLOCK = r"\d\d?:\S+(?: [AP]M)?(?: UTC| GMT)?"


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        try:
            cells = _unquoted(line, separator)
            # A spreadsheet that took the whole row for one cell saves it in quotes.
            if len(cells) == 1 and cells[0].count(separator) > 2:
                cells = _unquoted(cells[0], separator)
        except csv.Error:  # a cell too long for the module
            return [line]
    else:
        cells = line.split(separator)
    return list(map(str.strip, cells))


def _unquoted(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def split_header(line: str, separator: str) -> list[str]:
    line = _uncommented(line)
    cells = (
        [w.strip('"') for w in _HEADER_WORD.findall(line)] if separator == SPACES else split(line, separator)
    )
    while cells and not cells[-1]:
        cells.pop()
    return cells


def with_ditto_marks(line: str, separator: str) -> list[str] | None:
    """The cells of a line whose every quote is a cell by itself, and so means "as above"."""
    cells = line.split() if separator == SPACES else [cell.strip() for cell in line.split(separator)]
    return cells if cells.count('"') == line.count('"') else None


def opens_a_quote(line: str, separator: str) -> bool:
    """Whether a quoted cell runs on into the next line."""
    if separator == SPACES or line.count('"') % 2 == 0:
        return False
    outside = "".join(line.split('"')[:-1:2])
    return not outside.strip() or outside.rstrip(" ").endswith(separator)


def spaced_splitter(header_line: str, width: int, layout: Layout) -> Callable[[str], list[str]]:
    """Splits rows whose cells are parted by spaces, though a date, a time or a name may hold spaces too."""
    spans = [word.span() for word in _HEADER_WORD.finditer(_uncommented(header_line).expandtabs())][:width]
    patterns = [r'"[^"]*"|[^\s"]\S*'] * len(spans)
    fields = layout.fields
    if "time" in fields and fields.keys() & {"date", "year"}:
        special = {"date": _DATE, "time": _CLOCK}
    else:
        special = dict.fromkeys(("date", "time"), rf"{_DATE}(?: +{_COLON_CLOCK})?")
    special |= {"latitude": r"\S+(?: [NS](?= |$))?", "longitude": r"\S+(?: [EW](?= |$))?"}
    for field, pattern in special.items():
        if field in fields:
            patterns[fields[field].position] = rf'"[^"]*"|{pattern}'
    last = len(spans) - 1
    if last not in layout.positions() or ("place" in fields and fields["place"].position == last):
        patterns[last] = r"(?:[^\W\d]|\d+ ?km\b).*|" + patterns[last]
    # Atomic, so that a row which lacks a cell is not fitted by taking a date or a time apart.
    row = re.compile(r"\s*" + r"\s+".join(rf"((?>(?:{pattern})(?=\s|$)))" for pattern in patterns) + r"\s*")

    def split_row(line: str) -> list[str]:
        # A name of several words can fill the count of a row that has a blank cell.
        if _PHRASE.search(line) and (aligned := _by_alignment(line.expandtabs(), spans)):
            return aligned
        words = split(line, SPACES)
        if len(words) == len(spans) and not fields.keys() & {"date", "time"}:
            return words
        if fitted := row.fullmatch(line):
            *cells, rest = (cell.strip('" ') for cell in fitted.groups())
            return [*cells, rest.split("   ")[0] if rest[:1].isalpha() else rest]
        aligned = _by_alignment(line.expandtabs(), spans)
        if (
            not aligned
            and (parted := _parted(line.expandtabs(), spans))
            and (fitted := row.fullmatch(parted))
        ):
            return [cell.strip('" ') for cell in fitted.groups()]
        return aligned or words

    return split_row


def _parted(line: str, spans: list[tuple[int, int]]) -> str:
    """The line with a space between numbers that fill their fixed widths: "33.12-117.51", "4611.48"."""
    ends = [end for _, end in spans]

    def part(word: re.Match[str]) -> str:
        inside = [end - word.start() for end in ends if word.start() < end < word.end()]
        if glued := re.fullmatch(r"(-?\d+\.\d+)(-\d+\.\d+)", word[0]):
            return f"{glued[1]} {glued[2]}"
        if len(inside) == 1 and word.end() in ends:
            parted = f"{word[0][: inside[0]]} {word[0][inside[0] :]}"
            return parted if re.fullmatch(r"-?\d+(\.\d+)? -?\d+(\.\d+)?", parted) else word[0]
        return word[0]

    return re.sub(r"\S+", part, line)


def _by_alignment(line: str, spans: list[tuple[int, int]]) -> list[str] | None:
    """Cells of a row with blank cells, if each word stands under one header and no two under the same."""
    cells = [""] * len(spans)
    for word in re.finditer(r'"[^"]*"|[^\W\d]\S*(?: [^\W\d]\S*)*|\S+', line):
        under = [i for i, (start, end) in enumerate(spans) if word.start() < end and start < word.end()]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = word[0].strip('"')
    # Chance can line up a row whose words are simply parted by single spaces.
    return cells if "  " in line else None


def _uncommented(line: str) -> str:
    """Blanks in place of a leading comment sign, so that the columns stay where they are."""
    return re.sub(r"^\s*[#%]+", lambda sign: re.sub(r"\S", " ", sign[0]), line)
