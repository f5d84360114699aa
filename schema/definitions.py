"""Installs every function and view from its one source."""

import re
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import psycopg
from psycopg import sql

from wadati.schema.sql_constants import declare_constants
from wadati.schema.version import fingerprint, package_folder

FIRST_SQL = ("state.sql", "catalog.sql", "reported.sql", "science.sql")
LAST_SQL = ("comments.sql", "grants.sql")
# A room's file names each file whose views or functions its own views use.
_AFTER = re.compile(r"^-- after: (\S+)$", re.MULTILINE)


def define_functions_and_views(connection: psycopg.Connection[Any]) -> None:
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
