"""File to finished catalogue, against ObsPy's parsing alone and against a bare COPY."""

import warnings
from pathlib import Path

import obspy

import wadati
from wadati.synthetic import write_bulletin

from benchmarks.harness import Server, load, medians, seconds, show

# Format, ObsPy's name for it, and events. ObsPy's speed does not rise with size, so it reads a share of them.
FORMATS = (("isf", "IMS10BULLETIN", 50_000), ("ndk", "NDK", 50_000), ("quakeml", "QUAKEML", 20_000))
PEER_SHARE = 0.04
TABLES = (
    "report",
    "identifier",
    "origin",
    "magnitude",
    "moment",
    "mechanism",
    "membership",
    "event",
    "rating",
    "event_mechanism",
)


def run(server: Server, scale: float) -> None:
    for name, peer_name, n_events in FORMATS:
        _compare(server, name, peer_name, round(n_events * scale))
    _folder(server, round(20_000 * scale))


def _folder(server: Server, n_events: int, n_files: int = 40) -> None:
    folder = server.folder / "many"
    folder.mkdir()
    for number in range(n_files):
        year = 1970 + number
        write_bulletin(
            folder / f"{year}.isf",
            max(n_events // n_files, 20),
            year,
            first_id=100_000 * year,
            start_year=year,
            end_year=year + 1,
        )
    ours, serial = medians(
        lambda: load(server.new_database(), folder).seconds,
        lambda: load(server.new_database(), folder, WADATI_WORKERS="0").seconds,
    )
    print(f"a folder of {n_files} ISF files: {n_events:,} events")
    show("Speed over that without worker processes", f"{serial / ours:.2f}", f"{ours:.2f} s")


def _compare(server: Server, name: str, peer_name: str, n_events: int) -> None:
    n_peer = max(round(n_events * PEER_SHARE), 20)
    path = write_bulletin(server.folder / f"large.{name}", n_events, format=name)
    sample = write_bulletin(server.folder / f"sample.{name}", n_peer, format=name)
    rows = _stored_rows(server, path)
    peaks = []

    def with_workers() -> float:
        result = load(server.new_database(), path)
        peaks.append(result.peak_mb)
        return result.seconds

    ours, serial, peer, floor = medians(
        with_workers,
        lambda: load(server.new_database(), path, WADATI_WORKERS="0").seconds,
        lambda: _obspy(sample, peer_name, n_peer),
        lambda: _bare_copy(server, rows),
    )
    print(f"{name}: {n_events:,} events")
    show("Wadati, file to finished catalogue", f"{n_events / ours:,.0f} events/s", f"{ours:.2f} s")
    show("ObsPy, parsing alone", f"{n_peer / peer:,.0f} events/s")
    show("Wadati's speed over ObsPy's", f"{n_events / ours / (n_peer / peer):.1f}")
    show("Wadati's time over a bare COPY of the same rows", f"{ours / floor:.2f}", f"COPY {floor:.2f} s")
    show("Speed over that without worker processes", f"{serial / ours:.2f}")
    show("Memory of the loader and its workers", f"{max(peaks):.0f} MB")


def _obspy(path: Path, format_name: str, n_events: int) -> float:
    def parse() -> None:
        assert len(obspy.read_events(path, format_name)) == n_events

    with warnings.catch_warnings(action="ignore"):
        return seconds(parse)


def _stored_rows(server: Server, path: Path) -> dict[str, bytes]:
    rows = {}
    with server.loaded(path) as connection:
        for table in TABLES:
            with connection.cursor().copy(f"COPY wadati.{table} TO STDOUT (FORMAT binary)") as copy:
                rows[table] = b"".join(copy)
    return rows


def _bare_copy(server: Server, rows: dict[str, bytes]) -> float:
    def copy_all() -> None:
        with connection.transaction():
            for table, data in rows.items():
                with connection.cursor().copy(f"COPY wadati.{table} FROM STDIN (FORMAT binary)") as copy:
                    copy.write(data)

    with wadati.connect(server.new_database()) as connection:
        return seconds(copy_all)
