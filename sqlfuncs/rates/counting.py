"""Events and years of observation in each bin of true magnitude.

Small earthquakes are more common than large ones, so an Mw of y that scatters by σ about the truth comes more
often from below than from above. Under Gutenberg and Richter's law the true magnitude is normal, with mean
y − βσ² and deviation σ (Tinti and Mulargia 1985, Bull. Seism. Soc. Am. 75, 1681-1697). An Mw that is already
such a mean, made with the slope β₀, stands for y = Mw + β₀σ².

Each event above its period's threshold is counted in every bin, by its probability of lying there. In the
same way a bin's years are weighted by the probability that an event of that true size is listed above the
threshold.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from wadati.sqlfuncs.arrays import Flags, Floats
from wadati.sqlfuncs.calibration.posterior import PRIOR_B
from wadati.sqlfuncs.rates.sample import BIN, LN10, SLACK, Events, Table, Years, thresholds

# The spread is kept within these limits, and the rest of σ² moves the event by −β/2 times as much, which
# leaves every expected count as it is. A full spread would rely on the tails of σ, which are poorly known.
_SPREAD = (0.04, 0.1)
_LARGEST_SIGMA = 0.5
# Converting rounded magnitudes gives values up to 0.2 apart. Their threshold is blurred by this much, so that
# it does not matter where it falls between two of them.
_SOFTNESS = 0.06
_COARSE_STEPS = (0.5, 0.25, 0.2)
_NEAR_THRESHOLD = 0.3
_FEWEST_TO_TRUNCATE = 20
_RESOLUTION = 0.002


class Counts(NamedTuple):
    centres: Floats
    events: Floats
    years: Floats
    blur: float  # the mean variance with which the events were spread


def plain_counts(events: Events, years: Years, table: Table) -> Counts:
    """Weichert's own input: rounded magnitudes taken at their word, in bins up to the largest."""
    bins = np.floor(events.mw / BIN + 0.5 + SLACK)
    bins = bins[bins * BIN >= thresholds(table, events.year) - SLACK].astype(np.int64)
    lowest = math.ceil((min(period.mw for period in table) - SLACK) / BIN)
    counts = np.bincount(bins - lowest).astype(np.float64)
    centres = (lowest + np.arange(len(counts), dtype=np.float64)) * BIN
    observed = sum(years.between(first, last) * (centres >= mw - SLACK) for first, last, mw in table)
    return Counts(centres, counts, np.asarray(observed), 0.0)


def probable_counts(
    events: Events, years: Years, table: Table, beta: float, *, truncate: bool = True
) -> Counts:
    """The counts by probability. `beta` matters only to the size of the correction, so a rough one serves."""
    threshold = thresholds(table, events.year)
    excess = events.mw - threshold
    weight = np.where(events.is_converted, ndtr(excess / _SOFTNESS).round(3), excess >= -SLACK)
    events, excess, weight = events.where(weight > 0), excess[weight > 0], weight[weight > 0]
    sigma = np.minimum(events.sigma, _LARGEST_SIGMA)
    spread = np.round(np.clip(sigma, *_SPREAD), 2)
    # With this added, the Mw is like one that scatters by `spread` about the truth.
    shift = events.is_expected * PRIOR_B * LN10 * sigma**2 - beta * (sigma**2 - spread**2) / 2
    step = _rounding_steps(events, table)
    size = events.mw + shift - beta * step**2 / 12
    lowest = min(period.mw for period in table) + shift.min()
    reach = 5 * _SPREAD[1]
    # A small sample's line has no upper end.
    truncated = truncate and len(size) >= _FEWEST_TO_TRUNCATE
    highest = size.max() + (reach if truncated else 4)
    centres = np.arange(math.floor((lowest - reach) / BIN), math.ceil(highest / BIN) + 1) * BIN
    # The mean true magnitude in a bin lies a little below its centre.
    typical = centres - beta * BIN**2 / 12

    above_top = np.zeros(len(centres))
    if truncated:
        # Given the largest event, the others follow a law that ends there, wherever the true law ends.
        largest = size.argmax()
        weight[largest] = 0
        above_top = ndtr((typical - size[largest]) / math.hypot(spread[largest], BIN / math.sqrt(12)))

    observed = np.zeros(len(centres))
    for first, last, mw in table:
        inside = (events.year >= first) & (events.year <= last)
        near = next(
            rows for rows in (inside & (excess < _NEAR_THRESHOLD), inside, np.ones_like(inside)) if rows.any()
        )
        converted = events.is_converted[near]
        edge = _lower_edges(step[near], mw) + shift[near]
        deviation = np.sqrt(spread[near] ** 2 + converted * _SOFTNESS**2 + BIN**2 / 12)
        # The kinds of Mw that are listed too readily are commoner above the threshold than among all events.
        share = np.exp(beta * (edge - mw) - (beta * deviation) ** 2 / 2)
        listed = _sum_of_normals(typical, edge, deviation, share / share.sum())
        observed += years.between(first, last) * np.maximum(listed - above_top, 0)

    edges = np.append(centres - BIN / 2, centres[-1] + BIN / 2)
    counts = np.diff(_sum_of_normals(edges, size - beta * spread**2, spread, weight))
    return Counts(centres, counts, observed, float(weight @ spread**2 / weight.sum()))


def _rounding_steps(events: Events, table: Table) -> Floats:
    """The step to which each Mw was rounded, or 0. A step above 0.1 must hold for nearly all of a period."""

    def is_multiple(mw: Floats, step: float) -> Flags:
        return np.asarray(np.abs(mw - np.round(mw / step) * step) < SLACK)

    steps = np.zeros(len(events.mw))
    for first, last, _ in table:
        rows = (events.year >= first) & (events.year <= last) & ~events.is_converted
        mw = events.mw[rows]
        coarse = (step for step in _COARSE_STEPS if len(mw) >= 30 and is_multiple(mw, step).mean() > 0.95)
        step = next(coarse, BIN)
        steps[rows] = step * is_multiple(mw, step)
    return steps


def _lower_edges(steps: Floats, threshold: float) -> Floats:
    """Where the threshold really lies: a rounded Mw of 5.0 stands for everything from 4.95."""
    divisor = np.maximum(steps, BIN)
    return np.where(steps > 0, (np.ceil((threshold - SLACK) / divisor) - 0.5) * divisor, threshold)


def _sum_of_normals(at: Floats, mean: Floats, deviation: Floats, weight: Floats) -> Floats:
    """Σ weight·Φ((at − mean) / deviation). Like terms are gathered first, so a large sample costs little."""
    kinds, kind = np.unique(
        np.round(mean / _RESOLUTION) + 1j * np.round(deviation / _RESOLUTION), return_inverse=True
    )
    kinds = kinds * _RESOLUTION
    return np.asarray(ndtr((at[:, None] - kinds.real) / kinds.imag) @ np.bincount(kind, weight))
