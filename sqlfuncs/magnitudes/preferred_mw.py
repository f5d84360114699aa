"""One Mw per event, from its readings and its depth."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Ints
from wadati.sqlfuncs.calibration.proxy import Calibrated, apply_model
from wadati.sqlfuncs.magnitudes.one_per_scale import Readings
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.magnitudes.relations import Floats
from wadati.sqlfuncs.magnitudes.votes import Miss, Votes, cast_votes
from wadati.sqlfuncs.magnitudes.weighted_mean import Mean, combine

NO_MAGNITUDE = "no magnitude reported"
WHY_NO_MW = {
    Miss.NONE: "no relation for its magnitudes",
    Miss.WRONG_DEPTH: "no relation at this depth",
    Miss.NO_DEPTH: "no depth reported",
    Miss.BELOW_RANGE: "magnitude below the relation's range",
    Miss.ABOVE_RANGE: "magnitude above the relation's range",
}
EXTRAPOLATED = "extrapolated beyond the relation's range"
MAY_BE_LOW = "may be low: a magnitude above its relation's range was left out"


class Rating(NamedTuple):
    votes: Votes
    proxy: Mean
    direct: Floats
    direct_scale: Ints  # index into the recipe's scales, or -1
    mw: Floats
    mw_sigma: Floats
    basis: NDArray[np.object_]
    note: NDArray[np.object_]
    calibrated: Calibrated | None


def rate(recipe: Recipe, readings: Readings, depth_km: Floats) -> Rating:
    """Tsampas et al. (2016), §3. Our choice: `mw` is the direct Mw where there is one, else the proxy."""
    votes = cast_votes(recipe, readings.values, depth_km)
    proxy = combine(votes.mw, votes.sigma, recipe.weighting, recipe.rejection)
    direct, direct_scale = pick_direct(recipe, readings.values)
    is_direct = direct_scale >= 0
    note = _notes(recipe, votes, proxy, is_direct, readings.any_reported)
    calibrated = apply_model(recipe, readings.values, depth_km, proxy, note)
    basis = np.array([None, "proxy", "direct"], object)[np.where(is_direct, 2, proxy.n > 0)]
    mw, sigma = np.where(is_direct, direct, proxy.mw), np.where(is_direct, recipe.direct_sigma, proxy.sigma)
    return Rating(votes, proxy, direct, direct_scale, mw, sigma, basis, note, calibrated)


def pick_direct(recipe: Recipe, values: Floats) -> tuple[Floats, Ints]:
    direct, direct_scale = np.full(len(values), np.nan), np.full(len(values), -1)
    for scale, below in reversed(recipe.direct):
        column = recipe.column(scale)
        applies = values[:, column] < (np.inf if below is None else below)
        direct[applies], direct_scale[applies] = values[applies, column], column
    return direct, direct_scale


def _notes(
    recipe: Recipe, votes: Votes, proxy: Mean, is_direct: NDArray[np.bool_], any_reported: NDArray[np.bool_]
) -> NDArray[np.object_]:
    note = np.full(len(is_direct), None, object)
    worst_miss = np.where(votes.miss == Miss.LATER_SET, 0, votes.miss).max(axis=1, initial=0)
    unrated = ~is_direct & (proxy.n == 0)
    for miss, reason in WHY_NO_MW.items():
        note[unrated & (worst_miss == miss)] = reason
    note[~any_reported] = NO_MAGNITUDE
    note[~is_direct & (proxy.n > 0) & (worst_miss == Miss.ABOVE_RANGE)] = MAY_BE_LOW
    used = proxy.weights > 0
    for index, relation in enumerate(recipe.relations):
        if relation.flag:
            column = recipe.column(relation.scale)
            note[used[:, column] & (votes.relation[:, column] == index)] = relation.flag
    if recipe.extrapolate:
        note[(used & (votes.miss != Miss.NONE)).any(axis=1)] = EXTRAPOLATED
    return note
