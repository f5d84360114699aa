"""Telling a table's rows from its headers, comments and notes."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from wadati.loader import input_limits
from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError, FieldError
from wadati.loader.files.document import Document, Line
from wadati.loader.tables import splitting
from wadati.loader.tables.layout import lay_out
from wadati.loader.tables.splitting import SEPARATORS, SPACES

SAMPLE_ROWS = 300  # from which a column is judged
_LINES_PER_ROW = 50
_NOTE_LINES = 200
_HEADER_CHARACTERS = 40_000
RULER = re.compile(r"[\s\-=_+|*~:,;\"]*")
_EVENT_LINE = re.compile(r'"?Event +\d+\D*')
_SEARCH_TERMS = re.compile(r'"?\[.*\]"?[,;]*')  # NOAA's lists have them in their first row
_DITTO_MARKS = {'"', "〃", "”", "''"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|[A-Z]+[!?])")
_TOTAL = re.compile(r"(grand )?(totals?|sum|count|average|mean):?", re.IGNORECASE)
_NAMES_ONLY = re.compile(r"(?=([^,;|\t]*[,;|\t]){4})(?!.*?(^|[,;|\t])[ \"]*-?\d).*")
_ENDS_IN_LAT = re.compile(r'(?<![a-z])lat(itude)?"?[,;|\t]', re.IGNORECASE)
DECIMAL = re.compile(r"\d[.,]\d")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str
    problem: FieldError | None = None  # why it cannot be a row of this table
    repeats: tuple["Row", ...] = ()  # the rows below it that only add a magnitude

    def refused(self, reason: str) -> "Row":
        return self._replace(problem=self.problem or FieldError("row", self.text, reason))

    def cut_off(self) -> "Row":
        return self._replace(problem=CutOffError("row", self.text, SEEMS_CUT_OFF))


def is_data(line: str) -> bool:
    numbers = re.findall(r"(?<![^\W\d_])\d+", line[:2000])
    words = re.findall(r"[^\W\d_]{2,}", line[:2000])
    has_numbers = len(numbers) >= 5 or (len(numbers) >= 3 and len(numbers) > len(words))
    # Headers have numbers too: "Ref1", "Source 2".
    has_names = re.search(r"\blat", line, re.IGNORECASE) or _NAMES_ONLY.fullmatch(line[:2000])
    is_header = has_names and (
        not DECIMAL.search(line) or (_NAMES_ONLY.fullmatch(line[:2000]) and _ENDS_IN_LAT.search(line[:2000]))
    )
    return has_numbers and not is_header and not line.lstrip().startswith(("#", "%"))


def header_separator(document: Document, line: str) -> str | None:
    if len(line) > _HEADER_CHARACTERS:
        return None
    best, most = None, 0
    for separator in SEPARATORS:
        if separator not in line or (separator == SPACES and best):
            continue
        header = splitting.split_header(line, separator)
        if len(header) > input_limits.TABLE_COLUMNS:
            if separator != SPACES and re.search("latitude", line, re.IGNORECASE):
                raise document.refusal(f"has more than the limit of {input_limits.TABLE_COLUMNS:,} columns")
            continue
        layout = lay_out(header, document.options)
        if layout.is_catalogue() and len(layout.fields) > most:
            best, most = separator, len(layout.fields)
    return best


class Rows:
    """The rows below a header, each with as many cells as the header or with its problem named."""

    def __init__(
        self,
        document: Document,
        header_line: str,
        header: list[str],
        separator: str,
        ragged: bool,
        header_lines: tuple[int, int],
    ) -> None:
        self._document = document
        self._header_line = header_line
        self._width = len(header)
        self._separator = separator
        self._ragged = ragged
        self._header_lines = header_lines
        self._layout = lay_out(header, document.options)
        self._header_texts = {
            line.strip() for n, line in document.head if n in header_lines and not is_data(line)
        }

    def read(self) -> Iterator[Row]:
        if self._ragged:
            yield from self._data_rows()
            return
        # Some programs drop the empty cells at the end of a row. Then no row ends in one.
        with self._document.warnings.paused():
            sample = [row.cells for row in islice(self._data_rows(), 500)]
        trims = self._document.is_workbook or (
            self._separator != SPACES
            and sum(len(cells) < self._width for cells in sample) > 1
            and all(cells[-1] for cells in sample)
        )
        endings: deque[str] = deque(maxlen=50)
        for row in self._data_rows():
            if row.line == self._document.unended_line and self._is_cut_off(row, endings):
                yield row.cut_off()
                continue
            endings.append(row.cells[-1])
            yield row if len(row.cells) == self._width else self._fitted(row, trims)

    def _is_cut_off(self, row: Row, endings: deque[str]) -> bool:
        """Whether a last line without a line end is shorter than the rows above it show that it should be."""
        if len(row.cells) < self._width:
            return True
        last = row.cells[-1]
        if len(endings) >= 3 and row.text[-1] != '"':
            decimals = {
                len(parts[2]) if (parts := re.fullmatch(r"-?(\d+)[.,](\d+)", e)) else 0 for e in endings
            }
            if len(decimals) == 1 and 0 not in decimals:
                return len(re.sub(r"^-?\d*[.,]?", "", last)) < min(decimals)
            if len({len(ending) for ending in endings}) == 1 and len(endings) >= 10:
                return len(last) < len(endings[0])
        if last not in endings:
            self._document.warn("the last line has no line end; a download may have been cut off", row.line)
        return False

    def _fitted(self, row: Row, trims: bool) -> Row:
        cells, width = row.cells, self._width
        place = self._layout.fields.get("place")
        ends_in_place = place is not None and place.position == width - 1
        if len(cells) < width and (trims or (ends_in_place and len(cells) == width - 1)):
            return row._replace(cells=cells + [""] * (width - len(cells)))
        if len(cells) > width and (self._document.is_workbook or not any(cells[width:])):
            return row._replace(cells=cells[:width])
        if len(cells) > width and ends_in_place and not re.fullmatch(r"[-+\d.]*", cells[width - 1]):
            return row._replace(cells=[*cells[: width - 1], ", ".join(cells[width - 1 :])])
        remedy = (
            "mark an empty cell with -" if self._separator == SPACES else "is a separator lost or unquoted?"
        )
        return row.refused(f"has {len(cells)} cells, but the header {width}; {remedy}")

    def _data_rows(self) -> Iterator[Row]:
        """Rows, without comments, repeated headers, and the notes that may follow a table."""
        warn = self._document.warn
        separator = self._separator
        split_spaced = (
            splitting.spaced_splitter(self._header_line, self._width, self._layout)
            if separator == SPACES
            else None
        )
        notes: list[Row] = []
        stopped = False
        latitude = self._layout.fields.get("latitude")
        above: list[str] = []
        for number, line in self._logical_lines():
            text = line.strip()
            if text in self._header_texts:
                notes, stopped = [], False
            elif RULER.fullmatch(text) or (not above and _SEARCH_TERMS.fullmatch(text)):
                continue
            elif _EVENT_LINE.fullmatch(text):
                # ISC's CSV can have such a line above each row.
                if number == self._document.unended_line:
                    yield Row(number, [text], line).cut_off()
            elif text[0] in "#%" and not _SPREADSHEET_ERROR.match(text):
                if len(DECIMAL.findall(text)) >= 2:
                    warn("a row that is commented out was skipped", number)
            elif text.rstrip(",;") == "STOP":
                stopped = True
            elif not stopped or len(DECIMAL.findall(text)) >= 3:
                cells = self._marked_as_above(line) or (
                    split_spaced(line) if split_spaced else splitting.split(line, separator)
                )
                if not _DITTO_MARKS.isdisjoint(cells) and len(above) == len(cells):
                    warn("a ditto mark was read as the cell above it", number)
                    cells = [
                        old if new in _DITTO_MARKS else new for old, new in zip(above, cells, strict=True)
                    ]
                is_plain = (
                    len(cells) >= self._width
                    and latitude is not None
                    and cells[latitude.position][-1:].isdigit()
                )
                is_note = _TOTAL.fullmatch(cells[0]) or (not is_plain and self._is_note(text, cells))
                if is_note and len(notes) < _NOTE_LINES:
                    notes.append(
                        Row(number, cells, line).refused(
                            "is not a row of the table; remove it or start it with #"
                        )
                    )
                    continue
                yield from notes
                notes, above = [], cells
                if not is_plain and not is_data(line) and header_separator(self._document, line):
                    raise self._document.refusal(
                        "a second table with other columns starts here; split the file", number
                    )
                yield Row(number, cells, line)
        for note in notes:
            if note.line == self._document.unended_line and self._is_stump(note):
                yield note.cut_off()
            else:
                warn("a line of text below the table was skipped", note.line)

    def _marked_as_above(self, line: str) -> list[str] | None:
        cells = splitting.with_ditto_marks(line, self._separator) if '"' in line else None
        return cells if cells and len(cells) == self._width else None

    def _is_whole_row(self, line: str) -> bool:
        return is_data(line) and line.count(self._separator) >= self._width - 1

    def _is_stump(self, note: Row) -> bool:
        """Whether what looks like a last note is the start of a row."""
        has_cells = self._separator != SPACES and len(note.cells) > 1 and all(note.cells[:-1])
        return bool(re.fullmatch(r"\w{1,12}", note.text)) or (has_cells and note.cells[1][:1].isdigit())

    def _is_note(self, text: str, cells: list[str]) -> bool:
        if text[0].isdigit():
            return bool(re.fullmatch(r"\d+ (rows?|events?|earthquakes?|records?)\b\D*", text, re.IGNORECASE))
        if len(cells) >= self._width and self._separator != SPACES and sum(map(bool, cells)) > 2:
            return False
        return len(DECIMAL.findall(text)) < 2 and not re.match(r"\W*[\w./:]*\d", text[:200])

    def _logical_lines(self) -> Iterator[Line]:
        """The lines below the header, joined where a quoted cell holds a line break."""
        lines = self._document.lines()
        first, last = self._header_lines
        for number, line in lines:
            # A web page can have the whole table on the header's line.
            if number >= last and (number > first or line == self._header_line or not self._header_texts):
                if number > last:
                    lines = chain([(number, line)], lines)
                break
        ahead: deque[Line] = deque()
        while numbered := (ahead.popleft() if ahead else next(lines, None)):
            number, line = numbered
            if '"' in line and splitting.opens_a_quote(line, self._separator):
                ahead.extend(islice(lines, _LINES_PER_ROW - len(ahead)))
                closing = next((i for i, (_, text) in enumerate(ahead) if text.count('"') % 2), None)
                # A stray quote must not swallow the rows below it.
                if (
                    closing is not None
                    and not any(is_data(ahead[i][1]) for i in range(closing))
                    and not (self._is_whole_row(line) and self._is_whole_row(ahead[closing][1]))
                ):
                    line = " ".join([line, *(ahead.popleft()[1] for _ in range(closing + 1))])
            yield number, line
