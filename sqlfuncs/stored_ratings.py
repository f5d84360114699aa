"""Stores a recipe's results."""

import numpy as np

from wadati.sqlfuncs import spi, stored_science
from wadati.sqlfuncs.batches import Batch, all_events, batches_of
from wadati.sqlfuncs.grouping import take
from wadati.sqlfuncs.recipes import Recipe

QUERIES = spi.named_queries("ratings")
# Far below any meaning, and above the noise by which a sum can differ between batches.
DECIMALS = 9


def store_ratings(batch: Batch, recipe: Recipe) -> None:
    depths, rating = batch.rate(recipe)
    numbers = (rating.mw, rating.mw_sigma, rating.direct, rating.proxy.mw, rating.proxy.sigma)
    spi.execute(
        QUERIES["insert"],
        recipe.recipe_id,
        batch.event_ids,
        *depths,
        *(np.round(column, DECIMALS) for column in numbers),
        rating.proxy.n,
        rating.basis,
        take(np.array(recipe.scales.names, object), rating.direct_scale, None),
        rating.note,
    )


def rate_all_events(recipe_id: int) -> None:
    recipe = stored_science.recipe_by_id(recipe_id)
    spi.execute(QUERIES["delete"], recipe_id)
    for batch in all_events():
        store_ratings(batch, recipe)
    spi.execute(QUERIES["mark_built"], recipe_id)


def recipes_that_rate(event_ids: list[int]) -> list[tuple[str, int]]:
    """How many of these events each recipe, built or not, gives an Mw."""
    counts = {row["name"]: 0 for row in spi.execute("SELECT name FROM wadati.recipe ORDER BY recipe_id")}
    for batch in batches_of(event_ids):
        for name in counts:
            _, rating = batch.rate(stored_science.recipe(name))
            counts[name] += int(np.isfinite(rating.mw).sum())
    return list(counts.items())
