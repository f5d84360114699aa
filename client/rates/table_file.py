"""A file of completeness tables: a year and a magnitude on each line, and optionally the zone."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from wadati.loader.files.document import Document
from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.sqlfuncs.rates.given import Entry, entry_of_row

_COLUMNS = {
    "first_year": ("first_year", "year", "start_year", "from"),
    "mw": ("mw", "mag", "magnitude", "mc"),
    "region": ("region", "zone"),
    "tectonic_class": ("tectonic_class", "class"),
    "note": ("note", "notes", "remark", "remarks", "comment"),
}
_LAYOUT = "Give lines such as 1964,5.5, or a header with year, mw and optionally region and tectonic_class."


def read_entries(path: Path) -> list[Entry]:
    return [
        entry for source in open_inputs([str(path)]) for entry in _entries(Document(source, ReadOptions()))
    ]


def _entries(document: Document) -> Iterator[Entry]:
    lines = [
        (number, text) for number, text in document.lines() if not re.match(r"[\s,;]*(#|$)|sep=.$", text)
    ]
    if not lines:
        raise document.refusal(f"it holds no completeness table. {_LAYOUT}")
    delimiter = next((mark for mark in "\t;:,|" if mark in lines[0][1].strip()), " ")

    def cells(number: int, text: str) -> list[str]:
        try:
            found = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise document.refusal(f"{error}. {_LAYOUT}", number) from None
        while found and not found[-1].strip():
            found.pop()
        return [cell.strip() for cell in found]

    names = ["first_year", "mw"]
    if not re.match(r"\W*\d", lines[0][1]):
        number, header = lines.pop(0)
        names = [_column(document, number, cell) for cell in cells(number, header)]
        if len(set(names)) < len(names) or not lines:
            raise document.refusal(f"a column comes twice, or no line follows the header. {_LAYOUT}", number)
    for number, text in lines:
        values = cells(number, text)
        if len(values) > len(names):
            raise document.refusal(f"there are more than {len(names)} values. {_LAYOUT}", number)
        row = dict(zip(names, values, strict=False))
        if "mw" in row:
            row["mw"] = row["mw"].replace(",", ".")
        try:
            yield entry_of_row(row)
        except ValueError as error:
            raise document.refusal(f"{error}. {_LAYOUT}", number) from None


def _column(document: Document, line: int, heading: str) -> str:
    """An unknown column is refused, since it may name the zone under another word."""
    word = heading.lower().replace(" ", "_")
    if name := next((name for name, spellings in _COLUMNS.items() if word in spellings), ""):
        return name
    raise document.refusal(f"the column {heading[:40]!r} is not known. {_LAYOUT}", line)
