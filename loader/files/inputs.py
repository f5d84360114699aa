"""Paths to streams of bytes: folders, zip members, standard input and compression."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import shutil
import sys
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import IO, Any

from wadati.loader import input_limits
from wadati.loader.errors import InputError

CHUNK_BYTES = 2**16
ZIP_SIGNATURE = b"PK\x03\x04"
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
# zipfile raises RuntimeError for a password or an unknown method, and ValueError for a damaged directory.
_STREAM_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, ValueError)


class _Spool:
    """A copy of a stream, which lasts as long as something refers to it."""

    def __init__(self, stream: IO[bytes]) -> None:
        descriptor, name = tempfile.mkstemp(prefix="wadati-")
        self.path = Path(name)
        weakref.finalize(self, self.path.unlink, missing_ok=True)
        # Closed before it is read: Windows cannot open a temporary file twice.
        with os.fdopen(descriptor, "wb") as copy:
            shutil.copyfileobj(stream, copy)


class Input:
    """One file or zip member. It can be read any number of times, and holds nothing open in between."""

    def __init__(
        self,
        name: str,
        path: Path,
        size: int = 0,
        member: zipfile.ZipInfo | None = None,
        problem: str | None = None,
        spool: _Spool | None = None,
    ) -> None:
        self.name = os.fsencode(name).decode(errors="replace")
        self.size = size  # in the unit of position()
        self._path = path
        self._member = member
        self._problem = problem
        self._spool = spool
        self._position = 0

    def position(self) -> int:
        """How much has been read, from 0 to `size`."""
        return self._position

    def checksum(self) -> str:
        """SHA-256 of the decompressed content."""
        digest = hashlib.sha256()
        for chunk in self.chunks():
            digest.update(chunk)
        self._position = 0
        return digest.hexdigest()

    def chunks(self) -> Generator[bytes, None, None]:
        """The decompressed content, from its start."""
        if self._problem:
            raise InputError(f"{self.name}: {self._problem}")
        try:
            with ExitStack() as stack:
                stored = self._open(stack)
                stream = self._decompress(stored, stack)
                packing = self._member.compress_size / max(self.size, 1) if self._member else 1
                produced = 0
                while chunk := stream.read(CHUNK_BYTES):
                    self._position = stored.tell()
                    produced += len(chunk)
                    check_expansion(self.name, self._position * packing, produced)
                    yield chunk
        except _STREAM_ERRORS as error:
            raise InputError(f"{self.name}: {_explain(error)}") from error

    def _open(self, stack: ExitStack) -> IO[bytes]:
        if self._member is None:
            return stack.enter_context(self._path.open("rb"))
        archive = stack.enter_context(zipfile.ZipFile(self._path))
        return stack.enter_context(archive.open(self._member))

    def _decompress(self, stream: Any, stack: ExitStack) -> io.BufferedIOBase:
        for _ in range(input_limits.COMPRESSION_LAYERS + 1):
            start = stream.peek(8)
            opener = next((f for magic, f in _DECOMPRESSORS.items() if start.startswith(magic)), None)
            if opener is None:
                plain: io.BufferedIOBase = stream
                return plain
            stream = stack.enter_context(opener(stream))
        raise InputError(
            f"{self.name}: has over {input_limits.COMPRESSION_LAYERS} layers of compression; unpack it first"
        )


def check_expansion(name: str, packed: float, unpacked: int) -> None:
    if unpacked > input_limits.EXPANSION_ALLOWANCE_BYTES + input_limits.EXPANSION_RATIO * packed:
        raise InputError(
            f"{name}: expands more than {input_limits.EXPANSION_RATIO} times, which is past the limit; "
            "if it really is a bulletin, unpack it first"
        )


def open_inputs(paths: Sequence[str]) -> Iterator[Input]:
    """Every file that the paths stand for. One that cannot be read raises its error only when it is used."""
    for given in paths:
        if given == "-":
            yield from _spooled("standard input", sys.stdin.buffer)
            continue
        path = Path(os.path.abspath(given))  # noqa: PTH100 - resolve() would rename links
        found = False
        for source in _expand(path, frozenset()):
            found = True
            yield source
        if not found:
            yield Input(str(path), path, problem="this folder holds no files")


def _expand(path: Path, parents: frozenset[Path]) -> Iterator[Input]:
    try:
        if path.is_dir():
            if (real := path.resolve()) not in parents:  # a link may lead back up
                for child in sorted(path.iterdir()):
                    if not _is_hidden(child.name):
                        yield from _expand(child, parents | {real})
        elif path.is_file():
            yield from _file(str(path), path)
        elif parents and path.exists():
            yield Input(str(path), path, problem="is not a regular file; name it by itself to read from it")
        else:
            with path.open("rb") as pipe:
                yield from _spooled(str(path), pipe)
    except _STREAM_ERRORS as error:
        yield Input(str(path), path, problem=_explain(error))


def _spooled(name: str, stream: IO[bytes]) -> Iterator[Input]:
    try:
        spool = _Spool(stream)
        yield from _file(name, spool.path, spool)
    except _STREAM_ERRORS as error:
        yield Input(name, Path(), problem=_explain(error))


def _file(name: str, path: Path, spool: _Spool | None = None) -> Iterator[Input]:
    whole = Input(name, path, path.stat().st_size, spool=spool)
    with path.open("rb") as stream:
        is_zip = stream.read(4) in (ZIP_SIGNATURE, b"PK\x05\x06")
    if not is_zip:
        yield whole
        return
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
    if any(entry.filename in ("[Content_Types].xml", "mimetype") for entry in entries):
        yield whole  # an office document
        return
    members = [
        entry
        for entry in entries
        if not entry.filename.endswith("/") and not any(map(_is_hidden, PurePosixPath(entry.filename).parts))
    ]
    if not members:
        yield Input(name, path, problem="this archive holds no files")
    elif len(members) > input_limits.ARCHIVE_MEMBERS:
        limit = input_limits.ARCHIVE_MEMBERS
        yield Input(name, path, problem=f"holds more than the limit of {limit:,} files; unpack it first")
    else:
        for member in sorted(members, key=lambda entry: entry.filename):
            yield Input(f"{name}/{member.filename}", path, member.file_size, member, spool=spool)


def _is_hidden(name: str) -> bool:
    """Dot files, and what file managers and Excel leave beside the user's own."""
    return (name.startswith((".", "~$")) and name != "..") or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


def _explain(error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return "no such file or folder"
    if isinstance(error, OSError) and error.strerror:
        return f"cannot be read: {error.strerror}"
    if isinstance(error, EOFError):
        return "the compressed file is cut off; download or copy it again"
    if isinstance(error, RuntimeError):
        return "the archive needs a password or an unsupported method; unpack it first"
    return f"the archive is damaged or cut off ({error}); download or copy it again"
