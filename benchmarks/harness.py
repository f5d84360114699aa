"""A throw-away server with the private server's own settings, and ways to time things on it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from statistics import median
from typing import NamedTuple

import wadati
from wadati.connection import create_database, open_connection
from wadati.schema.connection import Connection as Connection
from wadati.schema.install import install
from wadati.server.cluster import Cluster

REPEATS = 3
_PROGRAM = [sys.executable, "-c", "from wadati.cli import main; main()"]


class Load(NamedTuple):
    seconds: float
    peak_mb: float  # of the loader and its workers together


class Server:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.cluster = Cluster(folder)
        self._numbers = count()

    def new_database(self) -> str:
        name = f"benchmark_{next(self._numbers)}"
        create_database(self.cluster.url("postgres"), name)
        install(self.cluster.url(name))
        with open_connection(self.cluster.url(name)) as connection:
            connection.execute("CHECKPOINT")  # so that no run pays for the writes of the one before
        return self.cluster.url(name)

    @contextmanager
    def loaded(self, path: Path) -> Iterator[Connection]:
        url = self.new_database()
        load(url, path)
        with wadati.connect(url) as connection:
            settle(connection)
            yield connection


@contextmanager
def temporary_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="wadati-benchmark-") as folder:
        server = Server(Path(folder))
        server.cluster.start()
        try:
            yield server
        finally:
            server.cluster.stop("immediate")


def command(url: str, *arguments: object) -> str:
    """What a command prints, run as a process of its own."""
    line = [*_PROGRAM, "--db", url, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=True).stdout


def load(url: str, path: Path, **variables: str) -> Load:
    """`wadati load` as a user runs it: a new process, from its start to the printed summary."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [*_PROGRAM, "--db", url, "load", str(path)], stdout=subprocess.DEVNULL, env=os.environ | variables
    )
    peak_mb = 0.0
    while process.poll() is None:
        peak_mb = max(peak_mb, sum(memory_mb(pid, "VmHWM") for pid in _with_children(process.pid)))
        time.sleep(0.02)
    if process.returncode != os.EX_OK:
        raise RuntimeError(f"could not load {path}")
    return Load(time.perf_counter() - start, peak_mb)


def _with_children(pid: int) -> list[int]:
    try:
        lists = [(task / "children").read_text() for task in Path(f"/proc/{pid}/task").iterdir()]
    except OSError:
        return [pid]
    return [pid, *map(int, " ".join(lists).split())]


def memory_mb(pid: int, field: str) -> float:
    """A figure of Linux's /proc/PID/status; 0 once the process has gone."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith(field)), 0)


def settle(connection: Connection) -> None:
    """Do now what the server would otherwise do in the middle of a measurement."""
    connection.execute("VACUUM ANALYZE")
    connection.execute("CHECKPOINT")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*measurements: Callable[[], float], repeats: int = REPEATS) -> list[float]:
    """The measurements take turns, so that a slow spell of the machine hits them all."""
    rounds = [[measure() for measure in measurements] for _ in range(repeats)]
    return [median(column) for column in zip(*rounds, strict=True)]


def show(label: str, figure: str, remark: str = "") -> None:
    print(f"  {label:<58}{figure:>16}  {remark}".rstrip(), flush=True)
