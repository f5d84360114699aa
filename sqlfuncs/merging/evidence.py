"""How much likelier it is that two reports are one earthquake than two.

The odds are a likelihood ratio, as in record linkage (Fellegi and Sunter 1969, J. Am. Stat. Assoc. 64):

    odds = prior · density of these differences between two reports of one earthquake
                 / density of other earthquakes of this size at this distance

The form of both densities, and their numbers, are our own. Differences follow Student's t, because
errors have long tails. The widths were read from agencies' solutions for one earthquake in the ISC
Bulletin, and the density of other earthquakes from pairs within single catalogues.
"""

import math
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.merging.reports import PERIOD_S
from wadati.sqlfuncs.sphere import distance_km
from wadati.sqlfuncs.units import SECONDS_PER_YEAR

USUAL_SIZE = 3.8  # stands in where neither report has a magnitude
# A modern report without a magnitude may well be of a small earthquake, whatever its partner's size.
UNMEASURED_SIZE = 3.0

# Typical differences between two agencies' modern solutions for an earthquake of USUAL_SIZE or more.
PLACE_KM, TIME_S, DEPTH_KM = 15.0, 1.8, 12.0
# The same for magnitudes, by size. The local scales of small earthquakes agree less well.
SIZES, SIZE_DIFFERENCE = (3.0, 4.0), (0.5, 0.35)
# Only near stations record a small earthquake, so its errors are smaller: by this power of ten per unit.
SHRINKING = 0.3
# Errors were larger in early years. Before instruments, places come from felt reports and are better.
YEARS, WIDENING = (1890, 1900, 1930, 1964, 1990), (2.0, 5.0, 2.5, 1.3, 1.0)
# A share of solutions is copied, or comes from the same stations, and differs by a share of the usual.
COPIED_SHARE, COPIED_PLACE, COPIED_TIME = 0.05, 0.03, 0.3
# A wrong place or depth trades against origin time.
PLACE_KM_PER_S, DEPTH_KM_PER_S = 16.0, 16.0
# It spoils the magnitude too.
PLACE_KM_PER_SIZE = 300.0
# Stated errors are often 90 % limits, and are part of the typical difference already.
STATED_SHARE = 0.5
# Above this, scales other than Mw stop growing with the earthquake.
SATURATION = 5.5
RUPTURE_KM_PER_S = 2.0
TYPES_DIFFER, BOTH_NOT_EARTHQUAKES = 0.1, 2.0
DAY_S = PERIOD_S["day"]


class Solutions(NamedTuple):
    """What some reports say of their earthquakes, with NaN for what they do not say."""

    time: Floats  # the middle of the period, where the time is only known to the day or the like
    span_s: Floats  # the length of that period; 0 for a time with seconds
    latitude: Floats
    longitude: Floats
    depth_km: Floats  # a fixed depth says nothing
    is_centroid: Flags
    time_error_s: Floats
    place_error_km: Floats
    depth_error_km: Floats
    size: Floats  # its Mw, else the mean of its magnitudes
    is_mw: Flags
    is_earthquake: Floats  # 1, 0, or NaN where it states no type

    def take(self, rows: Ints) -> "Solutions":
        return Solutions._make(column[rows] for column in self)


class Evidence(NamedTuple):
    """One element per pair of reports."""

    seconds: Floats  # 0 where one's period holds the other's time
    km: Floats
    depth_gap_km: Floats
    size_gap: Floats
    log_odds: Floats  # to base 10; NaN where one has no position


def seconds_between(time_a: Floats, span_a: Floats, time_b: Floats, span_b: Floats) -> Floats:
    """How far the shorter period must move to lie inside the longer one."""
    # Rounded, so that a pair exactly at a window's edge is inside it whichever report comes first.
    return np.asarray(np.maximum(np.abs(time_a - time_b) - np.abs(span_a - span_b) / 2, 0)).round(4)


def weigh(a: Solutions, b: Solutions) -> Evidence:
    """The result is the same with `a` and `b` exchanged."""
    seconds = seconds_between(a.time, a.span_s, b.time, b.span_s)
    km = np.round(distance_km(a.latitude, a.longitude, b.latitude, b.longitude), 6)
    depth_gap, size_gap = np.abs(a.depth_km - b.depth_km), np.abs(a.size - b.size).round(6)
    smaller, larger = (np.nan_to_num(pick(a.size, b.size), nan=USUAL_SIZE) for pick in (np.fmin, np.fmax))
    year, span = 1970 + np.minimum(a.time, b.time) / SECONDS_PER_YEAR, np.maximum(a.span_s, b.span_s)

    size = (smaller + larger) / 2
    shrunk = 10 ** (SHRINKING * np.clip(size - USUAL_SIZE, -3, 0))
    width = np.interp(year, YEARS, WIDENING) * np.where(year < 1964, 1, shrunk)
    # A centroid is late by half the rupture's duration, which grows as the cube root of the moment.
    # Some lists give centroids without saying so.
    delay = 10 ** (larger / 2 - 2.6) * np.where(a.is_centroid | b.is_centroid, 1, 0.25)

    place_km = _in_quadrature(
        PLACE_KM * width, RUPTURE_KM_PER_S * delay, _stated(a.place_error_km, b.place_error_km)
    )
    time_s = _in_quadrature(
        TIME_S * width,
        delay + 2.0 * (a.is_centroid != b.is_centroid),
        km / PLACE_KM_PER_S,
        np.nan_to_num(depth_gap) / DEPTH_KM_PER_S,
        _stated(a.time_error_s, b.time_error_s),
        np.where(span < DAY_S, span / 4, 0),  # a minute may have been rounded up, not cut off
    )
    # A place that is far off is believable only with a time that fits.
    tails = np.where(span >= DAY_S, 8.0, 2.0)
    own = _student_2d(km, place_km, tails) * _in_time(seconds, span, time_s)
    copied = _student_2d(km, COPIED_PLACE * place_km, tails) * _in_time(seconds, span, COPIED_TIME * time_s)
    # The tails end soonest where both reports are of a large, well recorded earthquake.
    tails_end = np.interp(smaller, (4.2, 5.0), (55.0, 30.0))
    # A report with only a date comes from what people felt, so it is not that small.
    may_be_small = np.isnan(size_gap) & (year >= 1964) & (span < DAY_S)
    rival_size = np.where(may_be_small, np.minimum(smaller, UNMEASURED_SIZE), smaller)
    odds: Floats = (
        _prior(size, smaller, span)
        * ((1 - COPIED_SHARE) * own + COPIED_SHARE * copied)
        * _fading(np.hypot(km / place_km, seconds / time_s), tails_end)
        / _other_earthquakes(km, rival_size, span, year)
        * _by_size(a, b, smaller, larger, km, span)
        * _by_depth(a, b, depth_gap, km)
        * _by_type(a, b)
    )
    return Evidence(seconds, km, depth_gap, size_gap, np.log10(odds).round(6))


def _in_time(seconds: Floats, span_s: Floats, scale_s: Floats) -> Floats:
    """Flat over the period in which the time is not known, with the usual tails on either side."""
    return np.asarray(_student(seconds, scale_s, 2.5) / (1 + span_s * _student(0.0, scale_s, 2.5)))


def _fading(widths: Floats, end: Floats | float) -> Floats:
    """Near 1 for a difference of less than `end` typical ones, and near 0 beyond."""
    return np.asarray(np.exp(-np.minimum((widths / end) ** 4, 100)))


def _prior(size: Floats, smaller: Floats, span_s: Floats) -> Floats:
    """Two catalogues share fewer of their small earthquakes than of the larger ones.

    The prior falls again where a far-fetched match is seldom right: for the largest earthquakes, which are
    well recorded, and where there is no time of day to confirm it.
    """
    rising = np.interp(smaller, (2.0, 3.5), (1.0, 1.7))
    falling = np.where(span_s >= DAY_S, 0.7, np.interp(size, (4.3, 5.2), (1.7, 0.7)))
    return np.asarray(10 ** np.minimum(rising, falling))


def _other_earthquakes(km: Floats, size: Floats, span_s: Floats, year: Floats) -> Floats:
    """Per second, km² and unit of magnitude, around an earthquake: its sequence, and the background."""
    above_1 = np.clip(size, 1, 8) - 1
    core_km, decay = 4 * 10 ** (0.12 * above_1), np.minimum(1.6 + 0.25 * above_1, 2.8)
    sequence = 10 ** (-6.2 - 0.28 * above_1) * (1 + (km / core_km) ** 2) ** (-decay / 2)
    # Aftershocks die down, so a day or a year holds fewer per second than the first minutes do.
    sequence *= np.maximum(span_s / 180, 1) ** (-0.11 * (above_1 + 1))
    background = 10 ** (-8.2 - 0.7 * above_1) * (1 + (km / 20) ** 2) ** -0.6
    share_listed = np.where(year < 1900, 0.2, 1)
    return np.asarray((sequence + background) * share_listed)


def _by_size(
    a: Solutions, b: Solutions, smaller: Floats, larger: Floats, km: Floats, span_s: Floats
) -> Floats:
    may_saturate = np.where(a.size < b.size, ~a.is_mw, np.where(b.size < a.size, ~b.is_mw, False))
    width = np.hypot(np.interp(larger, SIZES, SIZE_DIFFERENCE), np.minimum(km / PLACE_KM_PER_SIZE, 0.7))
    width += 0.4 * may_saturate * np.clip(smaller - SATURATION, 0, 1.5)
    gap = np.abs(a.size - b.size)
    # With only a date to go by, the sizes must agree: a main shock shares its date with its aftershocks.
    density = _student(gap, width, 8) * np.where(span_s >= DAY_S, _fading(gap / width, 3.5), 1)
    # Without a size to compare, other earthquakes of every size are rivals.
    return np.nan_to_num(density, nan=0.3)


def _by_depth(a: Solutions, b: Solutions, gap: Floats, km: Floats) -> Floats:
    """Neighbours have similar depths too, and a depth can be wholly wrong; so this counts for little."""
    depth, stated = np.abs(a.depth_km + b.depth_km) / 2, _stated(a.depth_error_km, b.depth_error_km)
    one = _student(gap, _in_quadrature(DEPTH_KM, 0.1 * depth, 0.1 * km, stated), 3)
    two = _student(gap, _in_quadrature(2 * DEPTH_KM, 0.5 * depth, 0.1 * km, stated), 3)
    return np.nan_to_num(0.05 + 0.95 * one / two, nan=1.0)


def _by_type(a: Solutions, b: Solutions) -> Floats:
    earthquakes = a.is_earthquake + b.is_earthquake
    return np.select([earthquakes == 1, earthquakes == 0], [TYPES_DIFFER, BOTH_NOT_EARTHQUAKES], 1.0)


def _stated(one: Floats, other: Floats) -> Floats:
    return np.asarray(STATED_SHARE * np.hypot(np.fmax(one, 0), np.fmax(other, 0)))


def _in_quadrature(*parts: Floats | float) -> Floats:
    return np.asarray(np.sqrt(sum(part * part for part in parts)))


def _student(x: Floats | float, scale: Floats, nu: float) -> Floats:
    constant = math.gamma((nu + 1) / 2) / math.gamma(nu / 2) / math.sqrt(nu * math.pi)
    return np.asarray(constant / scale * (1 + (x / scale) ** 2 / nu) ** (-(nu + 1) / 2))


def _student_2d(distance: Floats, scale: Floats, nu: Floats) -> Floats:
    return np.asarray((1 + (distance / scale) ** 2 / nu) ** (-(nu + 2) / 2) / (2 * math.pi * scale**2))
