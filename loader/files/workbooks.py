"""A sheet of an .xlsx workbook as lines of tab-separated text, so that every table reader can read it."""

import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import IO, Any

import openpyxl

from wadati.loader import input_limits
from wadati.loader.errors import InputError, excerpt
from wadati.loader.files.inputs import CHUNK_BYTES, Input, check_expansion

_MAX_ROWS = 2**20  # Excel's own


def sheet_lines(
    source: Input, name: str | None, warn: Callable[[str, int], None]
) -> Iterator[tuple[int, str]]:
    with tempfile.TemporaryFile() as file:
        file.writelines(source.chunks())
        try:
            _check_archive(source, file)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheet = _choose_sheet(source, book, name, warn)
            for number, row in enumerate(_rows(sheet), 1):
                if number > _MAX_ROWS:
                    raise InputError(f"{source.name}: has more rows than a workbook can hold")
                yield number, "\t".join(map(_text, row))
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever a damaged part makes its parsers raise
            raise InputError(
                f"{source.name}: the workbook is damaged or cut off ({excerpt(str(error), 100)}); "
                "save it again, as .xlsx or CSV"
            ) from error


def _check_archive(source: Input, file: IO[bytes]) -> None:
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
        for part in parts[: input_limits.ARCHIVE_MEMBERS]:
            with archive.open(part) as stream:
                if part.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in stream.read(CHUNK_BYTES):
                    raise InputError(f"{source.name}: declares XML entities, which Wadati does not resolve")
    if not any(part.filename == "xl/workbook.xml" for part in parts):
        raise InputError(
            f"{source.name}: is an archive inside an archive, or an office file other than .xlsx; "
            "unpack it, or save it as .xlsx or CSV"
        )
    check_expansion(source.name, sum(p.compress_size for p in parts), sum(p.file_size for p in parts))


def _rows(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # some programs state too few rows
    for row in sheet.iter_rows(values_only=True):
        yield row[: input_limits.TABLE_COLUMNS + 1]


def _choose_sheet(source: Input, book: Any, name: str | None, warn: Callable[[str, int], None]) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    listing = excerpt(", ".join(sheets), 200)
    if name is not None:
        if name not in sheets:
            raise InputError(f"{source.name}: has no sheet '{name}'; its sheets are {listing}")
        return sheets[name]
    tables = [title for title, sheet in sheets.items() if _holds_a_table(sheet)]
    if len(tables) > 1:
        raise InputError(f"{source.name}: several sheets hold tables ({listing}); choose one with --sheet")
    chosen = tables[0] if tables else next(iter(sheets))
    if len(sheets) > 1:
        warn(f"only the sheet '{excerpt(chosen, 40)}' was read; --sheet chooses another", 1)
    return sheets[chosen]


def _holds_a_table(sheet: Any) -> bool:
    filled = [row for row in islice(_rows(sheet), 200) if sum(cell is not None for cell in row) >= 3]
    return len(filled) >= 2


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        # A cell that holds only a date comes as midnight; its time may be in the next column.
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(cell, float):
        return f"{cell:.15g}"  # as Excel shows it, without binary noise
    text = " ".join(str(cell).replace("\u2212", "-").split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
