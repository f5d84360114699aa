"""Where hypocentres lie relative to a slab's top.

All is measured in three dimensions from the Earth's centre, so the date line needs no care.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter
from scipy.spatial import KDTree

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM, unit_vectors
from wadati.sqlfuncs.tectonics.grid import Grid
from wadati.sqlfuncs.tectonics.mechanisms import plane_frame

# Where the slab dips gently, a node every 0.1° describes it as well as all of them.
_THINNED_DEG, _STEEP_DEG = 0.1, 40
# The front is the edge that is shallower than this, and from which the slab dips inward.
_FRONT_DEPTH_KM = 20
# Off the footprint, what lies this close to land is no ocean floor.
_SHELF_DEG = 0.3


class Position(NamedTuple):
    """One element for each hypocentre. The top's values are those of its point nearest to the hypocentre."""

    distance_km: Floats  # along the normal, positive below the top
    top_depth_km: Floats
    dip_deg: Floats
    strike_deg: Floats
    # Where that point is on the model's edge: how far the top must be continued to come abreast.
    past_side_km: Floats
    past_bottom_km: Floats
    off_footprint_km: Floats  # on the map; 0 inside
    trench_km: Floats  # on the map; infinite where the slab has no front, or meets land
    is_seaward: Flags  # of the front


def _local_frames(longitude: Floats, latitude: Floats) -> Floats:
    """For each place, the unit vectors north, east and down as rows."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    east = [-np.sin(lon), np.cos(lon), np.zeros(len(lon))]
    down = [-np.cos(lat) * np.cos(lon), -np.cos(lat) * np.sin(lon), -np.sin(lat)]
    return np.array([north, east, down]).transpose(2, 0, 1)


def _points(longitude: Floats, latitude: Floats, depth_km: Floats | float) -> Floats:
    return np.asarray((unit_vectors(longitude, latitude).T * (EARTH_RADIUS_KM - depth_km)).T)


class Surface:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        present = np.isfinite(grid.depth_km)
        is_edge = present & ~minimum_filter(present, 3)
        self._step_deg = grid.latitudes[1] - grid.latitudes[0]
        stride = max(1, round(_THINNED_DEG / self._step_deg))
        kept = is_edge | (grid.dip_deg > _STEEP_DEG)
        kept[::stride, ::stride] = present[::stride, ::stride]
        rows, columns = np.nonzero(kept)
        self._longitude, self._latitude = grid.longitudes[columns], grid.latitudes[rows]
        self._depth, self._dip, self._strike = (plane[kept] for plane in grid.planes)
        self._is_edge = is_edge[kept]
        self._nodes = KDTree(_points(self._longitude, self._latitude, self._depth), 32, balanced_tree=False)
        epicentres = _points(self._longitude, self._latitude, 0)
        self._outline = KDTree(epicentres[self._is_edge])
        self._front_nodes = self._find_front()
        self._front = KDTree(epicentres[self._front_nodes])
        self._is_ashore = grid.is_land[kept]
        self._is_shelf = maximum_filter(grid.is_land, 2 * round(_SHELF_DEG / self._step_deg) + 1) & ~present

    def _find_front(self) -> Ints:
        shallow = np.flatnonzero(self._is_edge & (self._depth < _FRONT_DEPTH_KM))
        longitude, latitude = self._longitude[shallow], self._latitude[shallow]
        up_dip = np.radians(self._strike[shallow] - 90)
        probe_deg = 3 * self._step_deg
        east = probe_deg * np.sin(up_dip) / np.cos(np.radians(latitude))
        north = probe_deg * np.cos(up_dip)
        return shallow[~self.grid.covers(longitude + east, latitude + north)]

    def off_footprint_km(self, longitude: Floats, latitude: Floats, reach_km: float) -> Floats:
        """Distance on the map from the footprint: 0 inside it, and infinite beyond `reach_km`."""
        distance = np.zeros(len(longitude))
        off = ~self.grid.covers(longitude, latitude)
        distance[off], _ = self._outline.query(
            _points(longitude[off], latitude[off], 0), distance_upper_bound=reach_km
        )
        return distance

    def locate(self, longitude: Floats, latitude: Floats, depth_km: Floats, off_km: Floats) -> Position:
        """`off_km` is what off_footprint_km() gave."""
        hypocentres = _points(longitude, latitude, depth_km)
        _, node = self._nodes.query(hypocentres)
        frames = _local_frames(self._longitude[node], self._latitude[node])
        offset = np.einsum("ijk,ik->ij", frames, hypocentres - self._nodes.data[node])
        along, up_dip, above = (
            np.einsum("ij,ij->i", axis, offset) for axis in plane_frame(self._strike[node], self._dip[node])
        )
        at_edge = self._is_edge[node]
        trench_km, is_outward = self._from_trench(_points(longitude, latitude, 0))
        return Position(
            distance_km=-above,
            top_depth_km=self._depth[node],
            dip_deg=self._dip[node],
            strike_deg=self._strike[node],
            past_side_km=np.hypot(along, np.maximum(up_dip, 0)) * at_edge,
            past_bottom_km=np.maximum(-up_dip, 0) * at_edge,
            off_footprint_km=off_km,
            trench_km=np.where(
                self._is_shelf[self.grid.nearest_node(longitude, latitude)], np.inf, trench_km
            ),
            is_seaward=is_outward & (off_km > 0),
        )

    def _from_trench(self, epicentres: Floats) -> tuple[Floats, Flags]:
        if not len(self._front_nodes):
            return np.full(len(epicentres), np.inf), np.zeros(len(epicentres), bool)
        km, nearest = self._front.query(epicentres)
        node = self._front_nodes[nearest]
        frames = _local_frames(self._longitude[node], self._latitude[node])
        north, east, _ = np.einsum("ijk,ik->ji", frames, epicentres - self._front.data[nearest])
        # Within 60° of straight out to sea, so that what lies beyond the trench's end does not count.
        is_outward = np.cos(np.arctan2(east, north) - np.radians(self._strike[node] - 90)) > 0.5
        return np.where(self._is_ashore[node], np.inf, km), is_outward
