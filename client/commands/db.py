"""wadati db"""

from collections.abc import Iterator

import click

from wadati.commands.options import db_option, json_option
from wadati.connection import NOT_CURRENT, connect_to, locate, named_database, open_connection
from wadati.schema.errors import WadatiError
from wadati.schema.version import installed_state
from wadati.server.cluster import Cluster
from wadati.server.prerequisites import Check, check_may_install, check_server
from wadati.terminal import print_json, say


@click.group()
def command() -> None:
    """Set up, start, stop, check and share the server."""


@command.command()
@db_option
def init(db: str | None) -> None:
    """Install Wadati in a database. This needs a superuser."""
    with connect_to(locate(db), prepare=True) as connection:
        say(f"Database {connection.info.dbname} is ready.")


@command.command()
@db_option
def upgrade(db: str | None) -> None:
    """Bring tables, functions and views up to this version. This needs a superuser."""
    with connect_to(locate(db), upgrade=True) as connection:
        say(f"Database {connection.info.dbname} is up to date.")


def _private_cluster(db: str | None) -> Cluster:
    if named_database(db):
        raise WadatiError("Only the private server is started and stopped here. Unset WADATI_DB and --db.")
    return Cluster()


@command.command()
@db_option
def start(db: str | None) -> None:
    """Start the private server. Other commands do so by themselves; QGIS and psql do not."""
    cluster = _private_cluster(db)
    connect_to(locate()).close()
    say(f"The private server is running in {cluster.folder}")


@command.command()
@db_option
def stop(db: str | None) -> None:
    """Stop the private server. Work in progress is rolled back."""
    stopped = _private_cluster(db).stop()
    say("The private server has stopped." if stopped else "The private server is not running.")


def _checks(db: str | None) -> Iterator[Check]:
    try:
        target = locate(db)
        connection = open_connection(target.conninfo)
    except WadatiError as error:
        found, _, remedy = str(error).partition("\n")
        yield Check("Connection", found, remedy or "Mend that and check again.")
        return
    with connection:
        info = connection.info
        place = f"the private server in {Cluster().folder}" if target.is_private else info.host
        yield Check("Connection", f"database {info.dbname} on {place}, as {info.user}")
        yield from check_server(connection)
        state = installed_state(connection)
        if state == "current":
            yield Check("Wadati", "installed and up to date")
        else:
            yield check_may_install(connection)
            yield Check("Wadati", *NOT_CURRENT[state])


@command.command()
@json_option
@db_option
def check(as_json: bool, db: str | None) -> None:
    """Check the server, and give the remedy for whatever is missing."""
    checks = list(_checks(db))
    if as_json:
        print_json([{"ok": not each.remedy, **each._asdict()} for each in checks])
    else:
        for each in checks:
            say(f"{'FAILED' if each.remedy else 'ok':<7}{each.name:<12}{each.found}")
            for line in (each.remedy or "").splitlines():
                say(f"{'':<19}{line.strip()}")
    if any(each.remedy for each in checks):
        raise click.exceptions.Exit(1)
