"""Declustering with the space and time windows of Gardner and Knopoff (1974).

Events are taken from the largest down. One that no window has claimed is a main shock, and claims the
unclaimed events in its own window. A k-d tree over space and time together finds them, so the work grows
with the number of events and not with its square, however dense the catalogue is in either.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.seismicity.gutenberg_richter import Checkpoint, require
from wadati.sqlfuncs.sphere import EARTH_RADIUS_KM

DISTANCES = ("epicentral", "hypocentral")
_CLASS_WIDTH = 0.5  # magnitude units whose windows are alike enough to share one tree
_EVENTS_PER_BATCH = 5000
_UNCLAIMED = -1


def window_km(magnitude: Floats) -> Floats:
    return 10 ** (0.1238 * magnitude + 0.983)


def window_days(magnitude: Floats) -> Floats:
    return 10 ** np.where(magnitude < 6.5, 0.5409 * magnitude - 0.547, 0.032 * magnitude + 2.7389)


def gardner_knopoff(
    days: Floats,
    longitude: Floats,
    latitude: Floats,
    depth_km: Floats,
    magnitude: Floats,
    distance: str = "epicentral",
    foreshock_fraction: float = 1.0,
    checkpoint: Checkpoint | None = None,
) -> Ints:
    """The index of each event's main shock; a main shock has its own.

    Of two equal magnitudes the earlier goes first. The window before a main shock is `foreshock_fraction`
    of the one after it. A pair of events that lacks a depth (NaN) is measured between epicentres.
    """
    require(distance in DISTANCES, f"distance must be one of {', '.join(DISTANCES)}, not {distance!r}")
    require(
        foreshock_fraction is not None and 0 <= foreshock_fraction <= 1,
        f"foreshock_fraction must be from 0 to 1, not {foreshock_fraction}",
    )
    lam, phi = np.radians(longitude), np.radians(latitude)
    direction = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    depths = depth_km if distance == "hypocentral" else None
    windows = _Windows(
        days, direction, depths, window_km(magnitude), window_days(magnitude), foreshock_fraction
    )
    mainshock = np.full(len(days), _UNCLAIMED, dtype=np.int64)
    order = np.lexsort((depth_km, latitude, longitude, days, -magnitude))
    classes = np.floor(magnitude[order] / _CLASS_WIDTH)
    for members in np.split(order, np.flatnonzero(np.diff(classes)) + 1):
        _claim(members[mainshock[members] == _UNCLAIMED], windows, mainshock, checkpoint)
    return mainshock


@dataclass
class _Windows:
    days: Floats
    direction: Floats  # unit vectors from the Earth's centre
    depth_km: Floats | None
    reach_km: Floats
    reach_days: Floats
    foreshock_fraction: float

    def scaled(self, events: Ints) -> Floats:
        """Every event as a 4-D point, scaled so that a cube of ±1 holds the window of any of `events`."""
        deepest = 0.0 if self.depth_km is None else float(np.nanmax(self.depth_km, initial=0))
        angle = self.reach_km[events].max() / (EARTH_RADIUS_KM - deepest)
        days = self.reach_days[events].max()
        margin = 1.001  # against rounding
        return np.column_stack([self.direction / (angle * margin), self.days / (days * margin)])

    def inside(self, event: int, others: Ints) -> Ints:
        """Those of `others` that lie in the window of `event`."""
        delay = (self.days[others] - self.days[event]) / self.reach_days[event]
        chord = np.sqrt(((self.direction[others] - self.direction[event]) ** 2).sum(axis=1))
        km = 2 * EARTH_RADIUS_KM * np.arcsin(chord / 2)
        if self.depth_km is not None:
            here, there = EARTH_RADIUS_KM - self.depth_km[event], EARTH_RADIUS_KM - self.depth_km[others]
            straight = np.sqrt((here - there) ** 2 + here * there * chord**2)
            km = np.where(np.isnan(straight), km, straight)
        in_time = (delay >= -self.foreshock_fraction) & (delay <= 1)
        return others.compress(in_time & (km <= self.reach_km[event]))


def _claim(events: Ints, windows: _Windows, mainshock: Ints, checkpoint: Checkpoint | None) -> None:
    """Let each of `events` in turn, unless it has been claimed by then, claim its window."""
    if not events.size:
        return
    points = windows.scaled(events)
    unclaimed = np.flatnonzero(mainshock == _UNCLAIMED)
    tree = KDTree(points[unclaimed], balanced_tree=False)
    for start in range(0, len(events), _EVENTS_PER_BATCH):
        if checkpoint:
            checkpoint()
        batch = events[start : start + _EVENTS_PER_BATCH]
        batch = batch[mainshock[batch] == _UNCLAIMED]
        # Many events are alone, and one vectorised query spares them a search each.
        nearest, _ = tree.query(points[batch], k=2, p=np.inf, distance_upper_bound=1)
        accompanied = np.isfinite(np.asarray(nearest)[:, 1])
        for event, has_company in zip(batch.tolist(), accompanied.tolist(), strict=True):
            if mainshock[event] != _UNCLAIMED:
                continue
            mainshock[event] = event
            if has_company:
                near = unclaimed[tree.query_ball_point(points[event], 1, p=np.inf)]
                mainshock[windows.inside(event, near[mainshock[near] == _UNCLAIMED])] = event
