"""From 350,000 to 3,500,000 events in the same years and slabs: time, memory, small loads and queries."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, islice
from pathlib import Path

import wadati
from wadati.qgis.layers import layer_groups
from wadati.synthetic import write_bulletin

from benchmarks.harness import Connection, Server, load, medians, memory_mb, seconds, settle, show

SIZES = (350_000, 3_500_000)
SECOND_CATALOGUE_STEP = 10  # it lists every tenth earthquake
# Ten times the events put ten times the rows into a window, so each query is also run narrowed as much.
QUERIES = {
    "map window": """
        SELECT * FROM wadati.catalog WHERE geom && ST_MakeEnvelope(-179.5, -21, -178.5, -21 + %(share)s, 4326)
    """,
    "region-year": """
        SELECT * FROM wadati.catalog WHERE region = 'Japan'
          AND time >= '2005-01-01Z' AND time < '2005-01-01Z'::timestamptz + %(share)s * interval '1 year'
    """,
    "explain": "SELECT * FROM wadati.explain(1000)",
}


def run(server: Server, scale: float) -> None:
    (small, small_seconds), (large, large_seconds) = (_build(server, round(size * scale)) for size in SIZES)
    show("Growth of the time to load", f"{large_seconds[0] / small_seconds[0]:.1f}")
    show("Growth of the time to merge", f"{large_seconds[1] / small_seconds[1]:.1f}")
    with wadati.connect(small) as in_small, wadati.connect(large) as in_large:
        _queries(in_small, in_large)
        _pan(in_large)
    _small_loads(server, large)


def _build(server: Server, n_events: int) -> tuple[str, list[float]]:
    """Load a bulletin and merge a second catalogue into it, once each."""
    bulletin = write_bulletin(server.folder / "lean.isf", n_events, density="lean")
    whole = write_bulletin(server.folder / "whole.csv", n_events, format="comcat")
    second = server.folder / "second.csv"
    with whole.open() as lines, second.open("w") as thinned:
        thinned.writelines(islice(lines, 0, None, SECOND_CATALOGUE_STEP))
    url, times = server.new_database(), []
    print(f"{n_events:,} events")
    with wadati.connect(url) as connection:
        for label, path in (("Load", bulletin), ("Merge a catalogue a tenth that size", second)):
            with _watching_backends(connection) as backend_mb:
                result = load(url, path)
            memory = f"loader {result.peak_mb:.0f} MB, server process {max(backend_mb):.0f} MB"
            show(label, f"{result.seconds:.1f} s", memory)
            times.append(result.seconds)
            settle(connection)
        ((size,),) = connection.execute("SELECT pg_size_pretty(pg_database_size(current_database()))")
    show("Database", size)
    return url, times


@contextmanager
def _watching_backends(connection: Connection) -> Iterator[list[float]]:
    """Samples of the private memory of the other sessions' processes; shared buffers are not counted."""
    samples, done = [0.0], threading.Event()
    others = "SELECT pid FROM pg_stat_activity WHERE application_name = 'wadati' AND pid <> pg_backend_pid()"

    def watch() -> None:
        while not done.wait(0.5):
            samples.extend(memory_mb(pid, "RssAnon") for (pid,) in connection.execute(others))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()


def _queries(small: Connection, large: Connection) -> None:
    print("Queries: the large database's time over the small one's")
    for name, query in QUERIES.items():
        cases = [(small, 1.0), (large, 1.0), (large, SIZES[0] / SIZES[1])]
        runs = [
            lambda db=db, share=share, query=query: db.execute(query, {"share": share}) for db, share in cases
        ]
        rows = [run().rowcount for run in runs]
        base, same, narrowed = medians(*(lambda run=run: seconds(run) for run in runs), repeats=21)
        show(name, f"{same / base:.2f}", f"{1000 * base:.1f} ms for {rows[0]:,} rows; then {rows[1]:,} rows")
        if "%(share)s" in query:
            show(f"{name}, narrowed to a tenth", f"{narrowed / base:.2f}", f"{rows[2]:,} rows")


def _pan(connection: Connection) -> None:
    """The QGIS project's own query, for a window across the date line."""
    source = next(layer.source for layer in layer_groups(connection)[0][1] if layer.name == "All events")
    (table,) = re.findall(r'table="(.*)" \(geom\)', source)
    pan = f"SELECT * FROM {table} AS layer WHERE geom && ST_MakeEnvelope(179.75, -22, 180.25, -21.5, 4326)"
    plan = " ".join(line for (line,) in connection.execute(f"EXPLAIN {pan}"))
    (elapsed,) = medians(lambda: seconds(lambda: connection.execute(pan)), repeats=5)
    in_box = connection.execute("SELECT FROM wadati.events_in_box(179.75, -22, -179.75, -21.5)").rowcount
    print(f"A QGIS pan in the large database, by {', '.join(re.findall(r'[a-z_]+geom_idx', plan))}")
    show(
        "Across the date line",
        f"{1000 * elapsed:.0f} ms",
        f"{connection.execute(pan).rowcount:,} of {in_box:,} events",
    )


def _small_loads(server: Server, large: str) -> None:
    numbers = count(2)

    def another_file() -> Path:
        seed = next(numbers)
        return write_bulletin(server.folder / "more.isf", 1000, seed, first_id=seed * 10_000)

    in_empty, in_large = medians(
        lambda: load(server.new_database(), another_file()).seconds,
        lambda: load(large, another_file()).seconds,
    )
    print("Adding 1,000 events, spread over all the years")
    show("Large database over empty", f"{in_large / in_empty:.2f}", f"{in_large:.2f} s and {in_empty:.2f} s")
