"""Asking the database for rates, and handing them on as plots and as a source model."""

import json
from collections.abc import Sequence
from typing import Any

from psycopg.rows import dict_row

from wadati.calls import named_call
from wadati.connection import Connection
from wadati.selection import Selection
from wadati.sqlfuncs.rates.given import Entry

Zone = dict[str, Any]


def read_zones(
    connection: Connection, selection: Selection, entries: Sequence[Entry] = (), **options: object
) -> list[Zone]:
    """The rows of activity_rates(). An option that is None keeps the function's default."""
    arguments = {name: value for name, value in options.items() if value is not None} | {
        "selection": selection.json,
        "completeness": json.dumps([entry._asdict() for entry in entries]),
    }
    call = named_call("activity_rates", arguments)
    return connection.cursor(row_factory=dict_row).execute(call, arguments).fetchall()
