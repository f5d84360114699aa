"""The Mw of a single magnitude: `choose_mw`'s result, at a small part of the cost of a batch of one."""

import math
from functools import lru_cache

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.calibration.learned import caution
from wadati.sqlfuncs.calibration.posterior import lone_posterior
from wadati.sqlfuncs.magnitudes.one_per_scale import OnScales
from wadati.sqlfuncs.magnitudes.preferred_mw import EXTRAPOLATED, WHY_NO_MW, choose_mw
from wadati.sqlfuncs.magnitudes.recipes import Label, Recipe
from wadati.sqlfuncs.magnitudes.relations import Relation
from wadati.sqlfuncs.magnitudes.votes import Miss, why_no_vote

Converted = tuple[float | None, float | None, str | None]
DIRECT = "direct Mw"


def lone_mw(
    recipe: Recipe, agency: str, mag_type: str, value: float, depth_km: float, seconds: float = math.nan
) -> Converted:
    """Mw, σ and note. An unknown depth or time is NaN."""
    columns, relations = _route(recipe, agency, mag_type)
    if not columns:
        return None, None, f"no relation for {agency} {mag_type or 'without a type'} in {recipe.name}"
    if columns[0] in recipe.scales.direct:
        is_direct = any(value < recipe.scales.direct[column] for column in columns)
        return (value, recipe.direct_sigma, DIRECT) if is_direct else (None, None, WHY_NO_MW[Miss.NONE])
    misses = [(_miss(relation, value, depth_km), relation) for relation in relations]
    holding = [relation for miss, relation in misses if miss == Miss.NONE]
    scales = {relation.scale for relation in relations}
    if recipe.calibration is not None or (len(scales) > 1 and (len(holding) > 1 or recipe.extrapolate)):
        return as_a_batch(recipe, columns, value, depth_km, seconds)
    if holding:
        return float(holding[0].convert(value)), holding[0].sigma, holding[0].flag
    miss, closest = max(misses, key=_nearness, default=(Miss.NONE, None))
    if closest and recipe.extrapolate and miss >= Miss.BELOW_RANGE:
        return float(closest.convert(value)), closest.sigma, EXTRAPOLATED
    if recipe.responses and (index := max(columns) - len(recipe.scales.names)) >= -len(
        recipe.responses.scales
    ):
        scale = recipe.responses.scales[index]
        lowest, highest = scale.magnitude_range
        note = caution(value > highest, value < lowest, scale.takes_any_agency, math.isnan(depth_km))
        return *lone_posterior(scale, value, depth_km, seconds), note
    assert closest
    return None, None, why_no_vote(miss, closest, depth_km)


def as_a_batch(
    recipe: Recipe, columns: list[int], value: float, depth_km: float, seconds: float
) -> Converted:
    """For a magnitude that votes on several scales at once, and for calibrations of deep events."""
    values: Floats = np.full((1, len(recipe.scales.names)), np.nan)
    values[0, columns] = value
    on_scales = OnScales.of_values(values)._replace(seconds=np.array([seconds]))
    result = choose_mw(recipe, on_scales, np.array([depth_km]))
    if result.basis[0] is not None:
        note = DIRECT if result.basis[0] == "direct" else result.note[0]
        return float(result.mw[0]), float(result.mw_sigma[0]), note
    column = max(columns, key=lambda column: int(result.votes.miss[0, column]))
    closest = result.votes.relation[0, column]
    if closest < 0:
        return None, None, result.note[0]
    return None, None, why_no_vote(Miss(result.votes.miss[0, column]), recipe.relations[closest], depth_km)


@lru_cache(maxsize=4096)
def _route(recipe: Recipe, agency: str, mag_type: str) -> tuple[list[int], list[Relation]]:
    """The scales that a magnitude is on, and their relations in the order in which they are tried."""
    columns = list(recipe.scales.ranks(Label("", agency, mag_type)))
    return columns, [relation for relation in recipe.relations if recipe.column(relation.scale) in columns]


def _miss(relation: Relation, value: float, depth_km: float) -> Miss:
    depths = relation.depths
    if depths.has_ends and math.isnan(depth_km):
        return Miss.NO_DEPTH
    if depths.is_below(depth_km) or depths.is_above(depth_km):
        return Miss.WRONG_DEPTH
    if relation.magnitudes.is_below(value):
        return Miss.BELOW_RANGE
    return Miss.ABOVE_RANGE if relation.magnitudes.is_above(value) else Miss.NONE


def _nearness(missed: tuple[Miss, Relation]) -> tuple[Miss, float]:
    miss, relation = missed
    reach = {Miss.ABOVE_RANGE: relation.magnitudes.upper, Miss.BELOW_RANGE: -relation.magnitudes.lower}
    return miss, reach.get(miss, 0)
