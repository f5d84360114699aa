"""The features of a JSON document, one at a time, each with its line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from wadati.loader import input_limits
from wadati.loader.errors import CUT_OFF, InputError
from wadati.loader.files.document import Document

_SPACE = re.compile(r"[\s\ufeff]*")
_LOOK_AHEAD = 2  # characters after a value, which show that a number has ended
# Numbers stay text, and are read as a table's cells are.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)


class JsonStream:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._pieces = document.markup()
        self._buffer = ""
        self._at = 0
        self.line = 1

    def features(self) -> Iterator[tuple[int, Any]]:
        """From feature collections, single features and plain lists, one after another."""
        while start := self._peek():
            if start == "[":
                yield from self._items()
                continue
            line, members = self.line, {}
            self._expect("{")
            while self._peek() != "}":
                name = self._value()
                self._expect(":")
                if name == "features" and self._peek() == "[":
                    yield from self._items()
                elif name in ("type", "id", "properties", "geometry"):
                    members[name] = self._value()
                else:
                    self._value()
                if self._peek() != "}":
                    self._expect(",")
            self._expect("}")
            if members.get("type") == "Feature":
                yield line, members

    def _items(self) -> Iterator[tuple[int, Any]]:
        self._expect("[")
        while self._peek() != "]":
            yield self.line, self._value()
            if self._peek() != "]":
                self._expect(",")
        self._expect("]")

    def _value(self) -> Any:
        self._peek()
        while True:
            try:
                value, end = _DECODER.raw_decode(self._buffer, self._at)
            except RecursionError:
                raise self._refusal("its values are nested too deeply") from None
            except json.JSONDecodeError as error:
                near_the_end = len(self._buffer) - error.pos < 12 or error.msg.startswith("Unterminated")
                if not near_the_end:
                    self._advance(error.pos)
                    raise self._refusal(f"is not valid JSON ({error.msg})") from None
                if not self._read_more():
                    raise self._refusal(CUT_OFF) from None
                continue
            length = end - self._at
            if length > input_limits.FEATURE_BYTES // 4:  # a character has up to four bytes
                self._refuse_too_large(self._buffer[self._at : end])
            # A number may go on in the next piece.
            if len(self._buffer) - end > _LOOK_AHEAD or not self._read_more():
                self._advance(self._at + length)
                return value

    def _peek(self) -> str:
        """The next character that is not white space; empty at the end."""
        while True:
            space = _SPACE.match(self._buffer, self._at)
            assert space is not None
            self._advance(space.end())
            if self._at < len(self._buffer) or not self._read_more():
                return self._buffer[self._at : self._at + 1]

    def _expect(self, character: str) -> None:
        found = self._peek()
        if found != character:
            raise self._refusal(f"is not valid JSON (expected '{character}')" if found else CUT_OFF)
        self._at += 1

    def _advance(self, position: int) -> None:
        self.line += self._buffer.count("\n", self._at, position)
        self._at = position

    def _read_more(self) -> bool:
        """Double what is unread, so that a long value is not parsed from its start too often."""
        unread = self._buffer[self._at :]
        self._refuse_too_large(unread[:-_LOOK_AHEAD])
        more = ""
        for piece in self._pieces:
            more += piece
            if len(more) > len(unread):
                break
        self._buffer, self._at = unread + more, 0
        return bool(more)

    def _refuse_too_large(self, value: str) -> None:
        if len(value.encode(errors="replace")) > input_limits.FEATURE_BYTES:
            raise self._refusal(
                f"one value is larger than the limit of {input_limits.FEATURE_BYTES >> 20} MB"
            )

    def _refusal(self, message: str) -> InputError:
        return self._document.refusal(message, self.line)
