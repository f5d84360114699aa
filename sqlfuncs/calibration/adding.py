"""Adds new scales to a learned model, and scores them on years that each fit did not see."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts
from wadati.sqlfuncs.calibration.overlap import ESTIMATED, MIN_SHARED_EVENTS, Kind, Shared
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
    region: Texts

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


def choose(events: Events, added: list[Shared]) -> Events:
    """A batch's part of the sample. It depends on the events' times, not on the order of loading."""
    values, is_estimated = events.values.copy(), (events.origin == ESTIMATED)[:, None]
    old, new = np.split(values, [values.shape[1] - len(added)], axis=1)
    n, n_estimated = np.array([[one.n for one in added], [one.n_estimated for one in added]])
    has_enough = n - n_estimated >= _ENOUGH_MEASURED
    new[is_estimated & has_enough] = np.nan
    # An estimate is made of the old scales, so they cannot also predict it.
    old[is_estimated[:, 0]] = np.nan
    most = np.clip(_MOST_IN_ALL / max(len(added), 1), _ENOUGH_MEASURED, _MOST_PER_SCALE)
    lot = np.floor(events.seconds) * (np.sqrt(5) - 1) / 2 % 1
    is_drawn = lot[:, None] < most / (n - n_estimated * has_enough)
    is_chosen = np.isfinite(events.mw) & (np.isfinite(new) & is_drawn).any(axis=1)
    return events._replace(values=values).rows(is_chosen)


class Trainer:
    """`start` is the base with the new scales appended. `by_fold` holds a fit without each fold."""

    def __init__(
        self, base: Responses, start: Responses, events: Events, checkpoint: Callable[[], object]
    ) -> None:
        self._start, self._checkpoint = start, checkpoint
        self.events = events.rows(np.lexsort((events.mw, events.depth_km, events.seconds)))
        self.added = start.names[len(base.names) :]
        self.model = self.learn(np.ones(len(events.mw), bool)) or start
        fold = self.fold_of(self.events.seconds)
        self.by_fold = [self.learn(fold != number) for number in range(FOLDS)]

    def learn(self, rows: Flags) -> Responses | None:
        """None where the events are too few."""
        if not self.added:
            return self._start
        if rows.sum() < MIN_SHARED_EVENTS / 2:
            return None
        events = self.events.rows(rows)
        sample = Sample(events.values, events.depth_km, events.seconds, events.mw, events.origin)
        return Responses(
            fit_responses(self._start.scales, sample, dict.fromkeys(self.added), self._checkpoint)
        )

    def fold_of(self, seconds: Floats) -> Ints:
        """The sample's years are dealt out in turn; or its months or days, where the years are too few."""
        for unit in "YMDs":
            own, given = (
                times.astype("datetime64[s]").astype(f"datetime64[{unit}]")
                for times in (self.events.seconds, seconds)
            )
            if len(periods := np.unique(own)) >= FOLDS:
                break
        return np.searchsorted(periods, given) % FOLDS

    def scores(self) -> Report:
        """Each new scale alone, and all of an event's magnitudes together."""
        events, names = self.events, np.array(self._start.names)
        fold, seen = self.fold_of(events.seconds), np.isfinite(events.values)
        alone = {name: np.full((2, len(fold)), np.nan) for name in self.added}
        together = np.full((2, len(fold)), np.nan)
        for number, trial in enumerate(self.by_fold):
            if trial is None:
                continue
            together[:, fold == number] = _predict(trial, events.rows(fold == number), True)
            for column, name in enumerate(self.added, len(names) - len(self.added)):
                if trial.scales[column].n >= MIN_SHARED_EVENTS / 2:
                    rows = (fold == number) & seen[:, column]
                    alone[name][:, rows] = _predict(trial, events.rows(rows), names == name)
        is_measured = events.origin != ESTIMATED
        before = _predict(self._start, events, np.arange(len(names)) < len(names) - len(self.added))
        both = is_measured & np.isfinite(before[0]) & np.isfinite(together[0])
        overall = {"base": _score(before, events, both), "calibrated": _score(together, events, both)}
        return {
            "with_added_scales": overall if both.any() else None,
            "by_scale": {
                name: {
                    "measured": _score(found, events, is_measured),
                    "estimated": _score(found, events, ~is_measured),
                }
                for name, found in alone.items()
            },
        }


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
