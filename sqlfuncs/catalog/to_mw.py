"""Single magnitudes, converted by the same code as the whole catalogue."""

import math

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.magnitudes.one_per_scale import OnScales
from wadati.sqlfuncs.magnitudes.preferred_mw import choose_mw
from wadati.sqlfuncs.magnitudes.recipes import Label
from wadati.sqlfuncs.magnitudes.relations import Relation, invert_line
from wadati.sqlfuncs.magnitudes.votes import Miss, why_no_vote

Converted = tuple[float | None, float | None, str | None]

_RELATION = "SELECT * FROM wadati.relation WHERE name = $1"


def to_mw(
    value: float | None,
    mag_type: str | None,
    agency: str | None,
    depth_km: float | None,
    recipe_name: str | None,
) -> Converted:
    recipe = recipe_cache.recipe(recipe_name)
    if value is None or agency is None:
        return None, None, None
    _require_finite(value=value, depth_km=depth_km)
    columns = list(recipe.scales.ranks(Label("", agency, mag_type or "")))
    if not columns:
        return None, None, f"no relation for {agency} {mag_type or 'without a type'} in {recipe.name}"
    values = np.full((1, len(recipe.scales.names)), np.nan)
    values[0, columns] = value
    depth = math.nan if depth_km is None else depth_km
    result = choose_mw(
        recipe, OnScales(values, np.zeros(values.shape, np.int64), np.array([True])), np.array([depth])
    )
    if result.basis[0] is None:
        column = max(columns, key=lambda column: int(result.votes.miss[0, column]))
        closest = result.votes.relation[0, column]
        if closest < 0:
            return None, None, result.note[0]
        return None, None, why_no_vote(Miss(result.votes.miss[0, column]), recipe.relations[closest], depth)
    return (
        float(result.mw[0]),
        float(result.mw_sigma[0]),
        "direct Mw" if result.basis[0] == "direct" else result.note[0],
    )


def convert_magnitude(value: float, relation_name: str, inverse: bool) -> Converted:
    """By one stored relation, whatever the depth. Its range is that of from_scale in either direction."""
    rows = spi.execute(_RELATION, relation_name)
    if not rows:
        spi.refuse(f"There is no relation {relation_name!r}.", hint="See wadati.relations.", sqlstate="42704")
    _require_finite(value=value)
    relation = Relation.from_row(rows[0])
    if inverse:
        with spi.refusing_bad_values():
            (intercept, slope), sigma = invert_line(relation.coefficients, relation.sigma)
        result = from_value = intercept + slope * value
    else:
        result, from_value, sigma = float(relation.convert(value)), value, relation.sigma
    if not relation.magnitudes.holds(np.array([from_value]))[0]:
        return None, None, f"out of range: the relation holds for {relation.scale} {relation.magnitudes}"
    return result, sigma, relation.flag


def _require_finite(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not math.isfinite(number):
            spi.refuse(f"{name} must be finite, not {number}")
