"""A query's result as a table or as JSON."""

from psycopg.rows import dict_row

from wadati.connection import Connection
from wadati.terminal import print_json, print_table, say


def print_query(connection: Connection, query: str, as_json: bool, when_empty: str = "") -> None:
    rows = connection.cursor(row_factory=dict_row).execute(query).fetchall()
    if as_json:
        print_json(rows)
    elif rows:
        print_table(list(rows[0]), (list(row.values()) for row in rows))
    else:
        say(when_empty)
