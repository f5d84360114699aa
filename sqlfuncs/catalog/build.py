"""Stores a recipe's results."""

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, Ints, Texts, encode, take
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.from_events import all_events
from wadati.sqlfuncs.catalog.from_reports import BaseBatch
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes
from wadati.sqlfuncs.magnitudes.preferred_mw import choose_mw
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.magnitudes.votes import Miss

QUERIES = spi.named_queries(__name__)
_MISS_CODES = np.array([miss.name.lower() for miss in Miss], object)


def store_results(batch: BaseBatch, recipe: Recipe) -> None:
    depths, on_scales = batch.depths(recipe.depth_order), batch.on_scales(recipe)
    result = choose_mw(recipe, on_scales, depths.depth_km)
    spi.execute(
        QUERIES["insert"],
        recipe.recipe_id,
        batch.event_ids,
        depths.depth_km,
        depths.source,
        depths.is_fixed,
        *map(_billionths, (result.direct, result.mw_sigma, result.proxy.mw, result.proxy.sigma)),
        result.proxy.n,
        take(np.array(recipe.scales.names, object), result.direct_scale, None),
        result.note,
        take(_MISS_CODES, np.where(np.isnan(result.mw), result.votes.worst_miss, -1), None),
        _sources(batch.magnitudes, np.where(result.behind_mw, on_scales.rows, -1), recipe),
        result.is_expected,
        depths.is_inferred,
    )


def _sources(magnitudes: Magnitudes, rows: Ints, recipe: Recipe) -> Texts:
    """For each event, the names of the magnitudes that stand in its `rows`."""
    names = [label.name(recipe.scales.aliases) for label in magnitudes.labels]
    labels = take(magnitudes.label.astype(np.int32), rows[:, (rows >= 0).any(axis=0)], -1)
    combination, combinations = encode([row.tobytes() for row in labels])
    listed = ([names[label] for label in memoryview(one).cast("i") if label >= 0] for one in combinations)
    return np.array([", ".join(dict.fromkeys(one)) or None for one in listed], object)[combination]


def _billionths(values: Floats) -> spi.Array:
    """The rounding also removes the noise by which a sum can differ from one batch to another."""
    is_known = np.abs(values) < 1e9
    integers = np.full(len(values), None, object)
    integers[is_known] = np.rint(values[is_known] * 1e9).astype(np.int64)
    return integers


def store_all_results(recipe_id: int) -> None:
    recipe = recipe_cache.recipe_by_id(recipe_id)
    spi.execute(QUERIES["delete"], recipe_id)
    for batch in all_events():
        store_results(batch, recipe)
    spi.execute(QUERIES["mark_built"], recipe_id)
