"""Area sources for a hazard model: each zone's outline, depths and nodal planes, with its rates."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from psycopg.rows import dict_row

from wadati.connection import Connection
from wadati.rates import Zone
from wadati.rates.wording import zone_name
from wadati.selection import Selection
from wadati.sqlfuncs.arrays import Floats

Row = dict[str, Any]


class Kind(NamedTuple):
    tectonic_region: str
    scaling: str
    depth_bin_km: float
    usual_depth_km: float


KINDS = {
    "crustal": Kind("Active Shallow Crust", "WC1994", 10, 15),
    "in_slab": Kind("Subduction IntraSlab", "StrasserIntraslab", 40, 100),
}
SMALLEST_MW = 5.0
# Where Kijko's estimate fails, the usual rule of thumb stands in.
MMAX_MARGIN = 0.5
_FEWEST_MEASURED_DEPTHS = 10
_WIDEST_DEG = 170  # OpenQuake takes no polygon that spans a hemisphere
_UNKNOWN_PLANES = [(0.25, strike, 90.0, 0.0) for strike in (0.0, 45.0, 90.0, 135.0)]

_EVENTS = """
    SELECT c.longitude, c.latitude, c.depth_km, c.depth_fixed, c.mw, m.*
    FROM wadati.select_events(%(selection)s) AS c
    JOIN wadati.event_class AS k USING (event_id) LEFT JOIN wadati.event_mechanism AS m USING (event_id)
    WHERE c.region = %(region)s AND k.tectonic_class = %(tectonic_class)s
        AND c.mw IS NOT NULL AND c.is_earthquake
    ORDER BY c.time, c.mw, c.latitude, c.longitude"""
# A region that is cut at 180° is joined again. OpenQuake follows great circles, so long edges get more
# points.
_OUTLINES = """
    WITH clipped AS (
        SELECT ST_CollectionExtract(coalesce(ST_Intersection(geom, (
            SELECT ST_Union(ST_MakeEnvelope(box[1] + turn, box[2], box[3] + turn, box[4], 4326))
            FROM (SELECT %(box)s::float8[] AS box) AS given, generate_series(-720, 360, 360) AS turn
        )), geom), 3) AS geom
        FROM wadati.regions WHERE name = %(region)s
    ), joined AS (
        SELECT ST_Union(CASE WHEN ST_XMin(whole.geom) = -180 AND ST_XMax(whole.geom) = 180
                                 AND ST_XMax(part.geom) < 0
                             THEN ST_Translate(part.geom, 360, 0) ELSE part.geom END) AS geom
        FROM clipped AS whole, ST_Dump(whole.geom) AS part
    )
    SELECT ST_AsGeoJSON(ST_Segmentize(ST_ExteriorRing(part.geom), 1), 4) AS ring,
        ST_NumInteriorRings(part.geom) > 0 AS has_holes
    FROM joined, ST_Dump(joined.geom) AS part ORDER BY part.path"""


@dataclass
class AreaSource:
    name: str
    kind: Kind
    ring: Floats  # longitude and latitude, not closed
    a: float
    b: float
    min_mw: float
    max_mw: float
    depth_range_km: tuple[float, float]
    depths: list[tuple[float, float]]  # probability, depth
    planes: list[tuple[float, float, float, float]]  # probability, strike, dip, rake
    remarks: list[str]


def area_sources(
    connection: Connection, selection: Selection, zones: Sequence[Zone]
) -> tuple[list[AreaSource], list[str]]:
    """The sources of the crustal and in-slab zones, and why any of those zones has none."""
    sources, left_out = [], []
    for zone in zones:
        if zone["tectonic_class"] in KINDS:
            try:
                sources += _zone_sources(connection, selection, zone)
            except _NoSourceError as reason:
                left_out.append(f"{zone_name(zone)}: {reason}")
    return sources, left_out


class _NoSourceError(Exception):
    pass


def _zone_sources(connection: Connection, selection: Selection, zone: Zone) -> list[AreaSource]:
    if zone["region"] is None:
        raise _NoSourceError("it has no outline")
    if zone["b"] is None:
        raise _NoSourceError("it has no a and b")
    box = selection.box and list(selection.box)
    if box and box[2] < box[0]:
        box[2] += 360
    cursor = connection.cursor(row_factory=dict_row)
    outlines = cursor.execute(_OUTLINES, zone | {"box": box}).fetchall()
    rings = [np.array(json.loads(outline["ring"])["coordinates"])[:-1] for outline in outlines]
    if not rings or max(np.ptp(ring[:, 0]) for ring in rings) > _WIDEST_DEG:
        raise _NoSourceError(f"its outline is empty or wider than {_WIDEST_DEG}°")
    events = cursor.execute(_EVENTS, zone | {"selection": selection.json}).fetchall()
    kind = KINDS[zone["tectonic_class"]]
    complete = [event for event in events if event["mw"] >= zone["mc"]] or events
    depths, depth_range = _depths(complete, kind)
    planes = list(_planes([event for event in events if event["style"]]))
    max_mw = round(zone["mmax"] or zone["max_mw"] + MMAX_MARGIN, 1)
    remarks = [
        "a = {a:.2f} ± {a_sigma:.2f} and b = {b:.2f} ± {b_sigma:.2f}, from {n} events.".format_map(zone),
        *zone["notes"],
    ]
    if zone["mmax"] is None:
        remarks.append(f"maxMag is the largest observed plus {MMAX_MARGIN}: {zone['mmax_note']}.")
    if not planes:
        remarks.append("No event has a mechanism, so the nodal planes are placeholders.")
    if any(outline["has_holes"] for outline in outlines):
        remarks.append("The zone's holes are filled, since an area source has none.")
    shares = _shares(rings, complete)
    return [
        AreaSource(
            name=zone_name(zone) + (f", part {number}" if len(rings) > 1 else ""),
            kind=kind,
            ring=np.column_stack([(ring[:, 0] + 180) % 360 - 180, ring[:, 1]]),
            a=zone["a"] + float(np.log10(share)),
            b=zone["b"],
            min_mw=min(SMALLEST_MW, round(max_mw - MMAX_MARGIN, 1)),
            max_mw=max_mw,
            depth_range_km=depth_range,
            depths=depths,
            planes=planes or _UNKNOWN_PLANES,
            remarks=remarks,
        )
        for number, (ring, share) in enumerate(zip(rings, shares, strict=True), 1)
    ]


def _shares(rings: list[Floats], events: list[Row]) -> Floats:
    """Each part's share of the events, with half an event more so that none is without earthquakes."""
    x, y = (np.array([[event[name]] for event in events]) for name in ("longitude", "latitude"))
    counts = []
    for ring in rings:
        (x1, y1), (x2, y2) = ring.T, np.roll(ring, 1, axis=0).T
        east = (x - x1.min()) % 360 + x1.min()
        crosses = ((y1 > y) != (y2 > y)) & (((east - x1) * (y2 - y1) < (x2 - x1) * (y - y1)) == (y2 > y1))
        counts.append((crosses.sum(axis=1) % 2).sum() + 0.5)
    return np.asarray(np.array(counts) / sum(counts))


def _depths(events: list[Row], kind: Kind) -> tuple[list[tuple[float, float]], tuple[float, float]]:
    """The share and the mean of each depth bin, and the range that holds them. Fixed depths serve last."""
    known = [event for event in events if event["depth_km"] is not None]
    measured = [event for event in known if not event["depth_fixed"]]
    chosen = measured if len(measured) >= _FEWEST_MEASURED_DEPTHS else known
    depth = np.maximum([event["depth_km"] for event in chosen] or [kind.usual_depth_km], 1)
    bins, member, count = np.unique(depth // kind.depth_bin_km, return_inverse=True, return_counts=True)
    means = np.bincount(member, depth) / count
    span = float(bins[0] * kind.depth_bin_km), float((bins[-1] + 1) * kind.depth_bin_km)
    return list(zip((count / count.sum()).tolist(), means.tolist(), strict=True)), span


def _planes(events: list[Row]) -> Iterator[tuple[float, float, float, float]]:
    """For each style of faulting, both planes of its most typical event: that nearest the mean tensor."""
    for style in sorted({event["style"] for event in events}):
        alike = [event for event in events if event["style"] == style]
        tensors = _axis_products(alike, "t") - _axis_products(alike, "p")
        typical = alike[int((tensors @ tensors.mean(axis=0)).argmax())]
        for plane in "12":
            strike, dip, rake = (typical[f"{angle}{plane}_deg"] for angle in ("strike", "dip", "rake"))
            # OpenQuake wants 0 ≤ strike < 360, 0 < dip and −180 < rake.
            yield (
                len(alike) / len(events) / 2,
                round(strike) % 360,
                max(round(dip), 1),
                180 - (180 - round(rake)) % 360,
            )


def _axis_products(events: list[Row], axis: str) -> Floats:
    azimuth, plunge = np.radians(
        [[event[f"{axis}_{angle}_deg"] for event in events] for angle in ("azimuth", "plunge")]
    )
    vectors = np.column_stack(
        [np.cos(plunge) * np.cos(azimuth), np.cos(plunge) * np.sin(azimuth), np.sin(plunge)]
    )
    return np.asarray((vectors[:, :, None] * vectors[:, None, :]).reshape(-1, 9))
