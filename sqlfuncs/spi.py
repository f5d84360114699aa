"""Queries from inside the server, with NumPy arrays going in and coming out.

Every argument is passed as text, and the query casts it: `$1::bigint`, `unnest($2::float8[])`. Such a
cast is repeated wherever it is evaluated, so an array belongs in unnest(), not in a per-row condition.
"""

import json
import pkgutil
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NoReturn

import numpy as np
import plpy
from numpy.typing import NDArray

Array = NDArray[Any]

# By type oid: the SQL that gives a value's bytes, with nulls filled, and their layout.
_FLOAT = ("float8send(coalesce({}::float8, 'NaN'))", ">f8")
_INTEGER = ("int4send(coalesce({}, -1))", ">i4")
_PACKED: dict[int, tuple[str, str | None]] = {
    16: (r"CASE WHEN {} THEN E'\\x01'::bytea ELSE E'\\x00'::bytea END", "?"),  # boolsend allocates
    17: ("{}", "u1"),
    20: ("int8send(coalesce({}, -1))", ">i8"),
    21: _INTEGER,
    23: _INTEGER,
    700: _FLOAT,
    701: _FLOAT,
    1700: _FLOAT,
    1184: ("float8send(coalesce(date_part('epoch', {}), 'NaN'))", ">f8"),
}


def named_queries(module: str) -> dict[str, str]:
    """The queries in the room's queries/MODULE.sql, each of which follows a line `-- name: NAME`."""
    room, _, name = module.rpartition(".")
    text = (pkgutil.get_data(room, f"queries/{name}.sql") or b"").decode()
    _, *parts = re.split(r"^-- name: (\w+)\n", text, flags=re.MULTILINE)
    return {
        name: query.strip().removesuffix(";") for name, query in zip(parts[::2], parts[1::2], strict=True)
    }


def execute(query: str, *arguments: object) -> Any:
    """Run a query. The result is a sequence of dictionaries, with nrows()."""
    return _plan(query, len(arguments)).execute([_as_text(argument) for argument in arguments])


def value(query: str, *arguments: object) -> Any:
    """The first column of the first row, or None."""
    rows = execute(query, *arguments)
    return next(iter(rows[0].values())) if rows else None


def arrays(query: str, *arguments: object) -> dict[str, Array]:
    """The result as one array per column, moved in bulk.

    A timestamptz becomes seconds since 1970. A null becomes NaN, -1 or False; in text it stays None.
    A bytea column comes as the bytes of all its values, one after another.
    """
    gathering, layouts = _gathering(query, len(arguments))
    row = execute(gathering, *arguments)[0]
    return {name: _unpack(row[name], layout) for name, layout in layouts.items()}


def notice_cancel() -> None:
    """PL/Python sees a cancel or a timeout only while it runs a query."""
    execute("SELECT 1")


def refuse(message: str, *, hint: str | None = None, sqlstate: str = "22023") -> NoReturn:
    """Raise an SQL error. The default SQLSTATE is invalid_parameter_value."""
    error = plpy.Error(message)
    error.sqlstate, error.hint = sqlstate, hint
    raise error


@contextmanager
def refusing_bad_values() -> Iterator[None]:
    """Turn a pure module's ValueError into an SQL error."""
    try:
        yield
    except ValueError as error:
        refuse(str(error))


@cache
def _plan(query: str, n_arguments: int) -> Any:
    return plpy.prepare(query, ["text"] * n_arguments)


@cache
def _gathering(query: str, n_arguments: int) -> tuple[str, dict[str, str | None]]:
    shape = execute(f"SELECT * FROM ({query}\n) AS q LIMIT 0", *[None] * n_arguments)
    columns, layouts = [], {}
    for name, oid in zip(shape.colnames(), shape.coltypes(), strict=True):
        quoted = plpy.quote_ident(name)
        filled, layouts[name] = _PACKED.get(oid, ("", None))
        gathered = f"string_agg({filled.format(quoted)}, '')" if filled else f"array_agg({quoted})"
        columns.append(f"{gathered} AS {quoted}")
    return f"SELECT {', '.join(columns)} FROM ({query}\n) AS q", layouts


def _unpack(gathered: Any, layout: str | None) -> Array:
    if layout is None:
        return np.array(gathered or [], dtype=object)
    return np.frombuffer(gathered or b"", layout).astype(np.dtype(layout).newbyteorder("="))


def _as_text(argument: object) -> str | None:
    if not isinstance(argument, np.ndarray | list | tuple):
        return None if argument is None else str(argument)
    items = argument.tolist() if isinstance(argument, np.ndarray) else argument
    # JSON is written in C, and spells an array's elements as PostgreSQL does, but for escapes and NaN.
    elements = json.dumps(items, ensure_ascii=False, separators=(",", ":"), default=str)[1:-1]
    if "\\" in elements:
        elements = ",".join(map(_array_element, items))
    elif '"' not in elements:
        elements = elements.replace("NaN", "null")
    return f"{{{elements}}}"


def _array_element(item: object) -> str:
    if item is None:
        return "NULL"
    return '"' + str(item).replace("\\", "\\\\").replace('"', '\\"') + '"'
