"""A slab's top as Slab2 gives it: depth, dip and strike on a regular grid of longitude and latitude."""

import io
from typing import NamedTuple, Self

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints

# Values are stored as whole fiftieths of a kilometre or a degree, which fit in 16 bits.
_PER_UNIT, _LOWEST, _ABSENT = 50, -100, 65535


class Grid(NamedTuple):
    longitudes: Floats  # rising evenly, and past 180 or 360 if need be
    latitudes: Floats  # rising evenly
    # A row for each latitude. All three are NaN outside the footprint, and in the outermost rows and columns.
    depth_km: Floats  # positive down
    dip_deg: Floats
    strike_deg: Floats  # the slab dips to the right of it
    is_land: Flags

    @property
    def planes(self) -> tuple[Floats, Floats, Floats]:
        return self.depth_km, self.dip_deg, self.strike_deg

    def packed(self) -> bytes:
        counts = np.nan_to_num(np.rint((np.array(self.planes) - _LOWEST) * _PER_UNIT), nan=_ABSENT)
        buffer = io.BytesIO()
        np.savez_compressed(buffer, self.longitudes, self.latitudes, counts.astype("<u2"), self.is_land)
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, packed: bytes) -> Self:
        longitudes, latitudes, counts, is_land = np.load(io.BytesIO(packed), allow_pickle=False).values()
        depth, dip, strike = np.where(counts == _ABSENT, np.nan, counts / _PER_UNIT + _LOWEST)
        return cls(longitudes, latitudes, depth, dip, strike, is_land)

    def nearest_node(self, longitude: Floats, latitude: Floats) -> tuple[Ints, Ints]:
        """Its row and column. A place beyond the grid gets a node of the empty margin."""
        row, column = np.rint(self._in_steps(longitude, latitude)).astype(int)
        return row, column

    def depth_at(self, longitude: Floats, latitude: Floats) -> Floats:
        """Interpolated between the four nodes around each place; NaN if the nearest of them has no value."""
        place = self._in_steps(longitude, latitude)[:, None]
        corners = place.astype(int) + np.indices((2, 2)).reshape(2, 4, 1)
        depths = self.depth_km[tuple(corners)]
        weights = (1 - np.abs(place - corners)).prod(axis=0) * np.isfinite(depths)
        total = np.where(self.covers(longitude, latitude), weights.sum(axis=0), np.nan)
        return np.asarray(np.nansum(weights * depths, axis=0) / total)

    def covers(self, longitude: Floats, latitude: Floats) -> Flags:
        return np.asarray(np.isfinite(self.depth_km[self.nearest_node(longitude, latitude)]))

    def _in_steps(self, longitude: Floats, latitude: Floats) -> Floats:
        y = (latitude - self.latitudes[0]) / (self.latitudes[1] - self.latitudes[0])
        x = (longitude - self.longitudes[0]) % 360 / (self.longitudes[1] - self.longitudes[0])
        return np.array([y.clip(0, len(self.latitudes) - 1.001), x.clip(0, len(self.longitudes) - 1.001)])
