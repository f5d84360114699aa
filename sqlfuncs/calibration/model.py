"""A learned Mw: how each scale reads an earthquake of given Mw and depth, and how the scales err together.

With u = Mw − mean Mw, each scale's magnitude is

    at_centre + per_mw·u + per_mw_squared·u² + per_log_depth·log10(depth / 100 km) + in_japan·J + error,

where J is 1 for an event with an MJMA. An event's errors follow a multivariate t, so that one wrong
magnitude does not bend the fit. The magnitudes are regressed on Mw, not Mw on them: then a published
relation can serve as each scale's prior, and a sample cut off at some Mw does not bias the slopes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, asdict, dataclass, fields
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.calibration.multivariate_t import Patterns, Pooled, fit_regression, pool
from wadati.sqlfuncs.constants import DEEP_KM

# Rises when stored numbers change their meaning. A model that states no format has the first.
FORMAT = 1

MIN_EVENTS = 50
MIN_EVENTS_PER_SCALE = 10
MIN_MW_SPAN = 0.5
REFERENCE_DEPTH_KM = 100.0
DEGREES_OF_FREEDOM = 8.0
# Where JMA reports, the direct Mw of small events is NIED's, which reads lower than GCMT's
# (Tsampas et al. 2013). Without a term of its own, that difference would spread to every other region.
JAPANESE_SCALE = "MJMA"

# The priors, each as the amount of data that it is worth. Those on the mean's five terms are sums of
# squares of their regressors: like 2 events for the bias, and some 20 to 40 for each of the others.
PRIOR_ON_MEAN = (2.0, 10.0, 10.0, 1.0, 5.0)
PRIOR_EVENTS_ON_COVARIANCE = 40.0
PRIOR_CORRELATION = 0.4
# A published σ is measured on the sample that its relation was fitted to.
PRIOR_SIGMA_FACTOR = 1.2

# The trained range is strict at its lower end. There the sample is cut off by which events get a direct
# Mw, and the many smaller ones would come out too high; so it starts at the third smallest Mw, which a stray
# event cannot move. At the upper end the sample merely thins out.
LOWER_RANK = 3
MW_MARGIN_BELOW, MW_MARGIN_ABOVE = 0.1, 0.3
DEPTH_MARGIN = 1.1
# A magnitude this many standard deviations from what the event's other ones predict is a blunder.
BLUNDER_SIGMAS = 5.0

_TANGENT_STEPS = 4
_FLATTEST_SLOPE = 0.25


class Prior(NamedTuple):
    """What is known of a scale beforehand: Mw ≈ slope·M + intercept, ± sigma."""

    scale: str
    slope: float
    intercept: float
    sigma: float


class Outside(IntEnum):
    """Why the model gives an event no Mw."""

    NO = 0
    DEPTH = 1
    SCALES = 2
    TOO_SMALL = 3
    TOO_LARGE = 4
    DISAGREEMENT = 5


@dataclass(frozen=True)
class Model:
    """The fitted numbers, as they are stored. Lists run over `scales`.

    Users' databases hold these fields. A further one needs a default that leaves older models' results alone.
    """

    scales: list[str]
    n_by_scale: list[int]
    at_centre: list[float]
    per_mw: list[float]
    per_mw_squared: list[float]
    per_log_depth: list[float]
    in_japan: list[float]
    scatter: list[list[float]]
    degrees_of_freedom: float
    variance_factor: float
    mw_mean: float
    mw_sd: float
    mw_range: list[float]
    depth_range_km: list[float]
    n: int

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **asdict(self)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Model":
        if stored.get("format", 1) != FORMAT:
            raise ValueError(f"a stored model has the unknown format {stored['format']}: upgrade Wadati")
        for field in fields(cls):
            if field.default is field.default_factory is MISSING and field.name not in stored:
                raise ValueError(
                    f"a stored model lacks {field.name!r}: restore wadati.recipe.model, or set it to null"
                )
        return cls(**{field.name: stored[field.name] for field in fields(cls) if field.name in stored})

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
    outside: Ints
    used: Flags
    vote: Floats
    vote_sigma: Floats
    vote_slope: Floats  # the vote's change per unit of its magnitude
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
    scales, seen = [prior.scale for prior in priors], np.isfinite(magnitudes)
    size, log_depth, japan = mw - mw_mean, np.log10(depth_km / REFERENCE_DEPTH_KM), _in_japan(seen, scales)
    nu = DEGREES_OF_FREEDOM
    correlation = PRIOR_CORRELATION + (1 - PRIOR_CORRELATION) * np.eye(len(scales))
    (bias, tilt, bend, by_depth, in_japan), scatter = fit_regression(
        # On the Mw scale, and less Mw itself, every prior mean is zero.
        values=slope * magnitudes + intercept - mw[:, None],
        design=np.column_stack([np.ones(n), size, size**2, log_depth, japan - japan.mean()]),
        ridge=np.array(PRIOR_ON_MEAN),
        # A t's variance is its scatter times ν / (ν − 2).
        prior_scatter=correlation * np.outer(sigma, sigma) * PRIOR_SIGMA_FACTOR**2 * (nu - 2) / nu,
        prior_rows=PRIOR_EVENTS_ON_COVARIANCE,
        nu=nu,
    )
    shallowest, deepest = max(depth_km.min() / DEPTH_MARGIN, DEEP_KM), depth_km.max() * DEPTH_MARGIN
    evidence, unknowns = n + PRIOR_EVENTS_ON_COVARIANCE, len(scales) + len(PRIOR_ON_MEAN)
    return Model(
        scales=scales,
        n_by_scale=seen.sum(axis=0).tolist(),
        at_centre=((mw_mean + bias - japan.mean() * in_japan - intercept) / slope).tolist(),
        per_mw=((1 + tilt) / slope).tolist(),
        per_mw_squared=(bend / slope).tolist(),
        per_log_depth=(by_depth / slope).tolist(),
        in_japan=(in_japan / slope).tolist(),
        scatter=(scatter / np.outer(slope, slope)).tolist(),
        degrees_of_freedom=nu,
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
    used = np.isfinite(magnitudes)
    # What is left of each magnitude is due to the event's size, and to error.
    excess = (
        magnitudes
        - model.at_centre
        - np.outer(log_depth, model.per_log_depth)
        - np.outer(_in_japan(used, model.scales), model.in_japan)
    )

    pooled, tangent = _pool_curves(model, excess, used)
    # Of two that disagree, nobody can tell which is wrong.
    rows = np.flatnonzero((pooled.surprise.max(axis=1) > BLUNDER_SIGMAS) & (used.sum(axis=1) > 2))
    if len(rows):
        used[rows, pooled.surprise[rows].argmax(axis=1)] = False
        pooled, tangent = _pool_curves(model, excess, used)

    precision = pooled.information + model.mw_sd**-2
    trust = pooled.information / precision
    # Under a t, magnitudes that disagree mean an event whose errors are all large.
    nu = model.degrees_of_freedom
    spread = (nu + pooled.misfit) / (nu + used.sum(axis=1) - 3)
    # The range is tested before the pull toward the mean, which would drag small events into it.
    size = model.mw_mean + pooled.estimate
    reasons = {
        Outside.DEPTH: ~right_depth,
        Outside.SCALES: ~used.any(axis=1),
        Outside.DISAGREEMENT: pooled.surprise.max(axis=1) > BLUNDER_SIGMAS,
        Outside.TOO_SMALL: size < model.mw_range[0],
        Outside.TOO_LARGE: size > model.mw_range[1],
    }
    return Prediction(
        mw=model.mw_mean + trust * pooled.estimate,
        sigma=np.sqrt(model.variance_factor * spread / precision),
        outside=np.select(list(reasons.values()), [int(reason) for reason in reasons], int(Outside.NO)),
        used=used,
        vote=model.mw_mean + (excess - tangent.intercept) / tangent.slope,
        vote_sigma=np.sqrt(np.diag(model.scatter) * nu / (nu - 2)) / tangent.slope,
        vote_slope=1 / tangent.slope,
        weight=trust[:, None] * pooled.weight,
    )


class _Tangent(NamedTuple):
    slope: Floats
    intercept: Floats


def _pool_curves(model: Model, excess: Floats, used: Flags) -> tuple[Pooled, _Tangent]:
    """Estimate Mw − mean Mw by Gauss–Newton steps, with each scale's curve replaced by its tangent."""
    patterns, scatter = Patterns(used), np.array(model.scatter)
    smallest, largest = (end - model.mw_mean for end in model.mw_range)
    size = np.zeros((len(excess), 1))
    for _ in range(_TANGENT_STEPS):
        slope = np.maximum(model.per_mw + 2 * size * model.per_mw_squared, _FLATTEST_SLOPE)
        tangent = _Tangent(slope, size * (model.per_mw + size * model.per_mw_squared - slope))
        pooled = pool(excess - tangent.intercept, slope, scatter, patterns)
        size = np.clip(pooled.estimate, smallest, largest)[:, None]
    return pooled, tangent


def _in_japan(seen: Flags, scales: Sequence[str]) -> Flags:
    return seen[:, scales.index(JAPANESE_SCALE)] if JAPANESE_SCALE in scales else np.zeros(len(seen), bool)
