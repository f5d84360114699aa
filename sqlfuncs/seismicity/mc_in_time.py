"""Mc and b in moving windows of events, and the completeness periods that they suggest."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.seismicity.gutenberg_richter import (
    Checkpoint,
    Fit,
    FitOptions,
    fit_bins,
    require,
    to_bins,
)

SHORTEST_PERIOD_YEARS = 3
# A boundary must explain as much as a step of 0.15 between two four-year periods does.
_LEAST_GAIN = 0.15**2 * 2
_GAP_FACTOR = 4  # a gap is this many times the usual step between years that have windows


class Period(NamedTuple):
    first_year: int
    last_year: int
    mc: float


def fit_windows(
    magnitudes: Floats, size: int, step: int, options: FitOptions, checkpoint: Checkpoint | None = None
) -> Iterator[tuple[int, Fit]]:
    """The first index and the fit of each full window of `size` events, which are in order of time."""
    require(size >= options.min_events, f"a window needs at least {options.min_events} events, not {size}")
    require(step >= 1, f"the step must be at least 1 event, not {step}")
    bins = to_bins(magnitudes, options.bin_width)
    for first in range(0, len(bins) - size + 1, step):
        yield first, fit_bins(bins[first : first + size], options, checkpoint)


def suggest_periods(years: Ints, mc: Floats, bin_width: float) -> list[Period]:
    """Periods of nearly constant Mc, from each window's middle year and its Mc.

    The cuts are the best penalised least-squares partition of the yearly medians. A period's Mc is the
    upper quartile of its yearly medians, because too low an Mc biases b and too high an Mc only costs events.
    No period reaches beyond the windows or across a gap in them: a few stray events show no completeness.
    """
    years, mc = years[~np.isnan(mc)], mc[~np.isnan(mc)]
    periods: list[Period] = []
    for known in _unbroken_stretches(np.unique(years)):
        medians = np.array([np.median(mc[years == year]) for year in known])
        edges = [*known.tolist(), int(known[-1]) + 1]
        for first, end in pairwise(_partition(medians)):
            level = int(to_bins([np.quantile(medians[first:end], 0.75)], bin_width)[0])
            period = Period(edges[first], edges[end] - 1, round(level * bin_width, 10))
            if first and periods[-1].mc == period.mc:
                period = periods.pop()._replace(last_year=period.last_year)
            periods.append(period)
    return periods


def _unbroken_stretches(years: Ints) -> list[Ints]:
    if len(years) < 2:
        return [years] if years.size else []
    steps = np.diff(years)
    usual = np.quantile(steps, 0.5, method="lower") if len(steps) > 1 else 1
    return np.split(years, np.flatnonzero(steps > _GAP_FACTOR * usual) + 1)


def _partition(values: Floats) -> list[int]:
    """Segment boundaries, both ends included, by dynamic programming."""
    count = len(values)
    if count < 2 * SHORTEST_PERIOD_YEARS:
        return [0, count]
    # The median change from year to year measures the noise without being misled by the steps.
    noise = 1.4826 * float(np.median(np.abs(np.diff(values)))) / np.sqrt(2)
    penalty = max(3 * noise**2 * np.log(count), _LEAST_GAIN)
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [0])}
    for end in range(SHORTEST_PERIOD_YEARS, count + 1):
        best[end] = min(
            (cost + (end - first) * float(values[first:end].var()) + penalty, [*cuts, end])
            for first, (cost, cuts) in best.items()
            if end - first >= SHORTEST_PERIOD_YEARS
        )
    return best[count][1]
