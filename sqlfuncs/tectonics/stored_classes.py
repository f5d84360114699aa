"""Applies the rules of classes.py to stored events, and the operators' decisions over them."""

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, Ints, encode, runs
from wadati.sqlfuncs.tectonics.areas import slab2_areas
from wadati.sqlfuncs.tectonics.classes import Classes, Events, Thresholds, classify
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples
from wadati.sqlfuncs.tectonics.stored_slabs import slabs_near

QUERIES = spi.named_queries(__name__)
_WAVEFORM_DEPTHS = ("pP", "GCMT")


def store_classes(event_ids: Ints) -> None:
    rows = spi.arrays(QUERIES["events"], *runs(event_ids))
    classes = classes_of(rows)
    distance = np.full(len(classes.slab), None)
    has_slab = np.isfinite(classes.slab_distance_km)
    distance[has_slab] = np.rint(10 * classes.slab_distance_km[has_slab]).astype(int)
    reason, reasons = encode(classes.reason.tolist())
    spi.execute(
        QUERIES["insert"],
        rows["event_id"],
        rows["depth_km"],
        rows["depth_source"],
        rows["depth_fixed"],
        classes.tectonic_class,
        classes.slab,
        distance,
        classes.is_doubtful,
        reason + 1,
        reasons,
    )


def classes_of(rows: dict[str, spi.Array]) -> Classes:
    limits, n = _thresholds(), len(rows["event_id"])
    has_epicentre = np.isfinite(rows["latitude"])
    reason = np.array(["it has no epicentre", "it has no depth"], object)[has_epicentre.astype(int)]
    classes = Classes(np.full(n, None), np.full(n, None), np.full(n, np.nan), np.zeros(n, bool), reason)
    is_located = has_epicentre & np.isfinite(rows["depth_km"])
    if is_located.any():
        events = _events({name: values[is_located] for name, values in rows.items()}, limits)
        found = classify(events, slabs_near(events.longitude, events.latitude, limits.reach_km), limits)
        _allow_for_missing_slabs(found, events.longitude, events.latitude)
        for column, values in zip(classes, found, strict=True):
            column[is_located] = values
    for decision in spi.execute(QUERIES["decisions"]):
        ruled = rows["event_id"] == decision["event_id"]
        classes.tectonic_class[ruled], classes.is_doubtful[ruled] = decision["tectonic_class"], False
        classes.reason[ruled] = decision["reason"]
    return classes


def _thresholds() -> Thresholds:
    stored = {
        row["name"]: row["value"] for row in spi.execute("SELECT name, value FROM wadati.tectonic_threshold")
    }
    if missing := set(Thresholds._fields) - set(stored):
        spi.refuse(
            f"wadati.tectonic_threshold lacks {', '.join(sorted(missing))}.", hint="Insert the row again."
        )
    return Thresholds(*(stored[name] for name in Thresholds._fields))


def _events(rows: dict[str, spi.Array], limits: Thresholds) -> Events:
    least_error = np.select(
        [rows["depth_fixed"], np.isin(rows["depth_source"], _WAVEFORM_DEPTHS)],
        [limits.fixed_depth_error_km, limits.waveform_depth_error_km],
        limits.located_depth_error_km,
    )
    return Events(
        rows["longitude"],
        rows["latitude"],
        rows["depth_km"],
        np.fmax(least_error, np.where(rows["depth_fixed"], np.nan, rows["depth_error_km"])),
        rows["depth_fixed"],
        *DoubleCouples.from_planes(rows["strike1_deg"], rows["dip1_deg"], rows["rake1_deg"]),
    )


def _allow_for_missing_slabs(classes: Classes, longitude: Floats, latitude: Floats) -> None:
    """Where only a part of Slab2 is loaded, an event that no slab claims may belong to one of the rest."""
    loaded, areas = {row["slab"] for row in spi.execute("SELECT slab FROM wadati.slab")}, slab2_areas()
    if loaded.isdisjoint(areas):
        return
    is_open = (classes.tectonic_class == "crustal") | (classes.tectonic_class == "other_deep")
    for code in sorted(areas.keys() - loaded):
        here = is_open & areas[code].holds(longitude, latitude)
        unknown, doubtful = (
            here & np.isnan(classes.slab_distance_km),
            here & np.isfinite(classes.slab_distance_km),
        )
        classes.tectonic_class[unknown] = None
        classes.reason[unknown] = f"in the area of the slab {code}, which is not loaded"
        classes.is_doubtful[doubtful] = True
        classes.reason[doubtful] += f"; but the slab {code} is near, and not loaded"
        is_open &= ~here
