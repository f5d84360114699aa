"""Which readers read a file. The version is a digest of their source, so nobody can forget to raise it."""

import hashlib
from functools import cache
from pathlib import Path

from wadati.schema.version import package_folder

# What the loader imports from other packages and that can change a record.
BORROWED_MODULES = ("schema/limits.py", "sqlfuncs/agencies.py", "sqlfuncs/magnitudes/moment.py")


def deciding_files() -> list[Path]:
    own = [path for pattern in ("**/*.py", "**/data/*.*") for path in package_folder("loader").glob(pattern)]
    borrowed = [name.split("/", 1) for name in BORROWED_MODULES]
    return [*sorted(own, key=Path.as_posix), *(package_folder(package) / rest for package, rest in borrowed)]


@cache
def reader_version() -> str:
    digest = hashlib.sha256()
    for path in deciding_files():
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
