"""Records in the binary format of PostgreSQL's COPY, where each value follows its length.

psycopg's public ways to write it need a connection, which a worker process does not have.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import chain, groupby, repeat
from struct import Struct, calcsize
from typing import Any, NamedTuple

_NULL = b"\xff" * 4
_CODES = {bool: "?", int: "i", float: "d", datetime: "q"}
_EPOCH, _MICROSECOND = datetime(2000, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class _Column(NamedTuple):
    layout: str  # for `struct`; empty where the widths differ, and the one argument gives finished bytes
    arguments: list[Iterable[Any]]


def binary_rows(
    starts: Iterable[bytes], types: Sequence[type], records: Iterable[Sequence[Any]]
) -> list[bytes]:
    """Each record's values after its start. Neighbouring columns of a fixed width are packed in one call."""
    pieces = [starts]
    columns = map(_column, types, zip(*records, strict=True))
    for is_fixed, run in groupby(columns, lambda column: column.layout != ""):
        layouts, arguments = zip(*run, strict=True)
        given = chain.from_iterable(arguments)
        pieces += [map(Struct(">" + "".join(layouts)).pack, *given)] if is_fixed else given
    return list(map(b"".join, zip(*pieces, strict=False)))


def _column(kind: type, values: Sequence[Any]) -> _Column:
    first = values[0]
    # Equal floats need not have the same bytes: 0.0 equals -0.0.
    if (first is None or kind is not float) and first == values[-1] and values.count(first) == len(values):
        values = [first]
    if kind is str:
        texts = {x: len(data := x.encode()).to_bytes(4) + data for x in set(values) if x is not None}
        cells = list(map(texts.get, values, repeat(_NULL)))
    else:
        if kind is datetime:
            values = [x and (x - _EPOCH) // _MICROSECOND for x in values]
        layout, size = "i" + _CODES[kind], calcsize(_CODES[kind])
        if len(values) > 1 and _has_no_null(values):
            return _Column(layout, [repeat(size), values])
        pack = Struct(">" + layout).pack
        cells = [_NULL if x is None else pack(size, x) for x in values]
    return _Column(f"{len(cells[0])}s", [repeat(cells[0])]) if len(cells) == 1 else _Column("", [cells])


def _has_no_null(numbers: Sequence[Any]) -> bool:
    with suppress(TypeError):
        sum(numbers)  # several times as quick as comparing each with None
        return True
    return False
