"""Write a file whole or not at all."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wadati.schema.errors import WadatiError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty file beside `path`, which takes its place if the block succeeds."""
    target = path.resolve()  # a link keeps pointing at the file
    if target.exists() and not target.is_file():
        raise WadatiError(f"{path} is not a regular file. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise WadatiError(f"{path}: the folder {path.parent} does not exist.")
    partial = target.with_name(f".wadati-{secrets.token_hex(6)}.partial")
    try:
        partial.touch(exist_ok=False)
        if target.exists():  # as private as it, but writable until it is whole
            partial.chmod(stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
        yield partial
        with partial.open("r+b") as written:  # Windows syncs only a handle that may write
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise WadatiError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        partial.unlink(missing_ok=True)
