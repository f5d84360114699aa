"""The slabs that Slab2 has, and roughly where they lie."""

import pkgutil
from functools import cache
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats

_BAND_DEG = 2


class Area(NamedTuple):
    name: str
    south: float
    bands: Floats  # west and east, 0 to 360, of each band of latitude

    def holds(self, longitude: Floats, latitude: Floats) -> Flags:
        band = np.floor((latitude - self.south) / _BAND_DEG).astype(int)
        west, east = self.bands[band.clip(0, len(self.bands) - 1)].T
        # A degree wider, for the outer rise.
        return np.asarray(
            (band >= 0) & (band < len(self.bands)) & ((longitude - west + 1) % 360 <= east - west + 2)
        )


@cache
def slab2_areas() -> dict[str, Area]:
    """By the code in the slab's file names."""
    lines = (pkgutil.get_data(__package__, "data/slab2_areas.txt") or b"").decode().splitlines()
    rows = (line.split(" | ") for line in lines if not line.startswith("#"))
    return {
        code: Area(name, float(south), np.array([band.split(",") for band in bands.split()], float))
        for code, name, south, bands in rows
    }
