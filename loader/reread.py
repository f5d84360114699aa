"""A loaded file, read again with today's readers.

The new records go into temporary tables first. Each then takes the id of the stored report that it
corrects, and with it that report's event id. A source whose records come out the same is left alone.
"""

import dataclasses
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from psycopg import sql
from psycopg.types.json import Jsonb

from wadati.loader.encode import COLUMNS
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import Input, open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.store import begin_change, copy_records, given_options, parse_for
from wadati.loader.tables.understanding import Understanding
from wadati.schema.connection import Connection

# What tells that a new record is an old one, surest first. A reader's fix may have changed any one of them.
_LIKENESSES = (
    "ROW(line, agency_event_id, time)",
    "ROW(line, agency_event_id)",
    "ROW(time, latitude, longitude)",
    "line",
    "agency_event_id",
)
_NO_SOURCE = 0


class Changes(NamedTuple):
    n_corrected: int
    n_added: int
    n_dropped: int


def input_at(name: str) -> Input | None:
    """The file or zip member that is now at a source's recorded path."""
    path = Path(name)
    try:
        stored = next((each for each in (path, *path.parents) if each.is_file()), None)
    except OSError:
        return None
    if stored is None or not path.is_absolute():
        return None
    return next((source for source in open_inputs([str(stored)]) if source.name == name), None)


def reread(
    connection: Connection,
    source_id: int,
    source: Input,
    added_options: ReadOptions,
    skip_bad: bool,
    on_progress: Callable[[float], None],
) -> tuple[Changes, Understanding | None]:
    """Replace a source's records by those of `source`, which has its checksum. Call it in a transaction."""
    begin_change(connection)
    row = connection.execute(
        "SELECT name, options, n_refused FROM wadati.source WHERE source_id = %s", (source_id,)
    ).fetchone()
    if row is None:
        raise InputError(f"{source.name}: source {source_id} has been unloaded meanwhile")
    old_name, old_options, n_refused = row
    options = _with_added(source, old_options, added_options)
    for table in (*COLUMNS, "refused_record"):
        _run(connection, "CREATE TEMPORARY TABLE {name} (LIKE {stored}) ON COMMIT DROP", table)
    with closing(parse_for(connection, [source], options, again=True)) as files:
        parsed = next(files)
        counts = copy_records(
            connection, source_id, parsed, skip_bad or n_refused > 0, on_progress, staged=True
        )
    changes = _compare(connection, source_id)
    if changes.n_dropped and counts["refused_record"] and not skip_bad:
        raise InputError(
            f"{source.name}: today's reader refuses {changes.n_dropped:,} of the records that are stored. "
            "`wadati load --dry-run --skip-bad` shows why, and `--reread --skip-bad` sets them aside."
        )
    if any(changes):
        _carry_decisions_over(connection)
        _swap(connection, source_id)
    connection.execute("DELETE FROM wadati.refused_record WHERE source_id = %s", (source_id,))
    connection.execute("INSERT INTO wadati.refused_record SELECT * FROM pg_temp.refused_record")
    connection.execute(
        "UPDATE wadati.source SET name = %s, format = %s, options = %s WHERE source_id = %s",
        (
            source.name if input_at(source.name) else old_name,  # a pipe is no place to find it again
            parsed.format,
            Jsonb(given_options(options)),
            source_id,
        ),
    )
    return changes, parsed.verdict.understanding


def _with_added(source: Input, stored: dict[str, Any], added: ReadOptions) -> ReadOptions:
    """A newer reader may ask for an option where the older one guessed."""
    kept = dataclasses.replace(ReadOptions(**stored), columns=tuple(stored.get("columns", ())))
    for name, value in given_options(added).items():
        if getattr(kept, name) != value and (name in stored or name == "agency"):
            raise InputError(
                f"{source.name}: a reread keeps the {name.replace('_', ' ')} that the file was loaded with. "
                "To change it, unload the file and load it anew."
            )
    return dataclasses.replace(kept, **given_options(added))


def _run(connection: Connection, statement: str, table: str, **parts: sql.Composable) -> None:
    names = {"stored": sql.Identifier("wadati", table), "staged": sql.Identifier("pg_temp", table)}
    connection.execute(sql.SQL(statement).format(name=sql.Identifier(table), **names, **parts))


def _renumbered(table: str) -> sql.Composable:
    """The staged rows of a table, under the ids that they are to have."""
    columns = (sql.Identifier("t", name) for name in COLUMNS[table] if name != "report_id")
    return sql.SQL(
        "SELECT coalesce(p.old_id, t.report_id) AS report_id, {} "
        "FROM {} t LEFT JOIN pg_temp.pairing p ON p.new_id = t.report_id"
    ).format(sql.SQL(", ").join(columns), sql.Identifier("pg_temp", table))


def _columns(table: str) -> sql.Composable:
    return sql.SQL(", ").join(map(sql.Identifier, COLUMNS[table]))


def _compare(connection: Connection, source_id: int) -> Changes:
    """Fill pg_temp.pairing with the old and new ids of each record, and count what differs."""
    connection.execute(
        "CREATE TEMPORARY TABLE old_report ON COMMIT DROP AS "
        "SELECT * FROM wadati.report WHERE source_id = %s",
        (source_id,),
    )
    connection.execute("""
        CREATE TEMPORARY TABLE pairing (old_id bigint PRIMARY KEY, new_id bigint UNIQUE) ON COMMIT DROP;
        CREATE TEMPORARY TABLE differing (report_id bigint) ON COMMIT DROP;
        ANALYZE pg_temp.old_report, pg_temp.report""")
    for likeness in _LIKENESSES:
        # Records that look alike pair off in file order, but only where there are as many of them as before.
        unpaired = """
            SELECT report_id, ({0})::text AS likeness, count(*) OVER alike AS n,
                   row_number() OVER (alike ORDER BY line, report_id) AS nth
            FROM pg_temp.{1} WHERE NOT EXISTS (SELECT FROM pg_temp.pairing WHERE {2} = report_id)
            WINDOW alike AS (PARTITION BY ({0})::text)"""
        connection.execute(f"""
            INSERT INTO pg_temp.pairing SELECT was.report_id, now.report_id
            FROM ({unpaired.format(likeness, "old_report", "old_id")}) was
            JOIN ({unpaired.format(likeness, "report", "new_id")}) now USING (likeness, n, nth);
            ANALYZE pg_temp.pairing""")
    for table in COLUMNS:
        _run(
            connection,
            """
            INSERT INTO pg_temp.differing SELECT DISTINCT report_id
            FROM (SELECT {columns} FROM {stored} JOIN pg_temp.pairing ON old_id = report_id
                  UNION ALL {renumbered}) AS both_versions
            GROUP BY {columns} HAVING count(*) = 1
            """,
            table,
            columns=_columns(table),
            renumbered=_renumbered(table),
        )
    (counts,) = connection.execute("""
        SELECT (SELECT count(DISTINCT report_id) FROM pg_temp.differing, pg_temp.pairing
                WHERE report_id = old_id),
               (SELECT count(*) FROM pg_temp.report) - count(*),
               (SELECT count(*) FROM pg_temp.old_report) - count(*)
        FROM pg_temp.pairing""")
    return Changes(*counts)


def _carry_decisions_over(connection: Connection) -> None:
    """A decision names a report by its content, so it learns the new. Other files may hold the old."""
    connection.execute("""
        INSERT INTO wadati.decision_report (decision_id, position, side, catalogue, product, agency_event_id,
                                            time, latitude, longitude, line)
        SELECT decision_id,
               (SELECT max(position) FROM wadati.decision_report WHERE decision_id = known.decision_id)
                   + row_number() OVER (PARTITION BY decision_id),
               side, catalogue, product, agency_event_id, time, latitude, longitude, line
        FROM (SELECT d.decision_id, d.side, r.catalogue, r.product, r.agency_event_id, r.time, r.latitude,
                     r.longitude, r.line
              FROM wadati._decided_reports() d
              JOIN pg_temp.pairing p ON p.old_id = d.report_id JOIN pg_temp.report r ON r.report_id = p.new_id
              EXCEPT
              SELECT decision_id, side, catalogue, product, agency_event_id, time, latitude, longitude, line
              FROM wadati.decision_report) AS known""")


def _swap(connection: Connection, source_id: int) -> None:
    """Put the staged records in place of the stored ones, and make their events anew."""
    for table in COLUMNS:
        _run(
            connection,
            """
            DELETE FROM {stored} USING pg_temp.old_report o WHERE {stored}.report_id = o.report_id;
            INSERT INTO {stored} ({columns}) {renumbered} ORDER BY 1, 2
            """,
            table,
            columns=_columns(table),
            renumbered=_renumbered(table),
        )
    # Reports that the file no longer yields leave as those of an unloaded source do.
    connection.execute("DELETE FROM pg_temp.old_report USING pg_temp.pairing WHERE old_id = report_id")
    connection.execute("UPDATE pg_temp.old_report SET source_id = %s", (_NO_SOURCE,))
    connection.execute("INSERT INTO wadati.report SELECT * FROM pg_temp.old_report")
    runs = connection.execute(
        """
        SELECT min(report_id), max(report_id)
        FROM (SELECT report_id, report_id - row_number() OVER (ORDER BY report_id) AS run
              FROM wadati.report WHERE source_id IN (%s, %s)) AS numbered
        GROUP BY run ORDER BY 1
        """,
        (source_id, _NO_SOURCE),
    ).fetchall()
    for first, last in runs:
        connection.execute("SELECT wadati._relink_range(%s, %s, %s)", (first, last, _NO_SOURCE))
    connection.execute("SELECT wadati._mark_changed()")
