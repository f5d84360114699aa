"""A row's nodal planes."""

from wadati.loader.checks import Warn
from wadati.loader.errors import FieldError
from wadati.loader.records import Mechanism
from wadati.loader.tables import cells
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row

_ANGLES = ("strike", "dip", "rake")


def mechanism(columns: dict[str, Column], row: Row, agency: str, warn: Warn) -> Mechanism | None:
    """The second plane has columns of its own, or follows a semicolon, as in F-net's "200;22"."""
    first, second = [], []
    for angle in _ANGLES:
        one, _, other = (row.cells[columns[angle].position] if angle in columns else "").partition(";")
        other = row.cells[columns[f"{angle}2"].position] if f"{angle}2" in columns else other
        try:
            first.append(cells.number(one.strip(), angle))
            second.append(cells.number(other.strip(), angle))
        except FieldError:
            warn("a mechanism with an angle that is not a number was left out", row.line)
            return None
    strike, dip, rake = first
    if strike is None or dip is None or not any(first + second):
        return None
    return Mechanism(row.line, agency, strike, dip, rake, *second)
