"""Learns a recipe from deep events, and scores it on events that each fit did not see."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wadati.sqlfuncs.arrays import Flags, Floats, Texts
from wadati.sqlfuncs.calibration.model import Model, Outside, Prior, fit
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.sqlfuncs.magnitudes.one_per_scale import OnScales
from wadati.sqlfuncs.magnitudes.preferred_mw import PreferredMw, choose_mw
from wadati.sqlfuncs.magnitudes.recipes import Recipe
from wadati.sqlfuncs.seismicity.gutenberg_richter import FitOptions, gr_fit

FOLDS = 5
# A fold trains on a part of the sample, so it may be smaller than a stored model's.
MIN_EVENTS_IN_FOLD = 30
NO_REGION = "(outside the regions)"
Z_95 = 1.96
# For a relation that states no range.
_USUAL_MAGNITUDES = (3.0, 8.0)
_ROWS_AT_A_TIME = 20_000

Report = dict[str, Any]


class DeepEvents(NamedTuple):
    """One row per event."""

    values: Floats  # a column for each of the base recipe's scales
    depth_km: Floats
    seconds: Floats
    region: Texts

    def rows(self, chosen: NDArray[Any] | slice) -> "DeepEvents":
        return DeepEvents(*(column[chosen] for column in self))  # type: ignore[arg-type]

    def apply(self, recipe: Recipe) -> PreferredMw:
        return choose_mw(
            recipe, OnScales.of_values(self.values)._replace(seconds=self.seconds), self.depth_km
        )

    def results(self, recipe: Recipe) -> Iterator[PreferredMw]:
        """In batches, which bound the memory."""
        for start in range(0, max(len(self.values), 1), _ROWS_AT_A_TIME):
            yield self.rows(slice(start, start + _ROWS_AT_A_TIME)).apply(recipe)

    @property
    def region_names(self) -> Texts:
        return np.array([region or NO_REGION for region in self.region], object)


class Estimates(NamedTuple):
    mw: Floats
    sigma: Floats


class HeldOut(NamedTuple):
    """Each event's proxy from a fit without its fold, its period or its region."""

    by_fold: Estimates
    by_period: Estimates
    by_region: Estimates


class Catalogue(NamedTuple):
    """The deep catalogue's Mw under both recipes, and how many deep events the model takes or declines."""

    base_mw: Floats
    calibrated_mw: Floats
    counts: Report


def train(base: Recipe, events: DeepEvents, checkpoint: Callable[[], object] = lambda: None) -> Report:
    """The model as a recipe stores it, with its scores. `checkpoint` is called between fits."""
    has_direct = np.concatenate([np.isfinite(result.direct) for result in events.results(base)])
    sample = events.rows(has_direct)
    # In order of time, so that neither the folds nor any sum depends on the order of loading.
    trainer = _Trainer(base, sample.rows(np.lexsort((sample.depth_km, sample.seconds))), checkpoint)
    calibrated = trainer.learn(np.ones(len(sample.values), bool))

    order = np.arange(len(sample.values))
    groups = order % FOLDS, order * FOLDS // len(order), trainer.sample.region_names
    held_out = HeldOut(*map(trainer.held_out, groups))
    scores = deep_scores(base, trainer.sample, held_out, _catalogue_effects(base, calibrated, events))
    return {**(calibrated.calibration or {}), "scores": scores}


def deep_scores(base: Recipe, sample: DeepEvents, held_out: HeldOut, catalogue: Catalogue) -> Report:
    """`sample` holds the deep events that have a direct Mw."""
    result, regions = sample.apply(base), sample.region_names
    direct, before = result.direct, Estimates(result.proxy.mw, result.proxy.sigma)

    def score(calibrated: Estimates, among: Flags | bool = True) -> Report | None:
        """Both methods, on the events to which both give an Mw."""
        rows = np.isfinite(calibrated.mw) & np.isfinite(before.mw) & among
        if not rows.any():
            return None
        report: Report = {"n": int(rows.sum())}
        for name, estimates in (("base", before), ("calibrated", calibrated)):
            report[name] = error_statistics((estimates.mw - direct)[rows], estimates.sigma[rows])
        return report

    region_scores = {name: score(held_out.by_region, regions == name) for name in sorted(set(regions))}
    both = np.isfinite(held_out.by_fold.mw) & np.isfinite(before.mw)
    return {
        "cross_validation": score(held_out.by_fold),
        "other_periods": score(held_out.by_period),
        "other_regions": score(held_out.by_region),
        "by_region": {name: one for name, one in region_scores.items() if one},
        "deep_events": catalogue.counts,
        "b_value": {
            "deep_catalog": _b_values(base=catalogue.base_mw, calibrated=catalogue.calibrated_mw),
            "with_direct_mw": _b_values(
                direct=direct[both], base=before.mw[both], calibrated=held_out.by_fold.mw[both]
            ),
        },
    }


def priors(recipe: Recipe) -> list[Prior]:
    """For each scale, the chord across the middle half of its first relation for deep events."""
    found: dict[str, Prior] = {}
    for relation in recipe.relations:
        lowest = max(relation.magnitudes.lower, _USUAL_MAGNITUDES[0])
        highest = min(relation.magnitudes.upper, _USUAL_MAGNITUDES[1])
        if relation.depths.upper <= DEEP_KM or lowest >= highest:
            continue
        ends = lowest + (highest - lowest) * np.array([0.25, 0.75])
        slope, intercept = np.polyfit(ends, relation.convert(ends), 1).tolist()
        if slope > 0.1:
            found.setdefault(relation.scale, Prior(relation.scale, slope, intercept, relation.sigma))
    return list(found.values())


class _Trainer:
    def __init__(self, base: Recipe, sample: DeepEvents, checkpoint: Callable[[], object]) -> None:
        self._base, self._checkpoint = base, checkpoint
        self._priors = priors(base)
        self._magnitudes = sample.values[:, [base.column(prior.scale) for prior in self._priors]]
        self.sample = sample
        self.direct = sample.apply(base).direct

    def learn(self, rows: Flags, **options: int) -> Recipe:
        self._checkpoint()
        model: Model = fit(
            self._magnitudes[rows], self.sample.depth_km[rows], self.direct[rows], self._priors, **options
        )
        return replace(self._base, calibration={**model.to_json(), "base": self._base.name})

    def held_out(self, group: NDArray[Any]) -> Estimates:
        """Each event's proxy from a fit without its group, fallbacks included; NaN if none succeeds."""
        estimates = Estimates(np.full(len(group), np.nan), np.full(len(group), np.nan))
        for name in np.unique(group):
            left_out = group == name
            try:
                recipe = self.learn(~left_out, min_events=MIN_EVENTS_IN_FOLD)
            except ValueError:
                continue
            proxy = self.sample.rows(left_out).apply(recipe).proxy
            estimates.mw[left_out], estimates.sigma[left_out] = proxy.mw, proxy.sigma
        return estimates


def error_statistics(error: Floats, sigma: Floats) -> Report:
    return {
        "bias": float(error.mean()),
        "rms": float(np.sqrt(np.mean(error**2))),
        "coverage": float(np.mean(np.abs(error) <= Z_95 * sigma)),
    }


def _catalogue_effects(base: Recipe, calibrated: Recipe, events: DeepEvents) -> Catalogue:
    base_mw = np.concatenate([result.mw for result in events.results(base)])
    mw, counts = [], np.zeros(len(Outside), np.int64)
    for result in events.results(calibrated):
        assert result.calibrated is not None
        mw.append(result.mw)
        counts += np.bincount(
            result.calibrated.prediction.outside[result.proxy.n > 0], minlength=len(Outside)
        )
    model = Model.from_json(calibrated.calibration or {})
    fell_back = {
        model.describe(why): int(counts[why]) for why in Outside if why != Outside.NO and counts[why]
    }
    in_a_region = events.region_names != NO_REGION
    report = {"calibrated": int(counts[Outside.NO]), "fell_back": fell_back}
    return Catalogue(base_mw[in_a_region], np.concatenate(mw)[in_a_region], report)


def _b_values(**magnitudes: Floats) -> Report | None:
    """Each sample's b above one Mc, the highest of theirs, so that the values can be compared."""
    own_mc = {name: gr_fit(values).mc for name, values in magnitudes.items()}
    if None in own_mc.values():
        return None
    mc = max(value for value in own_mc.values() if value is not None)
    fits = {name: gr_fit(values, FitOptions(fixed_mc=mc)) for name, values in magnitudes.items()}
    return {
        "mc": mc,
        "fits": {
            name: {"b": one.b, "b_sigma": one.b_sigma, "n": one.n, "own_mc": own_mc[name]}
            for name, one in fits.items()
        },
    }
