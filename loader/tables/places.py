"""A row's latitude, longitude and depth."""

import re

from wadati.loader.errors import FieldError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.options import KM_PER_DEPTH_UNIT
from wadati.loader.tables import cells
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row
from wadati.schema import limits

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_NO_DEPTH = (999, 999.9)


class Places:
    def __init__(self, document: Document, grid: Grid, columns: dict[str, Column], sample: list[Row]) -> None:
        self._document = document
        self._line = grid.line
        self._columns = columns
        self._km_per_unit = self._depth_unit(sample)
        for axis, letters in _HEMISPHERES.items():
            after = columns.get(f"{axis}_minutes", columns[axis]).position + 1
            values = {cell.upper() for row in sample for cell in row.cells[after : after + 1] if cell}
            if values and values <= set(letters) and after < len(grid.header):
                columns[f"{axis}_hemisphere"] = Column(after, grid.header[after])

    def position(self, row: Row, prefix: str = "") -> tuple[float | None, float | None]:
        return self._coordinate(row, prefix, "latitude"), self._coordinate(row, prefix, "longitude")

    def depth(self, row: Row, field: str) -> float | None:
        column = self._columns.get(field)
        if column is None:
            return None
        km_per_unit = 1 if column.unit == "km" and field != "depth" else self._km_per_unit
        depth = cells.depth_km(row.cells[column.position], km_per_unit)
        if depth in _NO_DEPTH:
            self._document.warn(f"a depth of {depth:g} was taken to mean none", row.line)
            return None
        return depth

    def _coordinate(self, row: Row, prefix: str, axis: str) -> float | None:
        column = self._columns.get(prefix + axis)
        if column is None:
            return None
        text = row.cells[column.position]
        if minutes := self._columns.get(f"{prefix}{axis}_minutes"):
            if cells.is_blank(text) != cells.is_blank(row.cells[minutes.position]):
                raise FieldError(axis, text, "has only one of its degrees and minutes")
            text = f"{text} {row.cells[minutes.position]}" if cells.text(text) else ""
        if letter := self._columns.get(f"{prefix}{axis}_hemisphere"):
            text = cells.text(text) and text + row.cells[letter.position]
        return cells.coordinate(text, axis, _HEMISPHERES[axis], column.unit)

    def _depth_unit(self, sample: list[Row]) -> float:
        column, stated = self._columns.get("depth"), self._document.options.depth_unit
        if stated or column is None:
            return KM_PER_DEPTH_UNIT[stated or "km"]
        if re.fullmatch(r"(in )?(m|meters?|metres?)", column.unit):
            return KM_PER_DEPTH_UNIT["m"]
        named = f"the column '{excerpt(column.header, 40)}'"
        if re.fullmatch(r"(in )?(mi|miles|ft|feet)", column.unit):
            raise self._document.refusal(f"{named} is neither in km nor in m; convert it", self._line)
        # Refuse the whole file, or --skip-bad would keep its shallowest events as deep ones.
        depths = [re.fullmatch(r"(\d{1,9})([.,]\d*)?", row.cells[column.position]) for row in sample]
        too_deep = [d for d in depths if d and int(d[1]) > limits.DEPTH_KM[1] and set(d[1]) != {"9"}]
        if len(too_deep) > max(1, len(depths) / 5):
            raise self._document.refusal(
                f"{named} holds depths such as {too_deep[0][0]}, too deep for km; "
                "if they are metres, give --depth-unit m",
                self._line,
            )
        return 1
