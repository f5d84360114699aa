"""Single magnitudes, converted as the whole catalogue is."""

import math

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.magnitudes.lone import Converted, lone_mw
from wadati.sqlfuncs.magnitudes.relations import Relation, invert_line
from wadati.sqlfuncs.units import SECONDS_PER_YEAR

_RELATION = "SELECT * FROM wadati.relation WHERE name = $1"


def to_mw(
    value: float | None,
    mag_type: str | None,
    agency: str | None,
    depth_km: float | None,
    recipe_name: str | None,
    year: float | None,
) -> Converted:
    recipe = recipe_cache.recipe(recipe_name)
    if value is None or agency is None:
        return None, None, None
    _require_finite(value=value, depth_km=depth_km, year=year)
    seconds = math.nan if year is None else (year - 1970) * SECONDS_PER_YEAR
    return lone_mw(recipe, agency, mag_type or "", value, math.nan if depth_km is None else depth_km, seconds)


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
