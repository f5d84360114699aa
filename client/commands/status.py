"""wadati status"""

import click
from psycopg.rows import dict_row

from wadati.commands.shared.loading import caution_lines, counts_in_words
from wadati.commands.shared.options import db_option, json_option
from wadati.commands.shared.summary import print_summary, summarise
from wadati.connection import connect
from wadati.loader.reader_version import reader_version
from wadati.terminal import cell_text, print_json, say


@click.command("status")
@json_option
@db_option
def command(as_json: bool, db: str | None) -> None:
    """List the sources and sum up the catalogue."""
    with connect(db) as connection, connection.transaction():
        # One moment, even during a load.
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        cursor = connection.cursor(row_factory=dict_row)
        sources = cursor.execute(
            "SELECT *, reader_version IS DISTINCT FROM %s AS older_reader "
            "FROM wadati.sources ORDER BY source_id",
            (reader_version(),),
        ).fetchall()
        summary = summarise(connection)
    if as_json:
        print_json({"sources": sources, "summary": summary})
        return
    if not sources:
        say("Nothing is loaded. Run `wadati load FILE`, or try `wadati demo`.")
        return
    for source in sources:
        say(f"Source {source['source_id']}: {source['name']}")
        say(f"  {counts_in_words(source)} ({source['format']})")
        say(f"  loaded {cell_text(source['loaded_at'])} UTC, checksum {source['checksum'][:12]}")
        if source["older_reader"]:
            say("  read by an older reader")
        for line in caution_lines(source):
            say(f"  {line}")
    if n_older := sum(source["older_reader"] for source in sources):
        say(f"An older reader read {n_older:,} of these. `wadati load --reread` applies today's corrections.")
    say()
    print_summary(summary, "The catalogue")
