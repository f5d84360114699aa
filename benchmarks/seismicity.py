"""The Mc map, against SeismoStats in the same run, on a synthetic catalogue."""

import numpy as np
from seismostats import analysis as peer
from seismostats.utils import bin_to_precision

from wadati.synthetic import write_bulletin

from benchmarks.harness import Connection, Server, medians, seconds, show

SIZE = 50_000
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


def run(server: Server, scale: float) -> None:
    # NDK, because every event then has an Mw.
    path = write_bulletin(
        server.folder / "map.ndk", round(SIZE * scale), format="ndk", shallow_share=0, ridge_share=0
    )
    with server.loaded(path) as connection:
        _map(connection)


def _map(connection: Connection) -> None:
    connection.execute(MAP)
    nodes = connection.execute("SELECT FROM wadati.completeness_map").rowcount
    circles = [bin_to_precision(np.array(mw), 0.1) for (mw,) in connection.execute(CIRCLES, [PEER_NODES])]
    ours, theirs = medians(
        lambda: seconds(lambda: connection.execute(MAP)) / nodes,
        lambda: seconds(lambda: _peer_bootstraps(circles)) / len(circles),
    )
    print(f"Mc and b map: {nodes:,} nodes, {BOOTSTRAPS} bootstraps each")
    show("Wadati, with neighbour search and storing", f"{1000 * ours:.3f} ms/node")
    show("SeismoStats, the bootstraps alone", f"{1000 * theirs:.3f} ms/node")
    show("SeismoStats' time over Wadati's", f"{theirs / ours:.0f}")


def _peer_bootstraps(circles: list[np.ndarray]) -> None:
    random = np.random.default_rng(0)
    for magnitudes in circles:
        for _ in range(BOOTSTRAPS):
            sample = random.choice(magnitudes, len(magnitudes))
            mc, _ = peer.estimate_mc_maxc(sample, fmd_bin=0.1, correction_factor=0)
            peer.estimate_b(sample, mc, 0.1, method=peer.UtsuBValueEstimator)
