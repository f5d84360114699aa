"""A calibrated recipe's proxy: the model's where it was trained, that of the recipe's relations elsewhere."""

from typing import Any, NamedTuple, Self

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Texts
from wadati.sqlfuncs.calibration.model import BLUNDER_SIGMAS, Model, Outside, Prediction, predict
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.magnitudes.weighted_mean import Mean


class Calibrated(NamedTuple):
    model: Model
    prediction: Prediction


def apply_model(
    recipe: Recipe, values: Floats, depth_km: Floats, proxy: Mean, note: Texts
) -> Calibrated | None:
    """Put the model's results, if the recipe has one, in place of those in `proxy` and `note`.

    The model reads only its own scales' columns of `values`, and none of those is a direct Mw.
    """
    if recipe.calibration is None:
        return None
    model = Model.from_json(recipe.calibration)
    # A scale is -1, and so absent, if its relation has been taken out of the recipe since.
    names = recipe.scales.names
    columns = np.array([names.index(scale) if scale in names else -1 for scale in model.scales])
    prediction = predict(model, np.where(columns >= 0, values[:, columns], np.nan), depth_km)

    # An event that neither gives an Mw keeps the relations' reason.
    for row in np.flatnonzero((prediction.outside != Outside.NO) & (proxy.n > 0)):
        why = model.describe(Outside(prediction.outside[row]))
        fell_back = f"outside the calibration ({why}): falls back on {recipe.calibration['base']}"
        note[row] = f"{fell_back}; {note[row]}" if note[row] else fell_back

    rows = np.flatnonzero(prediction.outside == Outside.NO)
    note[rows] = None
    proxy.mw[rows], proxy.sigma[rows] = prediction.mw[rows], prediction.sigma[rows]
    proxy.n[rows] = prediction.used[rows].sum(axis=1)
    proxy.weights[rows] = 0
    proxy.weights[np.ix_(rows, columns[columns >= 0])] = prediction.weight[np.ix_(rows, columns >= 0)]
    return Calibrated(model, prediction)


class ModelAccount:
    """How the model made one event's Mw, as fields of the rows of `explain`."""

    def __init__(self, recipe_name: str, calibrated: Calibrated) -> None:
        self._recipe_name = recipe_name
        self._model, self._prediction = calibrated

    @classmethod
    def of_first_event(cls, recipe_name: str, calibrated: Calibrated | None) -> Self | None:
        """None unless there is a model and it gave the event its Mw."""
        if calibrated is None or calibrated.prediction.outside[0] != Outside.NO:
            return None
        return cls(recipe_name, calibrated)

    def summary(self) -> str:
        n = self._prediction.used[0].sum()
        return f"calibrated, from {n} scales and their covariance" if n > 1 else "calibrated, from one scale"

    def prior(self) -> dict[str, Any]:
        model, weight = self._model, 1 - float(self._prediction.weight[0].sum())
        reason = f"the mean of the {model.n:,} training events, with the remaining weight of {weight:.0%}"
        return {"mw": model.mw_mean, "sigma": model.mw_sd, "weight": weight, "used": True, "reason": reason}

    def vote(self, scale: str, magnitude: float) -> dict[str, Any]:
        model, prediction = self._model, self._prediction
        if scale not in model.scales:
            return {"reason": "not calibrated: too few training events had this scale"}
        index = model.scales.index(scale)
        mw, slope = float(prediction.vote[0, index]), float(prediction.vote_slope[0, index])
        used, weight = bool(prediction.used[0, index]), float(prediction.weight[0, index])
        if not used:
            reason = f"outlier: over {BLUNDER_SIGMAS:g}σ from what the other scales predict"
        elif weight < 0:
            reason = "votes; below 0, it cancels an error shared with others"
        else:
            reason = "votes in the calibrated proxy"
        return {
            "relation": f"{self._recipe_name}/{scale}",
            "formula": tangent_formula(magnitude, mw, slope),
            "mw": mw,
            "sigma": float(prediction.vote_sigma[0, index]),
            "weight": weight,
            "used": used,
            "reason": reason,
        }


def tangent_formula(magnitude: float, mw: float, slope: float) -> str:
    intercept = mw - slope * magnitude
    return f"{slope:.3f}·M {'−' if intercept < 0 else '+'} {abs(intercept):.3f}, for this event"
