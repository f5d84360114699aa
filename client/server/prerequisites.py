"""What a server needs before Wadati can be installed in it, each with its remedy."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import psycopg
from psycopg import sql

from wadati.schema.errors import WadatiError
from wadati.server.programs import OLDEST_MAJOR

_EXTENSIONS = (
    ("PostGIS", "postgis", "postgresql-{major}-postgis-3"),
    ("PL/Python", "plpython3u", "postgresql-plpython3-{major}"),
)
_LIBRARIES = (("NumPy", "numpy", (1, 24)), ("SciPy", "scipy", (1, 10)))


class Check(NamedTuple):
    name: str
    found: str
    remedy: str | None = None  # None if the check passed


def require_prerequisites(connection: psycopg.Connection[Any]) -> None:
    checks = [*check_server(connection), check_may_install(connection)]
    if failed := [f"{check.name}: {check.found}. {check.remedy}" for check in checks if check.remedy]:
        raise WadatiError("\n  ".join(["Wadati cannot be installed in this database.", *failed]))


def check_server(connection: psycopg.Connection[Any]) -> Iterator[Check]:
    """Change nothing. The server's Python is tried only for a superuser, since nobody else may run it."""
    major = connection.info.server_version // 10_000
    yield Check(
        "PostgreSQL",
        f"version {major}.{connection.info.server_version % 10_000}",
        None if major >= OLDEST_MAJOR else f"Use version {OLDEST_MAJOR} or later.",
    )
    encoding = connection.info.parameter_status("server_encoding")
    remedy = "Use a database made with: createdb --encoding=UTF8 --template=template0 NAME"
    yield Check("Encoding", str(encoding), None if encoding == "UTF8" else remedy)

    query = "SELECT name, coalesce(installed_version, default_version) FROM pg_available_extensions"
    versions = dict(connection.execute(query).fetchall())
    for title, name, package in _EXTENSIONS:
        if name in versions:
            yield Check(title, f"version {versions[name]}")
        else:
            yield Check(title, "not installed", _install(package.format(major=major)))
    if "plpython3u" in versions and _is_superuser(connection):
        for title, module, oldest in _LIBRARIES:
            yield check_library(connection, title, module, oldest)


def check_may_install(connection: psycopg.Connection[Any]) -> Check:
    user = connection.info.user
    if connection.info.parameter_status("in_hot_standby") == "on":
        return Check("Privilege", "this server is a read-only standby", "Connect to the primary.")
    if _is_superuser(connection):
        return Check("Privilege", f"{user} is a superuser")
    remedy = "Only a superuser can create PL/Python functions: install and upgrade as one."
    return Check("Privilege", f"{user} is not a superuser", remedy)


def check_library(
    connection: psycopg.Connection[Any], title: str, module: str, oldest: tuple[int, int]
) -> Check:
    """Import a module in the server's Python, which is not the one that runs this code."""
    # The version comes back in the error that also undoes CREATE EXTENSION.
    probe = f"import {module}; plpy.error({module}.__version__, sqlstate='P0001', detail='imported')"
    remedy = _install(f"python3-{module}")
    try:
        with connection.transaction(force_rollback=True):
            if connection.info.parameter_status("in_hot_standby") != "on":
                connection.execute("CREATE EXTENSION IF NOT EXISTS plpython3u")
            connection.execute(sql.SQL("DO LANGUAGE plpython3u {}").format(probe))
    except psycopg.DatabaseError as error:
        outcome = error.diag
    if outcome.message_detail != "imported":
        return Check(title, f"the server cannot import it ({outcome.message_primary})", remedy)
    version = str(outcome.message_primary).split()[-1]
    if tuple(int(part) for part in version.split(".")[:2]) < oldest:
        remedy = f"Give the server's Python version {oldest[0]}.{oldest[1]} or later."
        return Check(title, f"version {version}", remedy)
    return Check(title, f"version {version}")


def _is_superuser(connection: psycopg.Connection[Any]) -> bool:
    return connection.info.parameter_status("is_superuser") == "on"


def _install(package: str) -> str:
    return f"Install it on the server's machine (Debian and Ubuntu: apt-get install {package})."
