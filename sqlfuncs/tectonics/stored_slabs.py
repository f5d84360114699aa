"""The loaded slabs. A session keeps each one that it has unpacked."""

from functools import lru_cache

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.tectonics.classes import Slab
from wadati.sqlfuncs.tectonics.grid import Grid
from wadati.sqlfuncs.tectonics.surface import Surface

_KM_PER_DEGREE = 111.0
_SLABS = """
    SELECT slab, checksum, v.interface_limit_km, v.west, v.east, v.south, v.north
    FROM wadati.slabs v JOIN wadati.slab USING (slab) ORDER BY slab COLLATE "C"
"""


def slabs_near(longitude: Floats, latitude: Floats, reach_km: float) -> list[Slab]:
    """At least those whose footprint comes within this distance of one of the places."""
    north_south = reach_km / _KM_PER_DEGREE
    east_west = north_south / np.cos(np.radians(np.minimum(np.abs(latitude) + north_south, 89.9)))
    return [
        Slab(row["slab"], _surface(row["slab"], row["checksum"]), row["interface_limit_km"])
        for row in spi.execute(_SLABS)
        if np.any(
            ((longitude - row["west"] + east_west) % 360 <= row["east"] - row["west"] + 2 * east_west)
            & (latitude >= row["south"] - north_south)
            & (latitude <= row["north"] + north_south)
        )
    ]


def tops_under(longitudes: list[float], latitudes: list[float]) -> list[tuple[int, str, float]]:
    """For each slab under each place: the place's number from 1, the slab, and the depth of its top."""
    longitude, latitude = np.array(longitudes, float), np.array(latitudes, float)
    if longitude.shape != latitude.shape or not np.isfinite([longitude, latitude]).all():
        spi.refuse("longitudes and latitudes must be numbers, and as many of each.")
    return sorted(
        (number, slab.code, round(depth, 2))
        for slab in slabs_near(longitude, latitude, 0)
        for number, depth in enumerate(slab.surface.grid.depth_at(longitude, latitude).tolist(), 1)
        if np.isfinite(depth)
    )


@lru_cache(maxsize=64)
def _surface(code: str, _checksum: str) -> Surface:
    return Surface(Grid.unpacked(spi.value("SELECT grid FROM wadati.slab WHERE slab = $1", code)))
