"""Prepares or upgrades a database in one transaction: tables migrate, the rest is reinstalled."""

import re
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import psycopg
import sqlalchemy
from alembic import command
from alembic.config import Config
from psycopg import sql

from wadati.schema.errors import WadatiError
from wadati.schema.reference import store_reference_data
from wadati.schema.sql_constants import declare_constants
from wadati.schema.version import RELEASE, fingerprint, installed_state, package_folder

FIRST_SQL = ("state.sql", "catalog.sql", "reported.sql", "science.sql")
LAST_SQL = ("comments.sql", "grants.sql")
# A room's file names each file whose views or functions its own views use.
_AFTER = re.compile(r"^-- after: (\S+)$", re.MULTILINE)


def install(conninfo: str) -> None:
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=lambda: psycopg.connect(conninfo), poolclass=sqlalchemy.NullPool
    )
    with engine.begin() as transaction:
        connection = transaction.connection.driver_connection
        assert isinstance(connection, psycopg.Connection)
        connection.execute("SELECT pg_advisory_xact_lock(hashtext('wadati install'))")
        state = installed_state(connection)
        if state == "current":
            return
        if state == "newer":
            raise WadatiError("This database was made by a newer release of Wadati. Upgrade Wadati itself.")
        _prepare_schema(connection)
        command.upgrade(alembic_config(transaction), "head")
        _install_functions_and_views(connection)
        store_reference_data(connection)
        if state == "outdated":
            # New code may correct old results.
            connection.execute("SELECT wadati.refresh(); SELECT wadati._mark_changed()")
        connection.execute(
            "UPDATE wadati.catalog_state SET release = %s, fingerprint = %s", (RELEASE, fingerprint())
        )


def alembic_config(connection: sqlalchemy.Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(package_folder("migrations")).replace("%", "%%"))
    return config


def _prepare_schema(connection: psycopg.Connection[Any]) -> None:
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
        """
    )


def _install_functions_and_views(connection: psycopg.Connection[Any]) -> None:
    connection.execute(
        sql.SQL(
            """
            CREATE OR REPLACE FUNCTION wadati._load_modules() RETURNS void
            LANGUAGE plpython3u STABLE SET search_path FROM CURRENT AS {};
            COMMENT ON FUNCTION wadati._load_modules IS 'Internal: makes wadati.sqlfuncs importable.'
            """
        ).format(_module_loader())
    )
    declare_constants(connection)
    for path in _sql_files():
        connection.execute(path.read_bytes())


def _module_loader() -> str:
    folder = package_folder("sqlfuncs")
    files = {"wadati/__init__.py": ""}
    for path in sorted([*folder.rglob("*.py"), *folder.glob("*/queries/*.sql"), *folder.glob("*/data/*.*")]):
        files[f"wadati/sqlfuncs/{path.relative_to(folder).as_posix()}"] = path.read_text("utf-8")
    return f"{files.pop('wadati/sqlfuncs/importer.py')}\nserve({files!a}, {fingerprint()!a})\n"


def _sql_files() -> list[Path]:
    """The plain views, then the rooms, then what applies to all of them."""
    views, rooms = package_folder("schema") / "sql", package_folder("sqlfuncs")
    needs = {
        path: [rooms / name for name in _AFTER.findall(path.read_text("utf-8"))]
        for path in sorted(rooms.glob("*/sql/*.sql"))
    }
    first, last = ([views / name for name in names] for names in (FIRST_SQL, LAST_SQL))
    return [*first, *TopologicalSorter(needs).static_order(), *last]
