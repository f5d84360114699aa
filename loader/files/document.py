"""An input as a reader sees it: decoded, numbered lines, the user's options, and a place for warnings."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from itertools import chain, dropwhile

from wadati.loader import input_limits
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import ZIP_SIGNATURE, Input
from wadati.loader.files.web_pages import is_web_page, page_lines
from wadati.loader.options import ReadOptions, check_encoding

Line = tuple[int, str]  # its number, from 1, and its text without the line end

_HEAD_CHARACTERS = 2**18
_HEAD_LINES = 2000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, with which it begins
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
# What editors and word processors put in place of plain characters, or in between them.
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ", "\u202f": " ", "\u2212": "-"}


class Warnings:
    """Oddities that do not stop a file, counted by kind."""

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[int, int]] = {}

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For looking ahead: those lines will be read again, and must count once."""
        before = dict(self._kinds)
        try:
            yield
        finally:
            self._kinds = before

    def add(self, warning: str, line: int) -> None:
        count, first_line = self._kinds.get(warning, (0, line))
        self._kinds[warning] = (count + 1, first_line)

    def taken(self) -> "Warnings":
        """Those so far. Counting starts anew."""
        taken = Warnings()
        taken._kinds, self._kinds = self._kinds, {}
        return taken

    def extend(self, later: "Warnings") -> None:
        for warning, (more, line) in later._kinds.items():
            count, first_line = self._kinds.get(warning, (0, line))
            self._kinds[warning] = (count + more, first_line)

    def clear(self) -> None:
        self._kinds.clear()

    def as_json(self) -> list[dict[str, str | int]]:
        return [
            {"warning": warning, "count": count, "first_line": first_line}
            for warning, (count, first_line) in self._kinds.items()
        ]


def _embedded_markup(lines: Iterable[Line]) -> Iterator[str]:
    start = re.compile(r'\s*(<\?xml|<(\w+:)?quakeml|\[?\{\s*("|$))')
    return (text + "\n" for _, text in dropwhile(lambda line: not start.match(line[1]), lines))


class Document:
    def __init__(self, source: Input, options: ReadOptions) -> None:
        self.source = source
        self.options = options
        self.warnings = Warnings()
        self.warn = self.warnings.add
        self.legacy_encoding = "cp1252"  # for lines that are not UTF-8
        self.unended_line: int | None = None  # the last line, once read, if no line end follows it
        with closing(source.chunks()) as chunks:
            self.first_bytes = next(chunks, b"")
        self.is_workbook = self.first_bytes.startswith(ZIP_SIGNATURE)
        self._encoding = self._find_encoding()
        # Only lines() knows how to read a workbook.
        self.start = "" if self.is_workbook else next(self.text(), "").lstrip("\ufeff \t\r\n")
        self.is_web_page = is_web_page(self.start)

    def refusal(self, message: str, line: int | None = None) -> InputError:
        place = f"{self.source.name}, line {line}" if line else self.source.name
        return InputError(f"{place}: {message}")

    def use_legacy_encoding(self, encoding: str) -> None:
        if encoding != self.legacy_encoding:
            self.legacy_encoding = encoding
            vars(self).pop("head", None)

    @cached_property
    def head(self) -> list[Line]:
        """The first lines that are not blank, from which the format is told."""
        head: list[Line] = []
        characters = 0
        with self.warnings.paused():
            for number, line in self.lines():
                if line.strip():
                    head.append((number, line))
                    characters += len(line)
                    if len(head) >= _HEAD_LINES or characters >= _HEAD_CHARACTERS:
                        break
        return head

    @cached_property
    def markup_start(self) -> str:
        """How `markup` begins."""
        return "".join(_embedded_markup(self.head)).lstrip() if self.is_web_page else self.start

    @property
    def is_markup(self) -> bool:
        """Whether it is XML or JSON, whose lines mean nothing and may be of any length."""
        return bool(re.match(r'<[?!\w]|\{\s*["}]|\[\s*[\[{\]]', self.markup_start))

    def markup(self) -> Iterator[str]:
        """XML or JSON in pieces, also where a browser has saved it inside a web page."""
        return _embedded_markup(self.lines()) if self.is_web_page else self.text()

    def lines(self) -> Iterator[Line]:
        """Lines from the start. A web page's markup is taken off, and a sheet's cells are joined by tabs."""
        if self.is_workbook:
            from wadati.loader.files.workbooks import sheet_lines

            return sheet_lines(self.source, self.options.sheet, self.warn)
        lines = enumerate(chain.from_iterable(self._line_batches()), 1)
        return page_lines(lines) if self.is_web_page else lines

    def text(self) -> Iterator[str]:
        """The content in pieces. Bytes that are not UTF-8 stay escaped until `repair` is called."""
        guessing = self._encoding is None
        decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")
        decode = decoder("surrogateescape" if guessing else "strict").decode
        try:
            for chunk in self.source.chunks():
                yield decode(chunk)
            yield decode(b"", True)
        except UnicodeError as error:
            raise self.refusal(
                f"is not valid {self._encoding} text: it is cut off or damaged, or needs another --encoding"
            ) from error

    def repair(self, text: str, line: int) -> str:
        """Read the bytes that were not UTF-8 in the legacy code page. Only names can depend on the guess."""
        if text.isascii() or not _UNDECODED.search(text):
            return text
        self.warn(
            f"text that is not UTF-8 was read as {self.legacy_encoding}; --encoding names another", line
        )
        # JSON can spell half a character, which has no bytes.
        text = re.sub("[\ud800-\udc7f\udd00-\udfff]", "?", text)
        # In cp1252 each byte stands alone, so the UTF-8 around a stray one can be kept.
        return re.sub(
            "[\udc80-\udcff]+" if self.legacy_encoding == "cp1252" else ".+",
            lambda run: run[0].encode(errors="surrogateescape").decode(self.legacy_encoding, "replace"),
            text,
        )

    def _line_batches(self) -> Iterator[list[str]]:
        done = 0
        rest = ""
        after_return = False
        for piece in self.text():
            if after_return:
                piece = piece.removeprefix("\n")
            after_return = piece.endswith("\r")
            if "\r" in piece:
                piece = piece.replace("\r\n", "\n").replace("\r", "\n")
            text = rest + piece
            if "\0" in text:
                line = done + text.count("\n", 0, text.index("\0")) + 1
                raise self.refusal("holds zero bytes, so it is damaged or is not a text file", line)
            batch = text.split("\n")
            if len(batch[0]) > input_limits.LINE_CHARACTERS:
                limit = input_limits.LINE_CHARACTERS
                raise self.refusal(f"the line is longer than the limit of {limit:,} characters", done + 1)
            rest = batch.pop()
            if not text.isascii() or "\x1a" in text:
                batch = [self._plain(line, number) for number, line in enumerate(batch, done + 1)]
            done += len(batch)
            yield batch
        if (last := self._plain(rest, done + 1)).strip():
            if not (self.is_web_page and re.search(r"</(pre|table|body|html)>\s*$", last, re.IGNORECASE)):
                self.unended_line = done + 1
            yield [last]

    def _plain(self, line: str, number: int) -> str:
        line = unicodedata.normalize("NFC", self.repair(line, number))
        for lookalike, plain in _LOOKALIKES.items():
            line = line.replace(lookalike, plain)
        return line

    def _find_encoding(self) -> str | None:
        start = self.first_bytes
        for mark, encoding in _BYTE_ORDER_MARKS:
            if start.startswith(mark):
                return None if encoding == "utf-8" else encoding
        if self.options.encoding:
            return self._known(self.options.encoding)
        even, odd = start[0:400:2], start[1:400:2]
        if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
            return "utf-16-le"
        if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
            return "utf-16-be"
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", start, re.IGNORECASE)
        return self._known(declared[1].decode()) if declared else None

    def _known(self, encoding: str) -> str:
        try:
            check_encoding(encoding)
        except ValueError as error:
            raise self.refusal(f"{error}; give another with --encoding") from None
        return encoding
