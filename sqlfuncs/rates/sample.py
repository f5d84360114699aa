"""What the rates are estimated from: a zone's events, the years of observation, and a completeness table."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Flags, Floats, Ints

BIN = 0.1
LN10 = math.log(10)
# A magnitude that was stored in single precision must not fall short of the threshold that it equals.
SLACK = 1e-4


class Events(NamedTuple):
    year: Ints
    mw: Floats
    sigma: Floats
    is_converted: Flags
    is_expected: Flags  # mw is the mean of the true Mw given other magnitudes, and does not scatter about it

    def where(self, chosen: NDArray[Any]) -> "Events":
        return Events(*(column[chosen] for column in self))


class Years(NamedTuple):
    """Successive calendar years, with the share of each that the catalogue covers."""

    first: int
    observed: Floats

    @property
    def last(self) -> int:
        return self.first + len(self.observed) - 1

    def between(self, first: int, last: int) -> float:
        return float(self.observed[max(first - self.first, 0) : max(last + 1 - self.first, 0)].sum())

    def cover(self, year: Ints) -> Flags:
        return np.isin(year, self.first + np.flatnonzero(self.observed))

    def without(self, years: Sequence[int]) -> "Years":
        return Years(self.first, self.observed * ~np.isin(np.arange(self.first, self.last + 1), years))


class Period(NamedTuple):
    """From `first_year` to `last_year`, both included, the catalogue holds every event of `mw` and more."""

    first_year: int
    last_year: int
    mw: float


Table = list[Period]


def thresholds(table: Table, year: Ints) -> Floats:
    """The magnitude of completeness in each year; infinite outside the table."""
    result = np.full(len(year), np.inf)
    for period in table:
        result[(year >= period.first_year) & (year <= period.last_year)] = period.mw
    return result


def count_complete(events: Events, table: Table) -> int:
    return int((events.mw >= thresholds(table, events.year) - SLACK).sum())


def raised(table: Table, by: float = 0.0, floor: float = -math.inf) -> Table:
    """The table with higher thresholds. Neighbours that become equal are joined."""
    result: Table = []
    for first_year, last_year, mw in table:
        level = round(max(mw + by, floor), 4)
        if result and result[-1].mw == level:
            first_year = result.pop().first_year
        result.append(Period(first_year, last_year, level))
    return result
