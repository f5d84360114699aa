"""What a format's reader provides, and how the readers are found."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, Generic, TypeVar

from wadati.loader import readers
from wadati.loader.document import Document, Line
from wadati.loader.errors import CUT_OFF, FieldError
from wadati.loader.records import Report

Record = TypeVar("Record")


class Reader(ABC, Generic[Record]):
    """Cuts a document into records and parses each by itself, so that a bad one spoils no other."""

    # Lower ranks are asked first whether they recognise a document.
    rank: ClassVar[int] = 50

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

    @abstractmethod
    def parse(self, record: Record) -> Report:
        """The record's report, or FieldError. The reading checks the values' ranges afterwards."""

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
            raise FieldError("record", text, CUT_OFF, number)


def reader_of(format_name: str) -> type[Reader[Any]]:
    """A format's module holds its reader as `READER`."""
    module = importlib.import_module(f"{readers.__name__}.{format_name.replace('-', '_')}")
    reader: type[Reader[Any]] = module.READER
    return reader
