"""The body of activity_rates(): it fetches the events, sorts them into zones, and estimates each."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property, partial
from typing import Any

import numpy as np

from wadati.sqlfuncs import spi
from wadati.sqlfuncs.arrays import Floats, Ints, encode
from wadati.sqlfuncs.rates.given import Entry, entry_of_row, given_table, parse_entry
from wadati.sqlfuncs.rates.observation import observed_years
from wadati.sqlfuncs.rates.sample import SLACK, Events, Years
from wadati.sqlfuncs.rates.weichert import Prior
from wadati.sqlfuncs.rates.zone import Row, Settings, completeness_of, zone_row
from wadati.sqlfuncs.seismicity.gutenberg_richter import require
from wadati.sqlfuncs.seismicity.periods import years_of
from wadati.sqlfuncs.sphere import distance_km
from wadati.sqlfuncs.tectonics import CLASSES
from wadati.sqlfuncs.units import SECONDS_PER_DAY

QUERIES = spi.named_queries(__name__)
NEIGHBOURS, DEPTH_MARGIN_KM = 500, 50

Columns = dict[str, spi.Array]


@spi.refusing_bad_values()
def activity_rates(
    region: str | None,
    deep_only: bool,
    mainshocks_only: bool,
    selection: str | None,
    *,
    pooled: bool,
    by_class: bool,
    complete: list[str | None] | None,
    completeness: str | None,
    b_prior: float | None,
    b_prior_sigma: float | None,
    corrections: bool,
    reference_mw: float,
) -> list[Row]:
    require(
        None not in (pooled, by_class, corrections, reference_mw, b_prior_sigma),
        "pooled, by_class, corrections, reference_mw and b_prior_sigma must not be null",
    )
    require(-3 <= reference_mw <= 10, f"reference_mw {reference_mw} is not a magnitude")
    chosen = json.loads(spi.value(QUERIES["whole_selection"], region, deep_only, mainshocks_only, selection))
    # The events below min_mw still show where the catalogue is complete, so that limit is set on the table.
    limits = float(chosen.pop("min_mw", "-inf")), float(chosen.get("max_mw", "inf"))
    settings = Settings(_prior(b_prior, b_prior_sigma), corrections, reference_mw, *limits)
    study = _Study(chosen, settings, _entries(complete, completeness))
    rows = [study.row(*zone) for zone in study.zones(pooled, by_class)]
    return [defaultdict(lambda: None, row) for row in rows]  # a column that was not estimated is null


def _prior(b: float | None, sigma: float | None) -> Prior | None:
    if b is None or sigma is None:
        return None
    require(0.3 <= b <= 3, f"b_prior must be from 0.3 to 3, not {b}")
    require(0.001 <= sigma <= 10, f"b_prior_sigma must be from 0.001 to 10, not {sigma}")
    return Prior(b, sigma)


def _entries(complete: list[str | None] | None, completeness: str | None) -> list[Entry]:
    rows = json.loads(completeness or "[]")
    require(isinstance(rows, list), "completeness must be an array of rows, as jsonb_agg makes it")
    entries = [*(parse_entry(str(text)) for text in complete or []), *map(entry_of_row, rows)]
    return [entry._replace(region=spi.value(QUERIES["region_called"], entry.region)) for entry in entries]


def _events(columns: Columns, rows: Ints) -> Events:
    names = ("mw", "scatter", "is_converted", "mw_is_expected")
    return Events(years_of(columns["time"][rows]), *(columns[name][rows] for name in names))


class _Study:
    """One call's events, and what its zones share."""

    def __init__(self, selection: dict[str, Any], settings: Settings, entries: list[Entry]) -> None:
        self.selection, self.settings, self.entries = selection, settings, entries
        self.columns = spi.arrays(QUERIES["events"], json.dumps(selection))
        self._years: dict[int | None, Years] = {}

    def zones(self, pooled: bool, by_class: bool) -> Iterator[tuple[str | None, str | None, Ints]]:
        """Each zone's region, class and events, in the order of the regions."""
        count = len(self.columns["mw"])
        regions, classes = (
            self.columns[column].tolist() if splits else [self._only(key)] * count
            for column, key, splits in (
                ("region", "regions", not pooled),
                ("tectonic_class", "classes", by_class and not pooled),
            )
        )
        codes, zones = encode(list(zip(regions, classes, strict=True)))
        order = [*(row["name"] for row in spi.execute(QUERIES["regions"])), None]
        for zone in sorted(zones, key=lambda zone: (order.index(zone[0]), (*CLASSES, None).index(zone[1]))):
            rows = np.flatnonzero(codes == zones.index(zone))
            if self.columns["mw"][rows].max() >= self.settings.min_mw - SLACK:
                yield *zone, rows

    def row(self, region: str | None, tectonic_class: str | None, rows: Ints) -> Row:
        spi.notice_cancel()
        events = _events(self.columns, rows)
        given = given_table(self.entries, region, tectonic_class, self.years(None).last)
        years = self.years(given[0].first_year if given else None)
        completeness = completeness_of(events, years, given, partial(self._surroundings, rows))
        selected = events.mw >= self.settings.min_mw - SLACK
        depths = self.columns["depth_km"][rows[selected]]
        depths = depths[~np.isnan(depths)].tolist()
        row = zone_row(events, self.columns["mw_sigma"][rows], completeness, self.settings)
        return row | {
            "region": region,
            "tectonic_class": tectonic_class,
            "n_events": int(selected.sum()),
            "min_depth_km": min(depths, default=None),
            "max_depth_km": max(depths, default=None),
            "completeness": json.dumps(row["completeness"]),
            "bins": json.dumps(row.get("bins", [])),
        }

    def years(self, since: int | None) -> Years:
        if since not in self._years:
            start, end = (
                self._day(key, limit) for key, limit in (("start_time", -math.inf), ("end_time", math.inf))
            )
            first, observed = observed_years(self._days, start, end, since)
            covered = np.flatnonzero(observed)
            require(covered.size > 0, "a rate needs a span of time, and the selection has none")
            self._years[since] = Years(first + int(covered[0]), observed[covered[0] : covered[-1] + 1])
        return self._years[since]

    def _only(self, key: str) -> str | None:
        names = set(self.selection.get(key, ()))
        return str(names.pop()) if len(names) == 1 else None

    def _day(self, key: str, no_limit: float) -> float:
        text = self.selection.get(key, "infinity")
        return (
            no_limit
            if text.endswith("infinity")
            else datetime.fromisoformat(text).timestamp() / SECONDS_PER_DAY
        )

    @cached_property
    def _days(self) -> Floats:
        return spi.arrays(QUERIES["days"])["day"]

    @cached_property
    def _everywhere(self) -> Columns:
        wider = {
            key: value for key, value in self.selection.items() if key not in ("regions", "box", "classes")
        }
        return self.columns if wider == self.selection else spi.arrays(QUERIES["events"], json.dumps(wider))

    def _surroundings(self, rows: Ints) -> Events:
        """The events nearest to the zone's, at like depths."""
        pool = self._everywhere
        depths, other_depths = np.nan_to_num(self.columns["depth_km"][rows]), np.nan_to_num(pool["depth_km"])
        candidates = np.flatnonzero(
            np.abs(other_depths - np.clip(other_depths, depths.min(), depths.max())) <= DEPTH_MARGIN_KM
        )
        latitude, longitude = pool["latitude"][candidates], pool["longitude"][candidates]
        nearest = np.full(len(candidates), np.inf)
        for row in rows[:: math.ceil(len(rows) / 10)]:
            here = self.columns["latitude"][row], self.columns["longitude"][row]
            nearest = np.minimum(nearest, distance_km(*here, latitude, longitude))
        return _events(pool, np.sort(candidates[np.argsort(nearest, kind="stable")[:NEIGHBOURS]]))
