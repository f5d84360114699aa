"""Declustering: its speed against SeismoStats, its growth, and how well it recovers known sequences."""

import math
from functools import partial

import numpy as np
import pandas as pd
from seismostats import analysis as peer

from wadati.sqlfuncs.declustering.events import Events
from wadati.sqlfuncs.declustering.nearest_neighbour import nearest_neighbour
from wadati.sqlfuncs.declustering.proximity import Proximity
from wadati.sqlfuncs.declustering.settings import METHODS
from wadati.sqlfuncs.declustering.windows import WINDOWS, claim_windows
from wadati.synthetic import write_bulletin
from wadati.synthetic.sequences import etas, true_mainshocks

from benchmarks.harness import Connection, Server, seconds, show

SIZES = (50_000, 200_000)  # over the same years and slabs, so the larger is also denser
# Background events, offspring per event, and the area's side in degrees.
SEQUENCES = {"no aftershocks": (5000, 0, 10), "sparse": (2000, 0.6, 60), "dense": (5000, 0.6, 10)}


def run(server: Server, scale: float) -> None:
    recovery()
    # NDK, because every event then has an Mw.
    paths = [
        write_bulletin(
            server.folder / f"{size}.ndk", round(size * scale), format="ndk", shallow_share=0, ridge_share=0
        )
        for size in SIZES
    ]
    with server.loaded(paths[0]) as small, server.loaded(paths[1]) as large:
        _speed(small, large)


def recovery() -> None:
    print("Synthetic sequences: main shocks found over the true number, and events judged rightly")
    for name, (n_background, branching, side_deg) in SEQUENCES.items():
        *columns, parent = etas(n_background, branching, seed=11, side_deg=side_deg)
        events, true = Events.at(*columns), true_mainshocks(columns[3], parent)
        for method in METHODS:
            window = WINDOWS.get(method)
            mainshock = claim_windows(events, window) if window else nearest_neighbour(events, Proximity())[0]
            found = mainshock == np.arange(len(events))
            show(f"{name}, {method}", f"{found.sum() / true.sum():.2f}", f"{(found == true).mean():.1%}")


def _speed(small: Connection, large: Connection) -> None:
    print("Speed; Wadati's times include reading and storing")
    counts = [each.execute("SELECT FROM wadati.catalog").rowcount for each in (small, large)]
    call = "SELECT wadati.decluster(deep_only => false, method => %s)"
    small.execute(call, [METHODS[0]])  # the imports
    large.execute(call, [METHODS[0]])
    ours = {}
    for method in METHODS:
        ours[method], longer = (seconds(partial(each.execute, call, [method])) for each in (small, large))
        exponent = math.log(longer / ours[method]) / math.log(counts[1] / counts[0])
        show(f"{method}, {counts[1]:,} events", f"{longer:.2f} s", f"grows as n^{exponent:.2f}")

    query = "SELECT time AT TIME ZONE 'UTC', longitude, latitude, mw FROM wadati.catalog ORDER BY time"
    table = pd.DataFrame(
        small.execute(query).fetchall(), columns=["time", "longitude", "latitude", "magnitude"]
    )
    theirs = seconds(lambda: peer.GardnerKnopoffType1(peer.GardnerKnopoffWindow())(table))
    ratio = theirs / ours["gardner_knopoff"]
    show(f"SeismoStats' gardner_knopoff, {len(table):,} events", f"{theirs:.2f} s", f"ratio {ratio:.0f}")
