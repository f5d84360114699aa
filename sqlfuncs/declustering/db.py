"""The body of decluster(): it fetches the events, declusters them and replaces the stored result."""

import json
from dataclasses import replace

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Ints
from wadati.sqlfuncs.declustering.events import NO_CLASS, Events
from wadati.sqlfuncs.declustering.nearest_neighbour import nearest_neighbour
from wadati.sqlfuncs.declustering.proximity import Proximity
from wadati.sqlfuncs.declustering.settings import NEAREST_NEIGHBOUR, Settings
from wadati.sqlfuncs.declustering.windows import WINDOWS, claim_windows
from wadati.sqlfuncs.seismicity.db import refuse_empty_selection
from wadati.sqlfuncs.units import SECONDS_PER_DAY

QUERIES = spi.named_queries(__name__)


def decluster(settings: Settings) -> tuple[int, int]:
    spi.execute(QUERIES["lock_declustering"])
    # Read before the events: a load in between then leaves the result stale, never wrongly current.
    state = spi.execute(QUERIES["catalog_state"])[0]
    settings = _completed(settings)
    groups = settings.groups() if settings.by_class else []
    rows = spi.arrays(QUERIES["earthquakes"], settings.deep_only)
    event_ids, is_listed = rows["event_id"], rows["is_listed"]
    if not is_listed.any():
        refuse_empty_selection(settings.deep_only)

    # An event that is dated only to the month or year cannot be placed in a sequence, and stands alone.
    timed = np.flatnonzero(rows["is_timed"])
    found, thresholds = _find_mainshocks(_events(rows, settings, groups).take(timed), settings)
    cluster_ids = event_ids.copy()
    cluster_ids[timed] = event_ids[timed[found]]

    names = {NO_CLASS: "unclassed" if groups else "all"} | dict(enumerate(map("+".join, groups)))
    counts = int(is_listed.sum()), int((is_listed & (cluster_ids == event_ids)).sum())
    run = vars(settings) | {
        "catalog_version": state["version"],
        "recipe": state["recipe"],
        "n_events": counts[0],
        "n_mainshocks": counts[1],
        "n_examined": len(event_ids),
        "n_without_mw": int(rows["lacks_mw"].sum()),
        "log_thresholds": {names[number]: value for number, value in thresholds.items()} or None,
    }
    spi.execute(QUERIES["forget_declustering"])
    spi.execute(QUERIES["store_members"], event_ids, cluster_ids, is_listed)
    spi.execute(QUERIES["store_declustering"], json.dumps(run))
    return counts


def _completed(settings: Settings) -> Settings:
    """With the defaults that depend on the database or on the method."""
    if settings.by_class or settings.together:
        spi.execute(QUERIES["require_slabs"])
    if settings.by_class is None:
        settings = replace(settings, by_class=spi.value(QUERIES["has_slabs"]))
    if settings.method == NEAREST_NEIGHBOUR:
        usual = {name: value for name, value in vars(Proximity()).items() if getattr(settings, name) is None}
        settings = replace(settings, **usual)
    return settings


def _events(rows: dict[str, spi.Array], settings: Settings, groups: list[list[str]]) -> Events:
    classes = np.full(len(rows["event_id"]), NO_CLASS)
    for number, group in enumerate(groups):
        for name in group:
            classes[rows["tectonic_class"] == name] = number
    depth_km = rows["depth_km"] if settings.distance == "hypocentral" else None
    days = rows["time"] / SECONDS_PER_DAY
    return Events.at(days, rows["longitude"], rows["latitude"], rows["magnitude"], depth_km, classes)


def _find_mainshocks(events: Events, settings: Settings) -> tuple[Ints, dict[int, float]]:
    max_days = settings.max_days or np.inf
    if settings.method in WINDOWS:
        window = WINDOWS[settings.method]
        return claim_windows(events, window, settings.foreshock_fraction, max_days, spi.notice_cancel), {}
    assert settings.b_value is not None and settings.fractal_dimension is not None
    proximity = Proximity(settings.b_value, settings.fractal_dimension)
    return nearest_neighbour(events, proximity, settings.log_threshold, max_days, spi.notice_cancel)
