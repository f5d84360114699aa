"""Bulletins to a merged, homogenised, declustered catalogue with rates, against ObsPy with SeismoStats.

The peer is the plain script that a user would write. It merges by a window, converts one magnitude by
Scordilis (2006), and is given its completeness table. Wadati does more, and stores it all.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
from seismostats import analysis

from wadati.sqlfuncs.sphere import distance_km
from wadati.synthetic import write_bulletin, write_slabs

from benchmarks.harness import Server, command, load, medians, seconds, show

N_EVENTS = 10_000
N_FOR_COSTS = 30_000
WINDOW_S, WINDOW_KM = 60, 100
COMPLETE = np.array([[4.7, 2000], [5.0, 1980], [5.3, 1965]])  # of the synthetic bulletin: Mw, and since when


def run(server: Server, scale: float) -> None:
    n_events = round(N_EVENTS * scale)
    bulletin = write_bulletin(server.folder / "chain.isf", n_events)
    moments = write_bulletin(server.folder / "chain.ndk", n_events, format="ndk")
    found = {}
    url = server.new_database()
    ours = seconds(lambda: found.update(Wadati=_wadati(url, bulletin, moments)))
    theirs = seconds(lambda: found.update(peer=_obspy_and_seismostats(bulletin, moments)))
    print(f"{n_events:,} earthquakes with b = 1, in an ISF and an NDK file; one run each")
    for label, elapsed, (n, b, b_sigma) in zip(
        ("Wadati", "ObsPy with SeismoStats"), (ours, theirs), found.values(), strict=True
    ):
        show(label, f"{elapsed:.1f} s", f"{n:,} events, b {b:.3f} ± {b_sigma:.3f}")
    show("Wadati's speed over theirs", f"{theirs / ours:.1f}")
    _costs(server, round(N_FOR_COSTS * scale))


def _wadati(url: str, *files: Path) -> tuple[int, float, float]:
    command(url, "recipe", "use", "global")
    command(url, "load", *files)
    command(url, "decluster", "--all")
    (zone,) = json.loads(command(url, "rates", "--all", "--mainshocks", "--pooled", "--json"))["zones"]
    return (
        int(command(url, "sql", "SELECT count(*) FROM wadati.catalog").split()[-1]),
        zone["b"],
        zone["b_sigma"],
    )


def _obspy_and_seismostats(bulletin: Path, moments: Path) -> tuple[int, float, float]:
    with warnings.catch_warnings(action="ignore"):
        located, direct = _table(bulletin, "IMS10BULLETIN"), _table(moments, "NDK")
        pairs = pd.merge_asof(
            direct,
            located.reset_index(),
            on="time",
            direction="nearest",
            tolerance=pd.Timedelta(seconds=WINDOW_S),
            suffixes=("", "_isf"),
        )
        is_twin = (
            distance_km(pairs.longitude, pairs.latitude, pairs.longitude_isf, pairs.latitude_isf) <= WINDOW_KM
        )
        located.loc[pairs["index"][is_twin].astype(int), "magnitude"] = pairs.magnitude[is_twin].to_numpy()
        merged = pd.concat([located, direct[~is_twin]]).sort_values("time")
        sized = merged.dropna().reset_index(drop=True)
        main = sized[analysis.GardnerKnopoffType1(analysis.GardnerKnopoffWindow())(sized)]
        b, b_sigma, *_ = analysis.estimate_b_weichert(
            main.magnitude.round(1).to_numpy(), list(main.time.to_numpy()), COMPLETE, mag_max=9
        )
    return len(merged), b, b_sigma


def _table(path: Path, format_name: str) -> pd.DataFrame:
    rows = []
    for event in obspy.read_events(path, format_name):
        origin = event.preferred_origin() or event.origins[-1]
        sizes = {(one.magnitude_type or "")[:2]: one.mag for one in event.magnitudes}
        mw = sizes.get("Mw", sizes.get("MW", 0.85 * sizes.get("mb", np.nan) + 1.03))
        rows.append((origin.time.datetime, origin.longitude, origin.latitude, mw))
    table = pd.DataFrame(rows, columns=["time", "longitude", "latitude", "magnitude"])
    return table.sort_values("time", ignore_index=True)


def _costs(server: Server, n_events: int) -> None:
    bulletin = write_bulletin(server.folder / "costs.isf", n_events)
    slabs = write_slabs(server.folder / "slabs")

    def load_after(*arguments: object) -> float:
        url = server.new_database()
        command(url, *arguments)
        return load(url, bulletin).seconds

    plain, learned, classed = medians(
        lambda: load_after("status"),
        lambda: load_after("recipe", "use", "global"),
        lambda: load_after("slabs", "load", slabs),
    )
    print(f"What a load of {n_events:,} events costs beyond the default's {plain:.1f} s")
    show("with the recipe global built too", f"{learned / plain - 1:+.0%}")
    show("with slabs loaded", f"{classed / plain - 1:+.0%}")
