"""Samples of the loaded earthquakes, for fitting and checking relations."""

import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs import region_names, spi
from wadati.sqlfuncs.arrays import Floats, Ints, Texts, or_null, take
from wadati.sqlfuncs.catalog import recipe_cache
from wadati.sqlfuncs.catalog.from_events import BATCH_SIZE, Batch
from wadati.sqlfuncs.constants import DIRECT_MW
from wadati.sqlfuncs.magnitudes.one_per_scale import pick_one_per_scale
from wadati.sqlfuncs.magnitudes.origins import DEPTH_ORDER
from wadati.sqlfuncs.magnitudes.preferred_mw import pick_direct
from wadati.sqlfuncs.magnitudes.recipes import Recipe, Scales
from wadati.sqlfuncs.magnitudes.relations import Interval

QUERIES = spi.named_queries(__name__)
# Tsampas et al. (2013), §3.1: GCMT's and NEIC's Mw join NIED's only from this size up.
COMPOSITE_MIN_MW = 5.6
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Pair = tuple[int, str, float | None, str | None, float, float, str]


class Selection(NamedTuple):
    """Every limit is included."""

    min_depth_km: float | None = None
    max_depth_km: float | None = None
    start_time: str | None = None
    end_time: str | None = None
    region: str | None = None
    more: str | None = None  # JSON, from wadati.selection()


class Sample(NamedTuple):
    """A batch of earthquakes. Each array has one element per event."""

    batch: Batch
    depth_km: Floats
    seconds: Floats  # since 1970
    region: Texts


def earthquakes(recipe: Recipe, selection: Selection) -> Iterator[Sample]:
    """The selected events by the recipe's depths, without blasts and false events. It need not be built."""
    if selection.region is not None:
        selection = selection._replace(region=region_names.own_name(selection.region))
    selection, listed = _with_more_limits(selection)
    # The stored depths follow the default order. By any other they must be worked out before they filter.
    stored_depths = recipe.depth_order == DEPTH_ORDER
    in_sql = selection if stored_depths else selection._replace(min_depth_km=None, max_depth_km=None)
    last = 0
    while len((rows := spi.arrays(QUERIES["earthquakes"], last, BATCH_SIZE, *in_sql[:-1]))["event_id"]):
        last = rows["event_id"][-1]
        batch = Batch(rows["event_id"])
        depth_km = batch.depths(recipe.depth_order).depth_km
        keep = np.ones(len(depth_km), bool) if listed is None else np.isin(batch.event_ids, listed)
        if selection.min_depth_km is not None:
            keep &= depth_km >= selection.min_depth_km
        if selection.max_depth_km is not None:
            keep &= depth_km <= selection.max_depth_km
        if keep.any():
            batch = batch if keep.all() else Batch(batch.event_ids[keep])
            yield Sample(batch, depth_km[keep], rows["time"][keep], rows["region"][keep])


def _with_more_limits(selection: Selection) -> tuple[Selection, Ints | None]:
    """Depths are the recipe's, which may not be built. The other limits give ids from `catalog`."""
    more = json.loads(spi.value(QUERIES["checked_selection"], selection.more))

    def tighter(pick: Callable[..., float | None], own: float | None, name: str) -> float | None:
        return pick((float(km) for km in (own, more.pop(name, None)) if km is not None), default=None)

    selection = selection._replace(
        min_depth_km=tighter(max, selection.min_depth_km, "min_depth_km"),
        max_depth_km=tighter(min, selection.max_depth_km, "max_depth_km"),
    )
    if all(limit is False for limit in more.values()):
        return selection, None
    return selection, spi.arrays(QUERIES["selected_ids"], json.dumps(more))["event_id"]


class _Side:
    """One side of a pair: a scale, an agency's Mw, AGENCY:TYPE, or the recipe's direct Mw."""

    def __init__(self, selector: str, recipe: Recipe) -> None:
        self._recipe = recipe
        self._scales = None
        if selector != DIRECT_MW:
            members = list(spi.execute(QUERIES["members"], selector))
            self._scales = Scales([members[0]["scale"]], members, recipe_cache.aliases())

    def read(self, batch: Batch) -> tuple[Floats, Texts]:
        """Each event's value, or NaN, and the scale that it is on."""
        recipe = self._recipe
        if self._scales is None:
            values, column = pick_direct(recipe, batch.on_scales(recipe).values)
            return values, take(np.array(recipe.scales.names, object), column, None)
        values = pick_one_per_scale(batch.magnitudes, self._scales, recipe.moment_constant).values[:, 0]
        return values, np.full(len(values), self._scales.names[0], object)


def pairs(
    x_scale: str,
    y_scale: str,
    selection: Selection,
    x_limits: tuple[float | None, float | None],
    composite: bool,
    recipe_name: str | None,
) -> Iterator[Pair]:
    """The events that have both magnitudes, each picked as it would be for a vote."""
    recipe = recipe_cache.recipe(recipe_name)
    if composite and y_scale != DIRECT_MW:
        spi.refuse(f"The composite sample is of Mw from NIED, GCMT and NEIC, so y must be Mw, not {y_scale}.")
    lowest, highest = x_limits
    x_range = Interval(
        -np.inf if lowest is None else lowest, np.inf if highest is None else highest, True, True
    )
    x_side = _Side(x_scale, recipe)
    y_sides = [_Side(name, recipe) for name in (("MwNIED", "MwGCMT", "MwNEIC") if composite else (y_scale,))]
    for sample in earthquakes(recipe, selection):
        x, _ = x_side.read(sample.batch)
        ys = [side.read(sample.batch) for side in y_sides]
        for y, scale in _composite(*ys) if composite else ys:
            for row in np.flatnonzero(np.isfinite(x) & np.isfinite(y) & x_range.holds(x)):
                time = (_EPOCH + timedelta(seconds=sample.seconds[row])).isoformat()
                where = or_null(sample.depth_km[row]), sample.region[row]
                yield int(sample.batch.event_ids[row]), time, *where, float(x[row]), float(y[row]), scale[row]


def _composite(
    nied: tuple[Floats, Texts], gcmt: tuple[Floats, Texts], neic: tuple[Floats, Texts]
) -> list[tuple[Floats, Texts]]:
    """Two sets of pairs, which the paper pools: an event can be in both."""
    mw, scale = (
        np.where(np.isfinite(gcmt[0]), first, second) for first, second in zip(gcmt, neic, strict=True)
    )
    large = Interval(COMPOSITE_MIN_MW, includes_lower=True).holds(mw)
    return [nied, (np.where(large, mw, np.nan), scale)]
