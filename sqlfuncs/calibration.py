"""A learned Mw: how each scale reads an earthquake of given Mw and depth, and how the scales err together.

Each scale's magnitude is  at_centre + per_mw·(Mw − mean Mw) + per_log_depth·log10(depth / 100 km) + error.
The errors of one event follow a multivariate t, so that one wrong magnitude does not bend the fit. Most
events lack most scales, so the numbers are found by expectation–maximisation (Little 1988). With a
Gaussian for Mw this is a joint model of Mw and the scales, in the form in which a published relation can
serve as each scale's prior, and in which a sample cut off at some Mw does not bias the slopes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

MIN_EVENTS = 50
MIN_EVENTS_PER_SCALE = 10
MIN_MW_SPAN = 0.5
DEEP_KM = 60.0
REFERENCE_DEPTH_KM = 100.0
DEGREES_OF_FREEDOM = 8.0

# The priors, each as the amount of data that it is worth. The mean's three are sums of squares of their
# regressors: like 2 events for the bias, and some 40 and 10 events for the slopes on Mw and on depth.
PRIOR_ON_MEAN = (2.0, 10.0, 1.0)
PRIOR_EVENTS_ON_COVARIANCE = 40.0
PRIOR_CORRELATION = 0.4
# A published σ is measured on the sample that its relation was fitted to.
PRIOR_SIGMA_FACTOR = 1.2

# The trained range is strict at its lower end. There the sample is cut off by which events get a direct
# Mw, and the many smaller ones would be overrated; so it starts at the third smallest Mw, which a stray
# event cannot move. At the upper end the sample merely thins out.
LOWER_RANK = 3
MW_MARGIN_BELOW, MW_MARGIN_ABOVE = 0.1, 0.3
DEPTH_MARGIN = 1.1
# A magnitude this many standard deviations from what the event's other ones predict is a blunder.
BLUNDER_SIGMAS = 5.0

MAX_ITERATIONS = 500
TOLERANCE = 1e-4


class Prior(NamedTuple):
    """What is known of a scale beforehand: Mw ≈ slope·M + intercept, ± sigma."""

    scale: str
    slope: float
    intercept: float
    sigma: float


class Outside(IntEnum):
    """Why the model declines to rate an event."""

    NO = 0
    DEPTH = 1
    SCALES = 2
    TOO_SMALL = 3
    TOO_LARGE = 4
    DISAGREEMENT = 5


@dataclass(frozen=True)
class Model:
    """The fitted numbers, as they are stored. Lists run over `scales`."""

    scales: list[str]
    n_by_scale: list[int]
    at_centre: list[float]
    per_mw: list[float]
    per_log_depth: list[float]
    scatter: list[list[float]]
    degrees_of_freedom: float
    variance_factor: float
    mw_mean: float
    mw_sd: float
    mw_range: list[float]
    depth_range_km: list[float]
    n: int

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Model":
        try:
            return cls(**{name: stored[name] for name in cls.__dataclass_fields__})
        except KeyError as error:
            raise ValueError(f"the recipe's model lacks {error}: run `wadati calibrate` again") from None

    def describe(self, outside: Outside) -> str:
        """Why an event is outside the calibration, in words."""
        (shallowest, deepest), (smallest, largest) = self.depth_range_km, self.mw_range
        return {
            Outside.DEPTH: f"depth not in the trained {shallowest:.0f}–{deepest:.0f} km",
            Outside.SCALES: "no magnitude on a trained scale",
            Outside.TOO_SMALL: f"smaller than the trained Mw {smallest:.1f}–{largest:.1f}",
            Outside.TOO_LARGE: f"larger than the trained Mw {smallest:.1f}–{largest:.1f}",
            Outside.DISAGREEMENT: "its magnitudes disagree far more than in training",
        }[outside]


class Prediction(NamedTuple):
    """One row an event; the two-dimensional arrays have a column for each of the model's scales.

    mw = Σ weight·vote + (1 − Σ weight)·mw_mean. Only rows where `outside` is `Outside.NO` may be used.
    """

    mw: Floats
    sigma: Floats
    outside: NDArray[np.int64]
    used: Mask
    vote: Floats
    vote_sigma: Floats
    weight: Floats


def fit(
    magnitudes: Floats, depth_km: Floats, mw: Floats, priors: Sequence[Prior], min_events: int = MIN_EVENTS
) -> Model:
    """Learn from events with a direct Mw. `magnitudes` has a column per prior, and NaN in its gaps."""
    common = np.isfinite(magnitudes).sum(axis=0) >= MIN_EVENTS_PER_SCALE
    priors = [prior for prior, keep in zip(priors, common, strict=True) if keep]
    usable = np.isfinite(magnitudes[:, common]).any(axis=1)
    magnitudes, depth_km, mw = magnitudes[usable][:, common], depth_km[usable], mw[usable]
    n = len(mw)
    if n < min_events:
        raise ValueError(
            f"too little data to calibrate: it takes {MIN_EVENTS} deep events with both a direct Mw and a "
            f"magnitude on a scale that {MIN_EVENTS_PER_SCALE} of them share, and there are {n}. "
            "Load more years of a bulletin that lists several agencies' magnitudes, such as ISC's."
        )
    smallest, largest = float(np.sort(mw)[LOWER_RANK - 1]), float(mw.max())
    if largest - smallest < MIN_MW_SPAN:
        raise ValueError(
            f"too little data to calibrate: the direct Mw span only {smallest:.1f}–{largest:.1f}, and "
            f"{MIN_MW_SPAN} units are needed. Load events of other sizes."
        )

    slope, intercept, sigma = np.array([prior[1:] for prior in priors], dtype=float).T
    mw_mean = float(mw.mean())
    design = np.column_stack([np.ones(n), mw - mw_mean, np.log10(depth_km / REFERENCE_DEPTH_KM)])
    # On the Mw scale, and less Mw itself, every prior mean is zero.
    departure, scatter = _expectation_maximisation(
        slope * magnitudes + intercept - mw[:, None], design, sigma
    )
    shallowest, deepest = max(depth_km.min() / DEPTH_MARGIN, DEEP_KM), depth_km.max() * DEPTH_MARGIN
    evidence, unknowns = n + PRIOR_EVENTS_ON_COVARIANCE, len(priors) + 2
    return Model(
        scales=[prior.scale for prior in priors],
        n_by_scale=np.isfinite(magnitudes).sum(axis=0).tolist(),
        at_centre=((mw_mean + departure[0] - intercept) / slope).tolist(),
        per_mw=((1 + departure[1]) / slope).tolist(),
        per_log_depth=(departure[2] / slope).tolist(),
        scatter=(scatter / np.outer(slope, slope)).tolist(),
        degrees_of_freedom=DEGREES_OF_FREEDOM,
        # A fit's error on new events exceeds that on its own by about this (Akaike's prediction error).
        variance_factor=(evidence + unknowns) / max(evidence - unknowns, 1.0),
        mw_mean=mw_mean,
        mw_sd=float(mw.std(ddof=1)),
        mw_range=[round(smallest - MW_MARGIN_BELOW, 1), round(largest + MW_MARGIN_ABOVE, 1)],
        depth_range_km=[float(round(shallowest)), float(round(deepest))],
        n=n,
    )


def predict(model: Model, magnitudes: Floats, depth_km: Floats) -> Prediction:
    """Mw from whichever scales each event has. `magnitudes` has a column for each of `model.scales`."""
    shallowest, deepest = model.depth_range_km
    right_depth = (depth_km >= shallowest) & (depth_km <= deepest)
    log_depth = np.log10(np.where(right_depth, depth_km, REFERENCE_DEPTH_KM) / REFERENCE_DEPTH_KM)
    per_mw, scatter = np.array(model.per_mw), np.array(model.scatter)
    # Each scale's own estimate of Mw − mean Mw.
    votes = (magnitudes - model.at_centre - np.outer(log_depth, model.per_log_depth)) / per_mw
    scatter = scatter / np.outer(per_mw, per_mw)

    used = np.isfinite(votes)
    pooled = _pool(votes, used, scatter)
    # Of two that disagree, nobody can tell which is wrong.
    rows = np.flatnonzero((pooled.surprise.max(axis=1) > BLUNDER_SIGMAS) & (used.sum(axis=1) > 2))
    if len(rows):
        used[rows, pooled.surprise[rows].argmax(axis=1)] = False
        pooled = _pool(votes, used, scatter)

    precision = pooled.information + model.mw_sd**-2
    trust = pooled.information / precision
    # Under a t, votes that disagree mean an event whose errors are all large.
    nu = model.degrees_of_freedom
    spread = (nu + pooled.misfit) / (nu + used.sum(axis=1) - 3)
    # The range is tested before the pull toward the mean, which would drag small events into it.
    size = model.mw_mean + pooled.mean
    reasons = {
        Outside.DEPTH: ~right_depth,
        Outside.SCALES: ~used.any(axis=1),
        Outside.DISAGREEMENT: pooled.surprise.max(axis=1) > BLUNDER_SIGMAS,
        Outside.TOO_SMALL: size < model.mw_range[0],
        Outside.TOO_LARGE: size > model.mw_range[1],
    }
    return Prediction(
        mw=model.mw_mean + trust * pooled.mean,
        sigma=np.sqrt(model.variance_factor * spread / precision),
        outside=np.select(list(reasons.values()), [int(reason) for reason in reasons], int(Outside.NO)),
        used=used,
        vote=model.mw_mean + votes,
        vote_sigma=np.broadcast_to(np.sqrt(np.diag(scatter) * nu / (nu - 2)), votes.shape),
        weight=trust[:, None] * pooled.weight,
    )


class _Pooled(NamedTuple):
    mean: Floats
    information: Floats
    weight: Floats
    misfit: Floats
    surprise: Floats


def _pool(votes: Floats, used: Mask, scatter: Floats) -> _Pooled:
    """The generalised least-squares mean of each event's votes, and how far each lies from the others."""
    inverses, pattern = _inverses(scatter, used)
    votes = np.where(used, votes, 0.0)
    pull = inverses.sum(axis=2)[pattern]
    information = pull.sum(axis=1)
    weight = pull / np.where(information > 0, information, 1.0)[:, None]
    mean = (weight * votes).sum(axis=1)
    residual = np.where(used, votes - mean[:, None], 0.0)
    score = _times(inverses, pattern, residual)
    score_variance = np.diagonal(inverses, axis1=1, axis2=2)[pattern] - pull * weight
    surprise = np.abs(score) / np.sqrt(np.maximum(score_variance, 1e-9))
    return _Pooled(mean, information, weight, (score * residual).sum(axis=1), surprise)


def _expectation_maximisation(values: Floats, design: Floats, prior_sigma: Floats) -> tuple[Floats, Floats]:
    """The posterior mode of values = design·coefficients + t-distributed errors, with values missing."""
    n, n_scales = values.shape
    seen = np.isfinite(values)
    correlation = PRIOR_CORRELATION + (1 - PRIOR_CORRELATION) * np.eye(n_scales)
    prior_scatter = correlation * np.outer(prior_sigma, prior_sigma) * PRIOR_SIGMA_FACTOR**2
    coefficients, scatter = np.zeros((design.shape[1], n_scales)), prior_scatter
    patterns, pattern = _patterns(seen)
    for _ in range(MAX_ITERATIONS):
        # Expectation: fill each gap from the event's other errors, and weigh down events that fit badly.
        inverses = _invert(scatter, patterns)
        residual = np.where(seen, values - design @ coefficients, 0.0)
        score = _times(inverses, pattern, residual)
        filled = design @ coefficients + score @ scatter
        weight = (DEGREES_OF_FREEDOM + seen.sum(axis=1)) / (
            DEGREES_OF_FREEDOM + (score * residual).sum(axis=1)
        )
        unknown = n * scatter - scatter @ np.tensordot(np.bincount(pattern), inverses, 1) @ scatter

        # Maximisation: weighted ridge regression, and the scatter about it mixed with its prior.
        weighted = design.T * weight
        new_coefficients = np.linalg.solve(weighted @ design + np.diag(PRIOR_ON_MEAN), weighted @ filled)
        residual = filled - design @ new_coefficients
        sums = (residual.T * weight) @ residual + unknown + PRIOR_EVENTS_ON_COVARIANCE * prior_scatter
        new_scatter = (sums + sums.T) / (2 * (n + PRIOR_EVENTS_ON_COVARIANCE))

        change = max(np.abs(new_coefficients - coefficients).max(), np.abs(new_scatter - scatter).max())
        coefficients, scatter = new_coefficients, new_scatter
        if change < TOLERANCE:
            break
    return coefficients, scatter


def _patterns(seen: Mask) -> tuple[Mask, NDArray[np.intp]]:
    """The distinct combinations of scales, and which one each event has."""
    packed = np.ascontiguousarray(np.packbits(seen, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, pattern = np.unique(keys, return_index=True, return_inverse=True)
    return seen[first], pattern


def _invert(scatter: Floats, patterns: Mask) -> Floats:
    """For each combination, the inverse of its part of `scatter`, with zeros for the scales that it lacks."""
    both = patterns[:, :, None] & patterns[:, None, :]
    return np.asarray(np.linalg.inv(np.where(both, scatter, np.eye(len(scatter)))) * both, dtype=float)


def _inverses(scatter: Floats, seen: Mask) -> tuple[Floats, NDArray[np.intp]]:
    patterns, pattern = _patterns(seen)
    return _invert(scatter, patterns), pattern


def _times(matrices: Floats, pattern: NDArray[np.intp], vectors: Floats) -> Floats:
    """Each event's matrix times its vector; column by column, so that no digit depends on the batch."""
    product = np.zeros_like(vectors)
    for column in range(vectors.shape[1]):
        product += matrices[pattern, column] * vectors[:, column, None]
    return product
