"""Run SQL exactly as typed, and hand on its results as they arrive, as PostgreSQL prints them.

psycopg's cursors either stream or take several statements. Doing both needs its libpq layer.
"""

import select
from collections.abc import Generator, Iterator
from typing import NamedTuple

import psycopg
from psycopg.pq import ExecStatus
from psycopg.pq.abc import PGconn, PGresult

from wadati.connection import Connection
from wadati.schema.errors import REFUSAL_PREFIX, WadatiError

_CHUNK_ROWS = 1000
_WITH_ROWS = (ExecStatus.SINGLE_TUPLE, ExecStatus.TUPLES_CHUNK, ExecStatus.TUPLES_OK)


class Rows(NamedTuple):
    """Part of one statement's result."""

    header: list[str]
    rows: list[list[str | None]]
    is_last: bool


class Done(NamedTuple):
    """A statement without rows has finished."""

    tag: str


def run_query(connection: Connection, query: str) -> Generator[Rows | Done | bytes, None, None]:
    """Bytes are the output of COPY TO STDOUT. Leaving early, as on Ctrl-C, cancels the query."""
    pgconn = connection.pgconn
    pgconn.send_query(query.encode())
    if psycopg.capabilities.has_stream_chunked():
        pgconn.set_chunked_rows_mode(_CHUNK_ROWS)
    else:
        pgconn.set_single_row_mode()
    try:
        while result := _next_result(pgconn):
            if result.status in _WITH_ROWS:
                yield _rows(result)
            elif result.status == ExecStatus.COPY_OUT:
                yield from _copied(pgconn)
            elif result.status == ExecStatus.COPY_IN:
                pgconn.put_copy_end(b"wadati sql does not read data; use psql for that")
            elif result.status == ExecStatus.COMMAND_OK:
                yield Done(_text(result.command_status or b""))
            elif result.status != ExecStatus.EMPTY_QUERY:
                raise WadatiError(_message(result))
    except (KeyboardInterrupt, GeneratorExit):
        connection.cancel_safe(timeout=5)
        raise


def _next_result(pgconn: PGconn) -> PGresult | None:
    while pgconn.flush():
        if select.select([pgconn.socket], [pgconn.socket], [])[0]:
            pgconn.consume_input()
    while pgconn.is_busy():
        _receive(pgconn)
    return pgconn.get_result()


def _receive(pgconn: PGconn) -> None:
    # Waiting here and not inside libpq lets Ctrl-C through.
    select.select([pgconn.socket], [], [])
    pgconn.consume_input()


def _copied(pgconn: PGconn) -> Iterator[bytes]:
    while True:
        size, data = pgconn.get_copy_data(1)
        if size < 0:
            return
        if size:
            yield bytes(data)
        else:
            _receive(pgconn)


def _rows(result: PGresult) -> Rows:
    columns = range(result.nfields)
    values = ([result.get_value(row, column) for column in columns] for row in range(result.ntuples))
    return Rows(
        header=[_text(result.fname(column) or b"") for column in columns],
        rows=[[None if value is None else _text(value) for value in row] for row in values],
        is_last=result.status == ExecStatus.TUPLES_OK,
    )


def _message(failure: PGresult) -> str:
    """As psql prints it, but for the traceback that comes with one of our own refusals."""
    message = _text(failure.error_message).removeprefix("ERROR:").strip()
    if REFUSAL_PREFIX.match(message):
        return REFUSAL_PREFIX.sub("", message).partition("\nCONTEXT:")[0]
    return message


def _text(value: bytes) -> str:
    return value.decode(errors="replace")
