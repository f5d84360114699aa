"""The proxy of a recipe with learned responses, such as `global`: for events that no relation converts."""

import math
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Texts
from wadati.sqlfuncs.calibration.posterior import PRIOR_B, SUSPECT_SIGMAS, Posterior, posterior
from wadati.sqlfuncs.calibration.proxy import tangent_formula
from wadati.sqlfuncs.calibration.responses import UNKNOWN_DEPTH_KM, Responses
from wadati.sqlfuncs.magnitudes.weighted_mean import Mean

_CAUTIONS = (
    "likely low: above the range of its scale, which saturates there or was not trained",
    "smaller than the events on which its scale was trained",
    "by the average of other agencies, as nothing was learned of this one",
    f"no depth reported: converted as at {UNKNOWN_DEPTH_KM:g} km",
)
_NOTES = np.array(
    [
        "; ".join(caution for bit, caution in enumerate(_CAUTIONS) if code >> bit & 1) or None
        for code in range(2 ** len(_CAUTIONS))
    ],
    object,
)


def caution(is_above: Any, is_below: Any, is_any_agency: Any, lacks_depth: Any) -> Any:
    """The note, or None, for one event or for arrays of them."""
    return _NOTES[is_above + 2 * is_below + 4 * is_any_agency + 8 * lacks_depth]


class Learned(NamedTuple):
    model: Responses
    posterior: Posterior

    def summary(self) -> str:
        """This and what follows tell of the first event, as fields of the rows of `explain`."""
        n = np.isfinite(self.posterior.vote[0]).sum()
        return f"learned, from {n} scales and their covariance" if n > 1 else "learned, from one scale"

    def prior(self) -> dict[str, Any]:
        shift = float(self.posterior.shift[0])
        reason = f"small events are commoner (b = {PRIOR_B:g}): each Mw* includes {shift:+.2f} for that"
        return {"value": shift, "used": True, "reason": reason}

    def vote(self, recipe_name: str, scale: str, magnitude: float) -> dict[str, Any]:
        index, found = self.model.names.index(scale), self.posterior
        weight = float(found.weight[0, index])
        if math.isnan(found.vote[0, index]):
            return {"reason": "not needed: a relation of the recipe gave a vote"}
        if found.is_suspect[0, index]:
            reason = f"weighed down: over {SUSPECT_SIGMAS:g}σ from what the others predict"
        elif weight < 0:
            reason = "votes; below 0, it cancels an error shared with others"
        else:
            reason = "votes in the learned proxy"
        mw, sigma = float(found.vote[0, index]), float(found.vote_sigma[0, index])
        return {
            "relation": f"{recipe_name}/{scale}",
            "formula": tangent_formula(magnitude, mw, float(found.vote_slope[0, index])),
            "mw": mw,
            "sigma": sigma,
            "weight": weight,
            "used": True,
            "reason": reason,
        }


def apply_responses(
    model: Responses, values: Floats, depth_km: Floats, seconds: Floats, proxy: Mean
) -> tuple[Learned, Texts]:
    """Fill the gaps in `proxy`, and give cautions. The model's scales are the last columns of `values`."""
    columns = slice(-len(model.scales), None)
    found = posterior(model, np.where(proxy.n[:, None] > 0, np.nan, values[:, columns]), depth_km, seconds)
    rows = np.isfinite(found.mw)
    proxy.mw[rows], proxy.sigma[rows] = found.mw[rows], found.sigma[rows]
    proxy.n[rows] = np.isfinite(found.vote[rows]).sum(axis=1)
    proxy.weights[:, columns] = found.weight
    by_any_agency = found.weight[:, model.takes_any_agency].sum(axis=1) > 0.5
    return Learned(model, found), caution(found.is_above, found.is_below, by_any_agency, np.isnan(depth_km))
