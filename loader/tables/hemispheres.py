"""North, south, east and west, as headers and columns of their own give them."""

import re

from wadati.loader.tables import cells, vocabulary
from wadati.loader.tables.names import Column, key
from wadati.loader.tables.rows import Row

LETTERS = {"latitude": "NS", "longitude": "EW"}
_LETTER_OF = {key(word): letter for letter, words in vocabulary.HEMISPHERES.items() for word in words.split()}
_SAYS_SIGNED = re.compile(r"n[eé]g|minus|<|\([-−] ?[SW]|[SW] ?[-−]\)", re.IGNORECASE)
_NAMES_A_SIDE = re.compile("^(ns|ew|we|sn|eo)$|^(hem|dir|lat|lon)|(hemisphere|dir|lat|lon)$")
_YES_OR_NO = re.compile("felt|sentido")  # S is also sí


def letter(word: str, column: Column) -> str | None:
    """What a word means beside the column's numbers. O is west or east by the language of the header."""
    if word != "O":  # a small o stands for the degree sign
        return _LETTER_OF.get(key(word))
    name = key(column.header)
    return "W" if "longitud" in name else "E" if re.search("lae?nge|lengte", name) else None


def in_header(column: Column, other_axis: Column) -> set[str]:
    """The letters that a header names. "Lat (N/S)" names both, and so settles nothing."""
    if _SAYS_SIGNED.search(column.header):
        return set()
    # A word that both axes have is no hemisphere: "Lat (d m s)", "lon_w".
    words = _words(column) - _words(other_axis)
    return {found for word in words if (found := letter(word, column))}


def _words(column: Column) -> set[str]:
    # LatS and LONGW name a hemisphere. "lats", "S21_lat" and "event's lat" do not.
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?i:(?<=lon|ong|ude|deg)(?=w\b))|'s\b|º", " ", column.header)
    return set(re.findall(r"[юзсв]\. ?[шд]|[^\W_]+", parted))


def column_for(axis: str, columns: dict[str, Column], header: list[str], sample: list[Row]) -> Column | None:
    """The column of hemispheres that stands in or beside the position, the nearest after the axis first."""
    own = [column.position for field, column in columns.items() if field.startswith(axis)]
    both = [column.position for field, column in columns.items() if field.startswith(tuple(LETTERS))]
    near = range(max(0, min(both) - 2), min(len(header), max(both) + 3))
    taken = {column.position for column in columns.values()}
    free = [at for at in near if at not in taken and not _YES_OR_NO.search(key(header[at]))]
    for position in sorted(free, key=lambda position: abs(position - max(own) - 0.9)):
        words = {cells.text(cell) for row in sample for cell in row.cells[position : position + 1]} - {""}
        letters = {letter(word, columns[axis]) for word in words}
        # Further off, an S or an E may be any flag, so the header must agree.
        is_tied = position == max(own) + 1 or _NAMES_A_SIDE.search(key(header[position]))
        if is_tied and letters and letters <= {*LETTERS[axis]}:
            return Column(position, header[position])
    return None
