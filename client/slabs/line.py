"""The line of a cross-section, and a way to choose one that runs down a slab's dip."""

from typing import NamedTuple, Self

import numpy as np

from wadati.connection import Connection
from wadati.selection import Selection
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM, distance_km

Place = tuple[float, float]  # longitude and latitude

_BUSIEST_PLACE = """
    SELECT slab, atan2d(avg(sind(longitude)), avg(cosd(longitude))) AS longitude, avg(latitude) AS latitude
    FROM wadati.select_events(%s) JOIN wadati.event_class USING (event_id)
    WHERE tectonic_class IN ('in_slab', 'interface')
    GROUP BY slab, floor(longitude), floor(latitude) ORDER BY count(*) DESC, 1, 2, 3 LIMIT 1
"""
_MARGIN_KM, _FARTHEST_KM = 150, 1500


class Line(NamedTuple):
    """A great circle, from a place and along an azimuth."""

    start: Place
    azimuth_deg: float
    length_km: float

    @classmethod
    def between(cls, start: Place, end: Place) -> Self:
        (lon1, lat1), (lon2, lat2) = np.radians([start, end])
        north = np.cos(lat1) * np.sin(lat2) - np.sin(lat1) * np.cos(lat2) * np.cos(lon2 - lon1)
        azimuth = np.degrees(np.arctan2(np.sin(lon2 - lon1) * np.cos(lat2), north))
        return cls(start, float(azimuth), float(distance_km(*start[::-1], *end[::-1])))

    @property
    def end(self) -> Place:
        return self.place(self.length_km)

    def place(self, along_km: float) -> Place:
        longitude, latitude = _travel(self.start, self.azimuth_deg, along_km)
        return float(longitude), float(latitude)

    def places(self, along_km: Floats) -> tuple[Floats, Floats]:
        return _travel(self.start, self.azimuth_deg, along_km)

    def azimuth_at(self, along_km: float) -> float:
        return self.between(self.place(along_km), self.place(along_km + 1)).azimuth_deg


def _travel(start: Place, azimuth_deg: Floats | float, km: Floats | float) -> tuple[Floats, Floats]:
    latitude, azimuth, arc = np.radians(start[1]), np.radians(azimuth_deg), km / EARTH_RADIUS_KM
    sine = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(azimuth)
    turn = np.arctan2(np.sin(azimuth) * np.sin(arc) * np.cos(latitude), np.cos(arc) - np.sin(latitude) * sine)
    return (start[0] + np.degrees(turn) + 180) % 360 - 180, np.degrees(np.arcsin(np.clip(sine, -1, 1)))


def slab_tops(connection: Connection, longitudes: Floats, latitudes: Floats) -> dict[str, Floats]:
    """For each slab under any of the places, the depth of its top at each; NaN where it is absent."""
    tops: dict[str, Floats] = {}
    query = "SELECT * FROM wadati.slab_tops(%s, %s)"
    for point, slab, depth_km in connection.execute(query, (longitudes.tolist(), latitudes.tolist())):
        tops.setdefault(slab, np.full(len(longitudes), np.nan))[point - 1] = depth_km
    return tops


def line_across_slab(connection: Connection, selection: Selection) -> Line | None:
    """Down the dip, through the square degree with the most selected events of a slab. West is left."""
    busiest = connection.execute(_BUSIEST_PLACE, [selection.json]).fetchone()
    if busiest is None:
        return None
    slab, centre = busiest[0], (busiest[1], busiest[2])
    azimuth, km = (each.ravel() for each in np.meshgrid(np.arange(0.0, 360, 15), np.arange(20.0, 200, 20)))
    around = slab_tops(connection, *_travel(centre, azimuth, km)).get(slab)
    if around is None:
        return None
    known = np.isfinite(around)
    design = np.column_stack(
        [km * np.sin(np.radians(azimuth)), km * np.cos(np.radians(azimuth)), np.ones(len(km))]
    )
    east, north, _ = np.linalg.lstsq(design[known], around[known], rcond=None)[0]
    eastward = float(np.degrees(np.arctan2(east, north)) % 180)

    km = np.arange(-_FARTHEST_KM, _FARTHEST_KM + 1.0, 25)
    top = slab_tops(connection, *_travel(centre, eastward, km)).get(slab, np.full(len(km), np.nan))
    # An arc can cross the line twice. Keep to the part around the centre.
    gaps = km[np.isnan(top)]
    first, last = gaps[gaps < -50].max(initial=km[0]), gaps[gaps > 50].min(initial=km[-1])
    start, end = (Line(centre, eastward, 0).place(along) for along in (first - _MARGIN_KM, last + _MARGIN_KM))
    return Line.between((round(start[0], 1), round(start[1], 1)), (round(end[0], 1), round(end[1], 1)))
