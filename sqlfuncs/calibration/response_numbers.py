"""A scale's response as one row of unknowns, with the prior on them and a first guess."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.calibration.responses import (
    DEPTH_KNOTS_KM,
    N_SHARED_ERRORS,
    REFERENCE_MW,
    SIZE_KNOTS,
    Response,
    deepness,
    depth_shares,
    ramps,
)

_N_SLOPES = len(SIZE_KNOTS) + 1
_WIDTHS = (len(DEPTH_KNOTS_KM), _N_SLOPES, _N_SLOPES, N_SHARED_ERRORS, 2, 2, 1, 1)
# SPREAD is the logarithm of the deep spread over the shallow one, and OWN that of own_sigma.
LEVEL, SHALLOW, DEEP, LOADINGS, DETECTION, EARLY, SPREAD, OWN = (
    slice(*ends) for ends in pairwise(accumulate(_WIDTHS, initial=0))
)
_CURVE, _SLOPES = slice(DEEP.stop), slice(SHALLOW.start, DEEP.stop)

# Positive slopes are what keeps Mw from falling as a magnitude rises.
FLATTEST_SLOPE = 0.3
FLATNESS_PENALTY = 0.01**-2
# The share of a scale's values that may lie below its range. The range ends where the scale is known to
# saturate, or else at its largest value.
_TAIL = 0.005
_NO_LIMIT = 10.0
_ROUGH_SIGMA = 0.25


def plain_response(name: str, candidates: list[dict[str, Any]], slopes: Sequence[float]) -> Response:
    """A scale of which only the shape is known."""
    return Response(
        name,
        candidates,
        n=0,
        magnitude_range=[-_NO_LIMIT, _NO_LIMIT],
        level=[REFERENCE_MW] * len(DEPTH_KNOTS_KM),
        slopes=[list(slopes)] * 2,
        spread=[1.0, 1.0],
        loadings=[0.0] * N_SHARED_ERRORS,
        own_sigma=0.2,
        detection=[0.0, 0.0],
        early=[0.0, 0.0],
    )


def from_response(scale: Response) -> Floats:
    shallow, deep = scale.spread
    logarithms = np.log([deep / shallow, scale.own_sigma * shallow])
    return np.concatenate(
        [
            scale.level,
            *scale.slopes,
            np.multiply(scale.loadings, shallow),
            scale.detection,
            scale.early,
            logarithms,
        ]
    )


def to_response(start: Response, row: Floats, values: Floats) -> Response:
    """`values` are the magnitudes that it was fitted to."""
    lowest, highest = start.magnitude_range
    if len(values):
        highest = values.max() if highest == _NO_LIMIT else highest
        lowest = min(np.quantile(values, _TAIL), highest)
    return replace(
        start,
        n=len(values),
        magnitude_range=[round(float(lowest), 1), round(float(highest), 1)],
        level=row[LEVEL].round(3).tolist(),
        slopes=np.maximum([row[SHALLOW], row[DEEP]], FLATTEST_SLOPE).round(3).tolist(),
        spread=[1.0, round(float(np.exp(row[SPREAD][0])), 3)],
        loadings=row[LOADINGS].round(3).tolist(),
        own_sigma=max(round(float(np.exp(row[OWN][0])), 3), 0.02),
        early=row[EARLY].round(3).tolist(),
        detection=row[DETECTION].round(2).tolist(),
    )


def too_flat(table: Floats) -> Floats:
    shortfall = np.zeros_like(table)
    shortfall[:, _SLOPES] = np.minimum(table[:, _SLOPES] - FLATTEST_SLOPE, 0)
    return shortfall


class FirstFit(NamedTuple):
    numbers: Floats
    covariance_root: Floats  # of their rough errors
    surprise: Floats  # each magnitude's distance from the curve, in σ


def first_fit(prior: Floats, precision: Floats, values: Floats, mw: Floats, depth_km: Floats) -> FirstFit:
    """The prior's slopes, with levels by ridge regression."""
    deep, size = deepness(depth_km)[:, None], ramps(mw)
    design = np.column_stack([depth_shares(depth_km), (1 - deep) * size, deep * size])
    information = precision.copy()
    information[_CURVE, _CURVE] += design.T @ design / _ROUGH_SIGMA**2
    numbers = prior.copy()
    score = design[:, LEVEL].T @ (values - design @ prior[_CURVE]) / _ROUGH_SIGMA**2
    numbers[LEVEL] += np.linalg.solve(information[LEVEL, LEVEL], score)
    distance = np.abs(values - design @ numbers[_CURVE])
    sigma = max(1.48 * np.median(distance), _ROUGH_SIGMA) if len(values) else _ROUGH_SIGMA
    for part, per_event in (
        (LOADINGS, 0.5 / _ROUGH_SIGMA**2),
        (DETECTION, 0.01),
        (EARLY, 0.3),
        (SPREAD, 0.3),
        (OWN, 0.5),
    ):
        information[part, part] += len(values) * per_event * np.eye(part.stop - part.start)
    return FirstFit(numbers, np.linalg.inv(np.linalg.cholesky(information)).T, distance / sigma)


def prior_precision(mw: Floats) -> Floats:
    """How far a scale may depart from the one that it is like: each line is a departure over its σ.

    Where the sample's `mw` hardly reach below the first size knot, the slope there stays the prior's.
    """
    lowest_sigma = 0.3 if np.mean(mw < SIZE_KNOTS[0]) > 0.1 else 0.01
    one = np.eye(OWN.stop)
    slopes = one[SHALLOW], one[DEEP]
    departures = np.vstack(
        [
            one[LEVEL].mean(axis=0) / 1.0,
            np.diff(one[LEVEL], axis=0) / 0.07,
            *(side[0] / lowest_sigma for side in slopes),
            *(side[1:].mean(axis=0) / 0.15 for side in slopes),
            *(np.diff(side[1:], axis=0) / 0.07 for side in slopes),
            (one[DEEP] - one[SHALLOW]) / 0.06,
            one[LOADINGS] / 0.06,
            one[DETECTION] / [[0.5], [0.2]],
            one[EARLY] / [[0.06], [0.15]],
            one[SPREAD] / 0.1,
            one[OWN] / 0.35,
        ]
    )
    return departures.T @ departures
