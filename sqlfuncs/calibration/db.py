"""Trains on the loaded events."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.calibration import adding, deep_view, training
from wadati.sqlfuncs.calibration.overlap import MIN_SHARED_EVENTS, Overlap, targets
from wadati.sqlfuncs.calibration.training import DeepEvents, Report
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.samples import Sample, Selection, earthquakes
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.sqlfuncs.magnitudes.recipes import Recipe


def train_on_loaded_events(base_name: str) -> str:
    """The model and its scores, as JSON."""
    base = recipe_cache.recipe(base_name)
    definition = recipe_cache.definition(base.recipe_id)
    if its_base := (definition["model"] or {}).get("base"):
        spi.refuse(f"{base.name} is itself calibrated. Start from its base, {its_base}.")
    with spi.refusing_bad_values():
        return json.dumps(
            _add_scales(base, definition) if base.responses else _train_deep(base), allow_nan=False
        )


def _train_deep(base: Recipe) -> Report:
    parts = [_deep_part(sample, base) for sample in earthquakes(base, Selection(min_depth_km=DEEP_KM))]
    return training.train(base, _joined(parts, base), checkpoint=spi.notice_cancel)


def _deep_part(sample: Sample, recipe: Recipe) -> DeepEvents:
    values = sample.batch.on_scales(recipe).values
    return DeepEvents(values, sample.depth_km, sample.seconds, sample.region).rows(sample.depth_km >= DEEP_KM)


def _joined(parts: list[DeepEvents], recipe: Recipe) -> DeepEvents:
    empty = DeepEvents(np.empty((0, len(recipe.scales.names))), np.empty(0), np.empty(0), np.empty(0, object))
    return DeepEvents(*map(np.concatenate, zip(empty, *parts, strict=True)))


def _add_scales(base: Recipe, definition: dict[str, Any]) -> Report:
    """One pass over the events finds the scales, and a second gathers their sample."""
    assert base.responses
    overlap = Overlap(base)
    for sample in earthquakes(base, Selection()):
        overlap.add(sample.batch.magnitudes, sample.batch.on_scales(base), sample.depth_km)
    kinds = sorted(overlap.kinds.items(), key=lambda item: (-item[1].n, item[0]))
    scales = [(adding.new_scale(kind, shared, base), shared) for kind, shared in kinds]
    added = [(scale, shared) for scale, shared in scales if not shared.obstacle]
    left_out = [
        {"scale": one.name, "n": shared.n, "why": shared.obstacle}
        for one, shared in scales
        if shared.obstacle
    ]
    start = replace(base.responses, scales=[*base.responses.scales, *(scale for scale, _ in added)])
    extended = Recipe.from_definition(definition | {"model": start.to_json()})
    parts, before, after, n_good = [], [], [], 0
    for sample in earthquakes(base, Selection()):
        found = targets(
            base, sample.batch.on_scales(base), sample.depth_km, np.ones(len(sample.seconds), bool)
        )
        values = sample.batch.on_scales(extended).values[:, -len(start.scales) :]
        part = adding.Events(values, sample.depth_km, sample.seconds, found.mw, found.origin, sample.region)
        parts.append(adding.choose(part, [shared for _, shared in added]))
        before.append(_deep_part(sample, base))
        after.append(_deep_part(sample, extended))
        n_good += int(np.isfinite(found.mw).sum())
    if n_good < MIN_SHARED_EVENTS:
        raise ValueError(
            f"too little data to calibrate: a scale must share {MIN_SHARED_EVENTS} earthquakes with a direct "
            f"or well-determined Mw, and {n_good} have one. "
            "Load ISC's bulletin or GCMT's catalogue of the same years."
        )
    events = adding.Events(*map(np.concatenate, zip(*parts, strict=True)))
    trainer = adding.Trainer(base.responses, start, events, spi.notice_cancel)
    report = deep_view.describe(trainer, base, _joined(before, base), extended, _joined(after, extended))
    report["scores"] |= trainer.scores() | {"left_out": left_out}
    return trainer.model.to_json() | report | {"added": trainer.added, "base": base.name}
