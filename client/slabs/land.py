"""Tells land from sea, because a slab whose front is on land has no trench and no outer rise."""

from functools import cache

import numpy as np

from wadati.drawing.basemap import land_polygons
from wadati.sqlfuncs.arrays import Flags, Floats


@cache
def _shore_segments() -> Floats:
    """Rows of x1, y1, x2, y2."""
    return np.vstack([np.hstack([ring[:-1], ring[1:]]) for polygon in land_polygons() for ring in polygon])


def land_mask(longitudes: Floats, latitudes: Floats) -> Flags:
    """A row for each latitude. West of a place on land, the shore is crossed an odd number of times."""
    x1, y1, x2, y2 = _shore_segments().T
    wrapped = (longitudes + 180) % 360 - 180
    rows = []
    for latitude in latitudes:
        cut = np.flatnonzero((y1 > latitude) != (y2 > latitude))
        crossings = x1[cut] + (latitude - y1[cut]) * (x2[cut] - x1[cut]) / (y2[cut] - y1[cut])
        rows.append(np.searchsorted(np.sort(crossings), wrapped) % 2 == 1)
    return np.array(rows)
