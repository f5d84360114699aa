"""Each event's nearest earlier neighbour in time, space and size (Baiesi and Paczuski 2004).

    η = years · km^d · 10^(−b·M), with M the magnitude of the earlier event.

η is no metric, so SciPy's trees cannot search it. Here each node of a k-d tree over time and space holds the
largest event below it. That bounds η for the whole branch, and the search skips most branches yet is exact.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.declustering.events import Events
from wadati.sqlfuncs.units import DAYS_PER_YEAR, SECONDS_PER_DAY

NO_PARENT = -1
# Catalogues round places and times, and a distance of zero would tie two events over any span of time.
LEAST_KM = 1.0
LEAST_DAYS = 1 / SECONDS_PER_DAY
_RECENT = 32  # the events just before each one are all tried, which gives the tree a bound to start from
_CHILDREN_PER_BATCH = 1000
_LEVELS_PER_CUT_IN_TIME = 3


@dataclass(frozen=True)
class Proximity:
    b_value: float = 1.0
    fractal_dimension: float = 1.6

    def eta(self, days: Floats, km: Floats, weight: Floats) -> Floats:
        """`weight` is that of the earlier event."""
        return np.asarray(
            np.maximum(days, LEAST_DAYS) * np.maximum(km, LEAST_KM) ** self.fractal_dimension * weight
        )

    def weight(self, magnitude: Floats) -> Floats:
        return 10 ** (-self.b_value * magnitude) / DAYS_PER_YEAR


def nearest_earlier(
    events: Events, children: Ints, candidates: Ints, proximity: Proximity, checkpoint: Callable[[], None]
) -> tuple[Ints, Floats]:
    """For each of `children`, its parent among `candidates` (ascending), and η to it; infinite for none."""
    candidates = candidates[np.isfinite(events.magnitude[candidates])]
    parent, eta = np.full(len(children), NO_PARENT), np.full(len(children), np.inf)
    if candidates.size:
        tree = _Tree(events, candidates, proximity, checkpoint)
        for start in range(0, len(children), _CHILDREN_PER_BATCH):
            checkpoint()
            batch = slice(start, start + _CHILDREN_PER_BATCH)
            parent[batch], eta[batch] = tree.search(children[batch])
    return parent, eta


class _Tree:
    """Node k has the branches 2k and 2k + 1, and node 1 is the root."""

    def __init__(
        self, events: Events, candidates: Ints, proximity: Proximity, checkpoint: Callable[[], None]
    ) -> None:
        self.events, self.candidates, self.proximity = events, candidates, proximity
        self.weight = proximity.weight(events.magnitude)
        self.place = np.ascontiguousarray(events.direction.T) * events.least_radius_km
        self.levels = len(candidates).bit_length()
        size = 2**self.levels
        self.largest = np.zeros(size, np.int64)
        self.first, self.last = np.full(size, len(events)), np.zeros(size, np.int64)
        self.low, self.high = np.zeros((3, size)), np.zeros((3, size))
        members, node = candidates, np.ones(len(candidates), np.int64)
        for level in range(self.levels):
            checkpoint()
            members, node = self._grow(members, node, in_time=level % _LEVELS_PER_CUT_IN_TIME == 0)

    def _grow(self, members: Ints, node: Ints, in_time: bool) -> tuple[Ints, Ints]:
        """Fill one level's nodes, and share out what is left among their branches. `node` is ascending."""
        nodes, starts, counts = np.unique(node, return_index=True, return_counts=True)
        self.first[nodes], self.last[nodes] = (f.reduceat(members, starts) for f in (np.minimum, np.maximum))
        self.low[:, nodes], self.high[:, nodes] = (
            f.reduceat(self.place[:, members], starts, axis=1) for f in (np.minimum, np.maximum)
        )
        weight = self.weight[members]
        tops = np.flatnonzero(weight == np.repeat(np.minimum.reduceat(weight, starts), counts))
        tops = tops[np.searchsorted(tops, starts)]
        self.largest[nodes] = members[tops]
        members, node, counts = np.delete(members, tops), np.delete(node, tops), counts - 1
        widest = np.repeat((self.high[:, nodes] - self.low[:, nodes]).argmax(axis=0), counts)
        members = members[np.lexsort((members if in_time else self.place[widest, members], node))]
        middles = np.cumsum(counts) - counts // 2
        return members, 2 * node + (np.arange(len(members)) >= np.repeat(middles, counts))

    def search(self, children: Ints) -> tuple[Ints, Floats]:
        days = self.events.days
        n_before = np.searchsorted(self.candidates, children)
        recent = n_before[:, None] - np.arange(1, _RECENT + 1)
        tried = self.candidates[np.maximum(recent, 0)]
        etas = self._eta(tried.ravel(), np.repeat(children, _RECENT)).reshape(tried.shape)
        etas[recent < 0] = np.inf
        best = etas.min(axis=1)
        parent = np.where(n_before > 0, tried[np.arange(len(children)), etas.argmin(axis=1)], NO_PARENT)

        # All children go down the tree together, as pairs of a child's row and a node.
        untried_before = tried[:, -1]
        row, node = np.arange(len(children)), np.ones(len(children), np.int64)
        for _ in range(self.levels):
            keep = np.flatnonzero(self.first[node] < untried_before[row])
            row, node = row[keep], node[keep]
            child, largest = children[row], self.largest[node]
            least_days = days[child] - days[np.minimum(self.last[node], untried_before[row])]
            bound = self.proximity.eta(least_days, self._km_to_box(child, node), self.weight[largest])
            keep = np.flatnonzero(bound < best[row])
            row, node, child, largest = row[keep], node[keep], child[keep], largest[keep]
            eta = self._eta(largest, child)
            better = np.flatnonzero((eta < best[row]) & (largest < child))
            np.minimum.at(best, row[better], eta[better])
            better = better[eta[better] == best[row[better]]]
            parent[row[better]] = largest[better]
            row, node = np.tile(row, 2), np.concatenate([2 * node, 2 * node + 1])
        return parent, best

    def _km_to_box(self, child: Ints, node: Ints) -> Floats:
        squared = np.zeros(len(child))
        for place, low, high in zip(self.place, self.low, self.high, strict=True):
            here = place[child]
            squared += (here - np.minimum(np.maximum(here, low[node]), high[node])) ** 2
        return np.sqrt(squared)

    def _eta(self, earlier: Ints, later: Ints) -> Floats:
        days = self.events.days[later] - self.events.days[earlier]
        return self.proximity.eta(days, self.events.km_between(earlier, later), self.weight[earlier])
