"""Mw from an event's magnitudes, by Bayes's rule.

    p(Mw | magnitudes) ∝ 10^(−b·Mw) · Π detection(Mw) · Normal(magnitudes; the scales' responses to Mw)

The result is this distribution's mean and standard deviation. The prior is the Gutenberg–Richter law and not
the training sample, which holds only events large enough to have a direct Mw. Below Mw 5.5 each scale
bends that law, since an event that has a magnitude on it was large enough to be measured.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.calibration.responses import (
    DEPTH_KNOTS_KM,
    UPPER_SLOPES,
    Response,
    Responses,
    between_knots,
    depth_position,
    detection_ramps,
    earliness,
    ramp_slopes,
    ramps,
)

PRIOR_B = 1.0
# Without a taper, a saturated mb would be taken for an earthquake larger than any known.
_CORNER_MW = 8.7
# A magnitude further than this many σ from what the event's others predict loses weight, by degrees.
SUSPECT_SIGMAS = 2.5
# Magnitudes that disagree widen σ, as under a t distribution with these degrees of freedom.
_DEGREES_OF_FREEDOM = 8.0
# Our choice: the error of a curve, per unit of magnitude beyond its range.
_SIGMA_PER_UNIT_BEYOND = 0.2
# Our choice: the unknown bias of an agency of which nothing was learned.
_SIGMA_OF_ANY_AGENCY = 0.15
# Our choice: the unknown bias of a region or a period, which no number of magnitudes averages away.
_SIGMA_OF_PLACE = 0.06
_REWEIGHTINGS = 3
# Far below any error, and far above the noise by which a matrix product depends on the batch.
_DECIMALS = 4


def log_prior(mw: Floats) -> Floats:
    """The Gutenberg–Richter law, tapered by exp(−M0 / the corner's M0)."""
    return np.asarray(-PRIOR_B * math.log(10) * mw - 10 ** (1.5 * (mw - _CORNER_MW)))


_GRID = np.arange(-40, 101) / 10
_LOG_PRIOR = log_prior(_GRID)
_RAMPS = ramps(_GRID)
_DETECTION = detection_ramps(_GRID)
_TERMS = np.column_stack([np.ones(len(_GRID)), -_RAMPS])
_TERM_PRODUCTS = (_TERMS[:, :, None] * _TERMS[:, None, :]).reshape(len(_GRID), -1).T
_POWERS = _GRID[:, None] ** np.arange(3)


class Posterior(NamedTuple):
    """One row an event; matrices have a column for each scale. NaN where there is no magnitude."""

    mw: Floats
    sigma: Floats
    is_above: Flags  # each of its magnitudes lies above its scale's range
    is_below: Flags
    vote: Floats  # mw = Σ weight·vote
    vote_sigma: Floats
    vote_slope: Floats  # the vote's change per unit of its magnitude
    weight: Floats  # they add up to 1
    is_suspect: Flags
    shift: Floats  # the prior's part in mw, and in each vote


class _Events(NamedTuple):
    """Events with equally many magnitudes, in units of their spread."""

    terms: Floats  # the magnitude less its level, then the slopes
    loadings: Floats
    precision: Floats  # of the scale's own error
    detection: Floats  # summed over each event's scales

    def rows(self, chosen: Ints) -> "_Events":
        return _Events(*(field[chosen] for field in self))


class _Tangent(NamedTuple):
    """Generalised least squares, with each curve replaced by its tangent at some Mw."""

    slope: Floats
    excess: Floats  # of the magnitude over its curve
    weight: Floats
    residual: Floats  # what neither Mw nor the shared errors explain
    leverage: Floats


def posterior(
    model: Responses, values: Floats, depth_km: Floats, seconds: Floats | float = math.nan
) -> Posterior:
    """`values` has a column for each of the model's scales, and NaN in its gaps. No time means today."""
    early = np.broadcast_to(earliness(seconds), len(values))
    n = np.isfinite(values).sum(axis=1)
    result = Posterior(
        mw=np.full(len(n), np.nan),
        sigma=np.full(len(n), np.nan),
        is_above=np.zeros(len(n), bool),
        is_below=np.zeros(len(n), bool),
        vote=np.full(values.shape, np.nan),
        vote_sigma=np.full(values.shape, np.nan),
        vote_slope=np.full(values.shape, np.nan),
        weight=np.zeros(values.shape),
        is_suspect=np.zeros(values.shape, bool),
        shift=np.full(len(n), np.nan),
    )
    # Events with as many magnitudes make arrays without gaps.
    for count in np.unique(n[n > 0]):
        rows = np.flatnonzero(n == count)
        cells = rows[:, None], np.nonzero(np.isfinite(values[rows]))[1].reshape(len(rows), count)
        found = _solve(model, cells[1], values[cells], depth_km[rows], early[rows])
        for whole, part in zip(result, found, strict=True):
            whole[rows if part.ndim == 1 else cells] = part
    return result


def _solve(model: Responses, scale: Ints, values: Floats, depth_km: Floats, early: Floats) -> Posterior:
    position = depth_position(depth_km)
    knot = np.minimum(position.astype(int), len(DEPTH_KNOTS_KM) - 2)[:, None]
    share = position[:, None, None] - knot[..., None]
    here = (1 - share) * model.at_knots[scale, knot] + share * model.at_knots[scale, knot + 1]
    change = early[:, None, None] * model.early[scale]
    terms = here[..., 1:] / here[..., 1:2]
    terms[..., 1:] *= np.exp(change[..., 1:] * UPPER_SLOPES)
    terms[..., 0] = (values - here[..., 0] - change[..., 0]) / here[..., 1]
    events = _Events(
        terms, model.loadings[scale], model.own_sigmas[scale] ** -2, model.detections[scale].sum(axis=1)
    )

    mw, sigma = _on_grid(events)
    tangent = _tangent(events, mw)
    is_suspect = np.zeros(values.shape, bool)
    rows = np.flatnonzero((_excess_variance(events.precision, events.precision, tangent) > 0).any(axis=1))
    if len(rows):
        doubted = _doubt(events.rows(rows), mw[rows])
        is_suspect[rows] = doubted.precision < events.precision[rows]
        events.precision[rows] = doubted.precision
        mw[rows], sigma[rows] = _on_grid(doubted)
        for whole, part in zip(tangent, _tangent(doubted, mw[rows]), strict=True):
            whole[rows] = part

    step = tangent.excess / tangent.slope
    shift = -(tangent.weight * step).sum(axis=1)
    misfit = (events.precision * tangent.residual * (tangent.excess + tangent.slope * shift[:, None])).sum(
        axis=1
    )
    sigma *= np.sqrt((_DEGREES_OF_FREEDOM + misfit) / (_DEGREES_OF_FREEDOM + values.shape[1] - 1))
    below, above = model.ranges[scale, 0] - values, values - model.ranges[scale, 1]
    beyond = np.maximum(below, above).min(axis=1).clip(0)
    on_any_agency = (tangent.weight * model.takes_any_agency[scale]).sum(axis=1)
    unknowns = np.hypot(_SIGMA_PER_UNIT_BEYOND * beyond, _SIGMA_OF_ANY_AGENCY * on_any_agency)
    mw = mw.round(_DECIMALS)
    return Posterior(
        mw=mw,
        sigma=np.sqrt(sigma**2 + unknowns**2 + _SIGMA_OF_PLACE**2).round(_DECIMALS),
        is_above=(above > 0).all(axis=1),
        is_below=(below > 0).all(axis=1),
        vote=(mw + shift)[:, None] + step,
        vote_sigma=np.sqrt(1 / events.precision + (events.loadings**2).sum(axis=2)) / tangent.slope,
        vote_slope=1 / (tangent.slope * here[..., 1]),
        weight=tangent.weight,
        is_suspect=is_suspect,
        shift=shift,
    )


def _on_grid(events: _Events) -> tuple[Floats, Floats]:
    """The posterior's mean and σ. The shared errors are integrated out by Woodbury's identity."""
    k = events.terms.shape[2]
    columns = np.concatenate([events.terms, events.loadings], axis=2)
    sums = (columns * events.precision[..., None]).transpose(0, 2, 1) @ columns
    shared = sums[:, k:, k:] + np.eye(events.loadings.shape[2])
    form = sums[:, :k, :k] - sums[:, :k, k:] @ np.linalg.solve(shared, sums[:, k:, :k])
    log_density = (
        _LOG_PRIOR + events.detection @ _DETECTION.T - form.reshape(len(form), -1) @ _TERM_PRODUCTS / 2
    )
    total, first, second = (np.exp((log_density - log_density.max(axis=1)[:, None]).clip(-50)) @ _POWERS).T
    return first / total, np.sqrt(np.abs(second / total - (first / total) ** 2))


def _tangent(events: _Events, mw: Floats) -> _Tangent:
    slopes = events.terms[..., 1:]
    slope = (slopes * ramp_slopes(mw)[:, None]).sum(axis=2)
    excess = events.terms[..., 0] - (slopes * ramps(mw)[:, None]).sum(axis=2)
    design = np.concatenate([slope[..., None], events.loadings], axis=2)
    weighted = (design * events.precision[..., None]).transpose(0, 2, 1)
    prior = np.diag([0.0] + [1.0] * events.loadings.shape[2])
    gain = np.linalg.solve(weighted @ design + prior, weighted)
    residual = excess - (design @ (gain @ excess[..., None]))[..., 0]
    return _Tangent(
        slope, excess, gain[:, 0] * slope, residual, (design * gain.transpose(0, 2, 1)).sum(axis=2)
    )


def _excess_variance(usual: Floats, precision: Floats, tangent: _Tangent) -> Floats:
    """What each magnitude's variance lacks, for it to lie within SUSPECT_SIGMAS of the others' prediction."""
    free = np.maximum(1 - tangent.leverage, 1e-6)
    of_prediction = tangent.leverage / (free * precision)
    return np.asarray(((tangent.residual / free / SUSPECT_SIGMAS) ** 2 - of_prediction - 1 / usual).clip(0))


def _doubt(events: _Events, mw: Floats) -> _Events:
    """One blunder makes the others look wrong too, until it has lost its weight. So this is repeated."""
    usual = events.precision
    for _ in range(_REWEIGHTINGS):
        extra = _excess_variance(usual, events.precision, _tangent(events, mw))
        events = events._replace(precision=np.where(extra > 0, 1 / (1 / usual + extra), usual))
    return events


def lone_posterior(
    scale: Response, value: float, depth_km: float, seconds: float = math.nan
) -> tuple[float, float]:
    """`posterior`'s mw and sigma for a single magnitude, without the cost of setting up a batch."""
    knot, share = between_knots(depth_km)
    here = scale.at_knots[knot] + share * scale.steps[knot]
    level, spread = here[:2].tolist()
    if not math.isnan(seconds):
        rise, stretch = earliness(seconds) * scale.early
        level += rise
        here[2:] *= np.exp(stretch * UPPER_SLOPES)
    error = _RAMPS.dot(here[2:])
    error -= value - level
    error *= error
    log_density = _lone_prior(*scale.detection) - error * (0.5 / (spread * scale.sigma) ** 2)
    total, first, second = np.exp(log_density - log_density[log_density.argmax()]).dot(_POWERS).tolist()
    sigma = math.sqrt(abs(second / total - (first / total) ** 2))
    lowest, highest = scale.magnitude_range
    beyond = _SIGMA_PER_UNIT_BEYOND * max(lowest - value, value - highest, 0)
    sigma = math.hypot(sigma, beyond, _SIGMA_OF_ANY_AGENCY * scale.takes_any_agency, _SIGMA_OF_PLACE)
    return round(first / total, _DECIMALS), round(sigma, _DECIMALS)


@lru_cache(maxsize=256)
def _lone_prior(*detection: float) -> Floats:
    return _LOG_PRIOR + _DETECTION @ detection
