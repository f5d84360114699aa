"""Adds new scales to a learned model, and scores them on years that each fit did not see."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.calibration.overlap import ESTIMATED, MIN_SHARED_EVENTS, Kind, Shared, Targets
from wadati.sqlfuncs.calibration.posterior import posterior
from wadati.sqlfuncs.calibration.response_fit import Sample, fit_responses
from wadati.sqlfuncs.calibration.response_numbers import plain_response
from wadati.sqlfuncs.calibration.responses import Response, Responses
from wadati.sqlfuncs.calibration.training import Report, error_statistics
from wadati.sqlfuncs.magnitudes.recipes import Recipe

FOLDS = 4
# More events than this hardly improve a scale, and take longer.
_MOST_PER_SCALE = 2000
_MOST_IN_ALL = 20_000
# A scale with this many measured Mw is not fitted to estimates as well.
_ENOUGH_MEASURED = 200
# What is expected of a local magnitude before its events are seen.
_LOCAL_SLOPES = (1.0, 1.0, 1.0, 0.9, 0.7, 0.5)
_LOCAL_SHARE_IN_ERRORS = 0.5


class Events(NamedTuple):
    """Those to learn from. `values` has a column for each of the base's scales, then for each new one."""

    values: Floats
    depth_km: Floats
    seconds: Floats
    mw: Floats
    origin: Ints  # as in Targets

    def rows(self, chosen: Any) -> "Events":
        return Events(*(column[chosen] for column in self))


def new_scale(kind: Kind, shared: Shared, base: Recipe) -> Response:
    """It starts as the base's scale for any agency, if it is on one; else as a local magnitude."""
    model = base.responses
    assert model
    types = sorted({label.mag_type for label in shared.labels}, key=lambda one: (one != "mb", one))
    name, candidates = f"{kind.agency} {types[0] or '(no type)'}", [{"agency": kind.agency, "types": types}]
    name += " (added)" * (name in model.names)
    for column in base.scales.ranks(min(shared.labels)):
        return replace(
            model.scales[model.names.index(base.scales.names[column])], name=name, candidates=candidates
        )
    loadings = (_LOCAL_SHARE_IN_ERRORS * model.loadings.mean(axis=0)).tolist()
    return replace(plain_response(name, candidates, _LOCAL_SLOPES), loadings=loadings)


def choose(values: Floats, depth_km: Floats, seconds: Floats, found: Targets, added: list[Shared]) -> Events:
    """A batch's part of the sample. It depends on the events' times, not on the order of loading."""
    values, is_estimated = values.copy(), (found.origin == ESTIMATED)[:, None]
    old, new = np.split(values, [values.shape[1] - len(added)], axis=1)
    n, n_estimated = np.array([[one.n for one in added], [one.n_estimated for one in added]])
    has_enough = n - n_estimated >= _ENOUGH_MEASURED
    new[is_estimated & has_enough] = np.nan
    # An estimate is made of the old scales, so they cannot also predict it.
    old[is_estimated[:, 0]] = np.nan
    most = np.clip(_MOST_IN_ALL / max(len(added), 1), _ENOUGH_MEASURED, _MOST_PER_SCALE)
    is_drawn = (np.floor(seconds) * (np.sqrt(5) - 1) / 2 % 1)[:, None] < most / (n - n_estimated * has_enough)
    events = Events(values, depth_km, seconds, found.mw, found.origin)
    return events.rows(np.isfinite(found.mw) & (np.isfinite(new) & is_drawn).any(axis=1))


def train(base: Responses, start: Responses, events: Events, checkpoint: Callable[[], object]) -> Report:
    """The model as a recipe stores it, with its scores. `start` is the base with the new scales appended."""
    events = events.rows(np.lexsort((events.mw, events.depth_km, events.seconds)))
    added = start.names[len(base.names) :]

    def learn(rows: Flags) -> Responses:
        sample = Sample(events.values, events.depth_km, events.seconds, events.mw, events.origin).rows(rows)
        return replace(start, scales=fit_responses(start.scales, sample, dict.fromkeys(added), checkpoint))

    if not added:
        return {**base.to_json(), **_description(base, [], events), "scores": _scores(None, {})}
    model, fold = learn(np.ones(len(events.mw), bool)), _folds(events.seconds)
    seen = np.isfinite(events.values)
    alone = {name: np.full((2, len(fold)), np.nan) for name in added}
    together = np.full((2, len(fold)), np.nan)
    for number in np.unique(fold):
        if (fold != number).sum() < MIN_SHARED_EVENTS / 2:
            continue
        trial, rows = learn(fold != number), fold == number
        together[:, rows] = _predict(trial, events.rows(rows), True)
        for column, name in enumerate(added, len(base.names)):
            if trial.scales[column].n >= MIN_SHARED_EVENTS / 2:
                rows = (fold == number) & seen[:, column]
                alone[name][:, rows] = _predict(trial, events.rows(rows), np.array(start.names) == name)
    is_measured = events.origin != ESTIMATED
    before = _predict(start, events, np.arange(len(start.names)) < len(base.names))
    both = is_measured & np.isfinite(before[0]) & np.isfinite(together[0])
    overall = {"base": _score(before, events, both), "calibrated": _score(together, events, both)}
    by_scale = {
        name: {
            "measured": _score(found, events, is_measured),
            "estimated": _score(found, events, ~is_measured),
        }
        for name, found in alone.items()
    }
    scores = _scores({"n": int(both.sum()), **overall} if both.any() else None, by_scale)
    return {**model.to_json(), **_description(model, added, events), "scores": scores}


def _folds(seconds: Floats) -> Ints:
    """The years are dealt out in turn; or the months or days, where the years are too few."""
    for unit in "YMDs":
        periods, period = np.unique(
            seconds.astype("datetime64[s]").astype(f"datetime64[{unit}]"), return_inverse=True
        )
        if len(periods) >= FOLDS:
            break
    return period % FOLDS


def _predict(model: Responses, events: Events, columns: Flags | bool) -> Floats:
    found = posterior(model, np.where(columns, events.values, np.nan), events.depth_km, events.seconds)
    return np.array([found.mw, found.sigma])


def _score(found: Floats, events: Events, among: Flags) -> Report | None:
    rows = among & np.isfinite(found[0])
    return (
        {"n": int(rows.sum()), **error_statistics((found[0] - events.mw)[rows], found[1, rows])}
        if rows.any()
        else None
    )


def _scores(overall: Report | None, by_scale: Mapping[str, Report]) -> Report:
    """With the keys of a calibration of deep events, so that one program can read both."""
    return {
        "by_scale": by_scale,
        "cross_validation": overall,
        "other_periods": overall,
        "other_regions": None,
        "by_region": {},
        "b_value": {"deep_catalog": None, "with_direct_mw": None},
    }


def _description(model: Responses, added: list[str], events: Events) -> Report:
    depths = events.depth_km[np.isfinite(events.depth_km)]
    return {
        "added": added,
        "n": len(events.mw),
        "scales": model.names,
        "n_by_scale": [scale.n for scale in model.scales],
        "mw_range": [round(float(end(events.mw)), 1) for end in (np.min, np.max) if len(events.mw)],
        "depth_range_km": [float(round(end(depths))) for end in (np.min, np.max) if len(depths)],
    }
