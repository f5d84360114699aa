"""wadati sql"""

import csv
import sys
from contextlib import closing

import click
from psycopg.errors import Diagnostic
from psycopg.pq import TransactionStatus

from wadati.commands.shared.options import db_option
from wadati.connection import connect_despite_failed_upgrade, locate
from wadati.query import Done, Rows, run_query
from wadati.schema.errors import WadatiError
from wadati.terminal import counted, note, print_table

_TABLE_ROWS = 1000


class CsvOutput:
    def __init__(self) -> None:
        self.writer = csv.writer(sys.stdout, lineterminator="\n")
        # The csv module quotes a carriage return only if its own lines end with one.
        self.quoting_writer = csv.writer(sys.stdout, lineterminator="\n", quoting=csv.QUOTE_ALL)
        self.needs_header = True

    def add(self, part: Rows) -> None:
        if self.needs_header:
            self.writer.writerow(part.header)
        for row in part.rows:
            has_return = "\r" in "".join(filter(None, row))
            (self.quoting_writer if has_return else self.writer).writerow(row)
        self.needs_header = part.is_last
        sys.stdout.flush()


class TableOutput:
    def __init__(self) -> None:
        self.rows: list[list[str | None]] = []
        self.count = 0

    def add(self, part: Rows) -> None:
        self.rows += part.rows[: _TABLE_ROWS - len(self.rows)]
        self.count += len(part.rows)
        if not part.is_last:
            return
        print_table(part.header, self.rows)
        if self.count > len(self.rows):
            note(f"(the first {len(self.rows):,} of {self.count:,} rows; a pipe or --csv gives them all)")
        else:
            note(f"({counted(self.count, 'row')})")
        self.rows, self.count = [], 0


def _print_notice(notice: Diagnostic) -> None:
    parts = (f"{notice.severity}: {notice.message_primary}", notice.message_detail, notice.message_hint)
    note("\n".join(filter(None, parts)))


def _read_query(argument: str | None) -> str:
    if argument is None and sys.stdin.isatty():
        raise click.UsageError('Give a query, as in: wadati sql "select count(*) from wadati.catalog"')
    try:
        raw = sys.stdin.buffer.read() if argument in (None, "-") else str(argument).encode()
        query = raw.decode("utf-8-sig")
    except UnicodeError:
        raise WadatiError("The query is not UTF-8 text. Save it as UTF-8.") from None
    if "\0" in query:
        raise WadatiError("The query holds a zero byte. If it is UTF-16, save it as UTF-8.")
    if not query.strip():
        raise click.UsageError("The query is empty.")
    return query


# A query may begin with a -- comment, which is no option.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("query", required=False)
@click.option("--csv/--table", "as_csv", default=None, help="Default: a table on a terminal, else CSV.")
@db_option
def command(query: str | None, as_csv: bool | None, db: str | None) -> None:
    """Run a query: a table on a terminal, CSV with a header when piped.

    Without QUERY, or with -, it is read from standard input. Several statements run as one transaction.

    \b
        wadati sql "select region, count(*) from wadati.deep_catalog group by 1"
    """
    if query and query.startswith("--") and "\n" not in query:
        raise click.NoSuchOption(query)
    text = _read_query(query)
    if as_csv is None:
        as_csv = not sys.stdout.isatty()
    output = CsvOutput() if as_csv else TableOutput()
    connection = connect_despite_failed_upgrade(locate(db))
    with closing(connection), closing(run_query(connection, text)) as results:
        connection.add_notice_handler(_print_notice)
        for result in results:
            if isinstance(result, Rows):
                output.add(result)
            elif isinstance(result, Done):
                note(result.tag)
            else:
                sys.stdout.buffer.write(result)
        if connection.info.transaction_status != TransactionStatus.IDLE:
            raise WadatiError("The query left a transaction open, which was rolled back. End it with COMMIT.")
