"""What a format's reader provides, and how the readers are found."""

import importlib
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Generic, TypeVar

from wadati.loader import readers
from wadati.loader.errors import SEEMS_CUT_OFF, CutOffError
from wadati.loader.files.document import Document, Line
from wadati.loader.records import Report

Record = TypeVar("Record")


class Reader(ABC, Generic[Record]):
    """Cuts a document into records and parses each by itself, so that a bad one spoils no other.

    Several processes may share a file's records, so `parse` must not remember earlier ones.
    """

    # Lower ranks are asked first whether they recognise a document.
    rank: ClassVar[int] = 50
    reads_markup: ClassVar[bool] = False  # XML or JSON; the other readers are not asked about those
    has_ids = True  # without them, nothing later can tell a copied record from a second earthquake

    def __init__(self, document: Document) -> None:
        self.document = document
        self.options = document.options
        self.warn = document.warn

    @classmethod
    @abstractmethod
    def recognises(cls, document: Document) -> bool:
        """Whether the document's start or head is in this format."""

    @abstractmethod
    def records(self) -> Iterator[Record]:
        """One record for each event, streamed."""

    def some_records(self, is_wanted: Callable[[int], bool]) -> Iterator[Record]:
        """As many as `records` gives, but those whose index is not wanted may be left empty."""
        return self.records() if self.has_ids else self._with_copies_named()

    def _with_copies_named(self) -> Iterator[Record]:
        above: list[str] = []
        for record in self.records():
            lines = self.quote(record)
            texts = [text for _, text in lines]
            if texts == above:
                self.warn(
                    "a record is a copy of the one above, and counts as another event",
                    lines[0][0],
                )
            above = texts
            yield record

    @abstractmethod
    def parse(self, record: Record) -> Report:
        """The record's report, or FieldError. The values' ranges are checked afterwards."""

    @abstractmethod
    def quote(self, record: Record) -> list[Line]:
        """The record as it stands in the file: at least one line."""


class LineReader(Reader[list[Line]]):
    """A reader whose records are runs of lines."""

    def quote(self, record: list[Line]) -> list[Line]:
        return record

    def require_width(self, line: Line, width: int) -> None:
        """Refuse a short last line that has no line end. Elsewhere, short lines have only lost blanks."""
        number, text = line
        if number == self.document.unended_line and len(text) < width:
            raise CutOffError("record", text, SEEMS_CUT_OFF, number)

    def is_stray_text(self, line: Line) -> bool:
        """Whether it is a title or a note, and not a damaged record. If so, it is counted as a warning."""
        number, text = line
        is_words = len(re.findall(r"\d[.,]\d", text)) < 2 and not re.search(
            r"\d{9}|^.{0,12}\d{4}[/ ][ \d]\d", text
        )
        is_stump = number == self.document.unended_line and len(text) < 20
        if text.lstrip().startswith("#") or (is_words and not is_stump):
            self.warn("a line of text that is not a record was skipped", number)
            return True
        return False


class OneLineReader(LineReader):
    """A reader of fixed columns, one event to a line."""

    rank = 30
    shape: ClassVar[re.Pattern[str]]  # how a record starts

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return any(cls.shape.match(line) for _, line in document.head[:100])

    def records(self) -> Iterator[list[Line]]:
        for number, written in self.document.lines():
            line = written.expandtabs()
            if self.shape.match(line) or (line.strip() and not self.is_stray_text((number, line))):
                yield [(number, line)]


def reader_of(format_name: str) -> type[Reader[Any]]:
    """A format's module holds its reader as `READER`."""
    module = importlib.import_module(f"{readers.__name__}.{format_name.replace('-', '_')}")
    reader: type[Reader[Any]] = module.READER
    return reader
