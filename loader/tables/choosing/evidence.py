"""A general table's headers and cells side by side, and the choices that have been made from them."""

import shlex
from functools import cached_property
from itertools import islice

from wadati.loader.errors import InputError, excerpt
from wadati.loader.files.document import Document
from wadati.loader.tables import layout
from wadati.loader.tables.grid import Grid
from wadati.loader.tables.layout import Candidate
from wadati.loader.tables.names import SCALE, UNREAD, Column, Rank, key
from wadati.loader.tables.profiles import Profile, profiles
from wadati.loader.tables.rows import SAMPLE_ROWS, Row

_TELLING_FIELDS = ("latitude", "longitude", "depth", "mag", "scale", "time", "hour", "mag_type", "type")


def noun(field: str) -> str:
    return "magnitude" if field == "mag" else "time zone" if field == "time_zone" else field


class Evidence:
    def __init__(self, document: Document, grid: Grid, sample: list[Row]) -> None:
        self.document = document
        self.grid = grid
        self.sample = sample
        self.candidates = layout.candidates(grid.header, document.options)
        self.fields: dict[str, Column] = {}
        self.notes: list[str] = []  # each choice, with its reason
        self._profiles = profiles(sample, len(grid.header))
        if len(sample) > SAMPLE_ROWS / 2 and self._starts_empty():
            self.sample = sample + self._later_rows()
            self._profiles = profiles(self.sample, len(grid.header))

    def cells(self, column: Column) -> Profile:
        return self._profiles[column.position]

    def fitting(self, field: str) -> list[Candidate]:
        """The field's candidates, but for those whose cells belie their header."""
        return [
            each
            for each in self.candidates[field]
            if each.meaning.rank is Rank.GIVEN
            or (self.cells(each.column).could_be(field) and not self._is_a_count(each))
        ]

    def _is_a_count(self, candidate: Candidate) -> bool:
        """Whole numbers under "MDPn" or "ML_n" count observations, or are flags."""
        cells = self.cells(candidate.column)
        is_doubtful = candidate.meaning.field in ("mag", SCALE) and bool(candidate.meaning.qualifier)
        return is_doubtful and bool(cells.values) and all(map(str.isdecimal, cells.values))

    def is_declined(self, field: str) -> bool:
        """Whether --column says that the table has no such field."""
        return any(text.replace(" ", "").lower() == f"{field}=" for text in self.document.options.columns)

    def unknown_columns(self) -> list[Column]:
        """Those with cells, whose header says nothing that we know and that have no field yet."""
        taken = {column.position for column in self.fields.values()} | self._named
        columns = (Column(position, text) for position, text in enumerate(self.grid.header))
        return [column for column in columns if column.position not in taken and self.cells(column).values]

    def take_by_cells(self, field: str, column: Column) -> None:
        self.fields[field] = column
        self.notes.append(
            f"{column} was taken as the {noun(field)} by its cells alone; --column names another"
        )

    def option(self, field: str, column: Column) -> str:
        """The option that gives the field this column, ready for a shell."""
        text = column.header
        is_unique = sum(key(other) == key(text) for other in self.grid.header) == 1
        is_typable = key(text) and text.isprintable() and len(text) <= 40 and not text.isdecimal()
        return "--column " + shlex.quote(
            f"{field}={text if is_unique and is_typable else column.position + 1}"
        )

    def undecided(self, what: str, choices: list[str]) -> InputError:
        return self.refusal(f"nothing shows which column is the {what}; give {' or '.join(choices[:6])}")

    def refusal(self, message: str) -> InputError:
        return self.document.refusal(excerpt(message, 2000), self.grid.line)

    @cached_property
    def _named(self) -> set[int]:
        return {
            each.column.position
            for field, rivals in self.candidates.items()
            for each in rivals
            if field == UNREAD
            or each.meaning.rank > Rank.QUALIFIED
            or self.cells(each.column).could_be(field)
        }

    def _starts_empty(self) -> bool:
        """A historical list has no depths or seconds in its first centuries."""
        telling = (each.column for field in _TELLING_FIELDS for each in self.candidates[field])
        return any(not self.cells(column).values for column in telling)

    def _later_rows(self) -> list[Row]:
        """Rows spread evenly over the rest of the file."""
        kept: list[Row] = []
        step = 1
        with self.document.warnings.paused():
            for index, row in enumerate(islice(self.grid.rows(), SAMPLE_ROWS, None)):
                if index % step == 0 and not row.problem:
                    kept.append(row)
                    if len(kept) >= 2 * SAMPLE_ROWS:
                        kept, step = kept[::2], 2 * step
        return kept
