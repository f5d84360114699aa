"""Records in the binary format of PostgreSQL's COPY, where each value follows its length.

psycopg's public ways to write it need a connection, which a worker process does not have.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import chain, groupby, repeat
from struct import Struct, calcsize
from typing import Any, NamedTuple

_NULL = b"\xff" * 4
_CODES = {bool: "?", int: "i", float: "d", datetime: "q"}
_EPOCH, _MICROSECOND = datetime(2000, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class _Varying(NamedTuple):
    """A stretch of a row that differs between rows. One that does not is plain `bytes`."""

    layout: str  # for `struct`; empty where the widths differ, and the values are finished bytes
    values: Iterable[Any]


def binary_rows(
    starts: Iterable[bytes], types: Sequence[type], records: Iterable[Sequence[Any]]
) -> list[bytes]:
    """Each record's values after its start. Neighbours of a fixed width are packed in one call."""
    stretches = chain.from_iterable(map(_stretches, types, zip(*records, strict=True)))
    pieces = [starts]
    for is_fixed, run in groupby(_with_constants_joined(stretches), lambda each: each.layout != ""):
        layouts, values = zip(*run, strict=True)
        is_finished = not is_fixed or (len(values) == 1 and isinstance(values[0], repeat))
        pieces += values if is_finished else [map(Struct(">" + "".join(layouts)).pack, *values)]
    return list(map(b"".join, zip(*pieces, strict=False)))


def _with_constants_joined(stretches: Iterable[bytes | _Varying]) -> Iterator[_Varying]:
    constant = b""
    for stretch in stretches:
        if isinstance(stretch, bytes):
            constant += stretch
            continue
        if constant:
            yield _Varying(f"{len(constant)}s", repeat(constant))
        yield stretch
        constant = b""
    if constant:
        yield _Varying(f"{len(constant)}s", repeat(constant))


def _stretches(kind: type, values: Sequence[Any]) -> Sequence[bytes | _Varying]:
    """A column's lengths and values."""
    first = values[0]
    # Equal floats need not have the same bytes: 0.0 equals -0.0.
    if (first is None or kind is not float) and first == values[-1] and values.count(first) == len(values):
        values = [first]
    if kind is str:
        distinct = set(values)
        if len(values) > 1 and _are_equally_wide(distinct):
            return len(first).to_bytes(4), _Varying(f"{len(first)}s", map(str.encode, values))
        texts = {x: len(data := x.encode()).to_bytes(4) + data for x in distinct if x is not None}
        cells = list(map(texts.get, values, repeat(_NULL)))
    else:
        if kind is datetime:
            values = [x and (x - _EPOCH) // _MICROSECOND for x in values]
        code, size = _CODES[kind], calcsize(_CODES[kind])
        if len(values) > 1 and _has_no_null(values):
            return size.to_bytes(4), _Varying(code, values)
        pack = Struct(">i" + code).pack
        cells = [_NULL if x is None else pack(size, x) for x in values]
    return cells if len(cells) == 1 else [_Varying("", cells)]


def _are_equally_wide(texts: set[Any]) -> bool:
    return None not in texts and len(set(map(len, texts))) == 1 and "".join(texts).isascii()


def _has_no_null(numbers: Sequence[Any]) -> bool:
    with suppress(TypeError):
        sum(numbers)  # several times as quick as comparing each with None
        return True
    return False
