"""One Mw per event, from its magnitudes and its depth."""

from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts, take
from wadati.sqlfuncs.calibration.learned import Learned, apply_responses
from wadati.sqlfuncs.calibration.model import Outside
from wadati.sqlfuncs.calibration.proxy import Calibrated, apply_model
from wadati.sqlfuncs.magnitudes.one_per_scale import OnScales
from wadati.sqlfuncs.magnitudes.recipes import Recipe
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


class PreferredMw(NamedTuple):
    votes: Votes
    proxy: Mean
    direct: Floats
    direct_scale: Ints  # index into the recipe's scales, or -1
    mw: Floats
    mw_sigma: Floats
    basis: Texts
    note: Texts
    is_expected: Flags  # mw is a conditional mean, where others scatter about the truth
    calibrated: Calibrated | None
    learned: Learned | None

    @property
    def behind_mw(self) -> Flags:
        """Events × scales: the magnitudes from which mw was made."""
        is_direct = self.direct_scale[:, None] == np.arange(self.proxy.weights.shape[1])
        return np.asarray(is_direct | (self.direct_scale[:, None] < 0) & (self.proxy.weights != 0))


def choose_mw(recipe: Recipe, on_scales: OnScales, depth_km: Floats) -> PreferredMw:
    """Tsampas et al. (2016), §3. Our choice: `mw` is the direct Mw where there is one, else the proxy."""
    votes = cast_votes(recipe, on_scales.values, depth_km)
    votes.sigma[:] = np.where(on_scales.errors > votes.sigma, on_scales.errors, votes.sigma)
    proxy = combine(votes.mw, votes.sigma, recipe.weighting, recipe.rejection)
    direct, direct_scale = pick_direct(recipe, on_scales.values)
    is_direct = direct_scale >= 0
    note = _notes(recipe, votes, proxy, is_direct, on_scales.any_reported)
    by_regression = take(np.array([one.is_expected for one in recipe.relations], bool), votes.relation, False)
    is_expected = (proxy.weights * by_regression).sum(axis=1) > 0.5
    if calibrated := apply_model(recipe, on_scales.values, depth_km, proxy, note):
        is_expected |= calibrated.prediction.outside == Outside.NO
    learned = None
    if recipe.responses:
        learned, cautions = apply_responses(
            recipe.responses, on_scales.values, depth_km, on_scales.seconds, proxy
        )
        is_learned = np.isfinite(learned.posterior.mw)
        is_expected |= is_learned
        note = np.where(is_learned & ~is_direct, cautions, note)
    basis = np.array([None, "proxy", "direct"], object)[np.where(is_direct, 2, proxy.n > 0)]
    direct_sigma = np.full(len(direct), recipe.direct_sigma)
    direct_sigma[is_direct] = np.fmax(
        recipe.direct_sigma, on_scales.errors[is_direct, direct_scale[is_direct]]
    )
    mw, sigma = np.where(is_direct, direct, proxy.mw), np.where(is_direct, direct_sigma, proxy.sigma)
    is_expected &= ~is_direct
    return PreferredMw(
        votes, proxy, direct, direct_scale, mw, sigma, basis, note, is_expected, calibrated, learned
    )


def pick_direct(recipe: Recipe, values: Floats) -> tuple[Floats, Ints]:
    direct, direct_scale = np.full(len(values), np.nan), np.full(len(values), -1)
    for scale, below in reversed(recipe.direct):
        column = recipe.column(scale)
        applies = values[:, column] < (np.inf if below is None else below)
        direct[applies], direct_scale[applies] = values[applies, column], column
    return direct, direct_scale


def _notes(recipe: Recipe, votes: Votes, proxy: Mean, is_direct: Flags, any_reported: Flags) -> Texts:
    note = np.full(len(is_direct), None, object)
    worst_miss = votes.worst_miss
    lacks_mw = ~is_direct & (proxy.n == 0)
    for miss, reason in WHY_NO_MW.items():
        note[lacks_mw & (worst_miss == miss)] = reason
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
