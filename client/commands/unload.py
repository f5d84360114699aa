"""wadati unload"""

from pathlib import Path
from typing import Any

import click
from psycopg.rows import dict_row

from wadati.commands.shared.options import db_option, json_option
from wadati.connection import Connection, connect
from wadati.schema.errors import WadatiError
from wadati.terminal import print_json, say


@click.command("unload")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@json_option
@db_option
def command(sources: tuple[str, ...], as_json: bool, db: str | None) -> None:
    """Take a source out again, and bring back the reports that it replaced.

    SOURCE is the number, path, file name or checksum that `wadati status` shows.
    """
    with connect(db) as connection, connection.transaction():
        connection.execute("SELECT wadati._begin_change()")
        found = {source["source_id"]: source for source in (_find(connection, name) for name in sources)}
        for source_id in found:
            connection.execute("SELECT wadati.unload(%s)", (source_id,))
    if as_json:
        print_json({"unloaded": list(found.values())})
        return
    for source in found.values():
        say(f"Unloaded source {source['source_id']}, {source['name']} ({source['n_reports']:,} events)")


def _find(connection: Connection, given: str) -> dict[str, Any]:
    given = given.encode(errors="surrogateescape").decode(errors="replace")  # as a file's name is stored
    matches = (
        connection.cursor(row_factory=dict_row)
        .execute(
            """
        SELECT source_id, name, n_reports
        FROM wadati.source, LATERAL (SELECT CASE
            WHEN source_id::text = %(given)s THEN 1
            WHEN name = ANY (%(paths)s) THEN 2
            WHEN right(name, length(%(given)s) + 1) = '/' || %(given)s THEN 3
            WHEN length(%(given)s) >= 8 AND starts_with(checksum, %(given)s) THEN 4 END) AS matched (how)
        WHERE how IS NOT NULL ORDER BY how FETCH FIRST ROW WITH TIES
        """,
            {"given": given, "paths": [given, str(Path(given).absolute()), str(Path(given).resolve())]},
        )
        .fetchall()
    )
    if not matches:
        raise WadatiError(f"No source is called {given!r}. `wadati status` lists them.")
    if len(matches) > 1:
        listed = "\n".join(f"  {match['source_id']}  {match['name']}" for match in matches)
        raise WadatiError(f"{given!r} fits several sources. Give the number of one:\n{listed}")
    return matches[0]
