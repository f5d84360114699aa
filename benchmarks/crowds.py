"""Merging where it is hardest: a swarm, an aftershock sequence, a day without times, and a daily feed."""

from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

import wadati
from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.loader.store import parse_for, store

from benchmarks.harness import Connection, Server, load, medians, seconds, show

START = datetime(2019, 7, 6, 3, 20)
HEADER = "id,time,latitude,longitude,depth,mag,mag_type"
N_IN_FEED, N_DOWNLOADS = 200, 30


class Crowd(NamedTuple):
    """Earthquakes, and the errors of the second network that lists them."""

    mean_gap_s: float  # 0 for one date without times
    half_width_deg: float
    smallest: float
    error_s: float
    error_deg: float
    error_magnitude: float
    listed_from: float = 0


SWARM = Crowd(5, 0.1, 1.0, 0.2, 0.01, 0.1)
SAME_DAY = Crowd(0, 0.1, 1.0, 0, 0.001, 0.1)
SEQUENCE = Crowd(10, 0.3, 2.75, 2.0, 0.12, 0.2, listed_from=4.0)


def run(server: Server, scale: float) -> None:
    for name, crowd, n_events in (("Sequence", SEQUENCE, 7000), ("One date without times", SAME_DAY, 1000)):
        with wadati.connect(server.new_database()) as db:
            took = _merge(db, server.folder, crowd, round(n_events * scale))
            show(f"{name}: share with a wrong partner", _wrong_partners(db), f"{took:.1f} s")
    n_events = round(2000 * scale)
    url = server.new_database()
    with wadati.connect(server.new_database()) as small, wadati.connect(url) as large:
        few, many = (
            _merge(small, server.folder, SWARM, n_events),
            _merge(large, server.folder, SWARM, 10 * n_events),
        )
        show(
            f"Swarm: time for {10 * n_events:,} events over {n_events:,}",
            f"{many / few:.1f}",
            f"{many:.1f} s",
        )
        show("Swarm: share with a wrong partner", _wrong_partners(large))
        _one_more(server.folder, url, START + timedelta(seconds=SWARM.mean_gap_s * n_events))
    _feed(server)


def _merge(db: Connection, folder: Path, crowd: Crowd, n_events: int) -> float:
    """Load two networks' lists, in which a7 is b7. Returns the seconds that it takes."""
    draw, time, lists = Random(1), START, {"a": [HEADER], "b": [HEADER]}
    stamp = "%Y-%m-%dT%H:%M:%S.%fZ" if crowd.mean_gap_s else "%Y-%m-%d"
    for number in range(n_events):
        time += timedelta(seconds=crowd.mean_gap_s * draw.expovariate(1))
        lat, lon = (middle + draw.uniform(-1, 1) * crowd.half_width_deg for middle in (35.8, -117.6))
        size = min(crowd.smallest + draw.expovariate(2.3), 7.5)
        lists["a"].append(f"a{number},{time:{stamp}},{lat:.4f},{lon:.4f},8,{size:.1f},ML")
        if size >= crowd.listed_from:
            seen = time + timedelta(seconds=draw.gauss(0, crowd.error_s))
            place = ",".join(f"{draw.gauss(angle, crowd.error_deg):.4f}" for angle in (lat, lon))
            size = draw.gauss(size, crowd.error_magnitude)
            lists["b"].append(f"b{number},{seen:{stamp}},{place},10,{size:.1f},ML")
    db.execute("SELECT wadati.refresh()")  # so that importing the server's code is not timed
    return sum(store_table(db, folder, agency, lines) for agency, lines in lists.items())


def store_table(db: Connection, folder: Path, agency: str, lines: list[str]) -> float:
    """On the open connection, so that starting the program does not hide the growth."""
    sources = open_inputs([str(_write(folder / f"{agency}.csv", lines))])

    def work() -> None:
        for parsed in parse_for(db, sources, ReadOptions(agency=agency)):
            store(db, parsed, skip_bad=False, on_progress=lambda _: None)

    return seconds(work)


def _write(path: Path, lines: list[str]) -> Path:
    path.write_text("\n".join([*lines, ""]))
    return path


def _wrong_partners(db: Connection) -> str:
    ((share,),) = db.execute("""
        SELECT avg((a.event_id <> b.event_id)::integer) FROM wadati.reports a JOIN wadati.reports b
        ON a.catalogue = 'A' AND 'b' || substr(a.agency_event_id, 2) = b.agency_event_id""")
    return f"{share:.1%}"


def _one_more(folder: Path, url: str, amid: datetime) -> None:
    draw = Random(2)

    def add(time: datetime) -> float:
        time += timedelta(seconds=draw.uniform(0, 3000))
        row = f"c{draw.getrandbits(30)},{time.isoformat()},35.8,-117.6,8,1.5,ML"
        return load(url, _write(folder / "c.csv", [HEADER, row])).seconds

    inside, outside = medians(lambda: add(amid), lambda: add(datetime(2005, 1, 1)))
    show(
        "`wadati load` of one event: in the swarm over elsewhere",
        f"{inside / outside:.2f}",
        f"{inside:.2f} s",
    )


def _feed(server: Server) -> None:
    """The same events every day, of which one more is revised each day."""

    def download(day: int) -> list[str]:
        lines = ["time,latitude,longitude,depth,mag,magType,net,id,updated"]
        for number in range(N_IN_FEED):
            time, updated = (
                START + timedelta(hours=3 * number),
                START + timedelta(days=30 + number * (number <= day)),
            )
            lines.append(
                f"{time:%FT%T}Z,{8 + number / 100:.2f},126.3,100,4.5,mb,us,us7000{number:04},{updated:%FT%T}Z"
            )
        return lines

    def again(url: str, day: int) -> Callable[[], float]:
        with wadati.connect(url) as db:
            for earlier in range(1, day):
                store_table(db, server.folder, "NEIC", download(earlier))

        def measure() -> float:
            took = load(url, _write(server.folder / "feed.csv", download(day))).seconds
            with wadati.connect(url) as db:
                db.execute("SELECT wadati.unload(max(source_id)) FROM wadati.sources")
            return took

        return measure

    second, last = medians(again(server.new_database(), 2), again(server.new_database(), N_DOWNLOADS))
    show(
        f"Feed: `wadati load` of download {N_DOWNLOADS} over the second",
        f"{last / second:.2f}",
        f"{last:.2f} s",
    )
