"""Declustering with windows in space and time (Gardner and Knopoff 1974).

Events are taken from the largest down. One that no window has claimed is a main shock, and claims the
unclaimed events in its own window. A k-d tree over space and time together finds them, so the work grows
with the number of events and not with its square, however dense the catalogue is in either.

The three sets of windows are as van Stiphout, Zhuang and Marsan (2012) give them, in Seismicity
declustering, CORSSA, doi:10.5078/corssa-52382934. Each gives km and days for a magnitude.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.declustering.events import Events

Window = Callable[[Floats], tuple[Floats, Floats]]

_BAND_WIDTH = 0.5  # magnitude units whose windows are alike enough to share one tree
_EVENTS_PER_BATCH = 5000
_UNCLAIMED = -1


def gardner_knopoff(m: Floats) -> tuple[Floats, Floats]:
    return 10 ** (0.1238 * m + 0.983), 10 ** np.where(m < 6.5, 0.5409 * m - 0.547, 0.032 * m + 2.7389)


def uhrhammer(m: Floats) -> tuple[Floats, Floats]:
    return np.exp(-1.024 + 0.804 * m), np.exp(-2.87 + 1.235 * m)


def gruenthal(m: Floats) -> tuple[Floats, Floats]:
    m = np.maximum(m, 0)  # the roots have no value below
    days = np.where(m < 6.5, np.exp(-3.95 + np.sqrt(0.62 + 17.32 * m)), 10 ** (2.8 + 0.024 * m))
    return np.exp(1.77 + np.sqrt(0.037 + 1.02 * m)), days


WINDOWS: dict[str, Window] = {window.__name__: window for window in (gardner_knopoff, uhrhammer, gruenthal)}


def claim_windows(
    events: Events,
    window: Window = gardner_knopoff,
    foreshock_fraction: float = 1.0,
    max_days: float = np.inf,
    checkpoint: Callable[[], None] = lambda: None,
) -> Ints:
    """The index of each event's main shock; a main shock has its own.

    Of two equal magnitudes the earlier goes first. The window after a main shock lasts at most `max_days`,
    and the one before it is `foreshock_fraction` of that.
    """
    km, days = window(events.magnitude)
    windows = _Windows(events, km, np.minimum(days, max_days), foreshock_fraction)
    mainshock = np.full(len(events), _UNCLAIMED, dtype=np.int64)
    order = np.argsort(-events.magnitude, kind="stable")[: np.isfinite(events.magnitude).sum()]
    bands = np.floor(events.magnitude[order] / _BAND_WIDTH)
    for members in np.split(order, np.flatnonzero(np.diff(bands)) + 1):
        _claim(members[mainshock[members] == _UNCLAIMED], windows, mainshock, checkpoint)
    return np.where(mainshock == _UNCLAIMED, np.arange(len(events)), mainshock)


@dataclass
class _Windows:
    events: Events
    reach_km: Floats
    reach_days: Floats
    foreshock_fraction: float

    def scaled(self, band: Ints) -> Floats:
        """Every event as a 4-D point, scaled so that a cube of ±1 holds the window of any in `band`."""
        margin = 1.001  # against rounding
        angle = margin * self.reach_km[band].max() / self.events.least_radius_km
        days = margin * self.reach_days[band].max()
        return np.column_stack([self.events.direction / angle, self.events.days / days])

    def inside(self, event: int, others: Ints) -> Ints:
        """Those of `others` that lie in the window of `event`."""
        events = self.events
        delay = (events.days[others] - events.days[event]) / self.reach_days[event]
        in_time = (delay >= -self.foreshock_fraction) & (delay <= 1)
        in_reach = events.km_between(event, others) <= self.reach_km[event]
        return others.compress(in_time & in_reach & events.go_with(events.classes[event], others))


def _claim(band: Ints, windows: _Windows, mainshock: Ints, checkpoint: Callable[[], None]) -> None:
    """Let each event of `band` in turn, unless it has been claimed by then, claim its window."""
    if not band.size:
        return
    points = windows.scaled(band)
    unclaimed = np.flatnonzero(mainshock == _UNCLAIMED)
    tree = KDTree(points[unclaimed], balanced_tree=False)
    for start in range(0, len(band), _EVENTS_PER_BATCH):
        checkpoint()
        batch = band[start : start + _EVENTS_PER_BATCH]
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
