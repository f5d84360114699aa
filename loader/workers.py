"""Worker processes, which parse the coming blocks and files while the server stores this one.

They are plain child processes that talk through pipes. `multiprocessing` would run the user's main script
again on systems without fork. A worker ends by itself when its pipe closes, even if the loader is killed.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from queue import Empty, Queue, SimpleQueue
from threading import Lock
from typing import Any

from wadati.loader.blocks import ParsedFile, Share, Verdict, parse_share
from wadati.loader.errors import InputError
from wadati.loader.files.inputs import ZIP_SIGNATURE, Input
from wadati.loader.options import ReadOptions
from wadati.schema.errors import WadatiError

# Less than this is parsed in the time that a worker takes to start.
LEAST_BYTES = 400_000
# More would only wait for the one server process that stores a file.
_MOST_WORKERS = 4
_BLOCKS_AHEAD = 12  # of each file. This bounds the memory.
_START = "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {0}; {0}.serve()"


def worker_count() -> int:
    if given := os.environ.get("WADATI_WORKERS"):
        if not (given.isascii() and given.isdigit() and int(given) <= 64):
            raise WadatiError(f"WADATI_WORKERS is {given!r}. It must be a number from 0 to 64.")
        return int(given)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def parse_ahead(
    sources: Iterable[Input],
    options: ReadOptions,
    aliases: Mapping[str, str],
    is_needed: Callable[[str], bool] = lambda _checksum: True,
) -> Generator[ParsedFile, None, None]:
    """Each file in turn, with the next ones under way. Close the generator to stop the workers.

    A file that is not needed, or too small to repay a worker, is parsed here if its blocks are asked for.
    """
    n_workers, n_bytes = worker_count(), 0
    coming: deque[tuple[ParsedFile, list[_Job]]] = deque()
    idle: SimpleQueue[_Worker] = SimpleQueue()
    # Jobs start in order, so the shares of the file whose turn it is never wait for those of a later one.
    threads = ThreadPoolExecutor(max(n_workers, 1))
    remaining = iter(sources)
    try:
        while True:
            while len(coming) <= n_workers and (source := next(remaining, None)):
                whole = Share(source, options, aliases)
                parsed, jobs = ParsedFile(whole), list[_Job]()
                coming.append((parsed, jobs))
                with suppress(InputError):  # it is raised again in the file's turn
                    if (
                        n_workers
                        and is_needed(parsed.checksum)
                        and (n_bytes := n_bytes + source.size) >= LEAST_BYTES
                    ):
                        n = _n_shares(source, n_workers)
                        jobs += (_Job(whole._replace(number=k, n_shares=n)) for k in range(n))
                        parsed.shares = [job.messages() for job in jobs]
                for job in jobs:
                    threads.submit(job.run, idle)
            if not coming:
                return
            yield coming[0][0]
            for job in coming.popleft()[1]:
                job.abandon()
    finally:
        for _, jobs in coming:
            for job in jobs:
                job.abandon()
        threads.shutdown()
        while not idle.empty():
            idle.get().stop()


def _n_shares(source: Input, n_workers: int) -> int:
    with closing(source.chunks()) as chunks:
        start = next(chunks, b"")
    # Each worker would have to read all of a workbook, or of SeisComP's XML, before its first record.
    if source.size < LEAST_BYTES or start.startswith(ZIP_SIGNATURE) or b"<seiscomp" in start[:500]:
        return 1
    # XML takes several times as long to parse as to store. Other formats must leave a core to the server.
    return n_workers if b"<" in start[:8] else max(n_workers - 1, 1)


class _Worker:
    def __init__(self) -> None:
        # -P keeps the working folder, which may hold anybody's files, out of the first imports.
        command = [sys.executable, "-P", "-c", _START.format(__name__)]
        # In a session of its own it does not get the terminal's Ctrl-C, on which the loader stops it.
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self.send(sys.path)

    def send(self, message: object) -> None:
        assert self.process.stdin
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        return pickle.load(self.process.stdout)

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


class _Job:
    """One share of one file. A thread runs it, and passes the worker's messages on."""

    def __init__(self, share: Share) -> None:
        self._share = share
        self._queue: Queue[Any] = Queue(max(_BLOCKS_AHEAD // share.n_shares, 2))
        self._lock = Lock()
        self._busy: _Worker | None = None
        self._is_abandoned = False

    def messages(self) -> Iterator[Any]:
        while True:
            with suppress(Empty):
                message = self._queue.get(timeout=0.5)  # on Windows only a timed wait lets Ctrl-C through
                if isinstance(message, Exception):
                    raise message
                yield message

    def run(self, idle: "SimpleQueue[_Worker]") -> None:
        worker = None
        try:
            with self._lock:
                if self._is_abandoned:
                    return
                try:
                    worker = self._busy = idle.get_nowait()
                except Empty:
                    worker = self._busy = _Worker()
            worker.send(self._share)
            while not isinstance(message := worker.receive(), Verdict | Exception) and not self._is_abandoned:
                self._queue.put(message)
            with self._lock:
                if not self._is_abandoned:
                    idle.put(worker)
                    worker = self._busy = None
        except Exception as error:  # whatever it is, the loader must not wait for ever
            message = InputError(
                f"{self._share.source.name}: the process that parsed it stopped ({error}), so nothing of it "
                "was stored. Run the command again; with WADATI_WORKERS=0 it needs no such process."
            )
        if worker:
            worker.stop()
        if not self._is_abandoned:
            self._queue.put(message)

    def abandon(self) -> None:
        """Stop the worker if it is still at it, and free the thread if it waits for room."""
        with self._lock:
            self._is_abandoned = True
            if self._busy:
                self._busy.process.kill()
        with suppress(Empty):
            while True:
                self._queue.get_nowait()


def serve() -> None:
    """A worker's life: parse each share that comes, until the loader goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    gc.set_threshold(100_000)  # records hold no cycles, and looking for them takes a tenth of the time
    try:
        while True:
            for message in _with_refusal(pickle.load(requests)):
                replies.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
                replies.flush()
    except (EOFError, BrokenPipeError):
        os._exit(0)  # without a last flush, which would fail aloud


def _with_refusal(share: Share) -> Iterator[object]:
    try:
        yield from parse_share(share)
    except InputError as error:
        yield error
