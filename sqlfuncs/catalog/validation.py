"""A recipe's votes against each other, and its proxy against the direct Mw. The recipe need not be built."""

from collections.abc import Iterator

import numpy as np

from wadati.sqlfuncs.arrays import Floats, or_null
from wadati.sqlfuncs.calibration.learned import Learned
from wadati.sqlfuncs.calibration.posterior import posterior
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.samples import Sample, Selection, earthquakes
from wadati.sqlfuncs.magnitudes.preferred_mw import choose_mw
from wadati.sqlfuncs.magnitudes.weighted_mean import weighted_mean


def vote_checks(recipe_name: str | None, selection: Selection) -> Iterator[tuple[int, str, float, float]]:
    """Tsampas et al. (2016), Eq. 3: each vote, and the weighted mean of the event's other votes.

    As in the paper's Figure 1, a direct Mw is set against the mean of all.
    """
    recipe = recipe_cache.recipe(recipe_name)
    direct_scales = {scale for scale, _ in recipe.direct}
    for sample in earthquakes(recipe, selection):
        on_scales = sample.batch.on_scales(recipe)
        result = choose_mw(recipe, on_scales, sample.depth_km)
        for column, scale in enumerate(recipe.scales.names):
            if scale in direct_scales:
                own, others = on_scales.values[:, column], result.proxy.mw
            elif result.learned and scale in result.learned.model.names:
                own, others = _alone_and_without(result.learned, on_scales.values, sample, scale)
            else:
                own, rest = result.votes.mw[:, column], result.votes.mw.copy()
                rest[:, column] = np.nan
                others = weighted_mean(rest, result.votes.sigma, recipe.weighting).mw
            both = np.isfinite(own) & np.isfinite(others)
            for event_id, vote, mean in zip(
                sample.batch.event_ids[both].tolist(), own[both].tolist(), others[both].tolist(), strict=True
            ):
                yield event_id, scale, vote, mean


def _alone_and_without(learned: Learned, values: Floats, sample: Sample, scale: str) -> tuple[Floats, Floats]:
    """The learned Mw from one scale, and that from the event's other scales."""
    model, voted = learned.model, np.isfinite(learned.posterior.vote)
    is_own = np.array(model.names) == scale
    rows = voted[:, is_own].any(axis=1) & voted[:, ~is_own].any(axis=1)
    values = values[rows, -len(model.names) :]
    alone, without = np.full((2, len(sample.seconds)), np.nan)
    alone[rows] = posterior(
        model, np.where(is_own, values, np.nan), sample.depth_km[rows], sample.seconds[rows]
    ).mw
    without[rows] = posterior(
        model, np.where(is_own, np.nan, values), sample.depth_km[rows], sample.seconds[rows]
    ).mw
    return alone, without


def proxy_checks(
    recipe_name: str | None, selection: Selection
) -> Iterator[tuple[int, float | None, float, float, float]]:
    """The events that have both a direct Mw and a proxy."""
    recipe = recipe_cache.recipe(recipe_name)
    for sample in earthquakes(recipe, selection):
        result = choose_mw(recipe, sample.batch.on_scales(recipe), sample.depth_km)
        for row in np.flatnonzero(np.isfinite(result.direct) & np.isfinite(result.proxy.mw)):
            yield (
                int(sample.batch.event_ids[row]),
                or_null(sample.depth_km[row]),
                float(result.direct[row]),
                float(result.proxy.mw[row]),
                float(result.proxy.sigma[row]),
            )
