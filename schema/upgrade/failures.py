"""Says why an upgrade failed, and keeps that where `wadati db check` finds it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import psycopg
from psycopg import sql

from wadati.schema.connection import Connection
from wadati.schema.errors import REFUSAL_PREFIX, WadatiError
from wadati.schema.version import fingerprint, installed_state

# A setting of the database, because it must be kept whatever the release of the tables.
_SETTING = "wadati.failed_upgrade"
_BLOCKED = "other connections are using it"
REMEDY = "Mend that, then run `wadati db upgrade`."
_UNCHANGED = "Nothing was changed. Meanwhile `wadati sql`, `wadati url`, pg_dump and QGIS still work."


class UpgradeError(WadatiError):
    """The database is whole, and still that of its own release."""


class Failure(NamedTuple):
    cause: str

    @property
    def may_have_passed(self) -> bool:
        return self.cause.startswith(_BLOCKED)


def last_failure(connection: Connection) -> Failure | None:
    """Why this release's last upgrade of the database failed, if it did."""
    (kept,) = connection.execute("SELECT current_setting(%s, true)", (_SETTING,)).fetchall()[0]
    tried_by, _, cause = (kept or "").partition(" ")
    return Failure(cause) if tried_by == fingerprint() else None


def forget_failure(connection: Connection) -> None:
    database = sql.Identifier(connection.info.dbname)
    connection.execute(sql.SQL("ALTER DATABASE {} RESET {}").format(database, sql.SQL(_SETTING)))


@contextmanager
def recording_failure(conninfo: str) -> Iterator[None]:
    try:
        yield
    except Exception as raised:
        error = getattr(raised, "orig", None) or raised  # SQLAlchemy wraps the driver's error
        with psycopg.connect(conninfo, autocommit=True, client_encoding="UTF8") as connection:
            connection.execute("SET lock_timeout = '1s'")
            with suppress(psycopg.errors.LockNotAvailable):
                if installed_state(connection) != "outdated":
                    raise
            is_blocked = isinstance(error, psycopg.errors.LockNotAvailable | psycopg.errors.DeadlockDetected)
            cause = _who_blocks(connection) if is_blocked else describe(error)
            name = connection.info.dbname
            with suppress(psycopg.Error):  # a full disk, say
                connection.execute(
                    sql.SQL("ALTER DATABASE {} SET {} = {}").format(
                        sql.Identifier(name), sql.SQL(_SETTING), f"{fingerprint()} {cause}"
                    )
                )
        raise UpgradeError(f"Database {name} was not upgraded: {cause}\n{REMEDY} {_UNCHANGED}") from raised


def describe(error: BaseException) -> str:
    if isinstance(error, psycopg.Error) and error.diag.message_primary:
        parts = (REFUSAL_PREFIX.sub("", error.diag.message_primary), error.diag.message_detail)
        return "\n".join(filter(None, parts))
    return str(error)


def _who_blocks(connection: Connection) -> str:
    holders = connection.execute(
        r"""
        SELECT format('  process %s (%s, user %s), %s since %s UTC: %s', pid,
                      coalesce(nullif(application_name, ''), 'unnamed program'), usename, state,
                      to_char(xact_start AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS'),
                      left(regexp_replace(query, '\s+', ' ', 'g'), 80))
        FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid()
          AND application_name <> 'wadati upgrade'
          AND pid IN (SELECT pid FROM pg_locks JOIN pg_class c ON c.oid = relation
                      WHERE granted AND relnamespace = 'wadati'::regnamespace)
        ORDER BY xact_start LIMIT 10
        """
    ).fetchall()
    if not holders:
        return f"{_BLOCKED}, or were a moment ago."
    advice = "Let them finish, or end one with: SELECT pg_terminate_backend(PROCESS)"
    return "\n".join([f"{_BLOCKED}.", *(line for (line,) in holders), advice])
