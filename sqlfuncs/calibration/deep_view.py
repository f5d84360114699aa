"""A calibration of all depths, told in the terms of one of deep events, so that one program can read both."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Ints
from wadati.sqlfuncs.calibration.adding import Trainer
from wadati.sqlfuncs.calibration.model import DEGREES_OF_FREEDOM, REFERENCE_DEPTH_KM
from wadati.sqlfuncs.calibration.overlap import MIN_SHARED_EVENTS
from wadati.sqlfuncs.calibration.responses import (
    DEPTH_KNOTS_KM,
    REFERENCE_MW,
    UNKNOWN_DEPTH_KM,
    Responses,
    depth_shares,
    ramps,
)
from wadati.sqlfuncs.calibration.training import (
    NO_REGION,
    Catalogue,
    DeepEvents,
    Estimates,
    HeldOut,
    Report,
    deep_scores,
)
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.sqlfuncs.magnitudes.recipes import Recipe

# Each group takes a fit of its own, so the regions are not left out one by one.
_REGION_GROUPS = 2
# The quadratics follow the curves this far to each side of the mean Mw.
_HALF_SPAN = 1.0


def describe(
    trainer: Trainer, base: Recipe, before: DeepEvents, extended: Recipe, after: DeepEvents
) -> Report:
    """`before` and `after` are the deep events, on the scales of `base` and on those of `extended`."""
    direct, base_mw = np.hstack([(result.direct, result.mw) for result in before.results(base)])
    calibrated = replace(extended, responses=trainer.model)
    mw, n_votes = np.hstack([(result.mw, result.proxy.n) for result in after.results(calibrated)])
    listed, has_direct = after.region_names != NO_REGION, np.isfinite(direct)
    counts = {"calibrated": int((n_votes > 0).sum()), "fell_back": {}}
    sample = after.rows(has_direct)
    by_period = _held_out(extended, sample, trainer.fold_of(sample.seconds), trainer.by_fold)
    held_out = HeldOut(by_period, by_period, _by_region(trainer, extended, sample))
    scores = deep_scores(
        base, before.rows(has_direct), held_out, Catalogue(base_mw[listed], mw[listed], counts)
    )

    # Where no scale was added, the events that were scored are described.
    events = trainer.events
    sizes, depths = (events.mw, events.depth_km) if trainer.added else (direct[has_direct], sample.depth_km)
    sizes, depths = np.sort(sizes), np.nan_to_num(depths, nan=UNKNOWN_DEPTH_KM)
    mw_mean = float(sizes.mean()) if len(sizes) else REFERENCE_MW
    return {
        "n": len(sizes),
        "scales": trainer.model.names,
        "n_by_scale": [scale.n for scale in trainer.model.scales],
        "mw_range": [round(float(end(sizes)), 1) for end in (np.min, np.max) if len(sizes)],
        "depth_range_km": [float(round(end(depths))) for end in (np.min, np.max) if len(depths)],
        "mw_mean": mw_mean,
        "mw_sd": float(sizes.std(ddof=1)) if len(sizes) > 1 else 0.0,
        **as_quadratics(trainer.model, mw_mean),
        "scores": scores,
    }


def as_quadratics(model: Responses, mw_mean: float) -> Report:
    """The terms of `model.Model` that come nearest to today's curves for deep events, by least squares.

    `at_centre` and `scatter` are exact, at `mw_mean` and the reference depth.
    """
    size, depth_km = (
        axis.ravel()
        for axis in np.meshgrid(
            np.linspace(-_HALF_SPAN, _HALF_SPAN, 21), np.geomspace(DEEP_KM, DEPTH_KNOTS_KM[-1], 11)
        )
    )
    (at_centre,), (spread,) = _curves(model, np.array([mw_mean]), np.array([REFERENCE_DEPTH_KM]))
    design = np.column_stack([size, size**2, np.log10(depth_km / REFERENCE_DEPTH_KM)])
    terms = np.linalg.lstsq(design, _curves(model, mw_mean + size, depth_km)[0] - at_centre, rcond=None)[0]
    covariance = (model.loadings @ model.loadings.T + np.diag(model.own_sigmas**2)) * np.outer(spread, spread)
    numbers = {
        "at_centre": at_centre,
        **dict(zip(("per_mw", "per_mw_squared", "per_log_depth"), terms, strict=True)),
        "in_japan": np.zeros(len(at_centre)),
        "scatter": covariance * (DEGREES_OF_FREEDOM - 2) / DEGREES_OF_FREEDOM,
    }
    rounded = {name: values.round(5).tolist() for name, values in numbers.items()}
    return rounded | {"degrees_of_freedom": DEGREES_OF_FREEDOM, "variance_factor": 1.0}


def _curves(model: Responses, mw: Floats, depth_km: Floats) -> tuple[Floats, Floats]:
    """Points × scales: the expected magnitude, and its spread."""
    here = np.einsum("pk,skt->pst", depth_shares(depth_km), model.at_knots)
    return here[..., 0] + (here[..., 2:] * ramps(mw)[:, None]).sum(axis=2), here[..., 1]


def _by_region(trainer: Trainer, recipe: Recipe, sample: DeepEvents) -> Estimates:
    """The sample's regions are dealt out, the fullest first."""
    counts = Counter(sorted(sample.region_names))
    group_of = {name: rank % _REGION_GROUPS for rank, (name, _) in enumerate(counts.most_common())}
    group, trained = (
        np.array([group_of.get(name or NO_REGION, -1) for name in regions], int)
        for regions in (sample.region, trainer.events.region)
    )
    return _held_out(recipe, sample, group, [trainer.learn(trained != one) for one in np.unique(group)])


def _held_out(recipe: Recipe, sample: DeepEvents, group: Ints, fits: Sequence[Responses | None]) -> Estimates:
    estimates = Estimates(np.full(len(group), np.nan), np.full(len(group), np.nan))
    for number, fit in enumerate(fits):
        if fit:
            # A scale that this fit hardly saw has only its first guess.
            values = np.where(_is_unlearned(recipe, fit), np.nan, sample.values)
            rows = group == number
            proxy = sample._replace(values=values).rows(rows).apply(replace(recipe, responses=fit)).proxy
            estimates.mw[rows], estimates.sigma[rows] = proxy.mw, proxy.sigma
    return estimates


def _is_unlearned(recipe: Recipe, fit: Responses) -> list[bool]:
    few = {scale.name for scale in fit.scales if scale.n < MIN_SHARED_EVENTS / 2}
    return [name in few for name in recipe.scales.names]
