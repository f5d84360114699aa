"""One file into the database, whole or not at all."""

import dataclasses
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import psycopg
from psycopg import sql
from psycopg.types.json import Jsonb

from wadati.loader.acceptance import accepted
from wadati.loader.encode import COLUMNS, Chunk, Encoder
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import Input
from wadati.loader.read import ReadOptions, RecordStream, read
from wadati.loader.reader_version import reader_version
from wadati.loader.tables.understanding import Understanding
from wadati.sqlfuncs.agencies import canonical_agency

Connection = psycopg.Connection[Any]
# Records per round trip. The first chunks are smaller, so that the server starts early.
CHUNK_SIZE, FIRST_CHUNK_SIZE = 2_500, 500
CHUNKS_AHEAD = 3


class Stored(NamedTuple):
    source_id: int
    is_new: bool
    understanding: Understanding | None = None


def store(
    connection: Connection,
    source: Input,
    options: ReadOptions,
    skip_bad: bool,
    on_progress: Callable[[float], None],
) -> Stored:
    """Store the file and bring the catalogue up to date, in one transaction."""
    with ThreadPoolExecutor(max_workers=1) as thread:
        # With nothing to link, this only has the server import its code while we read the file.
        thread.submit(connection.execute, "SELECT wadati._relink_range(NULL, NULL)")
        checksum = source.checksum()
    given = given_options(options)
    with connection.transaction():
        begin_change(connection)
        if source_id := _already_loaded(connection, source, checksum, given):
            return Stored(source_id, is_new=False)
        stream = read(source, options)
        source_id = _value(
            connection,
            """
            INSERT INTO wadati.source (name, checksum, format, options) VALUES (%s, %s, %s, %s)
            RETURNING source_id
            """,
            (source.name, checksum, stream.format, Jsonb(given)),
        )
        copy_records(connection, source_id, source, stream, skip_bad, on_progress)
        connection.execute("SELECT wadati._mark_changed()")
    return Stored(source_id, is_new=True, understanding=stream.understanding())


def given_options(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in dataclasses.asdict(options).items() if value}


def begin_change(connection: Connection) -> None:
    connection.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SELECT wadati._begin_change()")


def copy_records(
    connection: Connection,
    source_id: int,
    source: Input,
    stream: RecordStream,
    skip_bad: bool,
    on_progress: Callable[[float], None],
    *,
    staged: bool = False,
) -> Counter[str]:
    """Write and link a file's records, or with `staged` put them in temporary tables. Counts the rows."""
    first_id = _value(connection, "SELECT coalesce(max(report_id), 0) + 1 FROM wadati.report")
    encoder = Encoder(connection, source_id, first_id, _agency_speller(connection))
    records = accepted(source, stream, skip_bad)
    with _writing_in_background(connection, staged) as write:
        size = min(FIRST_CHUNK_SIZE, CHUNK_SIZE)
        while (chunk := encoder.encode(islice(records, size))).data:
            write(chunk)
            size = min(2 * size, CHUNK_SIZE)
            on_progress(source.position())
    connection.execute(
        """
        UPDATE wadati.source
        SET n_reports = %(report)s, n_origins = %(origin)s, n_magnitudes = %(magnitude)s,
            n_moments = %(moment)s, n_refused = %(refused_record)s, warnings = %(warnings)s,
            reader_version = %(reader_version)s
        WHERE source_id = %(source_id)s
        """,
        {
            **encoder.counts,
            "warnings": Jsonb(stream.warnings.as_json()),
            "reader_version": reader_version(),
            "source_id": source_id,
        },
    )
    return encoder.counts


def _value(connection: Connection, query: str, parameters: Sequence[object] = ()) -> int:
    ((value,),) = connection.execute(query, parameters).fetchall()
    return int(value)


def _already_loaded(
    connection: Connection, source: Input, checksum: str, given: dict[str, Any]
) -> int | None:
    """The same content under another --agency is another source. Under other options it would clash."""
    row = connection.execute(
        """
        SELECT source_id, options - 'format' = %(given)s - 'format' OR %(given)s = '{}' FROM wadati.source
        WHERE checksum = %(checksum)s
          AND (NOT %(given)s ? 'agency' OR upper(options ->> 'agency') = upper(%(given)s ->> 'agency'))
        ORDER BY 2 DESC, 1
        """,
        {"checksum": checksum, "given": Jsonb(given)},
    ).fetchone()
    if row and not row[1]:
        raise InputError(
            f"{source.name}: this content is loaded already, as source {row[0]}, with other options. "
            f"To read it anew, first run `wadati unload {row[0]}`."
        )
    return row[0] if row else None


def _agency_speller(connection: Connection) -> Callable[[str], str]:
    """So that --agency USGS and ComCat's own files name one catalogue."""
    aliases = dict(connection.execute("SELECT alias, agency FROM wadati.agency_alias").fetchall())
    return cache(lambda code: canonical_agency(code, aliases))


@contextmanager
def _writing_in_background(connection: Connection, staged: bool) -> Iterator[Callable[[Chunk], None]]:
    """Yield a function that writes chunks in order on another thread: the server works while we parse."""
    pending: list[Future[None]] = []
    switch_interval = sys.getswitchinterval()
    with ThreadPoolExecutor(max_workers=1) as thread:

        def write(chunk: Chunk) -> None:
            pending.append(thread.submit(_write_chunk, connection, chunk, staged))
            while len(pending) > CHUNKS_AHEAD:
                pending[0].result()
                del pending[0]

        try:
            sys.setswitchinterval(0.0002)  # the server idles whenever that thread waits for the parser
            yield write
            for job in pending:
                job.result()
        except BaseException:
            thread.shutdown(wait=False, cancel_futures=True)
            if not connection.broken and any(job.running() for job in pending):
                connection.cancel_safe()
            raise
        finally:
            sys.setswitchinterval(switch_interval)


def _write_chunk(connection: Connection, chunk: Chunk, staged: bool) -> None:
    cursor = connection.cursor()
    for table, data in chunk.data.items():
        statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
            sql.Identifier("pg_temp" if staged else "wadati", table),
            sql.SQL(", ").join(map(sql.Identifier, COLUMNS[table])),
        )
        with cursor.copy(statement) as copy:
            copy.write(data)
    if chunk.report_ids and not staged:
        cursor.execute("SELECT wadati._relink_range(%s, %s)", (chunk.report_ids[0], chunk.report_ids[-1]))
