"""Whether a database holds this release of Wadati. Every command asks, so this imports little."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

import psycopg
from psycopg.rows import tuple_row

# Raise this with each release that changes what is installed: an older client then refuses to
# put its own functions in place of the newer ones.
RELEASE = 2

State = Literal["missing", "outdated", "current", "newer"]


def package_folder(name: str) -> Path:
    spec = find_spec(f"wadati.{name}")
    assert spec and spec.origin
    return Path(spec.origin).parent


@cache
def fingerprint() -> str:
    """A digest of everything that an install puts into the database."""
    digest = hashlib.sha256()
    for package, patterns in (
        ("migrations", ["versions/*.py"]),
        ("schema", ["sql/*.sql", "data/**/*.*"]),
        ("sqlfuncs", ["**/*.py", "**/*.sql", "*/data/*.*"]),
    ):
        folder = package_folder(package)
        for path in sorted(path for pattern in patterns for path in folder.glob(pattern)):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def installed_state(connection: psycopg.Connection[Any]) -> State:
    with connection.cursor(row_factory=tuple_row) as cursor:
        if cursor.execute("SELECT to_regclass('wadati.catalog_state')").fetchone() == (None,):
            return "missing"
        row = cursor.execute("SELECT release, fingerprint FROM wadati.catalog_state").fetchone()
    if row and row[0] > RELEASE:
        return "newer"
    return "current" if row == (RELEASE, fingerprint()) else "outdated"
