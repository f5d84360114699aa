"""Prepares or upgrades a database in one transaction: tables migrate, the rest is reinstalled."""

import psycopg
import sqlalchemy
from alembic import command
from alembic.config import Config

from wadati.schema.connection import Connection
from wadati.schema.definitions import define_functions_and_views
from wadati.schema.errors import WadatiError
from wadati.schema.reference import store_reference_data
from wadati.schema.upgrade import objects, results
from wadati.schema.upgrade.failures import forget_failure, recording_failure
from wadati.schema.upgrade.user_rows import make_room_for_built_ins
from wadati.schema.version import RELEASE, fingerprint, installed_state, package_folder

# While an upgrade waits for a reader, every later reader waits behind it.
LOCK_PATIENCE = "3s"


def install(conninfo: str) -> list[str]:
    """Returns what an upgrade has to tell the user. One that fails changes nothing."""
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(conninfo, client_encoding="UTF8", application_name="wadati upgrade"),
        poolclass=sqlalchemy.NullPool,
    )
    with recording_failure(conninfo), engine.begin() as transaction:
        connection = transaction.connection.driver_connection
        assert isinstance(connection, psycopg.Connection)
        connection.execute("SELECT pg_advisory_xact_lock(hashtext('wadati install'))")
        state = installed_state(connection)
        if state == "current":
            return []
        if state == "newer":
            raise WadatiError("This database was made by a newer release of Wadati. Upgrade Wadati itself.")
        _prepare_schema(connection)
        if state == "outdated":
            return _upgrade(transaction, connection)
        command.upgrade(alembic_config(transaction), "head")
        define_functions_and_views(connection)
        objects.record(connection, objects.present(connection))
        store_reference_data(connection)
        _sign(connection)
        return []


def _upgrade(transaction: sqlalchemy.Connection, connection: Connection) -> list[str]:
    connection.execute("SELECT set_config('lock_timeout', %s, true)", (LOCK_PATIENCE,))
    installed = objects.installed(connection)
    objects.lock(connection, installed)
    before = results.remember(connection)
    notes = objects.prepare_for_migrations(connection, installed)
    command.upgrade(alembic_config(transaction), "head")
    notes += objects.reinstall(connection, installed, before.release)
    notes += make_room_for_built_ins(connection)
    store_reference_data(connection)
    notes += results.recompute(connection, before)
    _sign(connection)
    forget_failure(connection)
    return notes


def alembic_config(connection: sqlalchemy.Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(package_folder("migrations")).replace("%", "%%"))
    return config


def _prepare_schema(connection: Connection) -> None:
    connection.execute(
        """
        CREATE EXTENSION IF NOT EXISTS postgis SCHEMA public;
        CREATE EXTENSION IF NOT EXISTS plpython3u;
        CREATE SCHEMA IF NOT EXISTS wadati;
        COMMENT ON SCHEMA wadati IS 'A homogeneous earthquake catalogue. Start at catalog and deep_catalog.';
        -- Each function pins this path with SET search_path FROM CURRENT.
        SELECT set_config('search_path', format('pg_catalog, %s, pg_temp', extnamespace::regnamespace), true)
        FROM pg_extension WHERE extname = 'postgis';
        -- So that functions may be declared in any order.
        SET LOCAL check_function_bodies = off;
        -- Whatever the database's own settings are for its users.
        SET LOCAL statement_timeout = 0; SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO';
        """
    )


def _sign(connection: Connection) -> None:
    connection.execute(
        "UPDATE wadati.catalog_state SET release = %s, fingerprint = %s", (RELEASE, fingerprint())
    )
