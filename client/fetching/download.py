"""Get one piece: patiently, whole or not at all, and only once."""

import enum
import gzip
import io
import re
import time
import zlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import httpx
import tenacity

from wadati.files import replacing
from wadati.schema.errors import WadatiError
from wadati.terminal import note

# Agencies are still adding events to a period that ended less than this long ago.
SETTLING_TIME = timedelta(days=30)
_LONGEST_WAIT_S = 600
_LARGEST_REPLY_BYTES = 1 << 30

Parameters = dict[str, str | float]


class Verdict(enum.Enum):
    EVENTS = "events"
    EMPTY = "empty"
    TOO_MANY = "split"
    UNPUBLISHED = "unpublished"


class TryAgainError(Exception):
    def __init__(self, reason: str, wait_s: float = 0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


class FetchError(WadatiError):
    """A piece has been given up."""


class Piece(NamedTuple):
    path: Path
    url: str
    parameters: Callable[[], Parameters]  # called for each try, and never for a piece that is kept
    covers_until: datetime
    # Reads the status and the body. It raises TryAgainError for a reply that is not an answer.
    judge: Callable[[int, bytes], Verdict]


def gist(body: bytes) -> str:
    """The first words of a reply, to quote in a message."""
    return " ".join(re.sub(r"<[^<>]*>", " ", body[:20_000].decode(errors="replace")).split())[:400]


def save(path: Path, content: bytes) -> None:
    """Write a compressed file that appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(gzip.compress(content, 6, mtime=0))


class Downloader:
    def __init__(self, client: httpx.Client, pause_s: float, tries: int, again: bool) -> None:
        self.client = client
        self.pause_s = pause_s
        self.tries = tries
        self.again = again
        self.n_asked = 0
        self.n_kept = 0

    def get(self, piece: Piece) -> Verdict:
        """With the verdict EVENTS, the reply is in `piece.path`."""
        # Answers without events are remembered too, in hidden files that `wadati load` passes over.
        records = {
            verdict: piece.path.with_name(f".{piece.path.name}.{verdict.value}")
            for verdict in (Verdict.EMPTY, Verdict.TOO_MANY)
        } | {Verdict.EVENTS: piece.path}
        for verdict, path in records.items():
            if not self.again and _is_settled(path, piece.covers_until):
                self.n_kept += 1
                return verdict
        verdict, body = self.ask(piece)
        if verdict in records:
            for other in records.keys() - {verdict}:
                records[other].unlink(missing_ok=True)
            save(records[verdict], body if verdict is Verdict.EVENTS else b"")
        return verdict

    def ask(self, piece: Piece) -> tuple[Verdict, bytes]:
        """The reply, after as many tries as it takes. Nothing is kept."""

        def wait(state: tenacity.RetryCallState) -> float:
            error = state.outcome.exception() if state.outcome else None
            assert isinstance(error, TryAgainError)
            back_off = 5 * self.pause_s * 2.0 ** (state.attempt_number - 1)
            seconds = min(max(back_off, error.wait_s), _LONGEST_WAIT_S)
            if state.attempt_number < self.tries:
                note(f"{piece.path.name}: {error}. Trying again in {seconds:g} s.")
            return seconds

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(TryAgainError),
            stop=tenacity.stop_after_attempt(self.tries),
            wait=wait,
            reraise=True,
        )
        if self.n_asked:
            time.sleep(self.pause_s)
        self.n_asked += 1
        try:
            return retrying(self._ask_once, piece)
        except FetchError:
            raise
        except (TryAgainError, WadatiError) as error:
            raise FetchError(
                f"{piece.path.name} could not be fetched from {piece.url}: {error}\n"
                "The pieces so far are kept, and nothing was loaded. The same command goes on from here."
            ) from error

    def _ask_once(self, piece: Piece) -> tuple[Verdict, bytes]:
        parameters = piece.parameters()
        try:
            with self.client.stream("GET", piece.url, params=parameters or None) as reply:
                body = bytearray()
                for chunk in reply.iter_bytes():
                    body += chunk
                    if len(body) > _LARGEST_REPLY_BYTES:
                        raise WadatiError("the reply is larger than 1 GB, which no month of a bulletin is")
        except httpx.RequestError as error:
            raise TryAgainError(f"the transfer failed ({error or type(error).__name__})") from error
        if reply.status_code in (408, 429) or (reply.is_server_error and reply.status_code != 501):
            asked = reply.headers.get("Retry-After", "")
            wait_s = float(asked) if asked.isdecimal() else 0
            raise TryAgainError(f"the service is busy (HTTP {reply.status_code})", wait_s)
        content = _decompressed(bytes(body))
        return piece.judge(reply.status_code, content), content


def _decompressed(body: bytes) -> bytes:
    if not body.startswith(b"\x1f\x8b"):
        return body
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(body)) as archive:
            content = archive.read(_LARGEST_REPLY_BYTES + 1)
    except (EOFError, OSError, zlib.error) as error:
        raise TryAgainError("the compressed reply is damaged or cut off") from error
    if len(content) > _LARGEST_REPLY_BYTES:
        raise WadatiError("the reply expands to more than 1 GB")
    return content


def _is_settled(path: Path, covers_until: datetime) -> bool:
    return path.exists() and datetime.fromtimestamp(path.stat().st_mtime, UTC) > covers_until + SETTLING_TIME
