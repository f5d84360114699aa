"""Any query's result as CSV that a spreadsheet can open safely."""

import csv
import re
from contextlib import closing
from typing import TextIO

from wadati.connection import Connection
from wadati.export.text import as_plain_text
from wadati.query import Done, Rows, run_query
from wadati.schema.errors import WadatiError

_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?(e[-+]\d+)?", re.ASCII)
_ONE_SELECT = "--query takes one statement that returns rows, such as a SELECT."


def _cell(text: str | None) -> str | None:
    return text if text is None or _NEGATIVE_NUMBER.fullmatch(text) else as_plain_text(text)


def write_query(file: TextIO, connection: Connection, query: str) -> int:
    """Values are as PostgreSQL prints them. Returns the number of rows."""
    writer = csv.writer(file)
    n_rows, has_header, is_whole = 0, False, False
    connection.execute("SET default_transaction_read_only = on")
    with closing(run_query(connection, query)) as results:
        for part in results:
            if isinstance(part, Done):
                continue
            if is_whole or not isinstance(part, Rows):
                raise WadatiError(_ONE_SELECT)
            if not has_header:
                writer.writerow(map(_cell, part.header))
            writer.writerows(map(_cell, row) for row in part.rows)
            n_rows, has_header, is_whole = n_rows + len(part.rows), True, part.is_last
    if not is_whole:
        raise WadatiError(_ONE_SELECT)
    return n_rows
