"""Find the installed PostgreSQL programs, whichever major version they are."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from wadati.schema.errors import WadatiError

OLDEST_MAJOR = 15
EXTENSIONS = ("postgis", "plpython3u")
# Debian and Red Hat keep the server's programs off PATH, in one folder for each major version.
_VERSIONED_FOLDERS = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin")


class Installation(NamedTuple):
    has_extensions: bool
    is_unpacked: bool  # `run` unpacks a server only where the system's lacks something
    major: int
    folder: Path


def find_programs(major: int | None = None) -> Path:
    """The folder of the given major version, or else of the newest one that has our extensions."""
    found = [_inspect(folder) for folder in _candidates() if os.access(folder / "initdb", os.X_OK)]
    usable = [each for each in found if each.major == major or (not major and each.major >= OLDEST_MAJOR)]
    if usable:
        return max(usable).folder
    if major:
        raise WadatiError(
            f"The private server's files were made by PostgreSQL {major}, which is not installed.\n"
            "Install that version again, or set WADATI_PG_BIN to the folder of its programs."
        )
    raise WadatiError(
        f"No PostgreSQL server of version {OLDEST_MAJOR} or later is installed.\n"
        "Install it with PostGIS, PL/Python, NumPy and SciPy. On Debian and Ubuntu, with N as the major "
        "version:\n  apt-get install postgresql-N-postgis-3 postgresql-plpython3-N python3-numpy "
        "python3-scipy\nIf it is in an unusual place, set WADATI_PG_BIN to the folder that holds initdb. "
        "Without root, use ./run in a checkout. To use another server, set WADATI_DB."
    )


def _candidates() -> set[Path]:
    if chosen := os.environ.get("WADATI_PG_BIN"):
        return {Path(chosen).absolute()}
    folders = {folder for pattern in _VERSIONED_FOLDERS for folder in Path("/").glob(pattern)}
    if on_path := shutil.which("initdb"):
        folders.add(Path(on_path).resolve().parent)
    return folders | {_unpacked_folder()}


def _unpacked_folder() -> Path:
    """Where `run` puts the programs for a user without root."""
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")  # noqa: PTH111 - never raises
    return Path(data, "wadati/packages/bin")


def _inspect(folder: Path) -> Installation:
    version = re.search(r"\) (\d+)", _output(folder / "pg_ctl", "--version"))
    shared = Path(_output(folder / "pg_config", "--sharedir"))
    has_extensions = all((shared / "extension" / f"{name}.control").exists() for name in EXTENSIONS)
    return Installation(
        has_extensions, folder == _unpacked_folder(), int(version[1]) if version else 0, folder
    )


def _output(program: Path, option: str) -> str:
    if not program.exists():
        return ""
    return subprocess.run([program, option], capture_output=True, text=True, check=False).stdout.strip()
