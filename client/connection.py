"""From a name, a URL or nothing at all to a database that is ready to use."""

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote, urlencode

import psycopg
from psycopg import sql
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from wadati.schema.connection import Connection as Connection
from wadati.schema.errors import WadatiError
from wadati.schema.upgrade.failures import REMEDY, UpgradeError, last_failure
from wadati.schema.version import installed_state
from wadati.server.cluster import Cluster
from wadati.terminal import note

if TYPE_CHECKING:
    import sqlalchemy


PRIVATE_DATABASE = "wadati"
DEMO = "demo"  # as a database's name: the demo's own, on whichever server is in use
DEMO_DATABASE = "wadati_demo"
_SECRETS = ("password", "sslpassword")
# What is wrong with a database that is not current, and the remedy.
NOT_CURRENT = {
    "missing": ("Wadati is not installed", "Run `wadati db init`, or load a bulletin, as a superuser."),
    "outdated": ("another version of Wadati is installed", "Run `wadati db upgrade` as a superuser."),
    "newer": ("a newer version of Wadati is installed", "Upgrade this copy of Wadati to match it."),
}


class Target(NamedTuple):
    conninfo: str
    is_private: bool


def connect(db: str | None = None, *, prepare: bool = False) -> Connection:
    """A psycopg connection to a Wadati database, in autocommit mode and in UTC.

    `db` is a URL, a libpq connection string, a service name, or "demo". Without it WADATI_DB is used, and
    without that the private server, which is created, started and upgraded as needed. With `prepare`,
    Wadati is installed in a database that does not have it yet.
    """
    return connect_to(locate(db), prepare=prepare)


def engine(db: str | None = None) -> "sqlalchemy.Engine":
    """A SQLAlchemy engine for the database that `connect` would choose, with the usual transactions."""
    import geoalchemy2  # noqa: F401  (teaches SQLAlchemy to reflect geometry columns)
    import sqlalchemy

    chosen = db or os.environ.get("WADATI_DB")

    def transactional_connection() -> Connection:
        connection = connect(chosen)
        connection.autocommit = False
        return connection

    return sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=transactional_connection, pool_pre_ping=True
    )


def named_database(db: str | None) -> str | None:
    """The connection string for `db` or WADATI_DB; None if the private server is meant."""
    names = (name.strip() for name in (db or "", os.environ.get("WADATI_DB", "")))
    name = next((name for name in names if name not in ("", DEMO)), None)
    if name is None:
        return None
    if re.fullmatch(r"[^\s=:/@]+", name):
        return make_conninfo(service=name)
    name = re.sub(r"^postgresql\+\w+://", "postgresql://", name)  # as SQLAlchemy spells it
    try:
        conninfo_to_dict(name)
    except psycopg.ProgrammingError:
        # libpq's own message would repeat the string, password and all.
        raise WadatiError(
            "The database must be named by a URL (postgresql://USER@HOST/NAME, with special characters "
            'percent-encoded), by settings ("host=HOST dbname=NAME") or by a service name.'
        ) from None
    return name


def locate(db: str | None = None) -> Target:
    """Say which database is meant. If it is on the private server, start that and create the database."""
    is_demo = (db or os.environ.get("WADATI_DB")) == DEMO
    if conninfo := named_database(db):
        return Target(demo_beside(conninfo) if is_demo else conninfo, is_private=False)
    cluster = Cluster()
    if not cluster.data.exists():
        note(f"Creating the private server in {cluster.folder}")
    cluster.start()
    database = DEMO_DATABASE if is_demo else PRIVATE_DATABASE
    create_database(cluster.url("postgres"), database)
    return Target(cluster.url(database), is_private=True)


def demo_beside(conninfo: str) -> str:
    return make_conninfo(conninfo, dbname=DEMO_DATABASE)


def create_database(conninfo: str, name: str) -> None:
    """Create a database beside the one that `conninfo` names, unless it is there."""
    with open_connection(conninfo) as connection:
        if connection.execute("SELECT FROM pg_database WHERE datname = %s", [name]).rowcount:
            return
        statement = sql.SQL("CREATE DATABASE {} TEMPLATE template0 ENCODING 'UTF8'")
        # Another command may be creating it at this moment.
        with suppress(psycopg.errors.DuplicateDatabase, psycopg.errors.UniqueViolation):
            connection.execute(statement.format(sql.Identifier(name)))


def open_connection(conninfo: str) -> Connection:
    """Connect, whether or not Wadati is installed there."""
    try:
        connection = psycopg.connect(
            conninfo, autocommit=True, client_encoding="UTF8", fallback_application_name="wadati"
        )
    except psycopg.OperationalError as error:
        raise WadatiError(
            f"Cannot connect to the database: {str(error).strip()}\n"
            "Check --db or WADATI_DB. With neither, Wadati uses its private server."
        ) from error
    connection.execute("SET TimeZone = 'UTC'; SET DateStyle = 'ISO'")
    return connection


def second_connection(first: Connection) -> Connection | None:
    """Another to the same server as the same user, or None if the server allows no more."""
    try:
        return open_connection(make_conninfo(first.info.dsn, password=first.info.password or None))
    except WadatiError:
        return None


def connect_to(target: Target, *, prepare: bool = False, upgrade: bool = False) -> Connection:
    """Connect, and install or upgrade where that is allowed. On the private server it always is."""
    connection = open_connection(target.conninfo)
    try:
        _make_current(connection, target, prepare, upgrade)
    except BaseException:
        connection.close()
        raise
    return connection


def connect_despite_failed_upgrade(target: Target) -> Connection:
    """For commands that need nothing of this release, so that a user can always get at their data."""
    connection = open_connection(target.conninfo)
    failure = last_failure(connection)
    if failure and not (failure.may_have_passed and target.is_private):
        note(f"Database {connection.info.dbname} is not upgraded: {failure.cause}\n{REMEDY}")
        return connection
    try:
        _make_current(connection, target)
    except UpgradeError as error:
        note(str(error))
    except BaseException:
        connection.close()
        raise
    return connection


def _make_current(
    connection: Connection, target: Target, prepare: bool = False, upgrade: bool = False
) -> None:
    state = installed_state(connection)
    if state == "current":
        return
    allowed = {"missing": prepare or target.is_private, "outdated": upgrade or target.is_private}
    if not allowed.get(state):
        problem, remedy = NOT_CURRENT[state]
        raise WadatiError(f"In database {connection.info.dbname}, {problem}. {remedy}")
    note(f"{'Preparing' if state == 'missing' else 'Upgrading'} database {connection.info.dbname}")

    from wadati.schema.install import install
    from wadati.server.prerequisites import require_prerequisites

    with open_connection(target.conninfo) as probe:
        require_prerequisites(probe)
    for line in install(target.conninfo):
        note(f"  {line}")


def as_url(conninfo: str, *, with_password: bool = False) -> str:
    """The same database as a URL, which psql, GDAL and libpq all take."""
    settings = {
        name: str(value)
        for name, value in conninfo_to_dict(conninfo).items()
        if with_password or name not in _SECRETS
    }
    database = quote(settings.pop("dbname", ""), safe="")
    query = urlencode(settings, safe="/", quote_via=quote)
    return f"postgresql:///{database}{'?' if query else ''}{query}"
