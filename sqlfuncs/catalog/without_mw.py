"""The events that the active recipe leaves without an Mw: what they are, and what would give them one."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Flags, Ints, encode
from wadati.sqlfuncs.calibration.overlap import Kind, Overlap, kind_of
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.from_events import Batch, in_batches
from wadati.sqlfuncs.constants import ENERGY_CLASS
from wadati.sqlfuncs.magnitudes.one_per_scale import Magnitudes
from wadati.sqlfuncs.magnitudes.recipes import Recipe

QUERIES = spi.named_queries(__name__)
LARGE = (6, 7)
_COMMONEST = 5
_GLOBAL = "global"
# With this many shared events, more would not change whether a scale can be learned.
_PLENTY_SHARED = 500


def survey(source_ids: list[int] | None) -> str:
    """As JSON; of the events that these sources report, or of all."""
    active = recipe_cache.recipe()
    others = [recipe_cache.recipe_by_id(row["recipe_id"]) for row in spi.execute(QUERIES["other_recipes"])]
    # Only a learned recipe takes every depth, so no other is advice for a whole catalogue.
    learned = [recipe for recipe in others if recipe.responses]
    if source_ids is None:
        events = spi.arrays(QUERIES["events"])
    else:
        # In the text, so that the planner sees how few events a small file has, and does not read them all.
        of_sources = QUERIES["of_sources"].format(source_ids=", ".join(map(str, source_ids)))
        events = spi.arrays(f"{QUERIES['events']}\n{of_sources}")
    event_ids = np.sort(events["event_id"][events["lacks_mw"]])
    too_large = events["event_id"][events["is_above_range"]]
    largest, scales = np.full(len(event_ids), -np.inf), Counter[str]()
    mended = {recipe.name: np.zeros(len(event_ids), bool) for recipe in learned}
    for rows, batch in _batches(event_ids):
        magnitudes = batch.magnitudes
        is_k = np.array([label.mag_type.startswith(ENERGY_CLASS) for label in magnitudes.labels], bool)
        sizes = np.where(is_k[magnitudes.label], -np.inf, magnitudes.as_magnitudes(active.moment_constant))
        np.maximum.at(largest, rows[magnitudes.event], sizes)
        scales += _events_by_name(magnitudes, active)
        for recipe in learned:
            mended[recipe.name][rows] = _gets_mw(batch, recipe)

    def counts(chosen: Flags) -> dict[str, Any]:
        return {"events": int(chosen.sum()), "large": {m: int((largest[chosen] >= m).sum()) for m in LARGE}}

    remedies, left = [], np.ones(len(event_ids), bool)
    best = max(mended, key=lambda name: int(mended[name].sum()), default=None)
    if best and mended[best].any():
        remedies.append({"action": "use", "recipe": best, **counts(mended[best])})
        left = ~mended[best]
    gained, kinds = _gained_by_calibrating(event_ids[left], events["event_id"][events["is_earthquake"]])
    if len(gained):
        remedies.append(
            {
                "action": "calibrate",
                "recipe": spi.value(QUERIES["free_name"]),
                "scales": kinds,
                **counts(np.isin(event_ids, gained)),
            }
        )
    commonest = sorted(scales.items(), key=lambda item: (-item[1], item[0]))[:_COMMONEST]
    return json.dumps(
        {
            **counts(np.ones(len(event_ids), bool)),
            "scales": dict(commonest),
            "remedies": remedies,
            "above_range": {"events": len(too_large), "rated_by": _mended_by(too_large, others)},
        }
    )


def _batches(sorted_ids: Ints) -> Iterator[tuple[Ints, Batch]]:
    for ids in in_batches(sorted_ids):
        yield np.searchsorted(sorted_ids, ids), Batch(ids)


def _events_by_name(magnitudes: Magnitudes, recipe: Recipe) -> Counter[str]:
    codes, names = encode([label.name(recipe.scales.aliases) for label in magnitudes.labels])
    is_held = np.zeros((len(names), magnitudes.n_events), bool)
    is_held[codes[magnitudes.label], magnitudes.event] = True
    return Counter(dict(zip(names, is_held.sum(axis=1).tolist(), strict=True)))


def _having(magnitudes: Magnitudes, of_label: list[bool]) -> Flags:
    chosen = np.array(of_label, bool)[magnitudes.label]
    return np.bincount(magnitudes.event[chosen], minlength=magnitudes.n_events) > 0


def _gets_mw(batch: Batch, recipe: Recipe) -> Flags:
    """Any magnitude on a learned scale gives an Mw, so that need not be worked out."""
    assert recipe.responses
    first_learned = len(recipe.scales.names) - len(recipe.responses.scales)
    last = [max(recipe.scales.ranks(label), default=-1) for label in batch.magnitudes.labels]
    gets_mw = _having(batch.magnitudes, [column >= first_learned for column in last])
    unsure = ~gets_mw & _having(batch.magnitudes, [column >= 0 for column in last])
    if unsure.any():
        gets_mw[unsure] = np.isfinite(
            Batch(batch.event_ids[unsure]).apply(replace(recipe, responses=None))[1].mw
        )
    return gets_mw


def _mended_by(event_ids: Ints, recipes: list[Recipe]) -> dict[str, int]:
    counts = Counter[str]()
    for batch in map(Batch, in_batches(event_ids)):
        counts += Counter({one.name: int(np.isfinite(batch.apply(one)[1].mw).sum()) for one in recipes})
    return dict(counts.most_common())


def _gained_by_calibrating(event_ids: Ints, earthquakes: Ints) -> tuple[Ints, list[str]]:
    """Those of the events that have a scale which `calibrate` would add to `global`, and those scales."""
    base = recipe_cache.recipe(_GLOBAL)
    holders: dict[Kind, list[Ints]] = {}
    names: dict[Kind, str] = {}
    for batch in map(Batch, in_batches(event_ids)):
        magnitudes = batch.magnitudes
        for index, label in enumerate(magnitudes.labels):
            if kind := kind_of(label, base):
                holders.setdefault(kind, []).append(
                    batch.event_ids[magnitudes.event[magnitudes.label == index]]
                )
                names.setdefault(kind, label.name(base.scales.aliases))
    overlap, unsettled = Overlap(base), set(holders)
    for batch in map(Batch, in_batches(np.setdiff1d(earthquakes, event_ids))):
        if not unsettled:
            break
        if any(kind_of(label, base) in unsettled for label in batch.magnitudes.labels):
            overlap.add(batch.magnitudes, batch.on_scales(base), batch.depths().depth_km, only=unsettled)
            unsettled -= {kind for kind, shared in overlap.kinds.items() if shared.n >= _PLENTY_SHARED}
    kinds = [kind for kind, shared in overlap.kinds.items() if not shared.obstacle]
    kinds.sort(key=lambda kind: (-sum(map(len, holders[kind])), kind))
    gained = np.concatenate([event_ids[:0], *(ids for kind in kinds for ids in holders[kind])])
    return np.unique(gained), [names[kind] for kind in kinds]
