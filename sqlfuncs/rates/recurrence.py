"""A zone's line for a given completeness table, with errors that allow for more than the chance of counts."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.rates.counting import Counts, plain_counts, probable_counts
from wadati.sqlfuncs.rates.sample import (
    BIN,
    LN10,
    SLACK,
    Events,
    Table,
    Years,
    count_complete,
    raised,
    thresholds,
)
from wadati.sqlfuncs.rates.weichert import Line, NoEstimateError, Prior, weichert

FEWEST_EVENTS = 10
SIGNIFICANCE = 0.01
# A conversion's slope is not the same in every zone, and b is wrong by as much as the slope is.
# A learned Mw's slope is less sure the larger its σ: from mb alone σ is 0.3, and b is off by about a tenth.
CONVERSION_SLOPE_SIGMA, _SLOPE_SIGMA_PER_SIGMA = 0.04, 0.3
_CORRECTION_B_RANGE = (0.6, 1.6)
_BINS_PER_GROUP, _FEWEST_EXPECTED = 3, 5
# Among very many events any bend is significant. A group of bins must also be off the line by this share.
_BEND_TOLERANCE = 0.05


class Recurrence(NamedTuple):
    line: Line
    counts: Counts  # of all the complete events, to be drawn
    straight_p: float | None  # the chance of counts this far from the line, if the line is true
    dispersion: float  # the variance of the yearly counts over Poisson's, or 1 where chance explains it


def plain_recurrence(events: Events, years: Years, table: Table, prior: Prior | None) -> Recurrence:
    """Weichert's method as other programs have it."""
    _require_events(events, table, prior)
    counts = plain_counts(events, years, table)
    line = weichert(counts.centres, counts.events, counts.years, prior)
    straight_p, _ = _straightness(counts, line)
    # He gives the rate of the events in the bins, with none above the largest.
    within = math.log10(1 - 10 ** (-line.b * BIN * len(counts.centres)))
    return Recurrence(
        line._replace(a=line.a + within), counts, straight_p, _dispersion(events, years, table, line)
    )


def recurrence(
    events: Events, years: Years, table: Table, prior: Prior | None, *, table_is_estimated: bool
) -> Recurrence:
    line, counts = _fit(events, years, table, prior)
    straight_p, misfit = _straightness(counts, line)
    dispersion = _dispersion(events, years, table, line)
    pivot, b_variance = line.covariance / line.b_variance, line.b_variance
    count_variance = line.a_variance - pivot**2 * b_variance
    complete = events.where(events.mw >= thresholds(table, events.year) - SLACK)
    more = b_variance * (misfit - 1) + (_slope_sigma(complete) * line.b) ** 2
    result = line.widened(
        count_variance * (max(dispersion, misfit) - 1) + pivot**2 * more, more, pivot * more
    )
    if table_is_estimated:
        # The table is uncertain by about half a bin. A lower one is not tried: it may lie below a list's cut.
        with suppress(NoEstimateError):
            higher, _ = _fit(events, years, raised(table, BIN), prior)
            a, b = (higher.a - line.a) / 2, (higher.b - line.b) / 2
            result = result.widened(a * a, b * b, a * b)
    if result.b_variance > line.b**2 or result.log_rate_sigma(pivot) > 1:
        raise NoEstimateError("the counts are too far from any straight line")
    whole = probable_counts(events, years, table, _correction_b(line.b) * LN10, truncate=False)
    return Recurrence(result, whole, straight_p, dispersion)


def _slope_sigma(events: Events) -> float:
    """The error of b, as a share of it, that the events' conversions bring."""
    learned = events.is_expected * events.sigma * _SLOPE_SIGMA_PER_SIGMA
    return float(np.maximum(events.is_converted * CONVERSION_SLOPE_SIGMA, learned).mean())


def _require_events(events: Events, table: Table, prior: Prior | None) -> None:
    n = count_complete(events, table)
    if n == 0:
        raise NoEstimateError("no event lies in the complete years and magnitudes")
    if n < FEWEST_EVENTS and prior is None:
        raise NoEstimateError(f"a b-value takes {FEWEST_EVENTS} complete events, or a prior on b")


def _fit(events: Events, years: Years, table: Table, prior: Prior | None) -> tuple[Line, Counts]:
    _require_events(events, table, prior)
    b = prior.b if prior else 1.0
    for _ in range(8):
        used = _correction_b(b)
        counts = probable_counts(events, years, table, used * LN10)
        line = weichert(counts.centres, counts.events, counts.years, prior, blur=counts.blur, unbiased=True)
        b = line.b
        if abs(_correction_b(b) - used) < 0.002:
            break
    return line, counts


def _correction_b(b: float) -> float:
    """The correction grows as exp(b²), so a small sample's wild b must not enter it."""
    return float(np.clip(b, *_CORRECTION_B_RANGE))


def _straightness(counts: Counts, line: Line) -> tuple[float | None, float]:
    """Pearson's test in groups of bins: its p, and χ² per degree of freedom if it fails, else 1."""
    expected = line.yearly_in_bins(counts.centres) * counts.years
    observed, expected = _grouped(counts.events, expected, _BINS_PER_GROUP)
    freedom = len(expected) - 2
    if freedom < 1:
        return None, 1.0
    squares = (observed - expected) ** 2
    p = float(chdtrc(freedom, (squares / (expected + (_BEND_TOLERANCE * expected / 2) ** 2)).sum()))
    return p, float((squares / expected).sum()) / freedom if p < SIGNIFICANCE else 1.0


def _dispersion(events: Events, years: Years, table: Table, line: Line) -> float:
    year = np.arange(years.first, years.last + 1)
    expected = years.observed * 10 ** (-line.b * thresholds(table, year))
    complete = events.year[events.mw >= thresholds(table, events.year) - SLACK]
    observed = np.bincount(complete - years.first, minlength=len(year)).astype(np.float64)
    observed, expected = _grouped(observed, expected * observed.sum() / expected.sum(), 1)
    freedom = len(expected) - 1
    pearson = float(((observed - expected) ** 2 / expected).sum())
    return pearson / freedom if freedom and chdtrc(freedom, pearson) < SIGNIFICANCE else 1.0


def _grouped(observed: Floats, expected: Floats, fewest_cells: int) -> tuple[Floats, Floats]:
    """Sums over runs of cells, each run with enough expected events for a χ² test."""
    starts, below = [0], np.append(0, expected.cumsum())
    for cell in range(1, len(expected)):
        enough = min(below[cell] - below[starts[-1]], below[-1] - below[cell]) >= _FEWEST_EXPECTED
        if enough and cell - starts[-1] >= fewest_cells:
            starts.append(cell)
    return np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
