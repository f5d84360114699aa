"""Whether a database holds this release of Wadati. Every command asks, so this imports little."""

import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

import psycopg
from psycopg.rows import tuple_row

# Raise this with each release that changes what is installed: an older client then refuses to
# put its own functions in place of the newer ones. tests/upgrade/test_release_number.py insists.
RELEASE = 2

State = Literal["missing", "outdated", "current", "newer"]


def package_folder(name: str) -> Path:
    spec = find_spec(f"wadati.{name}")
    assert spec and spec.origin
    return Path(spec.origin).parent


@cache
def fingerprint() -> str:
    """A digest of every source that decides what the database holds. Readers have versions of their own."""
    digest = hashlib.sha256()
    for package in ("migrations", "schema", "sqlfuncs"):
        folder = package_folder(package)
        for name in sorted(path.relative_to(folder).as_posix() for path in _sources(folder)):
            digest.update(f"{package}/{name}\0".encode())
            digest.update((folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _sources(folder: Path) -> Iterator[Path]:
    """Not what Python, editors and file managers leave lying about."""
    for path in folder.iterdir():
        if path.name.startswith((".", "#", "__pycache__")) or path.name.endswith("~"):
            continue
        yield from _sources(path) if path.is_dir() else [path]


def installed_state(connection: psycopg.Connection[Any]) -> State:
    with connection.cursor(row_factory=tuple_row) as cursor:
        if cursor.execute("SELECT to_regclass('wadati.catalog_state')").fetchone() == (None,):
            return "missing"
        row = cursor.execute("SELECT release, fingerprint FROM wadati.catalog_state").fetchone()
    if row and row[0] > RELEASE:
        return "newer"
    return "current" if row == (RELEASE, fingerprint()) else "outdated"
