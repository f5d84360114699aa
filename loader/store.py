"""One file into the database, whole or not at all."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from itertools import accumulate, islice
from typing import Any, NamedTuple

from psycopg import sql
from psycopg.types.json import Jsonb

from wadati.loader.acceptance import accepted
from wadati.loader.blocks import Block, ParsedFile
from wadati.loader.encode import COLUMNS, HEADER, TRAILER, numbered
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import Input
from wadati.loader.options import ReadOptions
from wadati.loader.reader_version import reader_version
from wadati.loader.workers import parse_ahead
from wadati.schema.connection import Connection

# Blocks that are stored and linked together. The first and last chunks of a file are smaller, so that the
# server starts soon after the parser, and ends soon after it.
_CHUNK_BLOCKS = 5
_REFUSED_COLUMNS = ("source_id", "position", "line", "field", "value", "reason", "record")


class Stored(NamedTuple):
    source_id: int
    is_new: bool


def parse_for(
    connection: Connection, sources: Iterable[Input], options: ReadOptions, *, again: bool = False
) -> Generator[ParsedFile, None, None]:
    """Parse ahead those files that are not loaded yet, or with `again` all. Close it when done."""

    def is_needed(checksum: str) -> bool:
        query = "SELECT count(*) FROM wadati.source WHERE checksum = %s"
        return again or not _value(connection, query, (checksum,))

    aliases = dict(connection.execute("SELECT alias, agency FROM wadati.agency_alias").fetchall())
    return parse_ahead(sources, options, aliases, is_needed)


def store(
    connection: Connection, parsed: ParsedFile, skip_bad: bool, on_progress: Callable[[float], None]
) -> Stored:
    """Store the file and bring the catalogue up to date, in one transaction."""
    source, options, checksum = parsed.source, parsed.options, parsed.checksum
    given = given_options(options)
    with connection.transaction():
        begin_change(connection)
        if source_id := _already_loaded(connection, source, checksum, given):
            return Stored(source_id, is_new=False)
        # With nothing to link, this only has the server import its code while the first block is parsed.
        connection.execute("SELECT wadati._relink_range(NULL, NULL)")
        source_id = _value(
            connection,
            """
            INSERT INTO wadati.source (name, checksum, format, options) VALUES (%s, %s, %s, %s)
            RETURNING source_id
            """,
            (source.name, checksum, parsed.format, Jsonb(given)),
        )
        copy_records(connection, source_id, parsed, skip_bad, on_progress)
        connection.execute("SELECT wadati._mark_changed()")
    return Stored(source_id, is_new=True)


def given_options(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in dataclasses.asdict(options).items() if value}


def begin_change(connection: Connection) -> None:
    connection.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SELECT wadati._begin_change()")


def copy_records(
    connection: Connection,
    source_id: int,
    parsed: ParsedFile,
    skip_bad: bool,
    on_progress: Callable[[float], None],
    *,
    staged: bool = False,
) -> Counter[str]:
    """Write and link a file's records, or with `staged` put them in temporary tables. Counts the rows."""
    first_id = _value(connection, "SELECT coalesce(max(report_id), 0) + 1 FROM wadati.report")
    counts = Counter(dict.fromkeys([*COLUMNS, "refused_record"], 0))
    blocks, size, n_blocks = accepted(parsed, skip_bad), 1, 0
    while chunk := list(islice(blocks, size)):
        start = first_id + counts["report"]
        report_ids = range(start, start + sum(block.n_reports for block in chunk))
        _copy_chunk(connection, "pg_temp" if staged else "wadati", source_id, chunk, report_ids, counts)
        if report_ids and not staged:
            connection.execute("SELECT wadati._relink_range(%s, %s)", (report_ids[0], report_ids[-1]))
        n_blocks, position = n_blocks + len(chunk), chunk[-1].position
        blocks_left = n_blocks * (parsed.source.size - position) // max(position, 1)
        size = max(min(2 * size, _CHUNK_BLOCKS, blocks_left // 2), 1)
        on_progress(position)
    connection.execute(
        """
        UPDATE wadati.source
        SET n_reports = %(report)s, n_origins = %(origin)s, n_magnitudes = %(magnitude)s,
            n_moments = %(moment)s, n_refused = %(refused_record)s, warnings = %(warnings)s,
            reader_version = %(reader_version)s
        WHERE source_id = %(source_id)s
        """,
        {
            **counts,
            "warnings": Jsonb(parsed.warnings.as_json()),
            "reader_version": reader_version(),
            "source_id": source_id,
        },
    )
    return counts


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


def _copy_chunk(
    connection: Connection,
    schema: str,
    source_id: int,
    chunk: list[Block],
    report_ids: range,
    counts: Counter[str],
) -> None:
    def statement(table: str, columns: Sequence[str], manner: str) -> sql.Composed:
        names = sql.SQL(", ").join(map(sql.Identifier, columns))
        return sql.SQL("COPY {} ({}) FROM STDIN " + manner).format(sql.Identifier(schema, table), names)

    cursor = connection.cursor()
    starts = list(accumulate((block.n_reports for block in chunk), initial=report_ids.start))
    for table, columns in COLUMNS.items():
        rows = [block.rows[table] for block in chunk]
        if n_rows := sum(len(each.ends) for each in rows):
            with cursor.copy(statement(table, columns, "(FORMAT binary)")) as copy:
                copy.write(HEADER)
                for each, start in zip(rows, starts, strict=False):
                    copy.write(numbered(table, each, start, source_id))
                copy.write(TRAILER)
            counts[table] += n_rows
    if bad := [record for block in chunk for record in block.bad]:
        with cursor.copy(statement("refused_record", _REFUSED_COLUMNS, "")) as copy:
            for position, record in enumerate(bad, counts["refused_record"]):
                copy.write_row((source_id, position, *record))
        counts["refused_record"] += len(bad)
