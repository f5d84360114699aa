"""A row's latitude, longitude and depth."""

import re

from wadati.loader.errors import FieldError
from wadati.loader.files.document import Document
from wadati.loader.options import KM_PER_DEPTH_UNIT, parse_flips
from wadati.loader.tables import cells, hemispheres
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.hemispheres import LETTERS
from wadati.loader.tables.layout import given_fields
from wadati.loader.tables.names import Column
from wadati.loader.tables.rows import Row
from wadati.schema import limits

_PAIRED = {"lat_lon": ("latitude", "longitude"), "lon_lat": ("longitude", "latitude")}
_NO_DEPTH = (999, 999.9)


class Places:
    def __init__(self, document: Document, grid: Grid, columns: dict[str, Column], sample: list[Row]) -> None:
        self._document = document
        self._line = grid.line
        self._columns = columns
        self._sample = sample
        pairs = [field for field in _PAIRED if field in columns]
        given = [field for field in pairs if field in given_fields(document.options)]
        self._paired = (given or pairs)[0] if given or not {*LETTERS} <= columns.keys() else None
        self._flipped = set(parse_flips(document.options.flip_sign or ""))
        self._positive_westwards: set[str] = set()  # or southwards
        self._check_degrees()
        self._km_per_unit, self.depth_unit = self._depth_unit()
        self._check_depth_sign()
        for axis, letters in LETTERS.items() if not self._paired else ():
            other = columns["longitude" if axis == "latitude" else "latitude"]
            if column := hemispheres.column_for(axis, columns, grid.header, sample):
                columns[f"{axis}_hemisphere"] = column
            elif hemispheres.in_header(columns[axis], other) & {*letters} == {letters[1]}:
                self._settle_sign(axis)
        has_parts = any(field.startswith(("latitude_", "longitude_")) for field in columns)
        self._is_plain = not (self._paired or has_parts or self._flipped or self._positive_westwards)

    def position(self, row: Row, prefix: str = "") -> tuple[float | None, float | None]:
        if self._is_plain and not prefix:
            try:
                return (
                    cells.coordinate(row.cells[self._columns["latitude"].position], "latitude", "NS"),
                    cells.coordinate(row.cells[self._columns["longitude"].position], "longitude", "EW"),
                )
            except FieldError:
                pass  # the long way knows more spellings, or explains
        return self._coordinate(row, prefix, "latitude"), self._coordinate(row, prefix, "longitude")

    def depth(self, row: Row, field: str) -> float | None:
        column = self._columns.get(field)
        if column is None:
            return None
        km_per_unit = 1 if column.unit == "km" and field != "depth" else self._km_per_unit
        depth = cells.depth_km(text := row.cells[column.position], km_per_unit)
        if depth in _NO_DEPTH:
            self._document.warn(f"a depth of {depth:g} was taken to mean none", row.line)
            return None
        if depth is None and cells.says_unknown(text):
            self._document.warn("a depth that is given in words was taken to mean none", row.line)
        return -depth if depth and "depth" in self._flipped and field != "depth_error" else depth

    def _coordinate(self, row: Row, prefix: str, axis: str) -> float | None:
        if self._paired and not prefix:
            text = self._from_pair(row, self._paired, axis)
        elif column := self._columns.get(prefix + axis):
            text = row.cells[column.position]
        else:
            return None
        if minutes := self._columns.get(f"{prefix}{axis}_minutes"):
            if cells.is_blank(text) != cells.is_blank(row.cells[minutes.position]):
                raise FieldError(axis, text, "has only one of its degrees and minutes")
            seconds = self._columns.get(f"{prefix}{axis}_seconds")
            parts = [cells.text(row.cells[each.position]) for each in (minutes, seconds) if each]
            text = " ".join([text, *parts]).strip() if cells.text(text) else ""
        if side := self._columns.get(f"{prefix}{axis}_hemisphere"):
            text = self._with_side(cells.text(text), cells.text(row.cells[side.position]), axis)
        elif axis in self._columns and (worded := re.fullmatch(r"(.*[\d°º'\"]) ?([^\W\d_º]+)", text)):
            text = worded[1] + (hemispheres.letter(worded[2], self._columns[axis]) or worded[2])
        value = cells.coordinate(text, axis, LETTERS[axis])
        if value and axis in self._positive_westwards and text[-1].upper() not in "NSEW":
            if value < 0:
                reason = f"is negative under a header that says {LETTERS[axis][1]}, while others are not"
                raise FieldError(axis, text, reason)
            value = -value
        return -value if value and axis in self._flipped else value

    def _with_side(self, text: str, word: str, axis: str) -> str:
        letter = hemispheres.letter(word, self._columns[axis]) or word
        # Some lists give both the sign and the letter.
        return text and (text.removeprefix("-") if letter == LETTERS[axis][1] else text) + letter

    def _from_pair(self, row: Row, field: str, axis: str) -> str:
        text = cells.text(row.cells[self._columns[field].position])
        pair = cells.pair(text) if text else ("", "")
        if pair is None:
            raise FieldError("position", text, "is not two numbers of degrees")
        return pair[_PAIRED[field].index(axis)]

    def _settle_sign(self, axis: str) -> None:
        """Under "Longitude (W)", some lists write 71.25 and others -71.25."""
        values = self._values(self._columns[axis])
        if values and all(text.startswith("-") for text in values):
            note = f"the values under {self._columns[axis]} are negative already, and were read as they stand"
            self._document.warn(note, self._line)
        else:
            self._positive_westwards.add(axis)
            if axis in self._flipped:
                note = f"{self._columns[axis]} is read as {LETTERS[axis][1]} already; --flip-sign undoes that"
                self._document.warn(note, self._line)

    def _values(self, column: Column) -> list[str]:
        return [text for row in self._sample if (text := cells.text(row.cells[column.position]))]

    def _check_degrees(self) -> None:
        column = self._columns.get("latitude")
        values = self._values(column) if column else []
        large = [text for text in values if re.fullmatch(r"-?(?!9+$)[1-9]\d{3,}", text)]
        if len(large) > max(2, len(values) / 2):
            raise self._document.refusal(
                f"the column {column} holds values such as {large[0]}, which are not degrees. "
                "If a spreadsheet lost the decimal marks, get the original file; "
                "if they are projected coordinates, convert them",
                self._line,
            )

    def _check_depth_sign(self) -> None:
        column = self._columns.get("depth")
        values = [text for text in self._values(column) if text.strip("-9.0")] if column else []
        negative = [text for text in values if text.startswith("-")]
        if len(negative) > max(2, 0.8 * len(values)) and "depth" not in self._flipped:
            advice = f"most depths under {column} are negative; if they are heights, give --flip-sign depth"
            if (
                any(re.match(r"-(1[3-9]|[2-9]\d|\d{3})", text) for text in negative)
                and self._km_per_unit == 1
            ):
                raise self._document.refusal(advice, self._line)
            self._document.warn(advice, self._line)

    def _depth_unit(self) -> tuple[float, str]:
        """Its size in km, and in words how it is known."""
        column, stated = self._columns.get("depth"), self._document.options.depth_unit
        if stated or column is None:
            return KM_PER_DEPTH_UNIT[stated or "km"], f"{stated}, from --depth-unit"
        if re.fullmatch(r"(in )?(m|м|米|meters?|metres?|metros)", column.unit):
            return KM_PER_DEPTH_UNIT["m"], "m, as the header says"
        if re.fullmatch(r"(in )?(mi|miles|ft|feet)", column.unit):
            raise self._document.refusal(
                f"the column {column} is neither in km nor in m; convert it, or leave "
                "it out with --column depth=",
                self._line,
            )
        # Refuse the whole file, or --skip-bad would keep its shallowest events as deep ones.
        values = self._values(column)
        depths = [re.fullmatch(r"-?(\d{1,9})([.,]\d*)?", text) for text in values]
        too_deep = [d for d in depths if d and int(d[1]) > limits.DEPTH_KM[1] and set(d[1]) != {"9"}]
        if len(too_deep) > max(1, len(depths) / 5):
            raise self._document.refusal(
                f"the column {column} holds depths such as {too_deep[0][0]}, too deep for km; "
                "if they are metres, give --depth-unit m",
                self._line,
            )
        is_stated = re.search("km|км|公里|千米", "".join([column.header, *values[:1]]), re.IGNORECASE)
        return 1, "km, as the table says" if is_stated else "km, assumed"
