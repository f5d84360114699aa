"""A completeness table, found from the events. The rule is our own.

A low threshold brings more events, and so a smaller error, but each missed event brings bias. The table is
the staircase that best trades one for the other, given each year's detection. Then it is raised for as long
as b still climbs with the threshold, which catches detection of a shape that the curves lack.
"""

import math
from contextlib import suppress
from functools import cache

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.rates.counting import probable_counts
from wadati.sqlfuncs.rates.detection import Detection, detection
from wadati.sqlfuncs.rates.sample import BIN, LN10, Events, Period, Table, Years, count_complete, raised
from wadati.sqlfuncs.rates.weichert import Line, NoEstimateError, weichert

SHORTEST_PERIOD_YEARS = 4
# Of N counted events, one more lowers the squared error as much as 1 / (1.2 √N) missed ones raise it.
_MISS_COST_PER_ROOT, _MISS_COST_RANGE = 1.2, (20, 100)
# What a step must gain, as a share of all the information. Networks seldom get worse, so a rise must gain
# more.
_FALL_COST, _RISE_COST = 0.01, 0.2
# Each test raises the table by a step. b climbs if it then rises by so many σ, and by at least so much.
_TESTS = ((0.3, 2.7, 0.04), (0.6, 2.7, 0.04), (1.0, 3.2, 0.1), (1.5, 3.2, 0.1), (2.0, 3.2, 0.1))
_FEWEST_TO_TEST = 50


def find_table(events: Events, years: Years) -> tuple[Table, list[int]]:
    """The table from the oldest event on, and the years with too few events to have been loaded whole."""
    first = int(events.year.min())
    years = Years(first, years.observed[first - years.first :])
    found = detection(events, years)
    thin = (first + np.flatnonzero(found.is_thin)).tolist()
    years = years.without(thin)
    levels = found.magnitudes[_staircase(_worth(found, years.observed))]
    table = raised([Period(year, year, level) for year, level in enumerate(levels.tolist(), first)])
    # The zone's bulletins may end before the catalogue does.
    while len(table) > 1 and table[-1].mw > events.mw.max():
        table.pop()
    return _stabilised(events.where(years.cover(events.year)), years, table), thin


def _worth(found: Detection, observed: Floats) -> Floats:
    """By year and threshold, the information gained less the cost of the events missed."""
    expected = np.outer(observed, found.yearly)
    counted = expected * (found.listed > 0.95)
    total = max(float(counted.sum()), 1e-9)
    mean = float(counted.sum(axis=0) @ found.magnitudes) / total
    miss_cost = np.clip(_MISS_COST_PER_ROOT * math.sqrt(total), *_MISS_COST_RANGE)
    # An event far above the mean says much about b, which is what the early years are good for.
    information = 1 + (np.maximum(found.magnitudes - mean, 0) * LN10) ** 2
    gain = expected * information * (found.listed - miss_cost * (1 - found.listed))
    return np.asarray(gain[:, ::-1].cumsum(axis=1)[:, ::-1])


def _staircase(worth: Floats) -> Ints:
    """Each year's threshold, by dynamic programming over periods of the shortest length or more."""
    n_years, n_levels = worth.shape
    shortest = min(SHORTEST_PERIOD_YEARS, n_years)
    level = np.arange(n_levels)
    step_cost = max(worth.max(axis=1).sum(), 1e-9) * np.where(level[:, None] > level, _RISE_COST, _FALL_COST)
    summed = np.vstack([np.zeros(n_levels), worth.cumsum(axis=0)])
    # best[end, level] covers the years before `end`; came_from is the level of the period before, or -1.
    best = np.full((n_years + 1, n_levels), -np.inf)
    came_from = np.full(best.shape, -1)
    best[shortest] = summed[shortest]
    for end in range(shortest + 1, n_years + 1):
        options = best[end - shortest] - step_cost
        stepped = options.max(axis=1) + summed[end] - summed[end - shortest]
        stayed = best[end - 1] + worth[end - 1]
        best[end] = np.maximum(stayed, stepped)
        came_from[end] = np.where(stepped > stayed, options.argmax(axis=1), -1)
    levels, end, current = np.empty(n_years, np.int64), n_years, int(best[-1].argmax())
    while end:
        before = int(came_from[end, current])
        start = end - 1 if before < 0 else end - shortest
        levels[start:end] = current
        end, current = start, current if before < 0 else before
    return levels


def _stabilised(events: Events, years: Years, table: Table) -> Table:
    @cache
    def line(*trial: Period) -> Line:
        if count_complete(events, list(trial)) < _FEWEST_TO_TEST:
            raise NoEstimateError
        counts = probable_counts(events, years, list(trial), LN10)
        return weichert(counts.centres, counts.events, counts.years, blur=counts.blur, unbiased=True)

    def climbs(trial: Table) -> bool:
        with suppress(NoEstimateError):
            low = line(*raised(trial))
            for step, sigmas, least in _TESTS:
                high = line(*raised(trial, step))
                sigma = math.sqrt(max(high.b_variance - low.b_variance, 0))
                # The far tests find a dense network in one part of the zone. But far up a true law steepens
                # too, so they count only where b climbs toward the usual value.
                is_telling = step < 1 or abs(high.b - 1) < abs(low.b - 1)
                if is_telling and high.b - low.b > max(sigmas * sigma, least):
                    return True
        return False

    # A period's own magnitudes come first, so that one poor period does not cost the others their events.
    for index, period in enumerate(list(table)):
        while climbs([period]):
            period = period._replace(mw=period.mw + BIN)
        if period.mw > table[index].mw:
            # Earlier years that seemed no better are no better.
            table = [
                p._replace(mw=max(p.mw, period.mw)) if k <= index and p.mw >= table[index].mw else p
                for k, p in enumerate(table)
            ]
    while len(table) > 1 and climbs(table):
        table = raised(table, BIN)
    return raised(table)
