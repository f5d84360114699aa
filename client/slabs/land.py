"""Tells land from sea, because a slab whose front is on land has no trench and no outer rise."""

from functools import cache

import numpy as np

from wadati.drawing.basemap import land_polygons
from wadati.sqlfuncs.arrays import Flags, Floats

# Smaller islands, such as Samoa and the Loyalty Islands, do stand on outer rises.
_SMALLEST_SQUARE_DEG = 0.3


@cache
def _shore_segments() -> Floats:
    """Rows of x1, y1, x2, y2."""
    shores = [shore for shore, *_lakes in land_polygons() if _area(shore) >= _SMALLEST_SQUARE_DEG]
    return np.vstack([np.hstack([shore[:-1], shore[1:]]) for shore in shores])


def _area(ring: Floats) -> float:
    x, y = ring.T
    return float(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2)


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
