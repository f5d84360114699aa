"""The time that a catalogue covers. A rate is wrong if it counts months or years that nobody loaded."""

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.rates.sample import Years

_NEIGHBOURS, _FEWEST_NEIGHBOURS = 30, 10
_SHORTEST_GAP_DAYS = 30
# Multiples of the upper decile of the neighbouring waits, which by chance alone is 2.3 mean waits.
_GAP_FACTOR, _END_FACTOR = 8, 2.5


def observed_years(
    days: Floats, start: float = -np.inf, end: float = np.inf, since: int | None = None
) -> Years:
    """The share of each year that is covered, from the sorted distinct days since 1970 that have an event.

    A wait far longer than those on either side of it is a gap. The first and last years are whole unless the
    events begin late or end early in them. `start` and `end`, in days, limit the result. `since` is a year
    from which the catalogue is said to be complete, and is believed if the wait for its first event allows.
    """
    waits = np.diff(days)

    def usual(first_wait: int, end_wait: int, fewest: int = 1) -> float:
        near = waits[max(first_wait, 0) : end_wait]
        return float(np.quantile(near, 0.9)) if len(near) >= fewest else np.inf

    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[Y]")
    longest_lead = _END_FACTOR * usual(0, _NEIGHBOURS)
    if since is not None and (claimed := np.datetime64(since - 1970, "Y")) < first:
        lead = days[0] - claimed.astype("datetime64[D]").astype(np.float64)
        if lead < _GAP_FACTOR * usual(0, _FEWEST_NEIGHBOURS):
            first, longest_lead = claimed, np.inf
    edges = np.arange(first, last + 2).astype("datetime64[D]").astype(np.float64)
    gaps = [(-np.inf, start), (end, np.inf)]
    if days[0] - edges[0] > longest_lead:
        gaps.append((-np.inf, days[0]))
    if edges[-1] - days[-1] - 1 > _END_FACTOR * usual(len(waits) - _NEIGHBOURS, len(waits)):
        gaps.append((days[-1] + 1, np.inf))
    for k in np.flatnonzero(waits > _SHORTEST_GAP_DAYS).tolist():
        before, after = (
            usual(side, side + _NEIGHBOURS, _FEWEST_NEIGHBOURS) for side in (k - _NEIGHBOURS, k + 1)
        )
        if waits[k] > _GAP_FACTOR * max(before, after):
            # The quiet days at either end of a missing year belong to the years that were loaded.
            begins, ends, margin = days[k] + 1, days[k + 1], min(waits[k], 365) / _GAP_FACTOR
            next_edge, last_edge = edges[edges >= begins][0], edges[edges <= ends][-1]
            begins = next_edge if next_edge - begins < margin else begins
            gaps.append((begins, last_edge if ends - last_edge < margin else ends))
    missing, reached = np.zeros(len(edges) - 1), edges[0]
    for begins, ends in np.clip(sorted(gaps), edges[0], edges[-1]):
        begins, reached = max(begins, reached), max(ends, reached)
        missing += np.diff(np.clip(edges, begins, reached))
    return Years(int(first.astype(np.int64)) + 1970, np.maximum(1 - missing / np.diff(edges), 0))
