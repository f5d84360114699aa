"""wadati db"""

import sys
from collections.abc import Iterator

import click

from wadati.commands.shared.options import db_option, json_option
from wadati.connection import (
    NOT_CURRENT,
    connect_despite_failed_upgrade,
    connect_to,
    locate,
    named_database,
    open_connection,
)
from wadati.schema.errors import WadatiError
from wadati.schema.upgrade.failures import REMEDY, last_failure
from wadati.schema.version import installed_state
from wadati.server import sharing
from wadati.server.cluster import DEFAULT_PORT, Cluster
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
@click.option(
    "--listen",
    metavar="ADDRESS",
    help="Also accept logins with a password on this address of the machine, until the server stops.",
)
@click.option(
    "--port", type=click.IntRange(1024, 65535), metavar="N", help=f"For --listen. Default: {DEFAULT_PORT}."
)
@db_option
def start(listen: str | None, port: int | None, db: str | None) -> None:
    """Start the private server. Other commands do so by themselves; QGIS and psql do not."""
    if port and not listen:
        raise click.UsageError("--port needs --listen.")
    cluster = _private_cluster(db)
    if listen:
        sharing.listen(cluster, listen, port or DEFAULT_PORT)
    with connect_despite_failed_upgrade(locate()) as connection:
        (addresses,) = connection.execute("SHOW listen_addresses").fetchall()[0]
    say(f"The private server is running in {cluster.folder}")
    if addresses:
        say(f"It listens on {addresses}, port {cluster.port()}.")


@command.command()
@db_option
def stop(db: str | None) -> None:
    """Stop the private server. Work in progress is rolled back."""
    stopped = _private_cluster(db).stop()
    say("The private server has stopped." if stopped else "The private server is not running.")


def _read_password(from_stdin: bool) -> str:
    if from_stdin:
        password = sys.stdin.readline().rstrip("\r\n")
    elif sys.stdin.isatty():
        password = click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        raise click.UsageError("There is no terminal to ask on. Give --password-stdin or --no-password.")
    if not password or not password.isprintable():
        raise WadatiError("The password is empty, or is not one line of UTF-8 text.")
    return password


@command.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(list(sharing.ROLES)),
    default="reader",
    show_default=True,
    help="A reader queries. An operator also loads, merges and builds recipes.",
)
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@click.option("--no-password", is_flag=True, help="Set no password, or keep the one it has.")
@db_option
def login(name: str, role: str, password_stdin: bool, no_password: bool, db: str | None) -> None:
    """Make a login, or change its role or password. This needs a superuser."""
    if password_stdin and no_password:
        raise click.UsageError("Give --password-stdin or --no-password, not both.")
    with connect_to(locate(db)) as connection:
        sharing.add_login(connection, name, role, None if no_password else _read_password(password_stdin))
        say(f"{name} can log in to database {connection.info.dbname} as {role}.")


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
        elif failure := last_failure(connection):
            found, _, details = failure.cause.partition("\n")
            yield Check("Wadati", f"the upgrade failed: {found}", f"{details}\n{REMEDY}".strip())
        elif target.is_private and state != "newer":
            yield Check("Wadati", f"{state}; the next command sees to that")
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
