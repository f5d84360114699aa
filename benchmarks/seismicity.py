"""The Mc map and declustering, against SeismoStats in the same run, on synthetic catalogues."""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
import psycopg
from seismostats import analysis as peer
from seismostats.utils import bin_to_precision

import wadati
from wadati.connection import create_database
from wadati.server.cluster import Cluster
from wadati.synthetic import write_bulletin

Connection = psycopg.Connection[Any]

REPEATS = 3
SIZES = (50_000, 200_000)  # over the same years and slabs, so the larger is also denser
PEER_NODES = 50
BOOTSTRAPS = 100

# A window larger than the catalogue leaves only the map.
MAP = "SELECT wadati.run_completeness(window_events => 1000000000)"
CIRCLES = """
    SELECT ARRAY(
        SELECT mw FROM wadati.deep_catalog c
        WHERE extract(year FROM time) BETWEEN left(period, 4)::int AND right(period, 4)::int
            AND abs(c.latitude - node.latitude) < 4
            AND ST_DistanceSphere(c.geom, ST_Centroid(node.geom)) <= 400000)
    FROM (SELECT * FROM wadati.completeness_map ORDER BY md5(geom::text || period) LIMIT %s) node
"""


def run() -> None:
    with tempfile.TemporaryDirectory(prefix="wadati-benchmark-") as folder:
        cluster = Cluster(Path(folder))
        cluster.start()
        try:
            with _loaded(cluster, SIZES[0]) as small:
                _map(small)
                with _loaded(cluster, SIZES[1]) as large:
                    _declustering(small, large)
        finally:
            cluster.stop("immediate")


@contextmanager
def _loaded(cluster: Cluster, n_events: int) -> Iterator[Connection]:
    name = f"events_{n_events}"
    create_database(cluster.url("postgres"), name)
    with tempfile.TemporaryDirectory() as folder:
        # NDK, because every event then has an Mw.
        path = Path(folder) / "synthetic.ndk"
        write_bulletin(path, n_events, format="ndk", shallow_share=0, ridge_share=0)
        command = [sys.executable, "-c", "from wadati.cli import main; main()", "--db", cluster.url(name)]
        subprocess.run([*command, "load", path], check=True, capture_output=True)
    with wadati.connect(cluster.url(name)) as connection:
        yield connection


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _map(connection: Connection) -> None:
    connection.execute(MAP)
    nodes = connection.execute("SELECT FROM wadati.completeness_map").rowcount
    circles = [bin_to_precision(np.array(mw), 0.1) for (mw,) in connection.execute(CIRCLES, [PEER_NODES])]
    ours, theirs = [], []
    for _ in range(REPEATS):
        ours.append(_seconds(lambda: connection.execute(MAP)) / nodes)
        theirs.append(_seconds(lambda: _peer_bootstraps(circles)) / len(circles))
    print(f"Mc and b map: {nodes:,} nodes, {BOOTSTRAPS} bootstraps each")
    print(f"  Wadati, with neighbour search and storing  {1000 * median(ours):8.3f} ms a node")
    print(f"  SeismoStats, the bootstraps alone          {1000 * median(theirs):8.3f} ms a node")
    print(f"  ratio {median(theirs) / median(ours):.0f} (target: 30 or more)")


def _peer_bootstraps(circles: list[np.ndarray]) -> None:
    random = np.random.default_rng(0)
    for magnitudes in circles:
        for _ in range(BOOTSTRAPS):
            sample = random.choice(magnitudes, len(magnitudes))
            mc, _ = peer.estimate_mc_maxc(sample, fmd_bin=0.1, correction_factor=0)
            peer.estimate_b(sample, mc, 0.1, method=peer.UtsuBValueEstimator)


def _declustering(small: Connection, large: Connection) -> None:
    query = "SELECT time AT TIME ZONE 'UTC', longitude, latitude, mw FROM wadati.catalog ORDER BY time"
    table = pd.DataFrame(
        small.execute(query).fetchall(), columns=["time", "longitude", "latitude", "magnitude"]
    )
    declusterer = peer.GardnerKnopoffType1(peer.GardnerKnopoffWindow())
    call = "SELECT wadati.decluster(deep_only => false)"
    times = [
        (
            _seconds(lambda: small.execute(call)),
            _seconds(lambda: large.execute(call)),
            _seconds(lambda: declusterer(table)),
        )
        for _ in range(REPEATS)
    ]
    ours_small, ours_large, theirs = (median(column) for column in zip(*times, strict=True))
    counts = [each.execute("SELECT FROM wadati.clusters").rowcount for each in (small, large)]
    exponent = math.log(ours_large / ours_small) / math.log(counts[1] / counts[0])
    print("Gardner–Knopoff declustering; Wadati's times include reading and storing")
    print(f"  Wadati, {counts[0]:>7,} events       {ours_small:8.2f} s")
    print(f"  Wadati, {counts[1]:>7,} events       {ours_large:8.2f} s")
    print(f"  SeismoStats, {len(table):>7,} events  {theirs:8.2f} s, ratio {theirs / ours_small:.0f}")
    print(f"  time grows as n^{exponent:.2f} (quadratic: n^2)")


if __name__ == "__main__":
    run()
