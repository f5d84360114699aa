"""Stores a recipe's results."""

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, take
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.from_events import Batch, all_events, in_batches
from wadati.sqlfuncs.catalog.from_reports import BaseBatch
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.magnitudes.votes import Miss

QUERIES = spi.named_queries(__name__)
_MISS_CODES = np.array([miss.name.lower() for miss in Miss], object)


def store_results(batch: BaseBatch, recipe: Recipe) -> None:
    depths, result = batch.apply(recipe)
    spi.execute(
        QUERIES["insert"],
        recipe.recipe_id,
        recipe.direct_sigma,
        batch.event_ids,
        *depths,
        *map(_billionths, (result.direct, result.proxy.mw, result.proxy.sigma)),
        result.proxy.n,
        take(np.array(recipe.scales.names, object), result.direct_scale, None),
        result.note,
        take(_MISS_CODES, np.where(np.isnan(result.mw), result.votes.worst_miss, -1), None),
    )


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


def recipes_that_give_mw(event_ids: list[int]) -> list[tuple[str, int]]:
    """How many of these events each recipe, built or not, gives an Mw."""
    counts = {row["name"]: 0 for row in spi.execute("SELECT name FROM wadati.recipe ORDER BY recipe_id")}
    for batch in map(Batch, in_batches(event_ids)):
        for name in counts:
            _, result = batch.apply(recipe_cache.recipe(name))
            counts[name] += int(np.isfinite(result.mw).sum())
    return list(counts.items())
