"""An input's format, and its checked reports as a stream."""

from collections.abc import Callable, Iterator
from typing import Any

from wadati.loader.checks import check
from wadati.loader.errors import CUT_OFF, CutOffError, FieldError, excerpt
from wadati.loader.files import diagnosis
from wadati.loader.files.document import Document
from wadati.loader.files.inputs import Input
from wadati.loader.options import ReadOptions, format_names
from wadati.loader.parsing.base import Reader, reader_of
from wadati.loader.records import BadRecord, Report
from wadati.loader.tables.general import GeneralTableReader
from wadati.loader.tables.understanding import Understanding, understanding

__all__ = ["ReadOptions", "RecordStream", "read"]

_QUOTED_LINES = 200
_QUOTED_CHARACTERS = 20_000


class RecordStream:
    """Iterates an input's records. Iterating can raise InputError; `warnings` is complete afterwards."""

    def __init__(self, document: Document, format_name: str) -> None:
        self.format = format_name
        self.warnings = document.warnings
        self._document = document
        self._reader: Reader[Any] | None = None
        self._first: Report | None = None

    def understanding(self) -> Understanding | None:
        """Of a general table, once its records have been read."""
        reader = self._reader
        if isinstance(reader, GeneralTableReader) and reader.is_general:
            return understanding(reader, self._first)
        return None

    def advice(self) -> str:
        """What to try when most of the records are bad."""
        if understood := self.understanding():
            taken = "; ".join(f"{field} from {name}" for field, name in list(understood.columns.items())[:6])
            return f"Mend it, or name other columns with --column FIELD=HEADER. It took the {taken}."
        return f"Mend it or download it again. If it is not {self.format}, --format names its format."

    def __iter__(self) -> Iterator[Report | BadRecord]:
        return filter(None, self.some(lambda _index: True))

    def some(self, is_wanted: Callable[[int], bool]) -> Iterator[Report | BadRecord | None]:
        """With None for each record whose index is not wanted."""
        self.warnings.clear()
        reader = self._reader = reader_of(self.format)(self._document)
        parse, warn = reader.parse, self.warnings.add
        found = False
        for index, record in enumerate(reader.some_records(is_wanted)):
            found = True
            if not is_wanted(index):
                yield None
                continue
            try:
                report = check(parse(record), warn)
            except FieldError as error:
                yield self._bad_record(reader, record, error)
            else:
                self._first = self._first or report
                yield report
        if not found:
            raise diagnosis.no_events(self._document, self.format, reader.recognises(self._document))

    def _bad_record(self, reader: Reader[Any], record: Any, error: FieldError) -> BadRecord:
        lines = reader.quote(record)
        line = error.line or lines[0][0]
        reason = error.reason
        if line == self._document.unended_line and not isinstance(error, CutOffError):
            reason += f"; this last line has no line end, so perhaps {CUT_OFF}"
        text = excerpt("\n".join(text for _, text in lines[:_QUOTED_LINES]), _QUOTED_CHARACTERS)
        return BadRecord(line, excerpt(error.field, 80), excerpt(error.value, 80), excerpt(reason, 600), text)


def read(source: Input, options: ReadOptions) -> RecordStream:
    """Open the input. Raises InputError where the input cannot be opened or is in no known format."""
    document = Document(source, options)
    diagnosis.refuse_unreadable(document)
    if options.format:
        if options.format not in format_names():
            raise document.refusal(
                f"there is no format '{options.format}'; choose from {', '.join(format_names())}"
            )
        return RecordStream(document, options.format)
    for name in sorted(format_names(), key=lambda name: reader_of(name).rank):
        reader = reader_of(name)
        if (reader.reads_markup or not document.is_markup) and reader.recognises(document):
            return RecordStream(document, name)
    raise diagnosis.unrecognised(document)
